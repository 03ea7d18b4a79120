"""Sanders' equations of a shell of revolution, solved in their strong form. Nothing here comes from ringfem.

The unknowns are the local displacements u, v, w, the tilts b and a of the normal, and the forces on a section. They
obey y' = A y + f: 8 equations for a thin wall, 10 with shear. Chebyshev collocation gives the transfer matrix of each
short strip, and the strips are joined by equilibrium and continuity. With c = dr/ds and the curvatures k1, k2:

    (r N_s)' + n N_st - c N_t + r k1 Q_s + n (k1 - k2) M_st / 2 + r p_s = 0
    (r N_st)' + c N_st - n N_t + r k2 Q_t + r ((k2 - k1) M_st)' / 2 + r p_t = 0
    (r Q_s)' + n Q_t - r (k1 N_s + k2 N_t) + r p_n = 0
    (r M_s)' + n M_st - c M_t = r Q_s        (r M_st)' + c M_st - n M_t = r Q_t
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.optimize import brentq

POINTS = 15
X = -np.cos(np.linspace(0, np.pi, POINTS))
_FIT = np.linalg.inv(chebyshev.chebvander(X, POINTS - 1))
SLOPE = chebyshev.chebval(X, chebyshev.chebder(_FIT)).T
AREA = chebyshev.chebval(X, chebyshev.chebint(_FIT, lbnd=-1)).T
FIELDS = ("u_r", "u_theta", "u_z", "rotation", "N_s", "N_theta", "N_stheta", "M_s", "M_theta", "M_stheta", "Q_s")
FIELDS += ("Q_theta",)
# Kirchhoff's forces on the face that looks along +s.
SECTION = ("f_r", "f_theta", "f_z")


@dataclass
class Part:
    """A smooth piece of wall on `curve`(t) = r + i z, for t from 0 to 1. Numbers may be functions of a `Place`.

    `load` gives (p_s, p_theta, p_n), and `heat` the free strain and the free change of curvature.
    """

    curve: Callable
    h: float | Callable
    E: float
    nu: float
    density: float = 0.0
    added: float = 0.0
    foundation: float = 0.0
    load: Callable = lambda p: (0, 0, 0)
    heat: Callable = lambda p: (0, 0)
    shear: bool = False
    strips: int | np.ndarray = 12


@dataclass
class Circle:
    """Conditions in the pairs (along, round, across, rotation), where `along` is a direction [dr, dz].

    A pair in `held` (numbered from 1) has its `value` as a displacement, any other as a force, with its spring.
    Pair 5 is the tilt round the circle of a wall with shear.
    """

    at: tuple
    held: tuple = ()
    value: tuple = (0, 0, 0, 0)
    springs: tuple = (0, 0, 0, 0)
    along: tuple = (0, 1)
    mass: float = 0.0


def line(start, end):
    return lambda t: complex(*start) + (complex(*end) - complex(*start)) * t


def ellipse(center, a, b, first, last):
    """Angles in degrees, from the r axis."""

    def curve(t):
        angle = np.radians(first + (last - first) * t)
        return complex(*center) + a * np.cos(angle) + 1j * b * np.sin(angle)

    return curve


class Place:
    """The geometry at the collocation points, as [strip, point]."""

    def __init__(self, part):
        cuts = np.linspace(0, 1, part.strips + 1) if np.isscalar(part.strips) else np.asarray(part.strips)
        x = part.curve(cuts[:-1, None] + np.diff(cuts)[:, None] * (X + 1) / 2)
        first = (x - x[:, :1]) @ SLOPE.T
        self.r, self.z, self.speed = x.real, x.imag, np.abs(first)
        self.dr, self.dz = first.real / self.speed, first.imag / self.speed
        self.k1, self.k2 = ((first @ SLOPE.T) / first).imag / self.speed, self.dz / self.r
        run = self.speed @ AREA.T
        self.s = run + (np.cumsum(run[:, -1]) - run[:, -1])[:, None]
        self.h = part.h(self) if callable(part.h) else np.full(x.shape, part.h)


def _equations(part, p, n, omega):
    """The derivative of the state and the results, each as rows [strip, point, state and a last 1]."""

    def column(value):
        return np.broadcast_to(value, p.r.shape)[..., None]

    r, c, dz, k1, k2, h = map(column, (p.r, p.dr, p.dz, p.k1, p.k2, p.h))
    *state, one = np.eye(11 if part.shear else 9)
    u, v, w, b, N_s, T, V, M_s = state[:8]
    nu, E = part.nu, part.E
    C, G = E * h / (1 - nu**2), E * h / (2 + 2 * nu)
    D, H = C * h**2 / 12, G * h**2 / 12
    inertia, rotary = omega**2 * (part.density * h + part.added), omega**2 * part.density * h**3 / 12
    p_s, p_t, p_n = (column(value) * one + inertia * x for value, x in zip(part.load(p), (u, v, w), strict=True))
    p_n = p_n - part.foundation * w
    grown, bent = (column(value) * one for value in part.heat(p))
    a = state[8] if part.shear else n * w / r + k2 * v
    e_t, kappa_t = (n * v + c * u) / r + k2 * w - grown, (n * a + c * b) / r - bent
    N_t, M_t = E * h * e_t + nu * N_s, E * h**3 / 12 * kappa_t + nu * M_s
    du, db = N_s / C - nu * e_t + grown - k1 * w, M_s / D - nu * kappa_t + bent
    drift, half = (c * v + n * u) / r, (k2 - k1) / 2
    if part.shear:
        M_st, Q_s, Q_t = state[9], V, 5 / 6 * G * (a - n * w / r - k2 * v)
        dw, N_st = k1 * u - b + Q_s / (5 / 6 * G), T - half * M_st
        dv = N_st / G + drift
        dT = (n * N_t - r * k2 * Q_t - 2 * c * N_st) / r - p_t
        dV = k1 * N_s + k2 * N_t - p_n - (c * V + n * Q_t) / r
        dM = Q_s + (c * (M_t - M_s) - n * M_st) / r - rotary * b
        more = [M_st / H + (c * a + n * b) / r - half * (dv + drift), Q_t + (n * M_t - 2 * c * M_st) / r - rotary * a]
    else:
        dw, lever = k1 * u - b, k2 + half
        # The twist is lever v' + rest, by Codazzi's k2' = (k1 - k2) c / r.
        rest = n * (dw - c * w / r) / r + (k1 - k2) * c * v / r - (c * a + n * b) / r + half * drift
        dv = (T + G * drift - lever * H * rest) / (G + lever**2 * H)
        N_st, M_st = G * (dv - drift), H * (lever * dv + rest)
        Q_s, Q_t, more = V - n * M_st / r, 0 * M_st, []
        dT = (n * (N_t + k2 * M_t) - 2 * c * T) / r - p_t
        dV = k1 * N_s + k2 * N_t - p_n - c * V / r + n * (n * M_t - 2 * c * M_st) / r**2
        dM = Q_s + (c * (M_t - M_s) - n * M_st) / r
    dN = (c * (N_t - N_s) - n * N_st + n * half * M_st) / r - k1 * Q_s - p_s
    results = [c * u + dz * w, v, dz * u - c * w, b, N_s, N_t, N_st, M_s, M_t, M_st, Q_s, Q_t]
    across = Q_s + n * M_st / r
    results += [c * N_s + dz * across, N_st + (k2 + half) * M_st, dz * N_s - c * across, M_s, a]
    return (np.stack(np.broadcast_arrays(*rows), axis=2) for rows in ([du, dv, dw, db, dN, dT, dV, dM, *more], results))


def _strips(part, p, n, omega):
    """The results at every point, per unit of the strip's first state and a last 1; and the state at its end."""
    A, results = _equations(part, p, n, omega)
    size = A.shape[2]
    # Forces are measured in units of E h, to keep the matrices well scaled.
    unit = np.append(np.where(np.isin(np.arange(size), (4, 5, 6, 7, 9)), part.E * p.h.mean(), 1), 1)
    A, results = A * unit / unit[:size, None] * p.speed[..., None, None], results * unit
    matrix = np.eye(POINTS * size) - np.einsum("pq,eqij->epiqj", AREA, A[..., :size]).reshape(-1, *[POINTS * size] * 2)
    given = np.einsum("pq,eqij->epij", AREA, A) * np.eye(size + 1)[-1] + np.eye(size, size + 1)
    states = np.linalg.solve(matrix, given.reshape(len(A), -1, size + 1)).reshape(A.shape)
    found = results[..., :size] @ states
    found[..., -1] += results[..., -1]
    return found, states[:, -1]


