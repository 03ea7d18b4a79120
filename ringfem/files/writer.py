"""Writing a model as a model file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING
from itertools import count
from pathlib import Path
from typing import Any

import tomli_w

from elements import values
from elements.curve import Curve
from elements.errors import InputError, place
from elements.material import Material
from elements.profile import Table
from fem.layout import label
from fem.model import LISTS, SETTINGS, Model
from ringfem.files.entries import keys_of, shapes
from ringfem.files.model_file import FORMAT, TYPES
from ringfem.files.text import FileName, check_size, file_name
from ringfem.output.files import write_text

_WIDTH = 100


def save(model: Model, path: FileName) -> Path:
    """Write `model` to a TOML file in one step. A file that the model was read from is never replaced."""
    return write_text(file_name("path", path), dumps(model), keep=getattr(model, "_sources", ()))


def dumps(model: Model) -> str:
    """TOML text from which `loads` gives an equal model. Tables and meshes are written out, so it needs no files."""
    if not isinstance(model, Model):
        raise InputError(f"only a Model can be saved, not {values.shown(model)}")
    materials: dict[str, Material] = {}
    given, tables = _given(model), []
    for key in LISTS:
        for i, item in enumerate(given.pop(key, ())):
            with place(label(key, i, item)):
                tables.append(_table(f"[[{key}]]", _entry(key, item, materials)))
    if given.pop("static", False):
        tables.append("[static]\n")
    for key, kind in SETTINGS.items():
        if key in given:
            _check_kind(given[key], kind)
            tables.append(_table(f"[{key}]", _given(given.pop(key))))
    named = [
        _table(f"[materials.{_key(name)}]", {key: x for key, x in _given(material).items() if key != "name"})
        for name, material in materials.items()
    ]
    text = "\n".join([_table("", {"format": FORMAT} | given), *named, *tables])
    with place("the model cannot be saved"):
        check_size(len(text.encode()))
    return text


def _given(item: Any) -> dict[str, Any]:
    """The fields that differ from their defaults."""
    found = {}
    for key, field in keys_of(item).items():
        default = field.default if field.default_factory is MISSING else field.default_factory()
        if default is MISSING or getattr(item, key) != default:
            found[key] = getattr(item, key)
    return found


def _check_kind(item: Any, kind: type | None) -> None:
    if type(item) is not kind:
        raise InputError(f"the Python class {type(item).__name__} has no name of its own in a model file")


def _entry(key: str, item: Any, materials: dict[str, Material]) -> dict[str, Any]:
    given = _given(item)
    table = {"name": given.pop("name")} if "name" in given else {}
    if key in TYPES:
        table["type"] = getattr(item, "type", "")
    _check_kind(item, TYPES[key][0].get(table["type"]) if key in TYPES else LISTS[key])
    table |= {"case": given.pop("case")} if "case" in given else {}
    for name, value in given.items():
        if isinstance(value, Curve):
            _check_kind(value, shapes().get(getattr(value, "shape", "")))
            table |= {name: value.shape} | _given(value)
        else:
            table[name] = _material_name(value, materials) if isinstance(value, Material) else value
    return table


def _material_name(material: Material, materials: dict[str, Material]) -> str:
    """The material's own name; numbered, if another material has taken it."""
    _check_kind(material, Material)
    own = "material" if material.name is None else material.name
    names = (own if n == 1 else f"{own}_{n}" for n in count(1))
    return next(name for name in names if materials.setdefault(name, material) == material)


def _table(heading: str, table: dict[str, Any]) -> str:
    lines = [heading] if heading else []
    for key, value in table.items():
        if callable(value):
            name = getattr(value, "__name__", type(value).__name__)
            raise InputError(f"{key} is the Python function {name}, which a file cannot hold; give it as a table")
        with place(key):
            lines.append(f"{key} = {_value(value)}")
    return "\n".join(lines) + "\n"


def _key(key: str) -> str:
    _value(key)
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _value(value: Any) -> str:
    if isinstance(value, Table):
        value = value.rows if value.along == "z" else {"along": value.along, "rows": value.rows}
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, tuple | list):
        items = [_value(item) for item in value]
        if len(line := f"[{', '.join(items)}]") <= _WIDTH:
            return line
        return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
    try:
        return tomli_w.dumps({"x": value}).encode().decode()[4:-1]
    except (TypeError, UnicodeError):
        raise InputError(f"a file cannot hold {values.shown(value)}; give numbers or plain text") from None
