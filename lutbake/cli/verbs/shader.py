"""Write a pipeline as one file of GLSL, Blink, DCTL, HLSL or WGSL.

examples:
  lutbake shader view.glsl --source ACEScg --compress --render srgb
  lutbake shader compress.dctl --source ACEScct --compress
"""

import argparse
import sys

from lutbake.cli.pipeline_options import add_pipeline_options, pipeline_from
from lutbake.shaders.export import DEFAULT_PREFIX, save_shader, shader
from lutbake.shaders.languages import LANGUAGES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="Where to write it, or - to print it.")
    parser.add_argument(
        "--language",
        metavar="NAME",
        help=f"One of: {', '.join(LANGUAGES)}. By default it follows from the file's extension.",
    )
    parser.add_argument(
        "--prefix",
        metavar="NAME",
        default=DEFAULT_PREFIX,
        help=f"Starts every name, so that two exports can share a program. ({DEFAULT_PREFIX})",
    )
    parser.add_argument(
        "--controls",
        action=argparse.BooleanOptionalAction,
        help="Keep settings such as the threshold live: as uniforms, Blink parameters or DCTL "
        "sliders. By default, only Blink and DCTL do.",
    )
    parser.add_argument("--title", metavar="TEXT", help="The first line of the header.")
    add_pipeline_options(parser)


def run(arguments: argparse.Namespace) -> int:
    pipeline = pipeline_from(arguments)
    options = {name: getattr(arguments, name) for name in ("prefix", "controls", "title")}
    if arguments.file == "-":
        sys.stdout.write(shader(pipeline, arguments.language or "glsl330", **options).source)
        return 0
    made = save_shader(pipeline, arguments.file, arguments.language, **options)
    controls = f", with {len(made.controls)} controls" if made.controls else ""
    print(
        f"Wrote {arguments.file}: {LANGUAGES[made.language].title}, from "
        f"{pipeline.input_space.name} to {pipeline.output_space.name}{controls}."
    )
    print(*made.usage, sep="\n")
    return 0