def _system(parts, circles, n, omega):
    """Rows that vanish, on the first states of all strips and a last 1."""
    places = [Place(part) for part in parts]
    solved = [_strips(part, p, n, omega) for part, p in zip(parts, places, strict=True)]
    total = sum(ends.shape[0] * ends.shape[1] for _, ends in solved)
    rows, meeting, first, spans = [], defaultdict(list), 0, []

    def spread(block, start):
        wide = np.zeros((len(block), total + 1))
        wide[:, start : start + block.shape[1] - 1], wide[:, -1] = block[:, :-1], block[:, -1]
        return wide

    for part, p, (found, ends) in zip(parts, places, solved, strict=True):
        count, size = ends.shape[:2]
        for e in range(count - 1):
            rows += [*spread(ends[e], first + e * size) - spread(np.eye(size, size + 1), first + (e + 1) * size)]
        for i, sign, start in ((0, -1, first), (-1, 1, first + (count - 1) * size)):
            key = round(p.r[i, i], 7), round(p.z[i, i], 7)
            meeting[key].append((sign, spread(found[i, i], start), part.shear, complex(p.dr[i, i], p.dz[i, i])))
        spans.append(slice(first, first := first + count * size))
    given = {(round(circle.at[0], 7), round(circle.at[1], 7)): circle for circle in circles}
    assert set(given) <= set(meeting), "a circle must lie at the end of a part"
    one = np.eye(1, total + 1, total)[0]
    for key, ends in meeting.items():
        circle, motion = given.get(key, Circle(key)), ends[0][1][:4]
        rows += [row for _, end, _, _ in ends[1:] for row in end[:4] - motion]
        force = sum(sign * end[12:16] for sign, end, _, _ in ends)
        force = force - omega**2 * circle.mass * motion * np.array([1, 1, 1, 0])[:, None]
        dr, dz = circle.along
        for i, way in enumerate(np.array([[dr, 0, dz, 0], [0, 1, 0, 0], [dz, 0, -dr, 0], [0, 0, 0, 1]])):
            side = way @ motion if i + 1 in circle.held else way @ (force + circle.springs[i] * motion)
            rows.append(side - circle.value[i] * one)
        rows += _fifth_pair([end for end in ends if end[2]], len(ends), circle)
    matrix = np.array(rows)
    return matrix / np.abs(matrix[:, :-1]).max(axis=1, keepdims=True), places, solved, spans


