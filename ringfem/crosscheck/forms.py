"""A cross-check as tables for people, as a record for programs, and as files."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from elements.values import shown_point
from ringfem.crosscheck.verdicts import OWN, CheckResult, MethodCheck
from ringfem.files.text import file_name
from ringfem.output.files import FileName, write_text
from ringfem.output.sheet import Sheet, number

# Below this fraction of a field's peak, a value is the elements' noise.
_NOISE = 1e-7


def share(fraction: float) -> str:
    """Small fractions as powers of ten, and the others in percent."""
    return f"{fraction:.1e}" if fraction < 1e-3 or fraction > 9.9 else f"{100 * fraction:.3g}%"


def _fields(one: MethodCheck) -> Sheet:
    rows = [
        (
            name,
            *(number(x, _NOISE * found.scale) for x in (found.method, found.elements)),
            share(found.difference),
            share(found.allowed),
            shown_point(float(f"{x:.4g}") if abs(x) < 1e3 else round(x, 1) for x in (round(x, 9) for x in found.at)),
            "" if found.passed else "DIFFERS",
        )
        for name, found in one.fields.items()
    ]
    peaks = ("your largest", "elements there") if one.name == OWN else ("its peak", "elements' peak")
    return Sheet(f"{one.name}: {one.reason}", ("result", *peaks, "difference", "allowed", "worst at", ""), rows)


def _probes(result: CheckResult) -> Iterator[Sheet]:
    methods = [one for one in result.methods if one.applies]
    scales = {name: one.fields[name].scale for one in methods for name in one._curves}
    for probe, elements in result._probes.items() if methods else ():
        columns = {"elements": elements} | {one.name: one.probes[probe] for one in methods}
        rows = [
            [source, *(number(found[name], _NOISE * scale) if name in found else "-" for name, scale in scales.items())]
            for source, found in columns.items()
        ]
        yield Sheet(f"Probe {probe!r}", ("", *scales), rows)


def _listed(one: MethodCheck) -> Sheet:
    """Every one of the user's values."""
    rows = []
    for name, curve in one._curves.items():
        found = one.fields[name]
        for at, yours, theirs in zip(curve.position, curve.method, curve.elements, strict=True):
            gap = abs(yours - theirs) / found.scale
            cells = number(at), number(yours), number(theirs, _NOISE * found.scale), share(gap)
            rows.append((name, *cells, "DIFFERS" * bool(gap > found.allowed)))
    return Sheet("Your values, one by one", ("result", one._axis, "yours", "elements", "difference", ""), rows)


def sheets(result: CheckResult) -> Iterator[Sheet]:
    model = result.model
    others = [name for name in (*model.cases, *(c.name for c in model.combinations)) if name != result.case]
    facts = {"load case": result.case, "cases not checked": ", ".join(others), "units": model.units}
    yield Sheet(f"Cross-check of {model.title or 'the model'}", (), [fact for fact in facts.items() if fact[1]])
    if idle := [[f"{one.name}: {one.reason}"] for one in result.methods if not one.applies]:
        yield Sheet("Methods that do not apply", (), idle)
    yield from (_fields(one) for one in result.methods if one.applies)
    yield from _probes(result)
    if result.values is not None:
        yield from (_fields(result.values), _listed(result.values))
    if result.warnings:
        yield Sheet("Warnings", (), [[message] for message in result.warnings])
    note = "A difference is the largest found, as a fraction of the field's peak." * bool(result._compared)
    if any(one.applies for one in result.methods):
        note += f" A method is allowed its stated accuracy, plus {result._allowance:g} for the elements."
    yield Sheet(result.verdict, (), (), note)


def _method(one: MethodCheck) -> dict[str, Any]:
    return {
        "name": one.name,
        "applies": one.applies,
        "reason": one.reason,
        "probes": {name: dict(found) for name, found in one.probes.items()},
        "difference": one.difference,
        "passed": one.passed,
        "fields": {
            name: asdict(found) | {"at": list(found.at), "passed": found.passed} for name, found in one.fields.items()
        },
    }


def record(result: CheckResult, warnings: Iterable[str] = ()) -> dict[str, Any]:
    return {
        "format": 1,
        "case": result.case,
        "passed": result.passed,
        "verdict": result.verdict,
        "methods": [_method(one) for one in result.methods],
        "values": result.values and _method(result.values),
        "warnings": list(dict.fromkeys([*warnings, *result.warnings])),
    }


def _csv(one: MethodCheck) -> str:
    """One row for each point and result. Segments go by number, so that no name can pass for a formula."""
    lines = [f"result,segment,r,z,{'yours' if one.name == OWN else 'method'},elements"]
    for name, curve in one._curves.items():
        columns = (curve.segment + 1, curve.r, curve.z, curve.method, curve.elements)
        lines += [",".join([name, *(f"{x:.12g}" for x in row)]) for row in zip(*columns, strict=True)]
    return "\n".join(lines) + "\n"


def write(result: CheckResult, folder: FileName) -> list[Path]:
    into, keep, written = file_name("the folder", folder), result._sources, []
    for one in result._compared:
        from ringfem.output.plots.canvas import save

        written.append(write_text(into / f"check-{one.name}.csv", _csv(one), keep=keep))
        written.append(save(result.plot(one.name), into / f"check-{one.name}.png", keep=keep))
    written.append(write_text(into / "check.json", json.dumps(record(result), indent=1) + "\n", keep=keep))
    return [*written, write_text(into / "check.txt", f"{result}\n", keep=keep)]
