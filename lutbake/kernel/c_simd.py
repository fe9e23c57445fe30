"""Prints a kernel's per-pixel work as C over the vectors of `vector.h`.

One source serves every instruction set. `EACH` repeats a statement for several vectors, since a
single vector's chain of operations is bound by latency and leaves most of the core idle.
"""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from lutbake.kernel.approximations import REWRITES
from lutbake.kernel.c_printer import CPrinter, traced_inputs
from lutbake.kernel.graph import MASK_OPS, Node, Op, Tracer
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

    def constant(self, value: float | str) -> str:
        if isinstance(value, str):
            return f"v_all({value})"
        return f"v_all({float(np.float32(value))!r}f)"

    def define(self, expression: str, node: Node | None = None) -> str:
        name = self.fresh()
        kind = "vint" if node is not None and node.op in MASK_OPS else "vfloat"
        self.write(f"{kind} {name}[WAYS]; EACH({name}[way] = {expression})")
        return f"{name}[way]"

    def assign(self, variable: str, expression: str) -> None:
        self.write(f"EACH({variable} = {expression})")

    def skip_unless(self, mask: str) -> str:
        return f"ANY({mask})"

    def fetch(self, node: Node) -> list[str]:
        table, row = node.operands
        name, starts, firsts = self.fresh(), self.fresh(), range(0, node.detail.entries, 4)
        self.write(f"vfloat {name}[WAYS][{4 * len(firsts)}]; vstarts {starts}[WAYS];")
        self.write(f"EACH(v_locate(&{starts}[way], {self.spell(row)}, {node.detail.columns}))")
        for first in firsts:
            arguments = f"{name}[way] + {first}, {table.detail} + {first}, &{starts}[way]"
            self.write(f"EACH(v_fetch({arguments}))")
        return [f"{name}[way][{entry}]" for entry in range(node.detail.entries)]


def print_kernel(name: str, kernel: Kernel, parameter_shape: Any) -> str:
    """Print `void name(float *planes, int count, const float *parameters)`."""
    parameters = traced_inputs(parameter_shape, "parameters")
    planes = len(leaves(_BLANK_PIXEL))
    block = Tracer(REWRITES).block(
        lambda *loaded: leaves(kernel.run(shaped_like(_BLANK_PIXEL, loaded), parameters)), planes
    )
    printer = _SimdPrinter(block.results)
    printer.write("for (int at = 0; at < count; at += LANES * WAYS) {")
    for plane, argument in enumerate(block.arguments):
        printer.names[argument] = printer.define(f"PLANE({plane})")
    printer.block(block)
    for plane, (argument, result) in enumerate(zip(block.arguments, block.results, strict=True)):
        if result is not argument:
            printer.assign(f"PLANE({plane})", printer.spell(result))
    printer.write("}")
    head = f"void {name}(float *restrict planes, int count, const float *restrict parameters) {{"
    return "\n".join([head, *printer.lines, "}", ""])
