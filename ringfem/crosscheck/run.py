"""The cross-check of one load case, from the model to the verdict."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from elements.errors import InputError, RingfemWarning
from elements.values import positive, text
from fem.analysis import issued, tolerance_of
from fem.model import Model
from fem.plan import is_chosen
from fem.statics import factors_of, solve_static
from ringfem.crosscheck.compare import Survey, compared
from ringfem.crosscheck.dome import dome_ring
from ringfem.crosscheck.own_check import checked, placed
from ringfem.crosscheck.own_values import read_values
from ringfem.crosscheck.reading import Answer, Unsuited
from ringfem.crosscheck.verdicts import CheckResult, MethodCheck
from ringfem.crosscheck.walls import Walls

# The elements are solved to the first, and allowed the second.
_TIGHT, _ALLOWANCE = 1e-6, 1e-5
_BY_HAND = 0.02
# A limit wider than this hardly tests a field.
_LOOSE = 0.25


@contextmanager
def _collecting() -> Iterator[list[str]]:
    """Gather ringfem's warnings into a list, filled when the block ends. Other warnings go on as they were."""
    found: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RingfemWarning)
        yield found
    for one in caught:
        if issubclass(one.category, RingfemWarning):
            found.append(str(one.message))
        else:
            warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)


def _attempt(method: Callable[[], Answer]) -> tuple[Answer | str, tuple[str, ...]]:
    """A method's answer and its warnings, or why it has none. A method refuses what lies outside its range."""
    try:
        with _collecting() as raised:
            answer = method()
    except (Unsuited, InputError) as refusal:
        return str(refusal), ()
    if min(answer.accuracy["N_theta"], answer.accuracy["M_s"]) > 1:
        return "under this load it states an error larger than the results themselves, so it can test nothing", ()
    if loose := [name for name, accuracy in answer.accuracy.items() if accuracy > _LOOSE]:
        raised.append(f"here it states an accuracy worse than {_LOOSE:.0%} for {', '.join(loose)}, which tests little")
    return answer, tuple(dict.fromkeys(raised))


def _tolerances(model: Model) -> tuple[float, float]:
    """What the elements are solved to, and the error that they are allowed.

    A mesh that the user fixed is allowed the model's tolerance and never its own estimated error, or it could not fail.
    """
    asked = model.mesh.tolerance
    return (asked, asked) if any(map(is_chosen, model.segments)) else (min(asked, _TIGHT), _ALLOWANCE)


def check(
    model: Model,
    case: str | None = None,
    *,
    values: Any = None,
    accuracy: float | None = None,
    field: str | None = None,
    segment: Any = None,
    decimal: str | None = None,
) -> CheckResult:
    """Set every classical method that applies beside the finite elements, under one load case or combination.

    `case` left out is "default", or else the model's first. `values` are your own: a CSV file, or a mapping such as
    {"z": [0, 2], "M_s": [-57.8, 13.9]}, good to `accuracy` (0.02) of each field's peak. `field` names their result if
    no heading does, `segment` says which segment they lie on, and `decimal` settles "." or "," in a file.
    """
    tolerance_of(model, None)
    if case is None and model.cases:
        case = "default" if "default" in model.cases else model.cases[0]
    factors = {} if case is None else factors_of(model, text("case", case))
    options = {"accuracy": accuracy, "field": field, "segment": segment, "decimal": decimal}
    if values is None and (idle := [key for key, given in options.items() if given is not None]):
        raise InputError(f"{idle[0]} applies only to your own values; give `values` too, or leave it out")
    accuracy = _BY_HAND if accuracy is None else positive("accuracy", accuracy)
    if accuracy >= 1:
        raise InputError(f"accuracy is a fraction of the peak and must be below 1, not {accuracy:g}; 2% is 0.02")
    with _collecting() as raised:
        own = None if values is None else read_values(values, field, model.units, decimal)
    stations = [] if own is None else placed(model, own, segment)

    walls = Walls(model, factors)
    attempts = {
        "transfer-matrix": _attempt(walls.transfer_matrix),
        "concentrated-load": _attempt(walls.concentrated_load),
        "long-wall": _attempt(walls.long_wall),
        "dome-ring": _attempt(partial(dome_ring, model, factors)),
    }
    answers = {name: answer for name, (answer, _) in attempts.items() if isinstance(answer, Answer)}
    methods = {name: MethodCheck(name, why) for name, (why, _) in attempts.items() if isinstance(why, str)}
    tolerance, allowance = _tolerances(model)
    yours, probes = None, {}
    if answers or own:
        result = solve_static(model, case, tolerance if answers else None)
        solved = result[case or ""]
        raised += result.warnings
        survey = Survey(solved) if answers else None
        for name, answer in answers.items():
            assert survey is not None
            methods[name] = compared(name, answer, survey, allowance, attempts[name][1])
        probes = dict(solved.probes)
        if own:
            with _collecting() as doubts:
                yours = checked(solved, own, stations, accuracy)
            raised += doubts
    ordered = tuple(methods[name] for name in attempts)
    raised += [f"{one.name}: {message}" for one in (*ordered, yours) if one for message in one.warnings]
    if yours is None and not any(one.applies for one in ordered):
        raised.append("nothing was checked, for no classical method applies; values of your own can still be checked")
    sources = (*model._sources, *([own.source] if own and own.source else []))
    return issued(CheckResult(model, case, ordered, yours, tuple(dict.fromkeys(raised)), probes, allowance, sources))
