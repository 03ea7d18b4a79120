"""One variant of a sweep, as a worker computes it."""

from __future__ import annotations

import pickle
import threading
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from elements import values
from elements.errors import InputError, RingfemError
from fem.model import Model
from ringfem.sweeps.fingerprint import fingerprint
from ringfem.sweeps.summary import summary

Row = dict[str, Any]
NOTES = ("warnings", "error")

# Warning filters and BLAS limits belong to the whole process, so its threads must take turns.
_TURN = threading.RLock()


@dataclass(frozen=True)
class Outcome:
    """`source` is a digest of all that the results came from."""

    results: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    error: str | None = None
    source: str | None = None


@dataclass(frozen=True)
class Study:
    """What is common to all variants. `code` has digests of both functions and of `measure`, if rows are saved."""

    build: Callable[..., Any]
    measure: Callable[[Any], Any] | None
    code: tuple[str, str] | None

    def evaluate(self, parameters: Row, saved: Outcome | None) -> Outcome:
        with _TURN, _blas().limit(limits=1), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                outcome = self._compute(parameters, saved)
            except (Exception, SystemExit) as error:
                outcome = Outcome(error=describe(error))
        notes = list(dict.fromkeys([*(str(warning.message) for warning in caught), *outcome.warnings]))
        return Outcome(outcome.results, notes, outcome.error, outcome.source)

    def _compute(self, parameters: Row, saved: Outcome | None) -> Outcome:
        source = self.code and self.code[0]
        if saved and saved.source == source:
            return saved
        built = self.build(**parameters)
        if measure := self.measure or (summary if isinstance(built, Model) else None):
            # The model itself is compared, so a change in a file that it was read from is seen too.
            source = self.code and fingerprint(self.code[1], built)
            if saved and saved.source == source:
                return saved
            built = measure(built)
        return Outcome(_rows(built, parameters), source=source)


def evaluate_packed(study: bytes, variant: bytes) -> Outcome:
    """Bytes pass through any executor, where a lambda or a notebook's function would not."""
    try:
        unpacked, arguments = pickle.loads(study), pickle.loads(variant)
    except (Exception, SystemExit) as error:
        return Outcome(error=f"the worker could not load the functions: {describe(error)}")
    return unpacked.evaluate(*arguments)


@cache
def _blas() -> Any:
    # SciPy has a BLAS of its own, which can be limited only once it is loaded.
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def describe(error: BaseException) -> str:
    """Our own errors name their place; any other gets the line that raised it."""
    if isinstance(error, RingfemError):
        return f"{type(error).__name__}: {error}"
    place = "".join(f" ({f.filename}, line {f.lineno})" for f in traceback.extract_tb(error.__traceback__)[-1:])
    return f"{type(error).__name__}: {error}{place}"


def _rows(measured: Any, parameters: Row) -> list[Row]:
    if measured is None:
        raise InputError("the function returned nothing; end it with a return statement")
    rows = []
    for item in measured if values.is_list(measured) else [measured]:
        row = item if isinstance(item, Mapping) else {"value": measured}
        for name in row:
            if values.text("the name of a result", name) in parameters or name in NOTES:
                raise InputError(f"the table already has a column {name!r}; give the result another name")
        rows.append({name: _cell(name, value) for name, value in row.items()})
    return rows


def _cell(name: str, value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
        value = value.item()
    if value is None or isinstance(value, int | float | str):
        return value
    raise InputError(
        f"the result {name!r} must be one number or text, not {values.shown(value)}; return a dict of such values, "
        "or a list of dicts for several rows"
    )
