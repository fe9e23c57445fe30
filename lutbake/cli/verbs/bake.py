"""Bake a pipeline into a LUT."""

import argparse

from lutbake.cli.pipeline_options import add_pipeline_options, pipeline_from
from lutbake.luts.bake import bake


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="The LUT to write.")
    parser.add_argument("--size", type=int, default=33, metavar="N", help="Points along each edge.")
    add_pipeline_options(parser)


def run(arguments: argparse.Namespace) -> int:
    bake(pipeline_from(arguments), arguments.file, size=arguments.size)
    return 0
