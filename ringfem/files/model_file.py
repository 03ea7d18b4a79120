"""Reading the TOML model file. Its keys are the fields of the model's dataclasses."""

from __future__ import annotations

import os
import tomllib
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from boundary.edges import EDGES
from elements import values
from elements.curve import Curve
from elements.errors import InputError, place
from elements.material import Material
from elements.profile import Table
from fem.load import LOADS
from fem.model import LISTS, SETTINGS, Model
from fem.segment import Segment


def load(path: str | os.PathLike[str]) -> Model:
    """The model in a TOML file."""
    try:
        text = Path(path).read_text("utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
    with place(str(path)):
        model = loads(text, Path(path).parent)
    values.store(model, _sources=(Path(path).absolute(),))
    return model


def _shapes(base: type[Curve] = Curve) -> dict[str, type[Curve]]:
    found = {base.shape: base} if "shape" in vars(base) else {}
    for kind in base.__subclasses__():
        found |= _shapes(kind)
    return found


def _build(kind: Any, table: dict[str, Any], materials: dict[str, Material]) -> Any:
    for key in table:
        values.choice("key", key, [field.name for field in fields(kind)])
    for field in fields(kind):
        if field.default is MISSING and field.name not in table:
            raise InputError(f"the key {field.name} is missing; add it")
    if "material" in table:
        table["material"] = materials[values.choice("material", table["material"], materials)]
    for key in ("thickness", *getattr(kind, "_profiles", ())):
        if isinstance(table.get(key), dict):
            table[key] = _build(Table, table[key], materials)
    return kind(**table)


def _entry(key: str, table: dict[str, Any], materials: dict[str, Material]) -> Any:
    kind = LISTS[key]
    if key == "edges":
        kind = EDGES[values.choice("type", table.pop("type", "mixed"), EDGES)]
    elif key == "loads":
        kind = LOADS[values.choice("type", table.pop("type", None), LOADS)]
    elif kind is Segment:
        shape: Any = _shapes()[values.choice("shape", table.get("shape"), _shapes())]
        table["shape"] = _build(shape, {f.name: table.pop(f.name) for f in fields(shape) if f.name in table}, materials)
    return _build(kind, table, materials)


def loads(text: str, folder: str | os.PathLike[str] = ".") -> Model:
    """The model in TOML text."""
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(str(error)) from None
    data.pop("format", None)
    materials = {name: _build(Material, table | {"name": name}, {}) for name, table in data.pop("materials").items()}
    for key, given in data.items():
        with place(values.choice("key", key, [field.name for field in fields(Model)])):
            if key in LISTS:
                data[key] = [_entry(key, table, materials) for table in ([given] if isinstance(given, dict) else given)]
            elif key in SETTINGS:
                data[key] = _build(SETTINGS[key], given, materials)
    return Model(**data | {"static": "static" in data})
