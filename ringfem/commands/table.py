"""Print or save a coefficient table of the classical wall methods."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from elements.errors import InputError

_SUFFIXES = {".csv": "csv", ".json": "json", ".md": "markdown", ".txt": "text"}
_NUMBERS: dict[str, Any] = {"type": float, "nargs": "+", "action": "extend", "metavar": "X"}

# Each option is the keyword of the same name in the table's function, which holds its default and checks it.
_OPTIONS: dict[str, dict[str, Any]] = {
    "beta_H": {**_NUMBERS, "required": True, "help": "beta H of each wall"},
    "H_over_S": {**_NUMBERS, "help": "H/S of each wall (default: 2.6 to 15)"},
    "H2_over_Dt": {**_NUMBERS, "help": "H^2/(D t) of each wall, in place of H/S"},
    "nu": {"type": float, "help": "Poisson's ratio, which links H^2/(D t) to H/S (default: 0)"},
    "field": {"required": True, "choices": ("M_s", "N_theta"), "help": "the moment or the hoop force"},
    "base": {"help": "clamped (the default) or hinged; uniform-wall also takes guided and free"},
    "top": {"help": "free (the default) or hinged; uniform-wall also takes clamped and guided"},
    "load": {"help": "triangular (the default), rectangular, or the ratio of top to base pressure for a trapezoid"},
    "m": {"type": float, "help": "how firmly a hinged base is held, from 0 (it slides freely) to 1 (the default)"},
    "thickness_ratio": {"type": float, "metavar": "X", "help": "top over base thickness, 0.25 to 1"},
    "strips": {"type": int, "metavar": "N", "help": "how many places for the load (default: 10)"},
    "sections": {"type": int, "metavar": "N", "help": "put rows at the borders of N equal parts of the height"},
    "x": {**_NUMBERS, "help": "values of beta z (default: 0 to 7)"},
}
_TABLES = {
    "uniform-wall": ("Km, Kt and Kq of the exact uniform wall", "beta_H base top load sections"),
    "concentrated-load": ("Zhang and Zhang's eight tables for a ring load", "beta_H field base top strips sections"),
    "long-wall": (
        "Km, Kt and Kq of a long wall with a free top",
        "H_over_S H2_over_Dt nu base load m thickness_ratio sections",
    ),
    "taper": ("the factors for tapered long walls", "H_over_S thickness_ratio"),
    "decay": ("the four decay functions of a beam on an elastic foundation", "x"),
    "shape-factor": ("H/S beside H^2/(D t)", "H_over_S H2_over_Dt nu"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    tables = parser.add_subparsers(dest="table", required=True, title="tables", metavar="TABLE")
    for name, (summary, keywords) in _TABLES.items():
        table = tables.add_parser(name, help=summary, description=f"Table: {summary}.", allow_abbrev=False)
        for keyword in keywords.split():
            many = _NUMBERS if (name, keyword) == ("taper", "thickness_ratio") else {}
            table.add_argument("--" + keyword.lower().replace("_", "-"), dest=keyword, **{**_OPTIONS[keyword], **many})
        table.add_argument("-o", "--output", metavar="FILE", help="save it; .csv, .json, .md or .txt sets the format")
        table.add_argument("--format", choices=list(_SUFFIXES.values()), help="default: text, or by the file's name")
        table.add_argument("--digits", type=int, metavar="N", help="decimals to show")


def run(args: argparse.Namespace) -> int:
    from ringfem import analytic

    format = args.format or ("text" if args.output is None else _SUFFIXES.get(Path(args.output).suffix.lower()))
    if format is None:
        raise InputError(
            f"cannot tell the format of {args.output!r}; end it in {', '.join(_SUFFIXES)} or give --format"
        )
    options = {key: value for key in _TABLES[args.table][1].split() if (value := getattr(args, key)) is not None}
    if "load" in options:
        options["load"] = _number_or_word(options["load"])
    text = getattr(analytic, args.table.replace("-", "_") + "_table")(**options).formatted(format, args.digits)
    if args.output is None:
        sys.stdout.write(text)
    else:
        from ringfem.output.files import write_text

        write_text(Path(args.output), text)
        print(f"wrote {args.output}", file=sys.stderr)
    return 0


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
