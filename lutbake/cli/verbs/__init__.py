"""One module per verb, with `add_arguments(parser)` and `run(arguments) -> exit status`.

The first line of a module's docstring is its entry in `lutbake --help`. The rest is its own help.
"""
