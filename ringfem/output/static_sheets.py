"""Tables of load cases, combinations and envelopes; a spectrum's results use the same ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ringfem.output.readings import (
    TOTALS,
    Floors,
    envelope_floors,
    floors,
    is_meaningless,
    probe_errors,
    support_totals,
)
from ringfem.output.sheet import NOT_CONVERGED, Sheet, error, number

if TYPE_CHECKING:
    from fem.line_forces import CircleForces, ColumnForces
    from fem.load_case import Bound, EnvelopeResult, LoadCase
    from fem.model import Model
    from fem.statics import StaticResult
    from fem.surface import Peak, Values

_PROBES_ABREAST = 6
_ERRORS = "Errors are fractions of the field's largest magnitude; a value within its error of zero is shown as 0."
_FACES = "Stresses are on the +n (plus) and -n (minus) faces."


def _angle(theta: float) -> str:
    return number(round(theta, 1))


def extremes_sheet(title: str, result: Any, model: Model, floor: Mapping[str, float], signed: bool = True) -> Sheet:
    """The least and the greatest of each field, or only the greatest of magnitudes that have no sign."""
    peaks: dict[str, tuple[Peak, ...]] = {name: result.extremes(name) for name in result.fields}
    live = {name: pair for name, pair in peaks.items() if any(abs(peak.value) > floor[name] for peak in pair)}
    shown = ["r", "z", "theta", "segment", "case", "error"]
    rows, decimals = [], 4 - math.floor(math.log10(model._layout.size))
    for name, pair in live.items():
        if pair[1].value - pair[0].value <= min(2 * floor[name], 1e-6 * abs(pair[1].value)):
            rows.append([name, "uniform", number(pair[1].value), *[""] * (len(shown) - 1), error(pair[1].error)])
            continue
        for label, peak in list(zip(("min", "max"), pair, strict=True))[not signed or name.startswith("von") :]:
            place = [
                *(number(round(x, decimals), digits=12) for x in peak.at),
                _angle(peak.theta),
                peak.segment,
                peak.case or "",
            ]
            if is_meaningless(peak, floor[name]):
                rows.append([name, label, NOT_CONVERGED, *place, "-"])
            elif abs(peak.value) <= floor[name]:
                rows.append([name, label, "0", *[""] * len(shown)])
            else:
                rows.append([name, label, number(peak.value), *place, error(peak.error)])
    header = ["field", "extreme", "value", *shown]
    unused = {"extreme": not signed, "segment": len(model.segments) == 1, "case": not any(row[7] for row in rows)}
    unused["theta"] = all(row[5] in ("", "0") for row in rows) and not _varies_round(result)
    kept = [i for i, name in enumerate(header) if not unused.get(name)]
    note = [f"Zero everywhere: {', '.join(name for name in peaks if name not in live)}."] * (len(live) < len(peaks))
    return Sheet(
        title, [header[i] for i in kept], [[row[i] for i in kept] for row in rows], " ".join([*note, _FACES, _ERRORS])
    )


def _varies_round(result: Any) -> bool:
    return any(len(part._angles) > 1 for part in getattr(result, "cases", {"": result}).values())


def probe_sheets(
    title: str,
    probes: Mapping[str, Values],
    floor: Mapping[str, float],
    errors: Mapping[str, Mapping[str, float]] | None = None,
) -> Iterator[Sheet]:
    """A column for each probe, a few probes to a sheet."""

    def cell(probe: str, field: str) -> str:
        value = probes[probe][field]
        lost = errors is not None and errors[probe][field] >= 1 and abs(value) > floor[field]
        return NOT_CONVERGED if lost else number(value, floor[field])

    names = list(probes)
    for first in range(0, len(names), _PROBES_ABREAST):
        own = names[first : first + _PROBES_ABREAST]
        rows = [[field, *(cell(probe, field) for probe in own)] for field in probes[own[0]]]
        zero = [row[0] for row in rows if set(row[1:]) == {"0"}]
        note = f"Zero at {'these probes' if len(own) > 1 else 'this probe'}: {', '.join(zero)}." * bool(zero)
        yield Sheet(title + ", continued" * bool(first), ["field", *own], [r for r in rows if r[0] not in zero], note)


def _circle_rows(circle: CircleForces, floor: Floors | None, signed: bool) -> Iterator[list[str]]:
    found = {name: circle.extremes(name) for name in circle.fields}
    largest = {name: max(abs(value) for value, _ in pair) for name, pair in found.items()}
    if floor is None:
        limits = Floors({}, 0.0, circle.circle[0] or 1.0).of_section(largest)
    else:
        limits = floor.of_support() if "f_r" in found else floor.of_section(largest)
    for name, pair in found.items():
        if name != "rock_pressure" or largest[name]:
            even = pair[1][0] - pair[0][0] <= max(limits[name], 1e-9 * largest[name])
            cells = [(number(value, limits[name]), "all" if even else _angle(theta)) for value, theta in pair]
            yield [name, *(cell for both in cells[not signed :] for cell in both)]


def circle_tables(title: str, result: Any, floor: Floors, signed: bool = True) -> Iterator[Sheet]:
    """The forces of supports and of ring beams round their circles."""
    header = ["force", "min", "at theta", "max", "at theta"] if signed else ["force", "value", "at theta"]
    for what, label, circles, note in (
        ("support reactions", "support", result.supports, "On the shell, per unit length of the circle."),
        ("ring beam forces", "ring", result.rings, ""),
    ):
        if rows := [[name, *row] for name, circle in circles.items() for row in _circle_rows(circle, floor, signed)]:
            yield Sheet(f"{title}: {what}", [label, *header], rows, note)


def columns_sheet(title: str, columns: ColumnForces, floor: Floors, signed: bool = True) -> Sheet:
    forces = {name: getattr(columns, name) for name in columns.fields}
    limits = floor.of_section({name: float(np.abs(force).max()) for name, force in forces.items()})
    rows = []
    for name, force in forces.items():
        row = [name]
        for sign in (-1, 1)[not signed :]:
            i, j = np.argwhere(sign * force >= (sign * force).max() - 1e-9 * np.abs(force).max())[0]
            value = number(force[i, j], limits[name])
            row += [
                value,
                *([_angle(columns.theta[i]), f"{columns.leg[i]:g}", columns.places[j]], [""] * 3)[value == "0"],
            ]
        rows.append(row)
    header = [name for label in (("min", "max") if signed else ("value",)) for name in (label, "theta", "leg", "place")]
    note = f"Over all {len(columns.theta)} columns, each known by the angle of its head and by its leg."
    return Sheet(title, ["force", *header], rows, note + " N is positive in tension." * signed)


def _reactions_sheet(title: str, case: LoadCase, floor: Floors) -> Sheet:
    each = {name: support_totals(case, support) for name, support in case.supports.items()}
    shown: list[tuple[str, Mapping[str, float]]] = [("loads", case.loads), ("reactions", case.reactions)]
    if len(case.supports) + bool(case.model.columns) + any(part.foundation for part in case.model.segments) > 1:
        shown += [(f"of which {name}", totals) for name, totals in each.items()]
    note = (
        "On the structure, about the origin. Equilibrium check: loads plus reactions, as a fraction of the forces at "
        f"work, leave {error(case.imbalance).replace('<', 'less than ')}."
    )
    limits = floor.of_section(dict.fromkeys(TOTALS, 0.0))
    rows = [[name, *(number(row[key], limits[key] * (name != "loads")) for key in TOTALS)] for name, row in shown]
    return Sheet(title, ["total", *TOTALS], rows, note)


def case_sheets(case: LoadCase) -> Iterator[Sheet]:
    factors = {combination.name: combination.factors for combination in case.model.combinations}.get(case.name)
    title, floor, n = f"{'Combination' if factors else 'Load case'} '{case.name}'", floors(case), case.harmonics
    facts = [("factors", ", ".join(f"{name} = {number(k)}" for name, k in factors.items()))] if factors else []
    harmonics = ", ".join(map(str, n)) if len(n) <= 8 else f"{len(n)}, from {n[0]} to {n[-1]}"
    facts += [("elements", str(case.elements)), ("harmonics", harmonics)]
    yield Sheet(title, (), facts)
    yield extremes_sheet(f"{title}: extremes", case, case.model, floor.fields)
    yield from probe_sheets(f"{title}: probes", case.probes, floor.fields, probe_errors(case))
    yield _reactions_sheet(f"{title}: loads and reactions", case, floor)
    yield from circle_tables(title, case, floor)
    if case.columns is not None:
        yield columns_sheet(f"{title}: column forces", case.columns, floor)


def _bound_probes(title: str, bound: Bound) -> Iterator[Sheet]:
    each = [probe_errors(case) for case in bound._cases]
    errors = {p: {field: max(own[p][field] for own in each) for field in bound.fields} for p in bound.probes}
    return probe_sheets(title, bound.probes, envelope_floors(bound._cases), errors)


def bound_sheets(bound: Bound) -> Iterator[Sheet]:
    return _bound_probes(f"Envelope: {'least' if bound._pick is np.minimum else 'greatest'} at the probes", bound)


def envelope_sheets(envelope: EnvelopeResult) -> Iterator[Sheet]:
    title, floor = f"Envelope '{envelope.name}'", envelope_floors(list(envelope.cases.values()))
    yield Sheet(title, (), [("cases", ", ".join(envelope.cases))])
    yield extremes_sheet(f"{title}: extremes", envelope, envelope.min.model, floor)
    yield from _bound_probes(f"{title}: least at the probes", envelope.min)
    yield from _bound_probes(f"{title}: greatest at the probes", envelope.max)


def static_sheets(result: StaticResult) -> Iterator[Sheet]:
    for case in result.values():
        yield from case_sheets(case)
    for envelope in result.envelopes.values():
        yield from envelope_sheets(envelope)


def circle_sheets(circle: CircleForces) -> Iterator[Sheet]:
    title = f"Round the circle [{', '.join(map(number, circle.circle))}]"
    yield Sheet(title, ["force", "min", "at theta", "max", "at theta"], _circle_rows(circle, None, True))


def column_sheets(columns: ColumnForces) -> Iterator[Sheet]:
    yield columns_sheet("Column forces", columns, Floors({}, 0.0, 1.0))


def value_sheets(values: Values) -> Iterator[Sheet]:
    """Values as they are: they have no scale of their own to tell noise by."""
    if all(np.ndim(value) == 0 for value in values.values()):
        yield Sheet("Values", ["name", "value"], [[name, number(value)] for name, value in values.items()])
    elif all(np.size(value) for value in values.values()):
        rows = [[name, np.size(a), number(np.min(a)), number(np.max(a))] for name, a in values.items()]
        yield Sheet("Values", ["name", "count", "min", "max"], rows)
