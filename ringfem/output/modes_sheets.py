"""Tables of vibration, buckling and response spectra."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ringfem.output.sheet import Sheet, error, number, padded

if TYPE_CHECKING:
    from fem.buckling import BucklingResult
    from fem.mode import BucklingMode, Mode
    from fem.spectrum_result import SpectrumDirection, SpectrumResponse
    from fem.vibration import ModesResult

_MODE = ("harmonic", "order", "frequency", "period", "error")
_BUCKLING = ("harmonic", "order", "factor", "error")
_MOST_SEARCHED = 20


def _percent(share: float) -> str:
    return f"{100 * share:.2f}"


def _sentence(text: str | None) -> str:
    return f" {text[0].upper()}{text[1:].rstrip('.')}." if text else ""


def _mode_cells(mode: Mode) -> list[object]:
    period, spread = ("-", "-") if mode.rigid else (padded(mode.period, 5), error(mode.error))
    return [mode.harmonic, mode.order, padded(mode.frequency), period, spread]


def _kind(mode: Mode | BucklingMode) -> str:
    flags = {"rigid": "rigid", "in_columns": "columns", "twisting": "twisting"}
    return next((word for flag, word in flags.items() if getattr(mode, flag, False)), "")


def _listed(title: str, header: Sequence[str], modes: Sequence[Any], cells: Callable[[Any], list], note: str) -> Sheet:
    """Numbered modes, with a column for their kinds if any has one."""
    kinds = [_kind(mode) for mode in modes]
    rows = [[i + 1, *cells(mode), *[kinds[i]] * any(kinds)] for i, mode in enumerate(modes)]
    note += ' In a mode of the kind "columns", they bend between their ends and the shell barely moves.' * (
        "columns" in kinds
    )
    return Sheet(title, ["mode", *header, *["kind"] * any(kinds)], rows, note)


def _buckling_cells(mode: BucklingMode) -> list[object]:
    return [mode.harmonic, mode.order, padded(mode.factor), error(mode.error)]


def modes_sheets(modes: ModesResult) -> Iterator[Sheet]:
    title = "Modes of vibration" + (f" under the prestress '{modes.prestress}'" if modes.prestress else "")
    note = (
        "Frequencies are in cycles per unit time, and errors are relative. Above harmonic 0, each row stands for a "
        "cosine and sine pair."
    )
    yield _listed(title, _MODE, modes, _mode_cells, (note if modes else "No mode was found.") + _sentence(modes.search))
    running = modes.running_mass
    rows = [
        [i + 1, mode.harmonic, mode.order]
        + [_percent(share) for key, own in mode.effective_mass.items() for share in (own, running[key][i])]
        for i, mode in enumerate(modes)
        if mode.harmonic < 2
    ]
    if rows:
        note = (
            f"Percent of the total mass, {number(modes.total_mass)}, or of its moment of inertia, with running sums. "
            "Only harmonics 0 and 1 have any."
        )
        header = ["mode", "harmonic", "order", *(name for key in running for name in (key, "sum"))]
        yield Sheet("Effective masses", header, rows, note)


def mode_sheets(mode: Mode) -> Iterator[Sheet]:
    facts = [*zip(_MODE, _mode_cells(mode), strict=True), ("kind", _kind(mode))]
    facts += [(f"effective mass, {key}", f"{_percent(share)}%") for key, share in mode.effective_mass.items() if share]
    yield Sheet("Mode of vibration", (), [fact for fact in facts if fact[1] != ""])


def buckling_sheets(result: BucklingResult) -> Iterator[Sheet]:
    # A search passes through many harmonics that nobody asked to see.
    shown = result[: _MOST_SEARCHED if result.search else None]
    note = (
        f"The lowest {len(shown)} of {len(result)} factors. " * (len(shown) < len(result))
        + "The perfect shell buckles at the factor times the load, and a real shell's imperfections lower that load. "
        + f"Errors are relative.{_sentence(result.search)}"
    )
    yield _listed(f"Buckling under '{result.case}'", _BUCKLING, shown, _buckling_cells, note)


def buckling_mode_sheets(mode: BucklingMode) -> Iterator[Sheet]:
    facts = [*zip(_BUCKLING, _buckling_cells(mode), strict=True), *[("kind", _kind(mode))] * mode.in_columns]
    yield Sheet("Buckling mode", (), facts, "For the perfect shell; imperfections lower the factor.")


def _direction_sheet(part: SpectrumDirection) -> Sheet:
    key, held, rows = "horizontal" if part._parts[0].n else "vertical", 0.0, []
    for mode, acceleration in zip(part.modes, part.accelerations, strict=True):
        held += mode.effective_mass[key]
        rows.append([*_mode_cells(mode), padded(acceleration), _percent(mode.effective_mass[key]), _percent(held)])
    return Sheet(f"Spectrum: {key} modes", [*_MODE, "acceleration", "mass %", "sum %"], rows)


def spectrum_sheets(result: SpectrumResponse) -> Iterator[Sheet]:
    from ringfem.output.member_sheets import member_sheets
    from ringfem.output.readings import floors
    from ringfem.output.static_sheets import extremes_sheet, probe_sheets

    harmonics, floor, facts = {part.n for part in result._parts}, floors(result), []
    if settings := getattr(result, "settings", None):
        facts += [("combination", settings.combination), ("damping", number(settings.damping))]
    if 1 in harmonics:
        moment = f"{number(result.overturning_moment)}, about z = {number(result.base_level)}"
        facts += [("base shear", number(result.base_shear)), ("overturning moment", moment)]
    if 0 in harmonics:
        facts.append(("vertical force", number(result.vertical_force)))
    yield Sheet("Spectrum", (), facts, "Peak magnitudes, which have no sign and do not occur together.")
    directions: list[Any] = [getattr(result, key) for key in ("horizontal", "vertical")] if settings else [result]
    yield from (_direction_sheet(part) for part in directions if part is not None)
    yield extremes_sheet("Spectrum: peaks", result, result.model, floor.fields, signed=False)
    yield from probe_sheets("Spectrum: probes", result, floor.fields)
    yield from member_sheets("Spectrum", result, floor, signed=False)
