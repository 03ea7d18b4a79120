"""What every result on the wall can do: give its values at a point, along a segment, and at their extremes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from elements import legendre, values
from elements.errors import InputError
from elements.values import Array, Point
from fem.display import Displayed
from fem.fields import FIELDS, ODD, Geometry, all_fields, interpolate, sources
from fem.model import Model
from fem.series import Series
from fem.zones import Zone

T = TypeVar("T")


class Named(dict[str, T]):
    """Parts of a result by name."""

    def __missing__(self, name: str) -> T:
        raise KeyError(f"there is no {name!r}; {values.suggestion(name, self)}")


class Values(Displayed, Mapping[str, Any]):
    """Named results, as attributes or as keys."""

    def __init__(self, named: Mapping[str, Any]) -> None:
        vars(self).update(named)

    def __getitem__(self, name: str) -> Any:
        if name not in vars(self):
            raise KeyError(f"there is no result {name!r}; {values.suggestion(name, vars(self))}")
        return vars(self)[name]

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no result {name!r}; {values.suggestion(name, vars(self))}")

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def __repr__(self) -> str:
        shown = (f"{k}={v:.6g}" if isinstance(v, float) else f"{k}=<{np.size(v)} values>" for k, v in self.items())
        return f"Values({', '.join(shown)})"


@dataclass(frozen=True)
class Peak:
    """An extreme value and its place. Its estimated `error` is a fraction of the field's largest magnitude."""

    value: float
    at: Point
    theta: float
    segment: str
    s: float
    error: float | None = None
    case: str | None = None  # which case governs, in an envelope


def angles(theta: Any) -> Array:
    listed = theta if values.is_list(theta) else [theta]
    return np.array([values.number("theta", angle) for angle in listed])


