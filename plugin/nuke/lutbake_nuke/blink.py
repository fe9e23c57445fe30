"""Compiles a kernel from `lutbake shader` in NukeX, checks it, and saves it as a Group.

Only Nuke can write a compiled kernel's description, and a failed compile raises nothing. So the
result is trusted only once the node has the kernel's name, its knobs and the right pixels.
"""

import json
import os
import re
import threading
from pathlib import Path

import nuke

from lutbake_nuke.installation import Problem, run_lutbake

# In the GUI a compile may finish only after control has returned to the event loop.
POLL_SECONDS = 0.25
POLLS = 120
# Of the larger of 1 and the value. Graphics cards differ in their last digits.
TOLERANCE = 2e-3


def _declarations(source):
    """The kernel's name, and the labels of its parameters."""
    code = re.sub(r"//[^\n]*|/\*.*?\*/", "", source, flags=re.DOTALL)
    kernel = re.search(r"\bkernel\s+(\w+)\s*:", code)
    if not kernel:
        raise Problem("This is not a Blink kernel. Export one with: lutbake shader look.blink")
    return kernel.group(1), re.findall(r'\bdefineParam\s*\(\s*\w+\s*,\s*"([^"]+)"', code)


def _compile(node, path, source, kernel, labels):
    """Yields while it waits. Neither way of giving Nuke the source works in every version."""

    def from_file():
        node["kernelSourceFile"].setValue(Path(path).resolve().as_posix())
        node["reloadKernelSourceFile"].execute()

    def is_compiled():
        knobs = [node.knob(f"{kernel}_{label}") for label in labels]
        return node["kernelName"].value() == kernel and None not in knobs

    for load in from_file, lambda: node["kernelSource"].setValue(source):
        load()
        node["recompile"].execute()
        for _ in range(POLLS):
            if is_compiled():
                node["kernelSourceFile"].setValue("")
                return
            yield
    raise Problem(f"Nuke did not compile {path}. Load it into a BlinkScript node to see why.")


def _check_pixels(group, samples):
    constant = nuke.nodes.Constant()
    try:
        group.setInput(0, constant)
        for given, wanted in samples:
            constant["color"].setValue([*given, 1])
            found = [group.sample(channel, 0.5, 0.5) for channel in ("red", "green", "blue")]
            allowed = TOLERANCE * max(1, *map(abs, wanted))
            if not all(abs(a - b) <= allowed for a, b in zip(found, wanted)):
                raise Problem(f"The compiled kernel turns {given} into {found}, not {wanted}.")
    finally:
        group.setInput(0, None)
        nuke.delete(constant)


def _save(group, path):
    for node in nuke.selectedNodes():
        node.setSelected(False)
    group.setSelected(True)
    temporary = f"{path}.{os.getpid()}.nk"
    try:
        nuke.nodeCopy(Path(temporary).as_posix())
        os.replace(temporary, path)
    finally:
        if os.path.exists(temporary):
            os.remove(temporary)


def _building(path, saved_path):
    """Yields None while it waits for Nuke, and at last the Group."""
    if not (nuke.env["nukex"] or nuke.env["studio"] or nuke.env["indie"]):
        raise Problem("Compiling a Blink kernel needs NukeX or Nuke Studio.")
    source = Path(path).read_text("utf-8-sig", "replace")
    kernel, labels = _declarations(source)
    samples = json.loads(run_lutbake("nodes", f"--samples={path}")[0])
    group = nuke.nodes.Group()
    try:
        with group:
            node = nuke.nodes.BlinkScript(inputs=[nuke.nodes.Input()])
            nuke.nodes.Output(inputs=[node])
        yield from _compile(node, path, source, kernel, labels)
        # Only now, since compiling makes the knobs anew.
        group.setName(kernel)
        for label in labels:
            link = nuke.Link_Knob(label, label.replace("_", " "))
            link.makeLink(node.name(), f"{kernel}_{label}")
            group.addKnob(link)
        _check_pixels(group, samples)
        _save(group, saved_path)
    except Exception:
        nuke.delete(group)
        raise
    yield group


def build(path, saved_path):
    """For a terminal session, where a compile is over when its call returns. Returns the Group."""
    return next(step for step in _building(path, saved_path) if step is not None)


def build_in_gui(path, saved_path, reporting):
    """Returns at once. `reporting` wraps each later step, and shows its result or its problem."""
    steps = _building(path, saved_path)

    @reporting
    def advance():
        if next(steps) is not None:
            return f"The kernel compiled and gives the right pixels. Wrote {saved_path}"
        threading.Timer(POLL_SECONDS, nuke.executeInMainThread, [advance]).start()
        return None

    advance()
