"""Prints a kernel's per-pixel work as C over the vectors of `vector.h`.

One source serves every instruction set.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np

from lutbake.kernel.approximations import REWRITES
from lutbake.kernel.c_printer import CPrinter, traced_inputs
from lutbake.kernel.graph import MASK_OPS, Node, Op, Tracer, Value
from lutbake.kernel.passes import Control, Line, Statement, in_passes
from lutbake.kernel.steps import Kernel, Pixel, Vec3
from lutbake.kernel.structure import leaves, shaped_like

_BLANK_PIXEL = Pixel(Vec3(0, 0, 0), Vec3(0, 0, 0), 0, 0, 0)


class _SimdPrinter(CPrinter):
    SPELLING: ClassVar[Mapping[Op, str]] = {
        **CPrinter.SPELLING,
        Op.ABS: "v_abs({0})",
        Op.MIN: "v_min({0}, {1})",
        Op.MAX: "v_max({0}, {1})",
        Op.FLOOR: "v_floor({0})",
        Op.SQRT: "v_sqrt({0})",
        Op.WITH_SIGN: "v_with_sign({0}, {1})",
        Op.NOT: "~{0}",
        Op.SELECT: "v_select({0}, {1}, {2})",
    }

    def __init__(self, results: Sequence[Value]) -> None:
        super().__init__(results)
        self.program: list[Line] = []
        self._loop_heads = ["EACH_VECTOR"]

    def _statement(self, text: str, kind: str = "") -> None:
        self.program.append(Statement(f"{text};", self._loop_heads[-1], kind))

    def _declare(self, kind: str, expression: str) -> str:
        name = self.fresh()
        self._statement(f"{name} = {expression}", kind)
        return name

    def write(self, line: str) -> None:
        self.program.append(Control(line))

    def constant(self, value: float | str) -> str:
        if isinstance(value, str):
            return f"v_all({value})"
        return f"v_all({float(np.float32(value))!r}f)"

    def define(self, expression: str, node: Node | None = None) -> str:
        is_mask = node is not None and node.op in MASK_OPS
        return self._declare("vint" if is_mask else "vfloat", expression)

    def assign(self, variable: str, expression: str) -> None:
        self._statement(f"{variable} = {expression}")

    @contextmanager
    def skipping_unless(self, mask: str) -> Iterator[None]:
        """List the vectors that need the branch, so that no pass has to test and mispredict."""
        needing = self.fresh()
        self.write(f"VECTOR_LIST({needing});")
        self._statement(f"LIST_IF_ANY({needing}, {mask})")
        self.write(f"if ({needing}_count) {{")
        self._loop_heads.append(f"EACH_LISTED({needing})")
        yield
        self._loop_heads.pop()
        self.write("}")

    def fetch(self, node: Node) -> list[str]:
        table, row = node.operands
        starts = self._declare("vint", f"v_starts({self.spell(row)}, {node.detail.columns})")
        # Ends the pass: single lanes are slow to read from a vector that was only just stored.
        self.write("")
        entries: list[str] = []
        for first in range(0, node.detail.entries, 4):
            four = self._declare("vfour", f"v_fetch({table.detail} + {first}, &{starts})")
            wanted = range(min(4, node.detail.entries - first))
            entries += (self.define(f"{four}.entries[{entry}]") for entry in wanted)
        return entries


def print_kernel(name: str, kernel: Kernel, parameter_shape: Any) -> str:
    """Print `void name(float *planes, int count, const float *parameters)`."""
    parameters = traced_inputs(parameter_shape, "parameters")
    planes = len(leaves(_BLANK_PIXEL))
    block = Tracer(REWRITES).block(
        lambda *loaded: leaves(kernel.run(shaped_like(_BLANK_PIXEL, loaded), parameters)), planes
    )
    printer = _SimdPrinter(block.results)
    printer.names.update(
        {loaded: f"PLANE({plane})" for plane, loaded in enumerate(block.arguments)}
    )
    printer.block(block)
    # Copies first, because one result may be another plane's old value.
    stores = {
        printer.spell(loaded): printer.define(printer.spell(result))
        for loaded, result in zip(block.arguments, block.results, strict=True)
        if result is not loaded
    }
    for plane, value in stores.items():
        printer.assign(plane, value)
    head = f"void {name}(float *restrict planes, int count, const float *restrict parameters) {{"
    return "\n".join([head, *in_passes(printer.program), "}", ""])
