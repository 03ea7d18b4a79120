"""From a chain of mesh nodes back to the lines, arcs and splines that were drawn."""

from __future__ import annotations

import math
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from elements.conics import Arc, Line
from elements.curve import Curve
from elements.errors import InputError, warn
from elements.roughness import breaks, noise, turns
from elements.spline import MOST_POINTS, Spline
from elements.values import Array, Point, shown_point
from fem import limits
from ringfem.files.mesh_section import EXACT, Link, path

_CORNER = math.radians(35)  # chords that turn by more never stand for a curve, unless the file says that they do
_COARSE = 0.04  # the change in a spline's curvature, with half its nodes, beyond which they are too few
_FOLD = math.radians(170)
_ABRUPT = 25  # tolerances by which the points leave a line or an arc soon after its true end


def point(x: complex) -> Point:
    return float(x.real), float(x.imag) + 0.0


def _shown(x: complex) -> str:
    return shown_point(point(x))


class Circle(NamedTuple):
    """The circle or straight line from `middle - half` to `middle + half`.

    In the frame that puts those ends at x = -1 and 1, its equation is y = bend (x^2 + y^2 - 1).
    """

    middle: complex
    half: complex
    bend: float

    @classmethod
    def fitted(cls, x: Array, straight: bool = False) -> Circle:
        middle, half = (x[0] + x[-1]) / 2, (x[-1] - x[0]) / 2
        u = (x - middle) / half
        power = np.abs(u) ** 2 - 1
        if straight or len(x) == 2:
            return cls(middle, half, 0.0)
        # On a half circle the power vanishes, so the fit is for the direction of (power, y), not for their ratio.
        angle = 0.5 * math.atan2(2 * power @ u.imag, power @ power - u.imag @ u.imag)
        return cls(middle, half, math.tan(angle))

    def gaps(self, x: Array) -> Array:
        """Distances from the circle, positive on its left."""
        u = (x - self.middle) / self.half
        level = u.imag - self.bend * (np.abs(u) ** 2 - 1)
        return 2 * abs(self.half) * level / (np.abs(1j - 2 * self.bend * u) + math.hypot(1, 2 * self.bend))

    @property
    def center(self) -> complex:
        return self.middle + 0.5j * self.half / self.bend


def _fits(x: Array, tolerance: float, straight: bool) -> bool:
    if x[0] == x[-1] or np.abs(Circle.fitted(x, straight).gaps(x)).max() > tolerance:
        return False
    return not straight or bool((np.diff(((x - x[0]) / (x[-1] - x[0])).real) > -0.01).all())


def _reach(x: Array, tolerance: float, straight: bool) -> int:
    """The last point up to which the row is one line, or one arc."""
    good, bad = 1, 2
    while bad < len(x) and _fits(x[: bad + 1], tolerance, straight):
        good, bad = bad, 2 * bad
    bad = min(bad, len(x))
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if _fits(x[: middle + 1], tolerance, straight) else (good, middle)
    return good


def _abrupt_end(x: Array, tolerance: float) -> int | None:
    """The first point at which a line or an arc plainly ends.

    A short stretch of any smooth curve is an arc too, but the curve leaves it gently: within a further quarter of its
    length, by about ten tolerances at most.
    """
    s = np.append(0, np.cumsum(np.abs(np.diff(x))))
    first = 0
    while first < len(x) - 3:
        for straight, fewest in ((True, 2 if first == 0 else 3), (False, 4)):
            last = first + _reach(x[first:], tolerance, straight)
            if last == len(x) - 1:
                return None
            if last - first >= fewest:
                gaps = np.abs(Circle.fitted(x[first : last + 1], straight).gaps(x))
                quarter = (s[last] - s[first]) / 4
                ahead = np.arange(last + 1, max(last + 2, np.searchsorted(s, s[last] + quarter)))
                far = ahead[gaps[ahead] > _ABRUPT * tolerance * np.maximum((s[ahead] - s[last]) / quarter, 1) ** 3]
                if len(far):
                    return first + _parting(x[first : far[0] + 1], last - first, straight, tolerance)
        first = max(first + 1, last - 1)
    return None


