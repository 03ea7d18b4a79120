"""The report: one HTML page that needs no other file, and prints on A4 or Letter."""

from __future__ import annotations

import base64
import struct
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any

from fem.results import Results
from fem.statics import StaticResult
from ringfem._version import __version__
from ringfem.files.text import file_name
from ringfem.output.files import FileName, write_text
from ringfem.output.plots.standard import DPI, Picture, diagrammed, pictures
from ringfem.output.readings import TOTALS
from ringfem.output.records import as_results
from ringfem.output.sheet import Sheet, error, number, printable
from ringfem.output.summary import summary

_HEADINGS = {"modes": "Vibration", "buckling": "Buckling", "spectrum": "Response spectrum"}
_SIGNS = (
    "r points outward, theta round the axis from x, and z up. s runs along a segment from its start, and the normal n "
    "points to the right of travel. Pressure is positive along n. Forces and moments are per unit length; N is "
    "positive in tension, and M with the +n face in tension. Rotations are counter-clockwise with r to the right and "
    "z up. The analysis is linear and elastic."
)
_STYLE = """
:root { color-scheme: light }
body { font: 10pt/1.4 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #1c1e21; background: white;
  max-width: 8.2in; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h1 { font-size: 19pt; margin: 0 0 .2em; line-height: 1.2 }
h2 { font-size: 13.5pt; margin: 1.8em 0 .6em; padding-bottom: .15em; border-bottom: 1.5px solid #1b5e9b }
h3 { font-size: 11.5pt; margin: 1.8em 0 .4em; color: #1b5e9b }
h2, h3, caption { break-after: avoid }
header p, footer, .note { color: #555; font-size: 8.5pt; margin: .3em 0 }
footer { margin-top: 3em; border-top: 1px solid #bbb; padding-top: .4em }
nav { margin: .8em 0 } nav a { margin-right: 1em; color: #1b5e9b; white-space: nowrap }
#warnings { margin: 1.2em 0; padding: .5em 1em; border: 1px solid #c4421a; border-left-width: 6px; background: #fdf3ee }
#warnings h2 { margin: 0; border: 0; color: #a33412 }
#warnings.none { border-color: #9aa0a8; background: none }
ul { margin: .4em 0; padding-left: 1.2em }
.sheet { margin: .55em 0; overflow-x: auto }
.short { display: inline-block; vertical-align: top; max-width: 100%; margin-right: 1em }
.short .note { width: 0; min-width: 100% } .short table { min-width: 2.6in }
table { border-collapse: collapse; font-size: 8.5pt; font-variant-numeric: tabular-nums; min-width: 40% }
caption { padding-bottom: .25em; font-size: 9pt }
th, td { padding: .12em .55em; vertical-align: top; border-bottom: 1px solid #e3e5e8 }
th { border-top: 1px solid #555; border-bottom: 1px solid #555; font-weight: 600 }
td[style$="right"] { white-space: nowrap }
figure { margin: 1.2em 0; text-align: center } img { max-width: 100%; height: auto }
figure, tr, .short, .facts { break-inside: avoid } .note { break-before: avoid }
@page { margin: 16mm 15mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif } }
@media print { body { margin: 0; padding: 0; max-width: none } nav { display: none } .sheet { overflow: visible }
  img { zoom: .85; max-height: 10in; object-fit: contain } figure { margin: .6em 0 }
  table { font-size: 7.5pt } th, td { padding: .04em .45em } }
"""


def _text(words: str) -> str:
    return escape(printable(words))