class Surface(Displayed, ABC):
    """`fields` names the results. Angles are in degrees; a list of angles adds a last axis to every result."""

    fields: tuple[str, ...] = FIELDS

    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self._extremes: dict[tuple[Any, ...], Peak] = {}

    @property
    def model(self) -> Model:
        return self._geometry.model

    @property
    def elements(self) -> int:
        """The number of ring elements that the result was computed on."""
        return len(self._geometry.plan)

    @abstractmethod
    def _values(self, element: Array, x: Array, theta: Array, survey: bool = False) -> list[Array]:
        """Each of `fields`, as [point, angle]. With `survey`, the angles are `_angles`."""

    def _field(self, field: int, element: int, x: Array, theta: Array) -> Array:
        """One of `_values` within one ring, which a subclass may find faster."""
        return self._values(np.full(len(x), element), x, theta)[field]

    @property
    @abstractmethod
    def _angles(self) -> Array:
        """Equal steps from 0, close enough together to find every peak."""

    def _error(
        self, field: int, value: float, element: Array, x: Array, theta: Array, clear: bool = True
    ) -> float | None:
        """The error at a point, as a share of the largest value clear of the zones, or else of the very largest."""
        return None

    @property
    def _zones(self) -> Sequence[Zone]:
        return ()

    def _caution(self, at: Point, element: Array, x: Array, theta: Array) -> None:
        """Warn of values at a point that have not converged."""

    def _locate(self, at: Point, segment: Any = None, side: str = "before") -> tuple[Array, Array]:
        layout = self.model._layout
        i, s = layout.locate(values.point("at", at), segment)
        after = values.choice("side", side, ("before", "after")) == "after"
        plan, reach = self._geometry.plan, layout.joining
        # A point that was rounded off a circle was meant to be on it.
        circle = layout.circle_at(values.point("at", at), segment)
        if circle is not None:
            s = min((t for j, t in layout.circles[circle].stations if j == i), key=lambda t: abs(t - s))
            reach = 1e-12 * self.model.segments[i].shape.length
        joints = [t for span in plan.spans if span.segment == i for t in (span.nodes[0], span.nodes[-1])]
        if abs((nearest := min(joints, key=lambda t: abs(t - s))) - s) <= 1e-3 * reach:
            s = nearest
        return plan.find(i, np.array([s]), 1e-3 * reach if after else -1e-3 * reach)

    def _named(self, found: list[Array], theta: Any) -> dict[str, Array]:
        return {
            name: (a if values.is_list(theta) else a[:, 0]) + 0.0 for name, a in zip(self.fields, found, strict=True)
        }

    def at(self, at: Point, theta: Any = 0.0, segment: Any = None, *, side: str = "before") -> Values:
        """Every field at a point.

        At a joint the values are those of the first segment listed, unless `segment` names another. At a step or a
        ring load inside a segment, they are those just before it, unless `side` is "after".
        """
        element, x = self._locate(at, segment, side)
        self._caution(at, element, x, angles(theta))
        return self._at(element, x, theta)

    def _at(self, element: Array, x: Array, theta: Any) -> Values:
        found = self._named(self._values(element, x, angles(theta)), theta)
        return Values({name: a[0] if values.is_list(theta) else float(a[0]) for name, a in found.items()})

    def _probes(self) -> Mapping[str, Values]:
        return Named((p.name, self._at(*self._locate(p.at, p.segment), p.theta)) for p in self.model.probes)

    def along(self, segment: Any = None, theta: Any = 0.0, *, s: Any = None, points: int = 100) -> Values:
        """Arrays of `s`, `r`, `z`, `thickness` and every field along one segment; a model with one need not name it.

        They stand at the distances `s`, or else at `points` or more that follow the mesh, with both sides of each jump.
        """
        plan, layout = self._geometry.plan, self.model._layout
        if segment is None and len(layout.names) > 1:
            raise InputError(f"name the segment: {', '.join(map(repr, layout.names))}")
        i = 0 if segment is None else layout.index(segment)
        curve, own = self.model.segments[i].shape, plan.elements_of(i)
        if s is None:
            count = own.stop - own.start
            share = values.whole("points", points, 2, 10**6) * (plan.length[own] / curve.length + 1 / count) / 2
            steps = np.ceil(share).astype(int)
            closing = np.isin(plan.start[own][1:], [span.nodes[0] for span in plan.spans if span.segment == i])
            counts = steps + np.append(closing, True)
            element = np.repeat(np.arange(own.start, own.stop), counts)
            x = (np.arange(len(element)) - np.repeat(np.cumsum(counts) - counts, counts)) / np.repeat(steps, counts)
        else:
            s = np.array([values.number("s", t) for t in (s if values.is_list(s) else [s])])
            if s.size and not -layout.joining <= s.min() <= s.max() <= curve.length + layout.joining:
                raise InputError(f"s must lie between 0 and {curve.length:.8g}, the length of {layout.names[i]!r}")
            element, x = plan.find(i, s, -1e-12 * curve.length)
        s = plan.start[element] + x * plan.length[element]
        p, thickness = curve.at(s), interpolate(self._geometry.coefficients[4], element, x)
        found = self._named(self._values(element, x, angles(theta)), theta)
        return Values({"s": s, "r": p.r, "z": p.z, "thickness": thickness} | found)

    def _scan(self, element: Array, x: Array, theta: Array | None = None) -> tuple[Array, Array]:
        """The lowest and the highest of every field round each circle, and their angles: [field, side, point]."""
        theta = self._angles if theta is None else theta
        best, where = np.empty((2, len(self.fields), 2, len(x)))
        # Of equal peaks, the one nearest to theta = 0 is reported.
        bias = 1e-10 * np.minimum(theta, theta[-1] + theta[1 % len(theta)] * 1.5 - theta) / max(theta[-1], 1e-9)
        step = max(1, 2**16 // len(theta))
        for first in range(0, len(x), step):
            own = slice(first, first + step)
            for k, field in enumerate(self._values(element[own], x[own], theta, survey=True)):
                tilt = bias * np.abs(field[:, :: max(1, len(theta) // 16)]).max()
                for side, pick in enumerate((np.argmin(field + tilt, axis=1), np.argmax(field - tilt, axis=1))):
                    best[k, side, own], where[k, side, own] = field[np.arange(len(pick)), pick], theta[pick]
        return best, where

    @cached_property
    def _survey(self) -> tuple[Array, Array, Array, Array]:
        """Sample points, and their `_scan`."""
        element, x = self._geometry.samples(2 * self._geometry.coefficients.shape[-1] - 3)
        return element, x, *self._scan(element, x)

    def _clearance(self, element: Array, x: Array) -> Array:
        """By how much the circle of each point misses the nearest zone."""
        r, z = interpolate(self._geometry.coefficients[:2], element, x)
        gaps = [np.hypot(r - zone.r, z - zone.z) - zone.radius for zone in self._zones]
        return np.min([np.full(len(x), np.inf), *gaps], axis=0)

    @cached_property
    def _clear_survey(self) -> tuple[Array, Array, Array, Array]:
        """The survey with each point in a zone moved to its edge, or else blanked; unchanged if all would be."""
        element, x, best, where = (array.copy() for array in self._survey)
        gap = self._clearance(element, x)
        inside = (gap < 0) & (gap >= 0).any()
        before = np.flatnonzero((inside[1:] != inside[:-1]) & (element[1:] == element[:-1]))
        moved = before + inside[before + 1]
        x[moved] = x[before] + (x[before + 1] - x[before]) * gap[before] / (gap[before] - gap[before + 1])
        best[..., inside] = np.nan
        best[..., moved], where[..., moved] = self._scan(element[moved], x[moved])
        return element, x, best, where

    def _largest_value(self, field: int, clear: bool) -> float:
        return float(np.nanmax(np.abs((self._clear_survey if clear else self._survey)[2][field])))

    def _extreme(self, field: str, side: int, clear: bool) -> Peak:
        k, sign = self.fields.index(values.choice("field", field, self.fields)), 2 * side - 1
        element, x, best, where = self._clear_survey if clear else self._survey
        height = (sign * best[k, side]).reshape(self.elements, -1)
        allowed, places = ~np.isnan(height), x.reshape(height.shape)
        height = np.where(allowed, height, -np.inf)
        tops = height.max(axis=1)
        near = np.flatnonzero(tops >= tops.max() - 0.02 * np.ptp(height[allowed]))
        found = (-np.inf, element[:1], x[:1], where[k, side, :1])
        for e in near[np.argsort(-tops[near], kind="stable")[:4]]:
            i = int(np.argmax(height[e]))
            low, high = (places[e, j if allowed[e, j] else i] for j in (max(i - 1, 0), min(i + 1, places.shape[1] - 1)))
            angle, turn = where[k, side, e * height.shape[1] + i], self._angles[1 % len(self._angles)]
            for _ in range(4):
                grid = np.linspace(low, high, 13)
                theta = angle + turn * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6][: 13 if turn else 1]) / 6
                local = sign * self._field(k, e, grid, theta)
                i, j = np.argwhere(local >= local.max() - 1e-13 * abs(local.max()))[0]
                low, high, angle, turn = grid[max(i - 1, 0)], grid[min(i + 1, 12)], theta[j], turn / 6
                # A finer grid can add only a small part of what this one spans.
                if local[i, j] + 0.1 * np.ptp(local) < found[0]:
                    break
            if local[i, j] > found[0]:
                found = local[i, j], np.array([e]), grid[i : i + 1], theta[j : j + 1]
        top, element, x, theta = found
        plan = self._geometry.plan
        index, s = plan.segment[element[0]], float(plan.start[element[0]] + x[0] * plan.length[element[0]])
        p, error = self.model.segments[index].shape.at(s), self._error(k, top, element, x, theta, clear)
        angle = 180 - (180 - float(theta[0])) % 360
        return Peak(float(sign * top) + 0.0, (float(p.r), float(p.z)), angle, self.model._layout.names[index], s, error)

    def extremes(self, field: str, *, clear: bool = False) -> tuple[Peak, Peak]:
        """The least and the greatest value of a field anywhere on the wall.

        `clear` leaves out the bands round point forces, tips and column heads, where no tolerance holds.
        """
        return self._known_extreme(field, 0, clear), self._known_extreme(field, 1, clear)

    def _known_extreme(self, *key: Any) -> Peak:
        if key not in self._extremes:
            self._extremes[key] = self._extreme(*key)
        return self._extremes[key]

    def peak(self, field: str, *, clear: bool = False) -> Peak:
        """The extreme of larger magnitude, with its sign."""
        least, greatest = self.extremes(field, clear=clear)
        return least if -least.value > greatest.value * (1 + 1e-9) else greatest


class SeriesSurface(Surface):
    """A result that is a sum of harmonics of `PRIMARY`."""

    @property
    @abstractmethod
    def _series(self) -> Series:
        """With the amplitudes [wave, field, ring, degree]."""

    @cached_property
    def _angles(self) -> Array:
        return self._series.angles(128, 2048)

    def _field(self, field: int, element: int, x: Array, theta: Array) -> Array:
        own, table = sources(field), legendre.polynomials(x, self._geometry.coefficients.shape[-1]).T
        primary = np.zeros((12, len(x), len(theta)))
        primary[own] = table.T @ self._series.of(self._series.amplitudes[:, own, element]).at(theta, ODD[own])
        return all_fields(primary, *(self._geometry.coefficients[2:, element] @ table)[..., None])[field]

    def _values(self, element: Array, x: Array, theta: Array, survey: bool = False) -> list[Array]:
        series = self._series.of(interpolate(self._series.amplitudes, element, x))
        dr, dz, h = interpolate(self._geometry.coefficients[2:], element, x)[..., None]
        return all_fields(series.all_round(theta, ODD) if survey else series.at(theta, ODD), dr, dz, h)
