"""Write one HTML page that shows an image through the pipeline, with live controls.

With no stage, the pipeline is --compress --render srgb.

examples:
  lutbake view plate.1001.exr
  lutbake view plate.1001.exr review.html --source ACEScg --compress --reach 1.4 --render srgb
"""

import argparse
from pathlib import Path

from lutbake.cli.pipeline_options import add_pipeline_options, pipeline_from, stages_from
from lutbake.images.pictures import read_picture
from lutbake.shaders.viewer import LONGEST_SIDE, save_viewer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", metavar="IMAGE")
    parser.add_argument(
        "page",
        metavar="PAGE",
        nargs="?",
        help="By default the image's name with .html, in the current folder.",
    )
    parser.add_argument("--title", metavar="TEXT", help="By default the image's name.")
    parser.add_argument(
        "--longest-side",
        metavar="N",
        type=int,
        default=LONGEST_SIDE,
        help=f"Keep fewer pixels of a picture that is larger than this. ({LONGEST_SIDE})",
    )
    add_pipeline_options(parser)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.recipe and not stages_from(arguments):
        vars(arguments).update(compress=True, render="srgb")
    is_settled = arguments.recipe or arguments.source or arguments.inverse
    pipeline = pipeline_from(arguments) if is_settled else None
    picture = read_picture(
        arguments.image,
        pipeline.input_space.name if pipeline else None,
        config=pipeline.config if pipeline else arguments.config,
        aces_space=pipeline.aces_space if pipeline else vars(arguments)["aces-space"],
    )
    pipeline = pipeline or pipeline_from(arguments, picture.space)
    image = Path(arguments.image)
    page = Path(arguments.page or f"{image.stem}.html")
    save_viewer(
        pipeline,
        picture.pixels,
        page,
        title=arguments.title or image.name,
        origin=picture.data_window[:2],
        longest_side=arguments.longest_side,
    )
    print(f"Wrote {page}: {picture.space} ({picture.reason}) to {pipeline.output_space.name}.")
    print(f"Open {page.resolve().as_uri()}")
    return 0