def _fifth_pair(thick, count, circle):
    """The tilt a and the twisting moment of walls with shear run on through a smooth joint.

    A support across the wall, a kink or a thin neighbour allows no shear round the circle. Other ends are free.
    """
    if 5 in circle.held or (count > 1 and (len(thick) != 2 or count > 2 or abs(thick[0][3] - thick[1][3]) > 1e-6)):
        return [end[11] for _, end, _, _ in thick]
    return [thick[0][1][k] - thick[1][1][k] for k in (9, 16)] if len(thick) == 2 else [end[1][9] for end in thick]


def solve(parts, circles, n, omega=0.0):
    """For each part, the amplitudes of `FIELDS` and `SECTION`, and s, r and z, at its collocation points."""
    matrix, places, solved, spans = _system(parts, circles, n, omega)
    first, answers = np.linalg.solve(matrix[:, :-1], -matrix[:, -1]), []
    for part, p, (found, _), span in zip(parts, places, solved, spans, strict=True):
        start = np.column_stack([first[span].reshape(len(found), -1), np.ones(len(found))])
        named = dict(zip(FIELDS + SECTION, np.einsum("epij,ej->iep", found[:, :, :15], start), strict=True))
        if not part.shear:
            twisting = named["M_stheta"]
            named["Q_theta"] = twisting @ SLOPE.T / p.speed + (2 * p.dr * twisting - n * named["M_theta"]) / p.r
        answers.append({name: a.ravel() for name, a in (named | {"s": p.s, "r": p.r, "z": p.z}).items()})
    return answers


def frequency(parts, circles, n, near):
    """The natural frequency within 0.2% of `near`, where the determinant of the system changes sign."""

    def determinant(f):
        return np.linalg.slogdet(_system(parts, circles, n, 2 * np.pi * f)[0][:, :-1])

    known = {f: determinant(f) for f in (0.998 * near, 1.002 * near)}
    level = known[0.998 * near][1]

    def scaled(f):
        sign, size = known[f] if f in known else determinant(f)
        return sign * np.exp(size - level)

    return brentq(scaled, *known, xtol=1e-7 * near)
