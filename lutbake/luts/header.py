"""What a baked file records about itself, besides its recipe."""

import tomllib
from collections.abc import Iterable
from contextlib import suppress

from lutbake.luts.frames import Frame
from lutbake.luts.subject import Subject
from lutbake.recipe import inert, record_lines

_PREFIX = "lutbake lut: "


def header_lines(subject: Subject, frame: Frame, interpolation: str, fit: bool) -> list[str]:
    facts = {
        "input": subject.pipeline.input_space.name,
        "input_range": "legal" if subject.legal_in else "full",
        "output": subject.pipeline.output_space.name,
        "output_range": "legal" if subject.legal_out else "full",
        "shaper": frame.shaper,
        "nodes": "fitted" if fit else "sampled",
        "interpolation": interpolation,
    }
    made_by, *recipe = record_lines(subject.pipeline)
    return [made_by, *(f"{_PREFIX}{key} = {inert(fact)}" for key, fact in facts.items()), *recipe]


def recorded_facts(comments: Iterable[str]) -> dict[str, str]:
    """Each line is TOML. One that has been damaged is left out."""
    facts = {}
    for line in comments:
        with suppress(ValueError, RecursionError):
            facts.update(tomllib.loads(line.partition(_PREFIX)[2].strip()))
    return {key: fact for key, fact in facts.items() if isinstance(fact, str)}
