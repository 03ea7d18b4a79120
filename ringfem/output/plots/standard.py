"""The plots that a run leaves behind, and that its report shows."""

from __future__ import annotations

import gc
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from fem.load_case import LoadCase
from fem.model import Model
from fem.progress import track
from fem.results import Results
from ringfem.output.plots import choice, circles, harmonics
from ringfem.output.plots.canvas import rendered
from ringfem.output.plots.diagrams import forces
from ringfem.output.plots.maps import unrolled
from ringfem.output.plots.peaks import vanishes
from ringfem.output.plots.shapes import mode
from ringfem.output.plots.solid import mode_3d
from ringfem.output.plots.structure import model
from ringfem.output.records import as_results

DPI = 160
MOST_DIAGRAMS, _MOST_MAPS, _MOST_RINGS, _MOST_MODES = 12, 3, 3, 6


class Planned(NamedTuple):
    """`topic` is "model" or an analysis, and `case` is the load case, if the plot is of one."""

    stem: str
    topic: str
    case: str | None
    draw: Callable[[], Figure]


class Picture(NamedTuple):
    topic: str
    case: str | None
    title: str
    png: bytes


def _is_loaded_unevenly(case: LoadCase) -> bool:
    """Columns alone make a result vary from bay to bay, which needs no map."""
    return any(n % case.model.columns[0].count if case.model.columns else n for n in case.harmonics)


def _map(case: LoadCase) -> Figure:
    """A plate has no membrane forces."""
    return unrolled(case, ("u_n", "M_s" if vanishes(case, "N_s") else "N_s"))


def diagrammed(results: Results) -> list[str]:
    """The cases that get force diagrams. If there are too many, the envelopes and combinations are kept."""
    return list(choice.responses(results.static))[-MOST_DIAGRAMS:] if results.static else []


def _plan(results: Results) -> Iterator[Planned]:
    own: Model = results.model
    static, modes, buckling, spectrum = results.static, results.modes, results.buckling, results.spectrum
    yield Planned("model", "model", None, partial(model, own))
    uneven = [name for name, case in (static or {}).items() if name in own.cases and _is_loaded_unevenly(case)]
    for name in diagrammed(results):
        yield Planned(f"forces-{name}", "static", name, partial(forces, static, case=name))
        if name in uneven[:_MOST_MAPS]:
            yield Planned(f"unrolled-{name}", "static", name, partial(_map, choice.load_case(static, name)))
    if own.columns and (static or spectrum):
        yield Planned("columns", "static" if static else "spectrum", None, partial(circles.columns, results))
    for name in own.ring_names[:_MOST_RINGS] if uneven else ():
        yield Planned(f"ring-{name}", "static", None, partial(circles.ring, results, name))
    if modes:
        yield Planned("frequencies", "modes", None, partial(harmonics.frequencies, modes))
        if flexible := [one for one in modes if not one.rigid][:_MOST_MODES]:
            yield Planned("modes", "modes", None, partial(mode, flexible))
            yield Planned("mode-3d", "modes", None, partial(mode_3d, flexible[0]))
        if spectrum is None and max(sums[-1] for sums in modes.running_mass.values()) > 0.01:
            yield Planned("effective-mass", "modes", None, partial(harmonics.effective_mass, modes))
    if buckling:
        yield Planned("buckling", "buckling", None, partial(harmonics.buckling, buckling))
        yield Planned("buckling-mode", "buckling", None, partial(mode_3d, buckling))
    if spectrum:
        yield Planned("spectrum", "spectrum", None, partial(harmonics.spectrum, spectrum))
        yield Planned("spectrum-mass", "spectrum", None, partial(harmonics.effective_mass, spectrum))
        yield Planned("spectrum-forces", "spectrum", None, partial(forces, spectrum))


def plan(results: Results) -> list[Planned]:
    """The standard plots. Their stems are safe file names, which differ even where capitals do not count."""
    found: dict[str, Planned] = {}
    for planned in _plan(results):
        stem = base = re.sub(r"[\W_]+", "-", planned.stem)[:48].strip("-")
        count = 1
        while stem.casefold() in found:
            stem = f"{base}-{(count := count + 1)}"
        found[stem.casefold()] = planned._replace(stem=stem)
    return list(found.values())


def figures(result: Any) -> dict[str, Figure]:
    """The standard plots of a run or of one analysis, by the stems of their file names."""
    return {planned.stem: planned.draw() for planned in plan(as_results(result))}


def _picture(planned: Planned) -> Picture:
    figure = planned.draw()
    return Picture(planned.topic, planned.case, str(figure.get_label()), rendered(figure, "png", DPI))


def pictures(results: Results) -> dict[str, Picture]:
    """The same as PNG, drawn once for both a folder and its report."""
    found, collecting = {}, gc.isenabled()
    # Left to itself, the collector spends a tenth of the time on figures that are still in use.
    gc.disable()
    try:
        for planned in track(plan(results), "plots"):
            found[planned.stem] = _picture(planned)
            gc.collect(0)
    finally:
        if collecting:
            gc.enable()
    return found
