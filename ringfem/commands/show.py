"""Draw a model without solving it."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

_FILE_ONLY = ("agg", "cairo", "pdf", "pgf", "ps", "svg", "template")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="the model file")
    parser.add_argument("--case", metavar="NAME", help="draw the loads of this case only")
    parser.add_argument(
        "-o",
        "--output",
        "--out",
        metavar="FILE",
        help="save the picture as .png, .pdf or .svg (default: a window, or NAME-model.png if there is no screen)",
    )


def _has_screen() -> bool:
    """A window waits to be closed, so it is opened only for someone at a terminal."""
    import matplotlib

    return sys.stdout.isatty() and matplotlib.get_backend().lower() not in _FILE_ONLY


def run(args: argparse.Namespace) -> int:
    from elements.errors import warn
    from fem import review, slips
    from ringfem.files.model_file import load
    from ringfem.output import plots
    from ringfem.output.plots.canvas import save

    model = load(args.model)
    figure = plots.model(model, args.case)
    for text in review.wall_warnings(model) + slips.load_warnings(model, model.cases):
        warn(text)
    if args.output is None and _has_screen():
        figure.show()
        return 0
    path = Path(args.output or "")
    if path.is_dir() or args.output.endswith(("/", "\\")):
        path /= f"{Path(args.model).stem}-model.png"
    save(figure, path, keep=model._sources)
    print(f"wrote {path}", file=sys.stderr)
    return 0
