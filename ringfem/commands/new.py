"""Write a commented model file to start from."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from pathlib import Path

from elements.errors import InputError

_TEMPLATES = Path(__file__).parents[1] / "templates"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=("tower", "tank", "dome"), help="the structure to start from")
    parser.add_argument("file", nargs="?", metavar="FILE", help="the new file (default: tower.toml, and so on)")


def run(args: argparse.Namespace) -> int:
    from ringfem.output.files import write_text

    name = f"{args.kind}.toml"
    path = Path(args.file or name)
    if os.path.isdir(path) or (args.file or "").endswith(("/", os.sep)):
        path /= name
    if os.path.lexists(path):
        raise InputError(f"{path} exists and will not be overwritten; give another name: ringfem new {args.kind} FILE")
    write_text(path, (_TEMPLATES / name).read_text(encoding="utf-8"))
    print(f"wrote {path}; edit it, then: ringfem run {shlex.quote(str(path))}", file=sys.stderr)
    return 0
