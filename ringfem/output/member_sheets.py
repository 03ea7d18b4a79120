"""Tables of the forces in supports, ring beams and columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ringfem.output.readings import Floors, cases_of, circle_extremes, circles_of
from ringfem.output.sheet import Sheet, angle, number

if TYPE_CHECKING:
    from fem.line_forces import CircleForces, ColumnForces

_CIRCLES = {
    "support": ("support reactions", "On the shell, per unit length of the circle."),
    "ring": ("ring beam forces", "N is positive in tension."),
}


def _header(places: list[str], cases: Mapping[str, Any], signed: bool) -> list[str]:
    places = places + ["case"] * (len(cases) > 1)
    return ["force", *(name for label in (("min", "max") if signed else ("value",)) for name in (label, *places))]


def _circle_rows(cases: Mapping[str, CircleForces], floor: Floors, signed: bool) -> Iterator[list[str]]:
    found = circle_extremes(cases)
    largest = {name: max(abs(extreme.value) for extreme in pair) for name, pair in found.items()}
    limits = floor.of_support() if "f_r" in found and floor.fields else floor.of_section(largest)
    for name, pair in found.items():
        if name == "rock_pressure" and not largest[name]:
            continue
        row = [name]
        for value, theta, case in pair[not signed :]:
            (least, _), (greatest, _) = cases[case].extremes(name)
            even = greatest - least <= max(limits[name], 1e-9 * largest[name])
            row += [number(value, limits[name]), "all" if even else angle(theta), *[case] * (len(cases) > 1)]
        yield row


def _circles_sheet(title: str, header: list[str], rows: list[list[str]], note: str) -> Sheet:
    """Forces that are all constant round the circle need one column."""
    if "case" not in header and all(set(row[header.index("theta") :: 2]) == {"all"} for row in rows):
        first = header.index("force") + 1
        note = f"Constant round the circle. {note}".strip()
        return Sheet(title, [*header[:first], "value"], [row[: first + 1] for row in rows], note)
    return Sheet(title, header, rows, note)


def _columns_sheet(title: str, cases: Mapping[str, ColumnForces], floor: Floors, signed: bool) -> Sheet:
    names, columns, rows = list(cases), next(iter(cases.values())), []
    forces = {name: np.array([getattr(own, name) for own in cases.values()]) for name in columns.fields}
    limits = floor.of_section({name: float(np.abs(force).max()) for name, force in forces.items()})
    for name, force in forces.items():
        row = [name]
        for sign in (-1, 1)[not signed :]:
            k, i, j = np.argwhere(sign * force >= (sign * force).max() - 1e-9 * np.abs(force).max())[0]
            value = number(force[k, i, j], limits[name])
            place = [angle(columns.theta[i]), f"{columns.leg[i]:g}", columns.places[j], *[names[k]] * (len(names) > 1)]
            row += [value, *([""] * len(place) if value == "0" else place)]
        rows.append(row)
    note = f"Over all {len(columns.theta)} columns, each known by the angle of its head and by its leg."
    header = _header(["theta", "leg", "place"], cases, signed)
    return Sheet(title, header, rows, note + " N is positive in tension." * signed)


def member_sheets(title: str, result: Any, floor: Floors, signed: bool = True) -> Iterator[Sheet]:
    """For a load case, an envelope, or a spectrum's magnitudes, which are not `signed`."""
    cases = cases_of(result)
    for kind, (what, note) in _CIRCLES.items():
        circles = circles_of(result, kind)
        if rows := [[name, *row] for name, each in circles.items() for row in _circle_rows(each, floor, signed)]:
            header = [kind, *_header(["theta"], cases, signed)]
            yield _circles_sheet(f"{title}: {what}", header, rows, note * (signed or kind == "support"))
    if columns := {name: case.columns for name, case in cases.items() if case.columns is not None}:
        yield _columns_sheet(f"{title}: column forces", columns, floor, signed)


def circle_sheets(circle: CircleForces) -> Iterator[Sheet]:
    title, cases = f"Round the circle [{', '.join(map(number, circle.circle))}]", {"": circle}
    rows = list(_circle_rows(cases, Floors({}, 0.0, circle.circle[0] or 1.0), True))
    yield _circles_sheet(title, _header(["theta"], cases, True), rows, "")


def column_sheets(columns: ColumnForces) -> Iterator[Sheet]:
    yield _columns_sheet("Column forces", {"": columns}, Floors({}, 0.0, 1.0), True)