def _list(sentences: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{_text(sentence)}</li>" for sentence in sentences) + "</ul>"


def _flow(sheet: Sheet) -> str:
    """A table that fits on a page is kept whole, and stands beside its neighbour if there is room."""
    return "facts" if not sheet.header else "short" if len(sheet.rows) <= 50 else "long"


def _tables(sheets: Iterable[Sheet]) -> list[str]:
    own = (sheet for sheet in sheets if sheet.kind not in ("notes", "warnings"))
    return [f'<div class="{_flow(sheet)}">{sheet.html()}</div>' for sheet in own]


def _figure(picture: Picture) -> str:
    width, height = (round(pixels * 96 / DPI) for pixels in struct.unpack(">II", picture.png[16:24]))
    source = "data:image/png;base64," + base64.b64encode(picture.png).decode()
    return f'<figure><img alt="{_text(picture.title)}" width="{width}" height="{height}" src="{source}"></figure>'


def _findings(results: Results) -> Sheet:
    static, modes, buckling, spectrum = results.static, results.modes, results.buckling, results.spectrum
    rows = []
    if static:
        rows.append(("solved", ", ".join([*static, *static.envelopes])))
        worst = max(static.values(), key=lambda case: case.imbalance)
        rows.append(("equilibrium", f"largest imbalance {error(worst.imbalance)}"))
    if modes and (lowest := next((mode for mode in modes if not mode.rigid), None)):
        rows.append(("lowest frequency found", f"{number(lowest.frequency)}, in harmonic {lowest.harmonic}"))
    if buckling:
        where = f"in harmonic {buckling[0].harmonic}, under '{buckling.case}', for the perfect shell"
        rows.append(("lowest buckling factor found", f"{number(buckling.factor)}, {where}"))
    if spectrum and spectrum.horizontal:
        rows.append(("spectrum, base shear", number(spectrum.base_shear)))
        rows.append(("spectrum, overturning moment", number(spectrum.overturning_moment)))
    if spectrum and spectrum.vertical:
        rows.append(("spectrum, vertical force", number(spectrum.vertical_force)))
    return Sheet("In brief", (), rows)


def _equilibrium(static: StaticResult) -> Sheet:
    rows = []
    for name, case in static.items():
        rows.append([name, "loads", *(number(case.loads[key]) for key in TOTALS), "-"])
        rows.append(["", "reactions", *(number(case.reactions[key]) for key in TOTALS), error(case.imbalance)])
    note = (
        "Totals on the structure, about the origin. The imbalance is the largest sum of a load total and its "
        "reaction, as a fraction of the forces at work."
    )
    return Sheet("Loads against reactions", ["case", "total", *TOTALS, "imbalance"], rows, note)


def _sections(results: Results, drawn: Mapping[str, Picture]) -> Iterator[tuple[str, str, list[str]]]:
    """The anchor, heading and contents of each."""

    def figures(topic: str, case: str | None = None) -> list[str]:
        return [_figure(picture) for picture in drawn.values() if (picture.topic, picture.case) == (topic, case)]

    yield "input", "Input", [*figures("model"), *_tables(summary(results.model)), f'<p class="note">{_SIGNS}</p>']
    if static := results.static:
        yield "equilibrium", "Equilibrium check", _tables([_equilibrium(static)])
        parts, shown = [], diagrammed(results)
        for name, case in (*static.items(), *static.envelopes.items()):
            parts += [f"<h3>{_text(name)}</h3>", *figures("static", name)]
            parts += [f'<p class="note">Only the last {len(shown)} cases have diagrams.</p>'] * (name not in shown)
            parts += _tables(summary(case))
        if compared := figures("static"):
            parts += ["<h3>All cases, round the circle</h3>", *compared]
        yield "static", "Statics", parts
    for key, heading in _HEADINGS.items():
        if (result := getattr(results, key)) is not None:
            yield key, heading, [*figures(key), *_tables(summary(result))]


def _page(results: Results, warnings: list[str], drawn: Mapping[str, Picture]) -> str:
    model, sections = results.model, list(_sections(results, drawn))
    title = _text(model.title or "Shell of revolution")
    facts = [f"ringfem {__version__}", f"units: {model.units or 'not stated'}", f"tolerance {model.mesh.tolerance:g}"]
    if sources := model._sources:
        facts.append("read from " + ", ".join(Path(source).name for source in sources))
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body>",
        f"<header><h1>{title}</h1><p>{_text(' · '.join(facts))}</p></header>",
        "<nav>" + " ".join(f'<a href="#{anchor}">{heading}</a>' for anchor, heading, _ in sections) + "</nav>",
        f'<section id="warnings"><h2>Warnings</h2>{_list(warnings)}</section>'
        if warnings
        else '<section id="warnings" class="none">The run gave no warnings.</section>',
        *_tables([_findings(results)]),
    ]
    if results.notes:
        parts.append(f'<section id="notes"><h2>Notes</h2>{_list(results.notes)}</section>')
    for anchor, heading, contents in sections:
        parts += [f'<section id="{anchor}"><h2>{heading}</h2>', *contents, "</section>"]
    return "\n".join([*parts, f"<footer>{title} · ringfem {__version__}</footer></body></html>\n"])


def write_report(
    results: Results, path: FileName, extra_warnings: Iterable[str] = (), drawn: Mapping[str, Picture] | None = None
) -> Path:
    """`drawn` are the run's `pictures`, from a caller that has them already."""
    extra = [extra_warnings] if isinstance(extra_warnings, str) else map(str, extra_warnings)
    warnings = list(dict.fromkeys([*extra, *results.warnings]))
    page = _page(results, warnings, pictures(results) if drawn is None else drawn)
    return write_text(path, page, keep=results.model._sources)


def report(result: Any, path: FileName, *, warnings: Iterable[str] = ()) -> Path:
    """Write the result of `run`, or of one analysis, as one HTML page with its input, checks, pictures and tables.

    `warnings` are listed with those of the results.
    """
    return write_report(as_results(result), file_name("path", path), warnings)
