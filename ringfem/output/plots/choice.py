"""Finding, in whatever result the user hands over, the part that a plot draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from elements import values
from elements.errors import InputError
from fem.buckling import BucklingResult
from fem.load_case import EnvelopeResult, LoadCase
from fem.mode import BucklingMode, Mode, Shape, ShapeList
from fem.model import Model
from fem.results import Results
from fem.spectrum_result import SpectrumResponse
from fem.statics import StaticResult
from fem.surface import Surface
from ringfem.output.plots.lettering import in_seconds, number

Response = Surface | EnvelopeResult


def _refused(given: Any, wanted: str) -> InputError:
    return InputError(f"this plot needs {wanted}, not {values.shown(given)}")


def part(result: Any, key: str, kind: Any) -> Any:
    """The result of the analysis `key`, given alone or among `Results`."""
    if isinstance(result, Results):
        if getattr(result, key) is None:
            raise InputError(f"these results have no {key}; add [{key}] to the model")
        result = getattr(result, key)
    if not isinstance(result, kind):
        raise _refused(result, f"the result of rf.{key} or rf.run")
    return result


def responses(result: Any, case: str | None = None) -> dict[str, Response]:
    """Every load case, combination, envelope and spectrum in a result, or the one named `case`."""
    found: dict[str, Response] = {}
    if isinstance(result, Results):
        found = responses(result.static) if result.static else {}
        if result.spectrum:
            found["spectrum" if "spectrum" not in found else "response spectrum"] = result.spectrum
        if not found:
            raise InputError("these results have no forces; add [static] or [spectrum] to the model")
    elif isinstance(result, StaticResult):
        found = {**result, **result.envelopes}
    elif isinstance(result, Surface | EnvelopeResult):
        found = {getattr(result, "name", "spectrum" if isinstance(result, SpectrumResponse) else "result"): result}
    else:
        raise _refused(result, "the result of rf.static, rf.spectrum or rf.run, or one case or mode")
    return found if case is None else {case: found[values.choice("case", case, found)]}


def response(result: Any, case: str | None = None) -> Response:
    found = responses(result, case)
    own = getattr(getattr(result, "static", result), "_own", None)
    if len(found) > 1 and own is None:
        raise InputError(f"choose what to draw, as in case={next(iter(found))!r}; there are {', '.join(found)}")
    return found[own] if own in found else next(iter(found.values()))


def load_case(result: Any, case: str | None) -> LoadCase:
    if not isinstance(found := response(result, case), LoadCase):
        raise InputError(f"only a load case or a combination has a deformed shape, not {described(found)!r}")
    return found


def shape(result: Any, harmonic: int | None, order: int) -> Shape:
    """A mode itself; or the lowest in a result, unless a harmonic is named."""
    if isinstance(result, Results):
        result = result.buckling if result.modes is None and result.buckling else part(result, "modes", ShapeList)
    if isinstance(result, Shape):
        result = ShapeList(result.model, [result], None, [], [])
    if not isinstance(result, ShapeList):
        raise _refused(result, "a mode, or the result of rf.modes or rf.buckling")
    if harmonic is not None:
        return result.mode(values.whole("harmonic", harmonic), order)
    if order != 1:
        raise InputError("order counts within a harmonic; name the harmonic too")
    if not len(result):
        raise InputError("this result has no modes; ask the analysis for more")
    return result[0] if isinstance(result, BucklingResult) else next((m for m in result if m._value), result[0])


def surfaces(result: Response) -> list[Surface]:
    return list(result.cases.values()) if isinstance(result, EnvelopeResult) else [result]


def model_of(result: Response) -> Model:
    return surfaces(result)[0].model


def varies(result: Response) -> bool:
    """Whether a result varies round the circle."""
    return any(len(surface._angles) > 1 for surface in surfaces(result))


def field_names(given: Any, known: Sequence[str]) -> list[str]:
    names = [values.choice("field", name, known) for name in (given if values.is_list(given) else [given])]
    if not names:
        raise InputError(f"name at least one field: {', '.join(known)}")
    return names


def eigenvalue(mode: Shape) -> str:
    if isinstance(mode, Mode):
        return "rigid" if mode.rigid else f"f = {number(mode.frequency)}{' Hz' * in_seconds(mode.model.units)}"
    assert isinstance(mode, BucklingMode)
    return f"factor {number(mode.factor)}"


def named(mode: Shape, joint: str) -> str:
    """The short title of a mode's panel."""
    return joint.join([f"n = {mode.harmonic}, order {mode.order}", eigenvalue(mode), *["in columns"] * mode.in_columns])


def described(result: Response) -> str:
    if isinstance(result, EnvelopeResult):
        return f"Envelope “{result.name}”"
    if isinstance(result, LoadCase):
        return f"{'Load case' if result.name in result.model.cases else 'Combination'} “{result.name}”"
    if isinstance(result, Shape):
        kind = "Mode" if isinstance(result, Mode) else "Buckling mode"
        remark = "; the columns bend, and only the shell's small share is drawn" * result.in_columns
        return f"{kind} {result.order} of harmonic {result.harmonic}, {eigenvalue(result)}{remark}"
    return "Response spectrum, peak magnitudes" if isinstance(result, SpectrumResponse) else "Bound of an envelope"