def _parting(x: Array, last: int, straight: bool, tolerance: float) -> int:
    """Where points really leave a circle that they seem to follow up to `last`: at a kink, or along a tangent."""
    back = min(len(x) - last, last // 2, 100)
    if len(x) - last <= 2:
        return last
    s = np.append(0, np.cumsum(np.abs(np.diff(x))))
    gaps = Circle.fitted(x[: last - back + 1], straight).gaps(x) / tolerance
    best = []
    for i in range(last - back, last + 1):
        beyond = np.maximum(s - s[i], 0) / (s[-1] - s[i])
        for power in (1, 2):
            basis = np.column_stack([np.vander(s / s[-1], 2 if straight else 3), beyond**power])
            best.append((np.linalg.norm(gaps - basis @ np.linalg.lstsq(basis, gaps, rcond=None)[0]), i))
    return min(best)[1]


class Fitter:
    """Fits the chains of one mesh, whose largest coordinate is `size`."""

    def __init__(self, x: Array, size: float, smoothing: float | None, drawn: bool) -> None:
        self.x, self.smoothing = x, smoothing
        self.exact = EXACT * size
        self.drawn = drawn  # whether the entities tell the curves of a drawing apart
        self.count = 0

    def curves(self, chain: list[Link]) -> list[Curve]:
        """The curves of a chain whose links are all in the same groups."""
        nodes = path(chain)
        self._check_folds(self.x[nodes])
        runs = self._runs(chain)
        if nodes[0] == nodes[-1] and len(runs) == 1:
            runs = [(run, runs[0][1]) for run in self._opened(runs[0][0])]
        found = [curve for run, whole in runs for curve in self._run(run, whole)]
        _warn_of_facets(found)
        return found

    def _check_folds(self, x: Array) -> None:
        long = np.abs(np.diff(x)) > 2 * self._tolerance(0.0)
        if (folded := (np.abs(turns(x)) > _FOLD) & long[1:] & long[:-1]).any():
            raise InputError(
                f"the meridian doubles back at {_shown(x[1 + np.argmax(folded)])}; check the nodes there, or, if the "
                "fold is meant, put its two sides in different groups"
            )

    def _runs(self, chain: list[Link]) -> list[tuple[Array, bool]]:
        """The points of each curve of the drawing, and whether the file vouches that it is one curve."""
        parts = [list(part) for _, part in groupby(chain, key=lambda link: link.entity)]
        runs = []
        # A table of points is often drawn with one line from each to the next.
        for single, row in groupby(parts, key=lambda part: len(path(part)) == 2):
            for part in [[one[0] for one in row]] if single else row:
                whole = (self.drawn and not single) or (len(part) == 1 and len(part[0].nodes) > 2)
                runs.append((self.x[path(part)], whole or all(len(link.nodes) == 3 for link in part)))
        return runs

    def _opened(self, loop: Array) -> list[Array]:
        """A closed row, started at its sharpest corner, or else cut into halves."""
        turn = np.abs(turns(np.append(loop[-2], loop)))
        if turn.max() > min(_CORNER, 3 * np.quantile(turn, 0.9)):
            loop = np.append(loop[(i := np.argmax(turn)) : -1], loop[: i + 1])
        cuts = self._cuts(loop, self._tolerance(noise(loop)), False)
        far = cuts[len(cuts) // 2] if len(cuts) > 2 else int(np.argmax(np.abs(loop - loop[0])))
        return [loop[: far + 1], loop[far:]]

    def _tolerance(self, scatter: float) -> float:
        # A rounded point may be 0.7 steps off its curve, and so may the ends through which the curve is laid.
        return max(self.exact, 1.5 * (self.smoothing or 0), 1.5 * scatter)

    def _run(self, x: Array, whole: bool) -> list[Curve]:
        scatter = 0.0 if self.smoothing == 0 else noise(x)
        tolerance = self._tolerance(scatter)
        pieces = [x[i : j + 1] for i, j in pairwise(self._cuts(x, tolerance, whole))]
        for before, after in pairwise(pieces if whole and self.drawn else []):
            if (turn := math.degrees(abs(turns(np.append(before[-2:], after[1]))[0]))) > 120:
                warn(f"the mesh turns by {turn:.0f} degrees inside one curve, at {_shown(after[0])}; check that node")
        smoothing = self.smoothing
        if smoothing is None and 0 < scatter <= 10 * self.exact:
            # No more than the last digits of the file.
            smoothing = max(scatter, float(f"{self.exact / 10:.0e}"))
        found: list[Curve] = []
        moved = False
        for piece in _bridged(_absorbed(pieces, tolerance), tolerance):
            curve = _curve(piece, tolerance, smoothing)
            moved |= not isinstance(curve, Spline) and not _fits(piece, 10 * self.exact, isinstance(curve, Line))
            if len(piece) <= 4 and not whole and not isinstance(curve, Line):
                found += _too_few(piece, curve, tolerance)
                continue
            if isinstance(curve, Spline) and curve._doubt() > _COARSE:
                warn(
                    f"the {len(piece)} nodes from {_shown(piece[0])} to {_shown(piece[-1])} are too few to fix the "
                    "curvature, so forces there may be off by several percent or more; mesh that curve more finely"
                )
            found.append(curve)
        if moved and scatter > 4 * (smoothing or 0):
            warn(
                f"the nodes from {_shown(x[0])} to {_shown(x[-1])} are rounded or scattered by about {scatter:g}, and "
                f"are read as lines and arcs within that; give smoothing = {scatter:g} to confirm it"
            )
        return found

    def _cuts(self, x: Array, tolerance: float, whole: bool) -> list[int]:
        """The ends of the row, its corners and the jumps in its curvature."""
        cuts, waiting = {0, len(x) - 1}, [(0, len(x) - 1)]
        while waiting:
            first, last = waiting.pop()
            if inner := [first + i for i in self._inner_cuts(x[first : last + 1], tolerance, whole)]:
                cuts.update(inner)
                waiting += pairwise([first, *inner, last])
            if self.count + len(cuts) - 1 > limits.SEGMENTS:
                raise InputError(
                    f"its meridian breaks into more than {limits.SEGMENTS:,} curves; if the nodes are rounded or "
                    "scattered, give smoothing"
                )
        self.count += len(cuts) - 1
        return sorted(cuts)

    def _inner_cuts(self, x: Array, tolerance: float, whole: bool) -> list[int]:
        if len(x) == 2 or _fits(x, tolerance, True):
            return []
        chords = np.abs(np.diff(x))
        turn = np.abs(turns(x)) - 2 * tolerance / np.minimum(chords[1:], chords[:-1])
        if not whole and turn.max() > _CORNER:
            return (np.flatnonzero(turn > _CORNER) + 1).tolist()
        if _fits(x, tolerance, False):
            return []
        sharp, jump = breaks(x, tolerance / 1.5)
        if len(sharp) or len(jump):
            return (sharp if len(sharp) else jump).tolist()
        if (end := _abrupt_end(x, tolerance)) is not None:
            return [end]
        if (end := _abrupt_end(x[::-1], tolerance)) is not None:
            return [len(x) - 1 - end]
        return []


def _absorbed(pieces: list[Array], tolerance: float) -> list[Array]:
    """A jump in curvature shows at the node beside it too. Give the chord between them back to its line or arc."""
    for i in range(len(pieces) - 2, 0, -1):
        if len(pieces[i]) != 2:
            continue
        rows = {i - 1: np.append(pieces[i - 1], pieces[i][1]), i + 1: np.append(pieces[i][0], pieces[i + 1])}
        misses = [
            (np.abs(Circle.fitted(x).gaps(x)).max(), k)
            for k, x in rows.items()
            if len(x) > 3 and x[0] != x[-1] and np.abs(turns(x)).max() < _CORNER
        ]
        if misses and min(misses)[0] <= tolerance:
            pieces[min(misses)[1]] = rows[min(misses)[1]]
            del pieces[i]
    return pieces


def _bridged(pieces: list[Array], tolerance: float) -> list[Array]:
    """Where two curves touch between nodes, share the chord across that place between them."""
    for i in range(len(pieces) - 2, 0, -1):
        if len(pieces[i]) != 2 or min(len(pieces[i - 1]), len(pieces[i + 1])) < 3:
            continue
        before, (first, last), after = pieces[i - 1 : i + 2]
        left, right = (Circle.fitted(p if _fits(p, tolerance, False) else p[:3]) for p in (before[::-1], after))
        trial = first + (last - first) * np.linspace(0, 1, 201)[1:-1]
        # The left circle runs backward, so its gaps have the other sign.
        k = int(np.argmin(np.abs(left.gaps(trial) + right.gaps(trial))))
        joint = trial[k] + 1j * (last - first) / abs(last - first) * left.gaps(trial[k])
        apart = np.abs(left.gaps(trial[[0, -1]]) + right.gaps(trial[[0, -1]])).max()
        if abs(right.gaps(joint)) <= max(tolerance, 0.02 * apart) and apart < 0.1 * abs(last - first):
            pieces[i - 1 : i + 2] = np.append(before, joint), np.append(joint, after)
    return pieces


def _curve(x: Array, tolerance: float, smoothing: float | None) -> Curve:
    start, end = point(x[0]), point(x[-1])
    if _fits(x, tolerance, True):
        return Line(start, end)
    if not _fits(x, tolerance, False):
        x = np.append(x[: -1 : len(x) // MOST_POINTS + 1], x[-1])
        return Spline(tuple(map(point, x)), smoothing)
    circle = Circle.fitted(x)
    center, chord = circle.center, x[-1] - x[0]
    if 0 in (start[0], end[0]) and chord.imag != 0:
        # A sphere has its centre on the axis, and so a smooth pole.
        on_axis = 1j * (abs(x[-1]) ** 2 - abs(x[0]) ** 2) / (2 * chord.imag)
        if np.ptp(np.abs(x - on_axis)) <= 2 * tolerance:
            return Arc(start, end, point(on_axis))
    if abs(np.angle((x[1:] - center) / (x[:-1] - center)).sum()) < 3:
        return Arc(start, end, point(center))
    middle = x[len(x) // 2] - center
    return Arc(start, end, through=point(center + middle * abs(x[0] - center) / abs(middle)))


def _too_few(x: Array, curve: Curve, tolerance: float) -> list[Curve]:
    """Two or three chords may be cones or a coarse curve. Only four nodes on one circle are evidence of a curve."""
    found: list[Curve]
    if len(x) == 4 and isinstance(curve, Arc):
        found, reading = [curve], "one arc"
    else:
        inner = [x[i] for i in range(1, len(x) - 1) if not _fits(x[i - 1 : i + 2], tolerance, True)]
        found, reading = [Line(point(a), point(b)) for a, b in pairwise([x[0], *inner, x[-1]])], "straight lines"
    warn(
        f"the mesh has too few nodes from {_shown(x[0])} to {_shown(x[-1])} to tell a curve from corners, and is read "
        f"there as {reading}; give each curve at least four elements and each straight line two"
    )
    return found


def _warn_of_facets(curves: list[Curve]) -> None:
    row = 0
    for before, after in pairwise(curves):
        kink = abs(turns(np.array([before.start, before.end, after.end]) @ [1, 1j])[0])
        row = row + 1 if isinstance(before, Line) and isinstance(after, Line) and 1e-5 < kink < 0.2 else 0
        if row == 5:
            warn(
                f"the mesh has a row of straight lines with slight corners, as at {shown_point(before.end)}, and is "
                "read as cones, which bend at each corner; if the shell is smooth, draw it as one spline"
            )
            return
