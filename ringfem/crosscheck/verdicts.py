"""The outcome of a cross-check: for one result, for one method, and for the whole model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from elements import values
from elements.errors import InputError
from elements.values import Array, Point
from fem.model import Model
from fem.surface import Values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ringfem.output.files import FileName

OWN = "values"


@dataclass(frozen=True)
class Comparison:
    """One result of a method beside that of the elements.

    `method` and `elements` are the two peaks. `difference` is the largest gap anywhere, found `at` a point, and
    `allowed` is its limit; both are fractions of `scale`, which is the field's peak unless that nearly vanishes.
    """

    method: float
    elements: float
    difference: float
    allowed: float
    scale: float
    at: Point

    @property
    def passed(self) -> bool:
        return self.difference <= self.allowed


class Curve(NamedTuple):
    """A field at the points compared. `segment` counts from 0."""

    segment: Array
    r: Array
    z: Array
    position: Array
    method: Array
    elements: Array


@dataclass(frozen=True, eq=False, repr=False)
class MethodCheck:
    """One method, or the user's own values. `reason` says how the model was read, or why it could not be."""

    name: str
    reason: str
    fields: Mapping[str, Comparison] = field(default_factory=dict)
    probes: Mapping[str, Values] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    _curves: Mapping[str, Curve] = field(default_factory=dict)
    _axis: str = "z"
    _meridians: tuple[Values, ...] = ()  # the elements along the segments that hold the user's values

    @property
    def applies(self) -> bool:
        return bool(self.fields)

    @property
    def difference(self) -> float | None:
        """The largest in any field."""
        return max((one.difference for one in self.fields.values()), default=None)

    @property
    def passed(self) -> bool | None:
        """None if the method does not apply."""
        return all(one.passed for one in self.fields.values()) if self.applies else None

    @property
    def _outcome(self) -> str:
        return {None: "does not apply", True: "agrees", False: "DIFFERS"}[self.passed]

    def __repr__(self) -> str:
        return f"<{self.name} {self._outcome}: {self.reason}>"


@dataclass(frozen=True, eq=False, repr=False)
class CheckResult:
    """The four `methods` and the user's `values` under one load `case`. `result["long-wall"]` is one of them.

    It prints as tables. It is true only if something was compared and all of it agrees.
    """

    model: Model
    case: str | None
    methods: tuple[MethodCheck, ...]
    values: MethodCheck | None = None
    warnings: tuple[str, ...] = ()
    # The elements' own values at the probes, what they were allowed, and the files that must not be overwritten.
    _probes: Mapping[str, Values] = field(default_factory=dict)
    _allowance: float = 0.0
    _sources: tuple[Path, ...] = ()

    @property
    def _all(self) -> tuple[MethodCheck, ...]:
        return self.methods if self.values is None else (*self.methods, self.values)

    @property
    def _compared(self) -> list[MethodCheck]:
        return [one for one in self._all if one.applies]

    def __getitem__(self, name: str) -> MethodCheck:
        named = {one.name: one for one in self._all}
        return named[values.choice("method", name, named)]

    @property
    def passed(self) -> bool | None:
        """None if nothing could be compared."""
        return all(one.passed for one in self._compared) if self._compared else None

    def __bool__(self) -> bool:
        return self.passed is True

    @property
    def verdict(self) -> str:
        """The outcome in one sentence."""
        if self.passed is None:
            return "NOT CHECKED: no classical method applies, so nothing was compared."
        if self.passed:
            names = ", ".join(one.name for one in self._compared)
            return f"PASSED: the finite elements agree with {names}, within the stated accuracy."
        failed = (
            f"{one.name} ({', '.join(name for name, found in one.fields.items() if not found.passed)})"
            for one in self._compared
            if not one.passed
        )
        return f"FAILED: the finite elements differ by more than the stated accuracy from {'; '.join(failed)}."

    def to_dict(self, warnings: Iterable[str] = ()) -> dict[str, Any]:
        """What `ringfem check --json` prints. Any `warnings` go before the result's own."""
        from ringfem.crosscheck.forms import record

        return record(self, warnings)

    def plot(self, name: str | None = None) -> Figure:
        """The overlay plot of one method; by default, of the user's values, or else the first that applies."""
        from ringfem.crosscheck.overlay import overlay

        chosen = self[name] if name is not None else self.values or next(iter(self._compared), None)
        if chosen is None or not chosen.applies:
            raise InputError(f"there is nothing to plot: {'no method applies' if chosen is None else chosen.reason}")
        return overlay(self, chosen)

    def write(self, folder: FileName) -> list[Path]:
        """Save check.txt and check.json, and a plot and a CSV table for everything compared."""
        from ringfem.crosscheck.forms import write

        return write(self, folder)

    def __str__(self) -> str:
        from ringfem.crosscheck.forms import sheets

        return "\n\n".join(sheet.text() for sheet in sheets(self))

    def _repr_html_(self) -> str:
        from ringfem.crosscheck.forms import sheets

        return "\n".join(sheet.html() for sheet in sheets(self))

    def __repr__(self) -> str:
        return f"<CheckResult; {self.verdict}>"
