"""The program that opens a mesh or a drawing, in a process of its own: python mesh_child.py SOURCE FOLDER SECONDS.

On a damaged file meshio and gmsh may print, exit, loop for ever or ask for all the memory there is. Here that harms
nobody. The answer is FOLDER/mesh.npz, or a message in FOLDER/error.txt. Nothing of ringfem is imported.
"""

from __future__ import annotations

import codecs
import contextlib
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

MOST_NODES = 1_000_000
DRAWINGS = (".geo", ".step", ".stp", ".brep", ".iges", ".igs")
_MEMORY = 4 * 2**30
_TEXT_FORMATS = (".inp", ".bdf", ".nas", ".fem", ".obj", ".off", ".mesh", ".avs", ".su2", ".mdpa", ".dat", ".tec")
_UNITS = {10.0: ("CM", "CENTI"), 25.4: ("IN",), 304.8: ("FT", "FOOT", "FEET"), 1000.0: ("M", "MET", "$")}
_INSTALL = (
    "install it with `pip install gmsh`; on Debian or Ubuntu it also needs `apt-get install libglu1-mesa libgl1 "
    "libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 libxinerama1 libx11-6 libgomp1`. Or mesh the "
    "drawing elsewhere and give the .msh file, which needs neither"
)

Groups = dict[str, dict[int, Any]]  # by name and block, the cells that belong


class Refusal(Exception):
    """A message for the user."""


