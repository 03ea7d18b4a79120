"""Compare the finite elements with the classical methods, and with the user's own values."""

from __future__ import annotations

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="the model file (TOML)")
    parser.add_argument(
        "--case", metavar="NAME", help='the load case or combination (default: "default", or the first)'
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the tables")
    parser.add_argument("--out", metavar="DIR", help="also save the overlay plots and the tables in this folder")
    parser.add_argument("--strict", action="store_true", help="exit with status 1 too if nothing could be compared")
    own = parser.add_argument_group("your own values")
    own.add_argument("--values", metavar="FILE", help="a CSV file with a column z (or r) and columns such as M_s")
    own.add_argument("--accuracy", type=float, metavar="A", help="as a fraction of each field's peak (default: 0.02)")
    own.add_argument("--field", metavar="NAME", help="the result that they are, if no heading names it")
    own.add_argument("--segment", metavar="NAME", help="the segment that they lie on, if several reach their places")
    own.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="their decimal mark, if it is in doubt")


def run(args: argparse.Namespace) -> int:
    import json

    import ringfem as rf

    own = {key: getattr(args, key) for key in ("values", "accuracy", "field", "segment", "decimal")}
    result = rf.check(rf.load(args.model), args.case, **own)
    try:
        # Saved first, since a reader that closes the pipe ends the run; printed even if saving fails.
        if args.out is not None:
            print(f"wrote {len(result.write(args.out))} files to {args.out}", file=sys.stderr)
    finally:
        print(json.dumps(result.to_dict(args.warnings)) if args.json else result)
    if args.json and result.passed is False:
        print(result.verdict, file=sys.stderr)
    return int(result.passed is False or (args.strict and not result.passed))
