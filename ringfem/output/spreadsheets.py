"""Results as CSV tables, one row to a record, with every digit."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fem.model import Model
from fem.results import Results
from ringfem.files.text import file_name
from ringfem.output.files import FileName, inert, same_file, write_text
from ringfem.output.records import Record, as_results, to_record
from ringfem.output.revolved import divisions_for, stations

TABLES = (
    *("modes", "buckling", "peaks", "probes", "reactions", "meridian", "supports", "rings", "columns"),
    *("spectrum-totals", "spectrum-modes", "messages"),
)
Row = tuple[str, Record]


def csv_text(rows: list[Record]) -> str:
    text, header = io.StringIO(), list(dict.fromkeys(key for row in rows for key in row))
    # Quoted, a name stays in one cell also where the spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    for row in rows:
        cells = (row.get(key) for key in header)
        writer.writerow("" if c is None else str(c).lower() if isinstance(c, bool) else inert(c) for c in cells)
    # With no byte-order mark, Excel reads the file in the local code page.
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()


def free_path(folder: FileName, name: str, sources: Iterable[Path]) -> Path:
    """The file `name` in the folder, with "-out" added to its stem if an input of the model has that name."""
    path = file_name("the folder", folder) / name
    while any(same_file(path, source) for source in sources):
        path = path.with_stem(path.stem + "-out")
    return path


def _flat(record: Mapping[str, Any]) -> Record:
    row: Record = {}
    for key, value in record.items():
        if isinstance(value, Mapping):
            row |= {f"{key}_{inner}": entry for inner, entry in value.items()}
        else:
            row |= dict(zip("rz", value, strict=True)) if key == "at" else {key: value}
    return row


def _peaks(label: Record, record: Record) -> Iterator[Row]:
    parts = [("wall", "", record)]
    parts += [(kind, name, own) for kind in ("support", "ring") for name, own in record[kind + "s"].items()]
    for kind, name, own in parts:
        for field, pair in own["peaks"].items():
            for side, peak in pair.items():
                found = {"governing_case" if key == "case" else key: value for key, value in peak.items()}
                row = {"part": kind, "name": name, "field": field, "extreme": side, "value": peak["value"]}
                yield "peaks", label | row | _flat({"at": own.get("at"), **found})


def _probes(label: Record, model: Model, record: Record, errors: Record | None) -> Iterator[Row]:
    for probe in model.probes:
        place = {"probe": probe.name, "r": probe.at[0], "z": probe.at[1], "theta": probe.theta}
        error = max(errors[probe.name].values()) if errors else None
        yield "probes", label | place | record["probes"][probe.name] | {"largest_error": error}


def _meridian(label: Record, result: Any) -> Iterator[Row]:
    for theta in (0.0, 90.0, 180.0, 270.0) if len(result._angles) > 1 else (0.0,):
        for segment in result.model.segment_names:
            line = stations(result, segment, theta)
            for row in np.column_stack(list(line.values())).tolist():
                yield "meridian", label | {"segment": segment, "theta": theta} | dict(zip(line, row, strict=True))


def _response(label: Record, result: Any, record: Record) -> Iterator[Row]:
    yield from _peaks(label, record)
    yield from _probes(label, result.model, record, record.get("probe_errors"))
    yield from _meridian(label, result)
    count = divisions_for([result]) if len(result._angles) > 1 else 1
    theta = np.arange(count) * 360 / count
    for kind in ("support", "ring"):
        for name, circle in getattr(result, kind + "s").items():
            line = {"theta": theta, **circle.at(theta)}
            for row in np.column_stack(list(line.values())).tolist():
                yield kind + "s", label | {kind: name} | dict(zip(line, row, strict=True))
    yield from (("columns", label | row) for row in record["columns"])


def _static(static: Any, record: Record) -> Iterator[Row]:
    for name, case in record["static"].items():
        yield from _response({"analysis": "static", "case": name}, static[name], case)
        for total in ("loads", "reactions"):
            yield "reactions", {"case": name, "total": total, "support": ""} | case[total]
        for support, own in case["supports"].items():
            yield "reactions", {"case": name, "total": "support", "support": support} | own["reactions"]
    for name, envelope in record["envelopes"].items():
        yield from _peaks({"analysis": "envelope", "case": name}, envelope)
        for side in ("min", "max"):
            label = {"analysis": f"envelope {side}", "case": name}
            yield from _probes(label, static.model, envelope[side], envelope["probe_errors"])
            yield from (("columns", label | row) for row in envelope[side]["columns"])
            yield from _meridian(label, getattr(static.envelopes[name], side))


def _rows(results: Results, record: Record) -> Iterator[Row]:
    for table in ("modes", "buckling"):
        yield from ((table, {"mode": i} | _flat(mode)) for i, mode in enumerate(record[table], 1))
    yield from _static(results.static, record)
    if spectrum := record["spectrum"]:
        yield from _response({"analysis": "spectrum", "case": ""}, results.spectrum, spectrum)
        for key, part in (
            ("horizontal", spectrum["horizontal"]),
            ("vertical", spectrum["vertical"]),
            ("both", spectrum),
        ):
            if part:
                totals = {name: part[name] for name in ("base_shear", "overturning_moment", "vertical_force")}
                yield "spectrum-totals", {"direction": key, **totals, "base_level": spectrum["base_level"]}
                yield from (("spectrum-modes", {"direction": key} | _flat(mode)) for mode in part.get("modes", ()))
    for kind in ("warning", "note"):
        yield from (("messages", {"kind": kind, "text": text}) for text in record[kind + "s"])


def write_tables(results: Results, record: Record, folder: FileName) -> Iterator[Path]:
    tables: dict[str, list[Record]] = {name: [] for name in TABLES}
    for name, row in _rows(results, record):
        tables[name].append(row)
    sources = results.model._sources
    for name, rows in tables.items():
        if rows:
            yield write_text(free_path(folder, f"{name}.csv", sources), csv_text(rows), keep=sources)


def write_csv(result: Any, folder: FileName) -> list[Path]:
    """Write the result of `run` or of one analysis as CSV tables in a folder, and return their paths."""
    results = as_results(result)
    return list(write_tables(results, to_record(results), folder))