def decoded(data: bytes) -> str:
    """Text with plain line ends. Only names and comments can be beyond ASCII, so a wrong code page moves no node."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a")


def _cad_unit(source: Path) -> float:
    """The unit of length of a STEP, IGES or BREP file, in millimetres."""
    text = source.read_bytes().decode("latin-1").upper()
    if source.suffix in (".iges", ".igs"):
        header = "".join(row[:72].rstrip() for row in text[:4096].splitlines() if row[72:73] == "G")
        found = re.search(r",\s*\d+\s*,\s*\dH(MM|CM|M|IN|FT)(?:CH)?\s*,", header)
    else:
        # An inch is defined by way of a metric unit, so it is looked for first.
        found = re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'(IN|FOOT|FEET|MET|CENTI|MILLI)", text)
        found = found or re.search(r"SI_UNIT\s*\(\s*\.?(\$|\w+)\.?\s*,\s*\.METRE\.", text)
    return next((size for size, names in _UNITS.items() if found and found[1] in names), 1.0)


def _mesh_drawing(source: Path, target: Path) -> None:
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False, interruptible=False)
    except (ImportError, OSError, AttributeError) as error:
        raise Refusal(f"this file needs the gmsh package, which does not load ({error}); {_INSTALL}") from None
    model = gmsh.model
    try:
        if source.suffix == ".geo":
            gmsh.merge(str(source))
        else:
            # OpenCASCADE turns every length into millimetres. The file's own numbers are wanted.
            gmsh.option.setNumber("Mesh.ScalingFactor", 1 / _cad_unit(source))
            model.occ.importShapes(str(source), highestDimOnly=False)
            model.occ.synchronize()
        if model.getEntities(3) and not model.getPhysicalGroups(2) and not model.getPhysicalGroups(1):
            raise Refusal("it holds a solid; draw the middle surface of the wall, or its meridian")
        if not model.getEntities(1):
            raise Refusal("it holds no curves; draw the meridian, or the middle surface of the wall")
        top = 2 if model.getEntities(2) else 1
        if not model.getPhysicalGroups(top):
            model.addPhysicalGroup(top, [tag for _, tag in model.getEntities(top)])
        # The mesh only samples the drawing, so the sizes that its author chose for elements do not apply.
        model.mesh.clear()
        model.mesh.removeConstraints()
        for field in model.mesh.field.list():
            model.mesh.field.remove(field)
        size = np.linalg.norm(np.diff(np.reshape(model.getBoundingBox(-1, -1), (2, 3)), axis=0))
        options: dict[str, Any] = {"ElementOrder": top, "SecondOrderLinear": 0, "RecombineAll": 0}
        # With no least size, gmsh refines for ever at the tip of a cone.
        options |= {"MeshSizeMin": size / 1000, "MeshSizeMax": size / 30, "MeshSizeFactor": 1}
        options |= {"MeshSizeFromPoints": 0, "MeshSizeFromCurvature": 20 * (top - 1), "MeshSizeExtendFromBoundary": 0}
        options |= {"SaveAll": 0, "SaveParametric": 0, "Binary": 1, "MshFileVersion": 4.1}
        for key, value in options.items():
            gmsh.option.setNumber(f"Mesh.{key}", value)
        for _, tag in model.getEntities(1) if top == 1 else ():
            model.mesh.setTransfiniteCurve(tag, 3 if model.getType(1, tag) == "Line" else 129)
        model.mesh.generate(top)
        gmsh.write(str(target))
    except Refusal:
        raise
    except Exception as error:
        cause = re.sub(rf"'?{re.escape(str(source))}'?,? ?", "", str(error))
        raise Refusal(f"gmsh cannot read or mesh it ({cause}); open it in Gmsh and correct it") from None


def _read_gmsh(data: bytes, copy: Path) -> tuple[Any, Groups]:
    """meshio fails on groups that overlap or leave cells out, and on views, so those parts are kept from it."""
    import meshio
    from meshio.gmsh import _gmsh41

    if not re.search(rb"\$MeshFormat\s+\S+\s+1\s", data[:4096]):
        text = re.sub(r"[^\S\n]*\n\s*", "\n", decoded(data).strip()) + "\n"
        data = text[max(text.find("$MeshFormat\n"), 0) :].encode()
        _check_sections(data)
    elif b"$EndElements" not in data:
        raise Refusal("it breaks off before $EndElements; save it again")
    names = {}
    if listed := re.search(rb"\$PhysicalNames\s(.*?)\$EndPhysicalNames\s+", data, re.S):
        rows = re.findall(r"^[ \t]*(\d)[ \t]+(\d+)[ \t]+\"?(.*?)\"?[ \t]*$", decoded(listed[1]), re.M)
        names = {(int(dim), int(tag)): name for dim, tag, name in rows}
        data = data.replace(listed[0], b"", 1)
    if b"$PartitionedEntities" in data:
        raise Refusal("it is partitioned; save it again in one piece")
    copy.write_bytes(data[: data.rindex(b"$EndElements")] + b"$EndElements\n")
    physical: list[dict[int, list[int]]] = []
    read_entities = _gmsh41._read_entities

    def keep_groups(*arguments: Any) -> tuple[None, None]:
        physical.extend(read_entities(*arguments)[0])
        return None, None

    _gmsh41._read_entities = keep_groups
    try:
        mesh = meshio.gmsh.read(copy)
    finally:
        _gmsh41._read_entities = read_entities
    groups: Groups = {}
    for i, block in enumerate(mesh.cells):
        if physical:
            tags = physical[block.dim].get(mesh.cell_data["gmsh:geometrical"][i][0], [])
            members = {abs(int(tag)): np.arange(len(block)) for tag in tags}
        else:
            members = _by_tag(mesh.cell_data["gmsh:physical"][i]) if "gmsh:physical" in mesh.cell_data else {}
        for tag, cells in members.items():
            groups.setdefault(names.get((block.dim, tag)) or str(tag), {})[i] = cells
    for name in names.values():
        groups.setdefault(name, {})
    return mesh, groups


def _check_sections(data: bytes) -> None:
    """meshio reads as many rows as a section announces and passes over the rest, which would lose part of a shell."""
    version = data.split(maxsplit=2)[1]
    for name in ("Nodes", "Elements"):
        first, last = data.find(f"\n${name}\n".encode()), data.find(f"\n$End{name}\n".encode())
        if not 0 <= first < last:
            raise Refusal(f"it has no whole section from ${name} to $End{name}; mesh the model and save it again")
        body = data[first + len(name) + 3 : last]
        if odd := re.search(rb"[^-+.eE\d\s]", body):
            row = body[body.rfind(b"\n", 0, odd.start()) + 1 :].split(b"\n", 1)[0][:60].decode(errors="replace")
            raise Refusal(f"${name} has the row {row!r}; it may hold only numbers, with decimal points and spaces")
        rows = body.split(b"\n")
        head = [int(word) for word in rows[0].split()]
        count = head[min(1, len(head) - 1)]
        if name == "Nodes":
            _check_size(count)
        due = count if len(head) == 1 else head[0] + count * (2 if name == "Nodes" and len(head) == 4 else 1)
        if len(rows) - 1 != due:
            raise Refusal(f"${name} announces {due:,} rows and has {len(rows) - 1:,}; correct it, or save it again")
        if version.startswith(b"2") and name == "Nodes" and len({row.split()[0] for row in rows[1:]}) < count:
            raise Refusal("two nodes have the same number; correct it, or save it again")
        if name == "Elements":
            _check_node_numbers(rows[1:], in_blocks=len(head) > 1)


def _check_node_numbers(rows: list[bytes], in_blocks: bool) -> None:
    """meshio would count a number below 1 from the end of the nodes."""
    left = 0
    for row in rows:
        words = row.split()
        if in_blocks and not left:
            left = int(words[3])
            continue
        left -= 1
        if min(map(int, words[1 if in_blocks else 3 + int(words[2]) :]), default=0) < 1:
            raise Refusal(f"element {int(words[0])} names a node that is not in the file; correct it, or save it again")


def _check_size(nodes: int) -> None:
    if nodes > MOST_NODES:
        raise Refusal(f"it has {nodes:,} nodes, beyond the limit of {MOST_NODES:,}; make a coarser mesh")


def _by_tag(tags: Any) -> dict[int, Any]:
    return {int(tag): np.flatnonzero(tags == tag) for tag in np.unique(tags) if tag}


def _read_other(source: Path, data: bytes, copy: Path) -> tuple[Any, Groups]:
    import meshio
    from meshio._helpers import _filetypes_from_path, reader_map

    try:
        kind = next(kind for kind in _filetypes_from_path(source) if kind in reader_map)
    except (meshio.ReadError, StopIteration):
        raise Refusal(
            f"the ending {source.suffix!r} names no mesh format; give .msh, .geo, .step, .vtu, .inp, .stl or another "
            "that meshio reads"
        ) from None
    if kind == "ansys" and not data.lstrip().startswith(b"("):
        raise Refusal("it has no $MeshFormat line; save it from Gmsh in format 2.2 or 4.1")
    if source.suffix.lower() in _TEXT_FORMATS and not re.search(rb"(?i)\*include", data):
        source = copy.with_suffix(source.suffix.lower())
        text = decoded(data)
        # meshio does not know Abaqus's axisymmetric shells, whose nodes are listed as those of its beams.
        text = re.sub(r"(?i)(TYPE\s*=\s*)SAX([12])\b", r"\1B2\2", text)
        # Gmsh, among others, writes the bulk data alone.
        source.write_text("BEGIN BULK\n" * (kind == "nastran" and "BEGIN BULK" not in text) + text, errors="replace")
    mesh = reader_map[kind](str(source))
    groups: Groups = {}
    for key, blocks in mesh.cell_data.items():
        if key.endswith((":ref", ":physical", ":material", ":index", ":tag", "cell_tags", "CellEntityIds")):
            for i, tags in enumerate(blocks):
                for tag, cells in _by_tag(np.ravel(tags)).items():
                    for name in getattr(mesh, "cell_tags", {}).get(tag, [str(tag)]):
                        before = groups.setdefault(name, {}).get(i, cells)
                        groups[name][i] = np.union1d(before, cells)
    for name, blocks in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            groups[name] = {i: cells for i, cells in enumerate(blocks) if cells is not None and len(cells)}
    return mesh, groups


def read(source: Path, folder: Path) -> dict[str, Any]:
    """The file as plain arrays: its points, its blocks of cells with their entities, and its groups."""
    if source.suffix.lower() in DRAWINGS:
        _mesh_drawing(source, source := folder / "drawing.msh")
    data = source.read_bytes()
    if "$MeshFormat" in decoded(data[:4096]):
        mesh, groups = _read_gmsh(data, folder / "copy.msh")
    else:
        mesh, groups = _read_other(source, data, folder / "copy")
    _check_size(len(mesh.points))
    blocks = [(block.type, block.data) for block in mesh.cells]
    for name, nodes in mesh.point_sets.items():
        groups.setdefault(name, {})[len(blocks)] = np.arange(len(nodes))
        blocks.append(("vertex", np.reshape(nodes, (-1, 1))))
    entities = mesh.cell_data.get("gmsh:geometrical", [])
    arrays = {"points": np.asarray(mesh.points, dtype=float), "names": np.array(list(groups), dtype=str)}
    arrays["kinds"] = np.array([kind for kind, _ in blocks], dtype=str)
    for i, (_, cells) in enumerate(blocks):
        arrays[f"cells{i}"] = np.asarray(cells, dtype=np.int64).reshape(len(cells), -1 if len(cells) else 1)
        arrays[f"entities{i}"] = np.ravel(entities[i]) if i < len(entities) else np.zeros(len(cells), dtype=int)
    offsets = np.cumsum([0, *(len(cells) for _, cells in blocks)])
    for k, members in enumerate(groups.values()):
        parts = [offsets[i] + np.asarray(cells, dtype=np.int64) for i, cells in members.items()]
        arrays[f"group{k}"] = np.concatenate([np.empty(0, dtype=np.int64), *parts])
    return arrays


def answer(source: Path, folder: Path) -> None:
    try:
        np.savez(folder / "mesh.npz", **read(source, folder))
        return
    except Refusal as error:
        message = str(error)
    except ImportError as error:
        message = f"this format needs the package {error.name}; install it with `pip install {error.name}`"
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}".rstrip(": ")
        message = f"it is damaged, or not in the format that its ending names ({cause}); save it again"
    (folder / "error.txt").write_text(message, encoding="utf-8", errors="replace")


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        # The limit on time ends this process even if its parent has gone.
        limits = {resource.RLIMIT_DATA: _MEMORY, resource.RLIMIT_CPU: int(sys.argv[3]) + 5, resource.RLIMIT_CORE: 0}
        for which, limit in limits.items():
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(which, (limit, limit))
    answer(Path(sys.argv[1]), Path(sys.argv[2]))
