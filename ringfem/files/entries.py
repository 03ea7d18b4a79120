"""One table of the model file as one object. Its keys are the fields of the object's dataclass."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import MISSING, Field, dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from elements import values
from elements.curve import Curve
from elements.errors import InputError, place, warn
from elements.material import Material
from elements.profile import Table
from elements.values import Point
from fem.model import Model
from ringfem.files.text import beside
from ringfem.files.toml_text import Keys

if TYPE_CHECKING:
    from ringfem.files.tables import Reading

_FILE_KEYS = ("file", "columns", "scale", "decimal", "encoding")
# What the two columns of a table are, where the key alone does not tell.
_QUANTITIES = {
    "points": ("r", "z"),
    "around": ("angle", "coefficient"),
    "horizontal": ("period", "horizontal"),
    "vertical": ("period", "vertical"),
}
# Other programs' words, which no likeness of spelling would find.
_OTHER_WORDS = {
    **dict.fromkeys(("t", "h"), "thickness"),
    **dict.fromkeys(("young", "youngs_modulus", "modulus"), "E"),
    **dict.fromkeys(("poisson", "poissons_ratio", "v"), "nu"),
    **dict.fromkeys(("p", "pressure"), "value"),
    **dict.fromkeys(("supports", "boundary", "boundaries"), "edges"),
    "rho": "density",
    "alpha": "expansion",
    "gamma": "unit_weight",
    "type": "shape",
}


class EntryError(InputError):
    """An error that knows which keys of the file lead to it."""

    def __init__(self, message: str, keys: Keys = ()) -> None:
        super().__init__(message)
        self.keys = keys


def mentioned(message: str, table: Any) -> Keys:
    """The key of `table` that a message is about: the first that it names, or whose text it quotes."""
    cause = message.partition(";")[0]
    found = []
    for key, value in table.items() if isinstance(table, dict) else ():
        texts = [text for text in (value if isinstance(value, list) else [value]) if isinstance(text, str)]
        if cause.startswith("unknown") and any(cause.endswith(f" {text!r}") for text in texts):
            found.append((-1, key))
        # The keys `a` and `at` are English words too.
        elif hit := re.search(rf"(?<![\w']){re.escape(key)}(?![\w'])" + " (?:=|must)" * (key in ("a", "at")), cause):
            found.append((hit.start(), key))
    return (min(found)[1],) if found else ()


@contextmanager
def inside(*keys: str | int, table: Any = None, label: str = "") -> Iterator[None]:
    """Note on any input error that it arose under `keys`, whose value is `table`, and put `label` in front."""
    try:
        yield
    except InputError as error:
        below = error.keys if isinstance(error, EntryError) else mentioned(str(error), table)
        raise EntryError(f"{label}: {error}" if label else str(error), (*keys, *below)) from None


def keys_of(kind: Any) -> dict[str, Field[Any]]:
    return {item.name: item for item in fields(kind) if item.init}


def shapes(base: type[Curve] = Curve) -> dict[str, type[Curve]]:
    """Every curve, by its word in a file."""
    found = {base.shape: base} if "shape" in vars(base) else {}
    for kind in base.__subclasses__():
        found |= shapes(kind)
    return found


def as_table(given: Any, form: str) -> dict[str, Any]:
    if not isinstance(given, dict):
        raise InputError(f"expected a table of keys, not {values.shown(given)}; write {form} and the keys below it")
    return given


def check_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    known = list(known)
    for key in table:
        if key not in known:
            meant = _OTHER_WORDS.get(key.lower())
            fix = values.suggestion(meant if meant in known else key, known)
            if key in ("title", "units", "format") and "title" not in known:
                fix = "it belongs at the top of the file, above the first table"
            elif key in keys_of(Model) and isinstance(table[key], dict):
                fix = f"it is a table of its own, [{key}]"
            raise EntryError(f"unknown key {values.shown(key)}; {fix}", (key,))


def kind_of(table: dict[str, Any], key: str, kinds: Iterable[str], default: str | None = None) -> str:
    """The word under `key` that says what an entry is."""
    if key not in table:
        from difflib import get_close_matches

        for other in table:
            if get_close_matches(other.lower(), [key], cutoff=0.75) or _OTHER_WORDS.get(other) == key:
                raise EntryError(f"unknown key {values.shown(other)}; did you mean {key!r}?", (other,))
        if default is None:
            raise EntryError(f"the key {key} is missing; add it, with one of {', '.join(kinds)}")
    with inside(key):
        return values.choice(key, table.get(key, default), kinds)


@dataclass
class Builder:
    """Makes objects from tables, with what the rest of the file defines."""

    folder: Path
    units: str = ""
    materials: dict[str, Material] = field(default_factory=dict)
    sources: list[Path] = field(default_factory=list)
    meshes: list[Path] = field(default_factory=list)

    def build(self, kind: Any, table: dict[str, Any], **ready: Any) -> Any:
        return kind(**self.arguments(kind, table, ready))

    def arguments(self, kind: Any, table: dict[str, Any], ready: dict[str, Any]) -> dict[str, Any]:
        """The arguments of `kind`: those that are `ready`, and the rest from `table`, whose other keys are left."""
        arguments = dict(ready)
        for key, item in keys_of(kind).items():
            if key in ready:
                continue
            if key in table:
                with inside(key, table=table[key]):
                    arguments[key] = self._value(key, kind, str(item.type), table)
            elif item.default is MISSING and item.default_factory is MISSING:
                known = f", with one of {', '.join(self.materials)}" * (key == "material" and bool(self.materials))
                raise EntryError(f"the key {key} is missing; add it{known}")
        return arguments

    def _value(self, key: str, kind: Any, annotation: str, table: dict[str, Any]) -> Any:
        given = table[key]
        if "Material" in annotation:
            if not self.materials:
                raise InputError(f"{key} {values.shown(given)} is not defined; add a table [materials.NAME]")
            return self.materials[values.choice(key, given, self.materials)]
        if key == "at" and isinstance(given, str):
            return self._circle(given)
        along_meridian = key in getattr(kind, "_profiles", ()) or "Table" in annotation
        if not (along_meridian or "Rows" in annotation or key in _QUANTITIES) or not isinstance(given, str | dict):
            return given
        if isinstance(given, dict) and "file" not in given:
            with inside(table=given, label=key):
                check_keys(given, ("rows", "along", "file") if along_meridian else ("rows", "file"))
                if "rows" not in given:
                    raise InputError("a table needs rows or a file; add one of them")
                return Table(**given) if along_meridian else given["rows"]
        reading = self.table(key, given, along_meridian)
        if reading.unit == "g" and "scale" not in table:
            warn(f"the table of {key} is in g, but no scale is given; in [spectrum], set scale to g")
        if isinstance(given, dict) and "scale" in given and "scale" in table:
            warn(f"the table of {key} has a scale, and so has [spectrum]; both apply")
        return Table(reading.rows, reading.along) if along_meridian else reading.rows

    def path(self, given: Any) -> Path:
        """An input file, which is noted so that no output replaces it."""
        path = beside(self.folder, given)
        self.sources.append(path.absolute())
        return path

    def table(self, key: str, given: str | dict[str, Any], along_meridian: bool = False) -> Reading:
        """The table in the file that `key` names: as text, or as `file` with options."""
        from ringfem.files import tables

        if isinstance(given, str) and not re.search(r"\.[A-Za-z]|[/\\]", given) and not (self.folder / given).is_file():
            raise InputError(
                f"{key} = {values.shown(given)} is neither a number nor a file; write numbers without quotes or units"
            )
        options = dict(given) if isinstance(given, dict) else {"file": given}
        with inside(label=key):
            check_keys(options, (*_FILE_KEYS, "along") if along_meridian else _FILE_KEYS)
            first, second = _QUANTITIES.get(key, ("x", key))
            firsts: tuple[str, ...] = tables.POSITIONS if along_meridian else (first,)
            if "along" in options:
                firsts = (values.choice("along", options.pop("along"), firsts),)
            return tables.read(self.path(options.pop("file")), firsts, second, self.units, **options)

    def _circle(self, group: str) -> Point:
        if not self.meshes:
            raise InputError(
                f"at must be two numbers, [r, z], not {values.shown(group)}; it can name a group only in a model "
                'with a segment of shape = "mesh"'
            )
        from ringfem.files.mesh_cells import read_cells
        from ringfem.files.meshes import read_circle

        groups = {mesh: read_cells(mesh).groups for mesh in self.meshes}
        with place("at"):
            values.choice("group", group, dict.fromkeys(name for names in groups.values() for name in names))
            circles = {read_circle(mesh, group): mesh for mesh in self.meshes if group in groups[mesh]}
            if len(circles) > 1:
                both = " and ".join(mesh.name for mesh in circles.values())
                raise InputError(f"group {group!r} is a different circle in {both}; rename one, or give [r, z]")
        return next(iter(circles))
