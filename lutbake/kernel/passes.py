"""Splits a kernel's statements into short passes over the block.

One vector's chain of operations is bound by latency, and a whole kernel is too long for the core to
reach the next vector meanwhile. In a loop of a few dozen statements it overlaps many vectors, the
constants stay in registers, and values between passes wait in the L1 cache.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, cast

# Costs are counted in loads.
_STORE_COST, _PASS_COST, _IMPOSSIBLE = 2, 2, 10**6
_VARIABLE = re.compile(r"\bv\d+\b")
_STORABLE = ("vfloat", "vint")


class Statement(NamedTuple):
    """Vector code, which runs for each `at`. With a `kind`, it starts by naming a new variable."""

    text: str
    over: str  # The head of the loop that it runs in.
    kind: str = ""


class Control(NamedTuple):
    """Scalar code between passes. It may open or close a brace."""

    text: str


Line = Statement | Control
Spans = dict[str, tuple[int, int]]


def _lifetimes(lines: Sequence[Line]) -> Spans:
    """The first and last line at which each vector variable matters."""
    spans: Spans = {}
    opened: list[int] = []
    for position, line in enumerate(lines):
        if isinstance(line, Statement):
            for order, name in enumerate(_VARIABLE.findall(line.text)):
                if name in spans or (line.kind and order == 0):
                    spans[name] = spans.get(name, (position,))[0], position
        elif line.text.endswith("{"):
            opened.append(position)
        elif line.text == "}" and lines[start := opened.pop()].text.startswith("for"):
            # What a loop reads from before it is needed again on the next turn.
            spans.update({n: (a, position) for n, (a, b) in spans.items() if a < start < b})
    return spans


def _cuts(lines: Sequence[Line], run: range, spans: Spans, longest: int) -> list[int]:
    """Where to cut a straight run of statements, so that the fewest values go through memory."""
    uses = {i: set(_VARIABLE.findall(lines[i].text)) & spans.keys() for i in run}
    # For each position, the least cost of the passes before it, and where the last of them starts.
    best = {run.start: (0.0, run.start)}
    for start in run:
        cost, seen = best[start][0] + _PASS_COST, set[str]()
        for at in range(start, min(start + longest, run.stop)):
            for name in uses[at]:
                first, last = spans[name]
                if first < start:
                    cost += name not in seen
                else:
                    # A store is charged at birth, and refunded if the value dies in this pass.
                    storing = _STORE_COST if lines[first][-1] in _STORABLE else _IMPOSSIBLE
                    cost += storing * ((first == at) - (last == at))
            seen |= uses[at]
            # A product and the sum after it are one instruction, unless a cut parts them.
            total = cost + (" * " in lines[at].text)
            best[at + 1] = min(best.get(at + 1, (math.inf, start)), (total, start))
    cuts = [run.stop]
    while cuts[-1] > run.start:
        cuts.append(best[cuts[-1]][1])
    return cuts[::-1]


def _passes(lines: Sequence[Line], spans: Spans, longest: int) -> Iterator[range]:
    for is_straight, group in groupby(range(len(lines)), lambda i: isinstance(lines[i], Statement)):
        positions = list(group)
        run = range(positions[0], positions[-1] + 1)
        cuts = _cuts(lines, run, spans, longest) if is_straight else [run.start, run.stop]
        yield from (range(*ends) for ends in pairwise(cuts))


def in_passes(lines: Sequence[Line], longest: int) -> list[str]:
    """Lines of C, in which a value that outlives its pass is kept in a plane of `kept`."""
    spans = _lifetimes(lines)
    born = {first: name for name, (first, _) in spans.items()}
    homes: dict[str, str] = {}
    busy_until: list[int] = []
    printed: list[str] = []
    for positions in _passes(lines, spans, longest):
        if isinstance(first := lines[positions[0]], Control):
            printed += (lines[position].text for position in positions)
            continue
        printed.append(f"{first.over} {{")
        for position in positions:
            text, _, kind = cast("Statement", lines[position])
            if kind and (last := spans[born[position]][1]) >= positions.stop:
                free = (slot for slot, until in enumerate(busy_until) if until < position)
                slot = next(free, len(busy_until))
                busy_until[slot : slot + 1] = [last]
                homes[born[position]], kind = f"KEPT({kind}, {slot})", ""
            text = _VARIABLE.sub(lambda name: homes.get(name[0], name[0]), text)
            printed.append(f"    {kind} {text}" if kind else f"    {text}")
        printed += "}", "prefetch_next_block(planes);"
    return [f"_Alignas(64) float kept[{max(len(busy_until), 1)}][KEPT_STRIDE];", *printed]
