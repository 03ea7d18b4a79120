"""A user's own values, from a file or a mapping: columns of results beside a column of places."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from elements import values
from elements.errors import InputError, place, warn
from elements.values import Array
from fem.fields import FIELDS
from ringfem.files.table_cells import Cells, read_cells
from ringfem.files.table_headings import METRES, Heading, heading, label_units
from ringfem.files.table_numbers import is_number, numbers
from ringfem.files.text import file_name, read_text

_PLACES = ("z", "r", "theta")
# As in "z/H", the usual heading of a table of coefficients.
_RATIO = re.compile(r"/\s*[HLSRa]\b", re.IGNORECASE)
# Headings as words, so that "Ms", "M s" and "m_s" are all M_s.
_NAMES = {name.casefold().replace("_", ""): name for name in (*FIELDS, *_PLACES)} | {
    word: name
    for name, words in {
        "M_s": "moment bendingmoment meridionalmoment verticalmoment 弯矩",
        "M_theta": "hoopmoment mθ 环向弯矩",
        "N_theta": "hoop hoopforce hooptension ringtension nθ 环向力 环拉力",
        "N_s": "axialforce meridionalforce",
        "Q_s": "shear shearforce 剪力",
        "u_r": "radialdisplacement 径向位移",
        "theta": "θ",
    }.items()
    for word in words.split()
}


class OwnValues(NamedTuple):
    """`along` is "z" or "r". Each of `fields` has a value for every row, NaN where its cell was empty."""

    source: Path | None
    along: str
    rows: list[str]
    position: Array
    theta: Array
    fields: dict[str, Array]


def _meaning(name: Heading) -> str | None:
    # The s of M_s would otherwise be read as seconds.
    bare = "".join(c for c in name.text.casefold().partition("(")[0].partition("[")[0] if c.isalnum())
    known = _NAMES.get(bare) or _NAMES.get("".join(name.words))
    return known or next((axis for axis in "zr" if name.rank(axis) > 1), None)


def _meanings(header: list[Heading], field: str | None) -> list[str]:
    found = [_meaning(name) for name in header]
    if field is not None and field not in found:
        if found.count(None) != 1:
            raise InputError(f"field = {field!r} names the one column that has no known heading; leave it out here")
        found[found.index(None)] = field
    for name, meaning in zip(header, found, strict=True):
        if meaning is None:
            cause = f"is {name.misleading}" if name.misleading else "names no place and no result"
            raise InputError(
                f"the heading {values.shown(name.text)} {cause}; head the places z or r, and each result by its name, "
                "such as M_s, N_theta, Q_s or u_r (or give that as `field`)"
            )
        if found.count(meaning) > 1:
            raise InputError(f"two columns are {meaning}; keep one")
    return [meaning for meaning in found if meaning]


def _check_units(header: list[Heading], meanings: list[str], label: str) -> None:
    length = label_units(label)[0]
    for name, meaning in zip(header, meanings, strict=True):
        if meaning in ("z", "r") and _RATIO.search(name.text):
            raise InputError(f"the column {name.text!r} is a ratio; multiply it out to the model's own {meaning}")
        if meaning == "theta" and name.unit == "rad":
            raise InputError(f"the column {name.text!r} is in rad; angles are in degrees, so convert it")
        if meaning in ("z", "r", "u_r", "u_z", "u_n") and length and name.unit in METRES and name.unit != length:
            warn(f"the column {name.text!r} is in {name.unit}, but the model's units are {label!r}; none is converted")


def _columns(cells: Cells, field: str | None, units: str, decimal: str | None) -> dict[str, Array]:
    used = [k for k in range(cells.width) if any(is_number(row.cells[k]) for row in cells.rows)]
    if cells.header is not None:
        # Only a column of remarks is passed over.
        used = [k for k, name in enumerate(cells.header) if k in used or _meaning(name)]
        header = [cells.header[k] for k in used]
        _check_units(header, meanings := _meanings(header, field), units)
    elif len(used) == 2 and field is not None and not cells.doubt:
        meanings = ["z", field]
    else:
        raise InputError('it has no header that fits its columns; add one such as "z, M_s", or give `field`')
    filled = [
        (i, name, f"{row.place}, {name}", row.cells[k])
        for i, row in enumerate(cells.rows)
        for k, name in zip(used, meanings, strict=True)
        if row.cells[k] or name in _PLACES
    ]
    columns = {name: np.full(len(cells.rows), np.nan) for name in meanings}
    for (i, name, *_), number in zip(filled, numbers([c[2:] for c in filled], cells.separator, decimal), strict=True):
        columns[name][i] = number
    return columns


def _from_mapping(given: Mapping[Any, Any], field: str | None, units: str) -> dict[str, Array]:
    header = [heading(values.text("a key", key)) for key in given]
    _check_units(header, meanings := _meanings(header, field), units)
    listed = [column if values.is_list(column) else [column] for column in given.values()]
    columns = {
        name: np.array([values.number(f"a value of {name}", x) for x in column])
        for name, column in zip(meanings, listed, strict=True)
    }
    if len({len(column) for column in columns.values()}) > 1:
        raise InputError("its columns differ in length; give one value for each place")
    return columns


def read_values(given: Any, field: str | None, units: str, decimal: str | None) -> OwnValues:
    """`field` names a result whose column has no known heading."""
    if field is not None:
        values.choice("field", field, FIELDS)
    if decimal is not None:
        values.choice("decimal", decimal, (".", ","))
    path = None if isinstance(given, Mapping) else file_name("values", given)
    with place(str(path or "values")):
        if path is None:
            columns = _from_mapping(given, field, units)
            rows = [f"row {i}" for i in range(1, 1 + max(map(len, columns.values()), default=0))]
        else:
            cells = read_cells(read_text(path).content, lambda name: name.known or bool(_meaning(name)))
            columns, rows = _columns(cells, field, units, decimal), [row.place for row in cells.rows]
        along = [axis for axis in "zr" if axis in columns]
        fields = {name: column for name, column in columns.items() if name not in _PLACES}
        if len(along) != 1 or not fields:
            raise InputError("it needs one column of places, z or r, and at least one of results, such as M_s")
        if empty := [name for name, column in fields.items() if np.isnan(column).all()]:
            raise InputError(f"the column {empty[0]} has no values; fill it in or remove it")
    return OwnValues(path, along[0], rows, columns[along[0]], columns.get("theta", np.zeros(len(rows))), fields)
