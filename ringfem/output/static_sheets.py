"""Tables of load cases, combinations and envelopes; a spectrum's results use the same ones."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ringfem.output.member_sheets import member_sheets
from ringfem.output.readings import (
    TOTALS,
    Floors,
    cases_of,
    floors,
    is_meaningless,
    joint_floors,
    labelled_extremes,
    probe_errors,
    support_totals,
    worst_probe_errors,
)
from ringfem.output.sheet import NOT_CONVERGED, Sheet, angle, error, number

if TYPE_CHECKING:
    from fem.load_case import Bound, EnvelopeResult, LoadCase
    from fem.model import Model
    from fem.statics import StaticResult
    from fem.surface import Values

_PROBES_ABREAST = 5
_ERRORS = "Errors are fractions of the field's largest magnitude; a value within its error of zero is shown as 0."
_FACES = "Stresses are on the +n (plus) and -n (minus) faces."


def extremes_sheet(title: str, result: Any, model: Model, floor: Mapping[str, float], signed: bool = True) -> Sheet:
    """The least and the greatest of each field, or only the greatest of magnitudes that have no sign."""
    peaks = {name: labelled_extremes(result, name, floor[name]) for name in result.fields}
    live = {name: own for name, own in peaks.items() if any(abs(peak.value) > floor[name] for peak in own.values())}
    shown = ["r", "z", "theta", "segment", "case", "error"]
    rows, decimals = [], 4 - math.floor(math.log10(model._layout.size))
    for name, own in live.items():
        top = own["max"]
        if signed and top.value - own["min"].value <= min(2 * floor[name], 1e-6 * abs(top.value)):
            rows.append([name, "uniform", number(top.value), *[""] * (len(shown) - 1), error(top.error)])
            continue
        for label, peak in own.items():
            if label.endswith("min") and name.startswith("von"):
                continue
            label = label.replace("_", " ")
            place = [
                *(number(round(x, decimals), digits=12) for x in peak.at),
                angle(peak.theta),
                peak.segment,
                peak.case or "",
            ]
            if is_meaningless(peak, floor[name]):
                rows.append([name, label, NOT_CONVERGED, *place, "-"])
            elif abs(peak.value) <= floor[name]:
                rows.append([name, label, "0", *[""] * len(shown)])
            else:
                rows.append([name, label, number(peak.value), *place, error(peak.error)])
    clear = any(row[1].startswith("clear") for row in rows)
    header = ["field", "extreme", "value", *shown]
    unused = {
        "extreme": not signed and not clear,
        "segment": len(model.segments) == 1,
        "case": not any(row[7] for row in rows),
    }
    unused["theta"] = all(row[5] in ("", "0") for row in rows) and not _varies_round(result)
    kept = [i for i, name in enumerate(header) if not unused.get(name)]
    note = [f"Zero everywhere: {', '.join(name for name in peaks if name not in live)}."] * (len(live) < len(peaks))
    note += ["A clear extreme leaves out the bands round point forces, tips and column heads."] * clear
    return Sheet(
        title, [header[i] for i in kept], [[row[i] for i in kept] for row in rows], " ".join([*note, _FACES, _ERRORS])
    )


def _varies_round(result: Any) -> bool:
    return any(len(part._angles) > 1 for part in cases_of(result).values())


def probe_sheets(
    title: str, result: Any, floor: Mapping[str, float], errors: Mapping[str, Mapping[str, float]] | None = None
) -> Iterator[Sheet]:
    """A column for each probe, a few probes to a sheet."""

    def cell(probe: str, field: str) -> str:
        value = result.probes[probe][field]
        lost = errors is not None and errors[probe][field] >= 1 and abs(value) > floor[field]
        return NOT_CONVERGED if lost else number(value, floor[field])

    for first in range(0, len(result.model.probes), _PROBES_ABREAST):
        probes = result.model.probes[first : first + _PROBES_ABREAST]
        names = [probe.name for probe in probes]
        cells = {field: [cell(name, field) for name in names] for field in result.fields}
        live = [field for field, row in cells.items() if set(row) != {"0"}]
        places = zip(*((*map(number, probe.at), number(probe.theta)) for probe in probes), strict=True)
        rows = [[f"at {key}", *row] for key, row in zip(("r", "z", "theta"), places, strict=True)]
        rows += [[field, *cells[field]] for field in live]
        if errors is not None and live:
            rows.append(["largest error", *(error(max(errors[name][field] for field in live)) for name in names)])
        zero = ", ".join(field for field in cells if field not in live)
        note = f"Zero at {'these probes' if len(names) > 1 else 'this probe'}: {zero}." * bool(zero)
        yield Sheet(title + ", continued" * bool(first), ["field", *names], rows, note)


def _reactions_sheet(title: str, case: LoadCase, floor: Floors) -> Sheet:
    model, each = case.model, {name: support_totals(case, support) for name, support in case.supports.items()}
    others = {
        "columns": model.columns,
        "foundation": any(part.foundation for part in model.segments),
        "rock": any(ring.rock for ring in model.rings),
    }
    shown: list[tuple[str, Mapping[str, float]]] = [("loads", case.loads), ("reactions", case.reactions)]
    parts = list(each.items())
    if label := " and ".join(name for name, present in others.items() if present):
        parts.append((label, {key: case.reactions[key] - sum(own[key] for own in each.values()) for key in TOTALS}))
    shown += [(f"of which {name}", totals) for name, totals in parts] * (len(parts) > 1)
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
    yield from probe_sheets(f"{title}: probes", case, floor.fields, probe_errors(case))
    yield _reactions_sheet(f"{title}: loads and reactions", case, floor)
    yield from member_sheets(title, case, floor)


def bound_sheets(bound: Bound) -> Iterator[Sheet]:
    title, cases = f"Envelope: {'least' if bound._pick is np.minimum else 'greatest'} values", bound._cases
    yield Sheet(title, (), [("cases", ", ".join(case.name for case in cases))])
    yield from probe_sheets(f"{title} at the probes", bound, joint_floors(cases).fields, worst_probe_errors(cases))


def envelope_sheets(envelope: EnvelopeResult) -> Iterator[Sheet]:
    title, cases = f"Envelope '{envelope.name}'", envelope.cases.values()
    floor, errors = joint_floors(cases), worst_probe_errors(cases)
    yield Sheet(title, (), [("cases", ", ".join(envelope.cases))])
    yield extremes_sheet(f"{title}: extremes", envelope, envelope.min.model, floor.fields)
    yield from probe_sheets(f"{title}: least at the probes", envelope.min, floor.fields, errors)
    yield from probe_sheets(f"{title}: greatest at the probes", envelope.max, floor.fields, errors)
    yield from member_sheets(title, envelope, floor)


def static_sheets(result: StaticResult) -> Iterator[Sheet]:
    for case in result.values():
        yield from case_sheets(case)
    for envelope in result.envelopes.values():
        yield from envelope_sheets(envelope)


def value_sheets(values: Values) -> Iterator[Sheet]:
    """Values as they are: they have no scale of their own to tell noise by."""
    if all(np.ndim(value) == 0 for value in values.values()):
        yield Sheet("Values", ["name", "value"], [[name, number(value)] for name, value in values.items()])
    elif all(np.size(value) for value in values.values()):
        rows = [[name, np.size(a), number(np.min(a)), number(np.max(a))] for name, a in values.items()]
        yield Sheet("Values", ["name", "count", "min", "max"], rows)
