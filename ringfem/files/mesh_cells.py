"""The nodes, cells and groups of a mesh file or a drawing, read at arm's length."""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from elements import values
from elements.errors import InputError, place
from elements.values import Array
from ringfem.files import mesh_child
from ringfem.files.mesh_child import DRAWINGS, decoded

MOST_BYTES = 200 * 2**20
MOST_SCRIPT_BYTES = 10 * 2**20
SECONDS = 20  # to read a mesh, with one more for each megabyte
DRAWING_SECONDS = 120

_TEXT_OR_COMMENT = re.compile(r""""[^"]*"|'[^']*'|//[^\n]*|/\*.*?(?:\*/|\Z)""", re.S)
# Statements that often close a script, and that have no bearing on its geometry.
_IDLE = re.compile(r'\b(?:Save\s*"[^"\n]*"|Exit|Mesh\s+[123])\s*;')
_OTHER_FILE = re.compile(r'\b(Include|Merge|ShapeFromFile)\s*(?:"([^"\n]*)"|\(\s*"([^"\n]*)"\s*\))')
_COMMAND = re.compile(
    r"(?<![A-Za-z_])(?:(?:NonBlocking)?System(?:Call)?|Onelab\w*|Parse|Save|Print|CreateDir|DeleteFile|RenameFile"
    r"|Plugin|Solver|SendToServer|ExternalProcess|Include|Merge(?:WithBoundingBox)?|ShapeFromFile|BRep"
    r"|General\s*\.\s*\w*(?:FileName|Command|Editor))\b|\)\s*>>?\s*(?:[\"']|Str|Sprintf)|\bPrintf\b[^;]*\)\s*>"
)


class Block(NamedTuple):
    kind: str
    nodes: Array
    entities: Array  # the curve or surface of the drawing that each cell came from; zero if unknown
    numbers: Array  # the cells' places in the whole mesh

    @property
    def dimension(self) -> int:
        kind = self.kind.lower()
        words = {"vertex": 0, "line": 1, "curve": 1, "triangle": 2, "quad": 2, "polygon": 2}
        return next((dimension for word, dimension in words.items() if word in kind), 3)


@dataclass(frozen=True)
class Cells:
    points: Array
    blocks: list[Block]
    groups: dict[str, Array]

    def of(self, dimension: int, group: str | None = None) -> list[Block]:
        """The cells of one dimension, in the whole mesh or in a group."""
        blocks = [block for block in self.blocks if block.dimension == dimension]
        if group is not None:
            inside = [np.isin(block.numbers, self.groups[group]) for block in blocks]
            blocks = [Block(b.kind, *(part[i] for part in b[1:])) for b, i in zip(blocks, inside, strict=True)]
        return [block for block in blocks if len(block.nodes)]


# A model file names one mesh many times. The key is its content, so an edited file is read again.
_recent: dict[tuple[str, bytes], Cells] = {}


def read_cells(path: Path) -> Cells:
    suffix = path.suffix.lower()
    files: dict[str, bytes] = {}
    if suffix == ".geo":
        files["drawing.geo"] = _script(path, files, []).replace("\0", "").encode()
    else:
        files["drawing" + suffix] = _content(path, MOST_BYTES)
    key = (str(path.absolute()), b"".join(hashlib.sha256(data).digest() for data in files.values()))
    if (cells := _recent.get(key)) is None:
        with tempfile.TemporaryDirectory(prefix="ringfem-") as name:
            folder, source = Path(name), path.absolute()
            seconds = SECONDS + sum(map(len, files.values())) // 2**20
            if suffix in DRAWINGS:
                # gmsh gets copies, so that it runs the text that was checked and no option file lying beside it.
                for file, data in files.items():
                    (folder / file).write_bytes(data)
                source, seconds = folder / f"drawing{suffix}", DRAWING_SECONDS
            _run(source, folder, seconds)
            if (folder / "error.txt").exists():
                raise InputError((folder / "error.txt").read_text(encoding="utf-8"))
            with np.load(folder / "mesh.npz") as arrays:
                cells = _checked(arrays)
        if len(_recent) >= 4:
            _recent.clear()
        # These formats may keep part of the mesh in another file, which the key does not cover.
        if suffix not in (".xdmf", ".xmf", ".inp", ".node", ".ele"):
            _recent[key] = cells
    return cells


