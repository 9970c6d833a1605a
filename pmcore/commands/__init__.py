"""The commands of `pmcore`. Each has `add_arguments(parser)` and `run(arguments)`."""
