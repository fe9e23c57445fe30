"""Splits a kernel's statements into short passes over the block.

One vector's chain of operations is bound by latency, and a whole kernel is too long for the core to
reach the next vector meanwhile. In a loop of a few dozen statements it overlaps many vectors, the
constants stay in registers, and values between passes wait in the L1 cache.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, cast

# Measured: the speed is level from 10 to 30 statements, and falls beyond.
_PASS_LENGTH = range(12, 25)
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


def _lifetimes(lines: Sequence[Line]) -> dict[str, tuple[int, int]]:
    """The first and last line at which each vector variable matters."""
    spans: dict[str, tuple[int, int]] = {}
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


def _passes(lines: Sequence[Line], spans: dict[str, tuple[int, int]]) -> Iterator[range]:
    """Cut each straight run of statements where the fewest values are alive."""
    weights = [(a, b, 1 if lines[a][-1] in _STORABLE else len(lines)) for a, b in spans.values()]

    def alive(cut: int) -> int:
        return sum(weight for first, last, weight in weights if first < cut <= last)

    for is_straight, run in groupby(range(len(lines)), lambda i: isinstance(lines[i], Statement)):
        cuts, end = [(positions := list(run))[0]], positions[-1] + 1
        while is_straight and end - cuts[-1] > _PASS_LENGTH.stop + _PASS_LENGTH.start // 2:
            cuts.append(min((cuts[-1] + length for length in _PASS_LENGTH), key=alive))
        yield from (range(*ends) for ends in pairwise([*cuts, end]))


def in_passes(lines: Sequence[Line]) -> list[str]:
    """Lines of C, in which a value that outlives its pass is kept in a plane of `kept`."""
    spans = _lifetimes(lines)
    born = {first: name for name, (first, _) in spans.items()}
    homes: dict[str, str] = {}
    busy_until: list[int] = []
    printed: list[str] = []
    for positions in _passes(lines, spans):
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
        printed.append("}")
    return [f"_Alignas(64) float kept[{max(len(busy_until), 1)}][KEPT_STRIDE];", *printed]
