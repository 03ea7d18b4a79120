"""Solve a model file, and print or save the results."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fem.results import Results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="the model file (TOML)")
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the tables")
    parser.add_argument("--out", metavar="DIR", help="also save the report, plots, tables and surfaces in this folder")
    parser.add_argument("--surface", choices=("vtu", "vtk", "msh"), help="the format of those surfaces (default: vtu)")
    parser.add_argument(
        "--tolerance", type=float, metavar="T", help="the relative error to aim for, in place of the model's"
    )


def _tables(results: Results, warnings: list[str]) -> str:
    from ringfem import __version__
    from ringfem.output.summary import Sheet, summary

    model = results.model
    facts = {"units": model.units, "tolerance": f"{model.mesh.tolerance:g}", "program": f"ringfem {__version__}"}
    sheets = [Sheet(model.title or "Results", (), [fact for fact in facts.items() if fact[1]])]
    parts = [sheet.text() for sheet in sheets + summary(results) if sheet.kind != "warnings"]
    if warnings and not (sys.stdout and sys.stdout.isatty() and sys.stderr.isatty()):
        # Tables that are sent to a file must not look like a clean run.
        parts.append(Sheet("Warnings", (), [[text] for text in dict.fromkeys(warnings)]).text())
    return "\n\n".join(parts)


def run(args: argparse.Namespace) -> int:
    import ringfem as rf
    from elements.errors import place

    if args.surface and args.out is None:
        raise rf.InputError("--surface sets the format of saved files; add --out DIR")
    with place("--tolerance"):
        mesh = None if args.tolerance is None else rf.Mesh(args.tolerance)
    model = rf.load(args.model)
    if mesh is not None:
        model = model.replace(mesh=mesh)
    if args.out is not None:
        from ringfem.output.folder import check_folder

        check_folder(args.out)
    with place(args.model):
        results = rf.run(model)
    warnings = list(args.warnings)
    try:
        # Saved first, since a reader that closes the pipe ends the run; printed even if saving fails.
        if args.out is not None:
            written = rf.write(results, args.out, surface=args.surface or "vtu", warnings=warnings)
            print(f"wrote {len(written)} files to {args.out}; start with {written[-1]}", file=sys.stderr)
    except Exception:
        _show(results, warnings, args.json)
        raise
    _show(results, warnings, args.json)
    return 0


def _show(results: Results, warnings: list[str], as_json: bool) -> None:
    from ringfem.output.records import to_json

    print(to_json(results, warnings=warnings) if as_json else _tables(results, warnings))
