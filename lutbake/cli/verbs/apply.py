"""Run a pipeline over an image or a sequence."""

import argparse

from lutbake.cli.pipeline_options import add_pipeline_options, pipeline_from
from lutbake.images.pictures import read_picture, write_picture


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", help="An image.")
    parser.add_argument("output", help="The image to write.")
    add_pipeline_options(parser)


def run(arguments: argparse.Namespace) -> int:
    picture = read_picture(arguments.input, arguments.source, config=arguments.config)
    pipeline = pipeline_from(arguments, picture.space)
    write_picture(arguments.output, pipeline.apply(picture.pixels), pipeline.output_space)
    return 0
