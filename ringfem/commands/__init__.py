"""The subcommands. Each is a module with `add_arguments(parser)` and `run(args)`, which returns the exit status.

`args.warnings` is the growing list of the warnings raised so far. The command line prints them when `run` has ended.
"""

COMMANDS = {
    "run": "solve a model file, and print or save the results",
    "show": "draw a model without solving it",
    "check": "compare the finite elements with the classical methods",
    "table": "print a coefficient table of the classical wall methods",
    "new": "write a commented model file to start from",
}
