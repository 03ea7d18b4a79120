"""Every analysis that a model asks for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from elements.errors import InputError
from fem.analysis import issued, tolerance_of
from fem.display import Displayed
from fem.model import Model

if TYPE_CHECKING:
    from fem.buckling import BucklingResult
    from fem.spectrum_result import SpectrumResult
    from fem.statics import StaticResult
    from fem.vibration import ModesResult


@dataclass(frozen=True, repr=False)
class Results(Displayed):
    """An analysis that the model does not ask for is None."""

    model: Model
    static: StaticResult | None = None
    modes: ModesResult | None = None
    buckling: BucklingResult | None = None
    spectrum: SpectrumResult | None = None

    def _parts(self) -> dict[str, StaticResult | ModesResult | BucklingResult | SpectrumResult]:
        keys = ("static", "modes", "buckling", "spectrum")
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    @property
    def warnings(self) -> tuple[str, ...]:
        found = [text for part in self._parts().values() for text in part.warnings]
        if self.static is None:
            names = [getattr(self.buckling, "case", None), getattr(self.modes, "prestress", None)]
            names.append(self.spectrum.settings.prestress if self.spectrum else None)
            used = {*names, *(case for c in self.model.combinations if c.name in names for case in c.factors)}
            if idle := [case for case in self.model.cases if case not in used]:
                found.append(f"the loads of case {', '.join(map(repr, idle))} are not used; add [static] to solve them")
            if self.model.probes and self.spectrum is None:
                found.append("the probes are not used; they report statics and spectra")
        return tuple(dict.fromkeys(found))

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for part in self._parts().values() for text in part.notes))

    def __repr__(self) -> str:
        return f"<Results; {', '.join(self._parts())}>"


def run(model: Model, *, tolerance: float | None = None) -> Results:
    """Do the analyses that the model's `static`, `modes`, `buckling` and `spectrum` ask for."""
    tolerance_of(model, tolerance)
    static = modes = buckling = spectrum = None
    if not (model.static or model.modes or model.buckling or model.spectrum):
        raise InputError("the model asks for no analysis; add [static], [modes], [buckling] or [spectrum]")
    if model.static:
        from fem.statics import solve_static

        static = solve_static(model, None, tolerance)
    if model.modes:
        from fem.vibration import solve_modes

        modes = solve_modes(model, model.modes, tolerance)
    if model.buckling:
        from fem.buckling import solve_buckling

        buckling = solve_buckling(model, model.buckling, tolerance)
    if model.spectrum:
        from fem.spectrum import solve_spectrum

        spectrum = solve_spectrum(model, model.spectrum, tolerance)
    return issued(Results(model, static, modes, buckling, spectrum))