def _content(path: Path, most: int) -> bytes:
    try:
        if not path.is_file():
            raise InputError("it is not a file" if path.exists() else "there is no such file; check its path")
        if (size := path.stat().st_size) > most:
            raise InputError(f"it has {size / 2**20:,.0f} MB, beyond the limit of {most // 2**20} MB; make it smaller")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})") from None
    if not data.strip():
        raise InputError("it is empty; save it again")
    return data


def _script(path: Path, files: dict[str, bytes], seen: list[Path]) -> str:
    """A .geo script with no comments, and its includes written out. The CAD files that it loads go into `files`."""
    seen.append(path)
    if len(seen) > 50:
        raise InputError("more than 50 files are included; see that none includes itself")
    text = decoded(_content(path, MOST_SCRIPT_BYTES)).replace("\0", " ")
    text = _TEXT_OR_COMMENT.sub(lambda m: m[0] if m[0][0] != "/" else " " + "\n" * m[0].count("\n"), text)
    text = _IDLE.sub(lambda m: " " + "\n" * m[0].count("\n"), text)
    plain = _OTHER_FILE.sub(lambda m: " " + "\n" * m[0].count("\n"), text)
    if found := _COMMAND.search(plain):
        line = plain.count("\n", 0, found.start()) + 1
        raise InputError(
            f"line {line} has {values.shown(found[0])}, with which a script can run other programs or reach other "
            "files; remove it, or mesh the script in Gmsh yourself and give the .msh file"
        )

    def other(found: re.Match[str]) -> str:
        name = found[2] or found[3] or ""
        file = path.parent / name
        with place(name):
            if file.suffix.lower() in DRAWINGS[1:]:
                files[copy := f"part{len(files)}{file.suffix.lower()}"] = _content(file, MOST_BYTES)
                return f'ShapeFromFile("{copy}")' if found[1] == "ShapeFromFile" else f'Merge "{copy}"'
            if found[1] != "Include" and file.suffix.lower() != ".geo":
                raise InputError("a script may load only .geo, STEP, IGES and BREP files; give a mesh directly")
            # On one line, so that gmsh's line numbers stay true. The last statement takes the semicolon that follows.
            return " " + _script(file, files, seen).replace("\n", " ") + " included_ = 0"

    return _OTHER_FILE.sub(other, text) + "\n"


def _run(source: Path, folder: Path, seconds: int) -> None:
    command = [sys.executable, "-P", mesh_child.__file__, str(source), str(folder), str(seconds)]
    paths = os.pathsep.join(os.path.abspath(entry) for entry in sys.path if entry)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONPATH": paths}
    quiet = subprocess.DEVNULL
    try:
        status = subprocess.call(
            command, stdin=quiet, stdout=quiet, stderr=quiet, cwd=folder, env=environment, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"it was not read within {seconds} s, so it is damaged or too large; save it again") from None
    if status or not any((folder / name).exists() for name in ("mesh.npz", "error.txt")):
        raise InputError(f"the program that reads it stopped with status {status}; the file is damaged or too large")


def _checked(arrays: Any) -> Cells:
    points, blocks, count = arrays["points"], [], 0
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not len(points):
        raise InputError("it holds no nodes; mesh the model and save it again")
    for i, kind in enumerate(arrays["kinds"].tolist()):
        nodes, entities = arrays[f"cells{i}"], arrays[f"entities{i}"]
        block = Block(kind, nodes, entities, count + np.arange(len(nodes)))
        count += len(nodes)
        if not len(nodes):
            continue
        if nodes.min() < 0 or nodes.max() >= len(points):
            raise InputError(f"a {kind} cell names a node that is not in the file; save it again")
        if nodes.shape[1] <= block.dimension or len(entities) != len(nodes):
            raise InputError(f"its {kind} cells are incomplete; save it again")
        if not (np.abs(points[nodes]) < 1e30).all():
            raise InputError("a node has a coordinate that is not a finite number of ordinary size; save it again")
        blocks.append(block)
    groups = {name: arrays[f"group{k}"] for k, name in enumerate(arrays["names"].tolist())}
    return Cells(np.pad(points, ((0, 0), (0, 3 - points.shape[1]))), blocks, groups)
