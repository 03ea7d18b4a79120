"""The coefficient tables of the classical wall methods, for any value of their parameters."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from elements import values
from elements.errors import InputError
from elements.material import Material
from elements.values import Array

from . import concentrated_load, long_wall, uniform_wall
from .coefficient_table import CoefficientTable
from .concentrated_load import ConcentratedLoadWall
from .long_wall import Handbook, LongWall, TaperFactors, taper_factors
from .uniform_wall import UniformWall
from .wall import ThinWall, check_length
from .wall_edge import EDGES
from .wall_loads import Loads, numbers

# Pressure at the top, as a fraction of that at the base.
LOADS = {"triangular": 0.0, "rectangular": 1.0}
_MOST_CELLS = 2_000_000
_LENGTHS = (*(np.arange(13, 30) / 5), *(np.arange(12, 31) / 2))
_MEANING = "M_s = Km q H^2 (outer face in tension), N_theta = Kt q R, Q_s = Kq q H; q is the pressure at the base."
_BOOK_NUMBER = {("hinged", "hinged"): 1, ("hinged", "free"): 2, ("clamped", "free"): 3, ("clamped", "hinged"): 4}

AnyWall = TypeVar("AnyWall", bound=ThinWall)


def uniform_wall_table(
    beta_H: Any, *, base: str = "clamped", top: str = "free", load: str | float = "triangular", sections: int = 10
) -> CoefficientTable:
    """Km, Kt and Kq of the exact uniform wall, at the borders of `sections` equal parts.

    `load` is "triangular", "rectangular", or the pressure at the top as a fraction of that at the base.
    """
    q2, load_name = _load(load)
    lengths = _lengths("beta H", beta_H, uniform_wall.SHORTEST)
    z = _sections(sections, 5 * len(lengths))
    values.choice("base", base, EDGES)
    values.choice("top", top, EDGES)
    blocks = []
    for length in lengths:
        wall = _unit_wall(UniformWall, length, base=base, top=top)
        at = wall.solve(pressure=[[0, 1], [1, q2]]).at(z)
        blocks.append(_block(length, z, at.M_s, at.N_theta / wall.radius, at.Q_s))
    title = f"Exact uniform wall: {base} base, {top} top, {load_name}"
    return CoefficientTable(title, (_MEANING,), ("beta H", "z/H", "Km", "Kt", "Kq"), np.vstack(blocks))


def concentrated_load_table(
    beta_H: Any, field: str, *, base: str = "clamped", top: str = "free", strips: int = 10, sections: int = 10
) -> CoefficientTable:
    """One of Zhang and Zhang's eight tables: `field` is "M_s" or "N_theta", under a ring load P on each strip in turn.

    Rows are sections and columns are the places of the load. M_s = K P H and N_theta = K P R / H.
    """
    moment = values.choice("field", field, ("M_s", "N_theta")) == "M_s"
    lengths = _lengths("beta H", beta_H, concentrated_load.SHORTEST)
    count = values.whole("strips", strips, 1, 1000)
    z, places = _sections(sections, count * len(lengths)), (np.arange(count) + 0.5) / count
    blocks, errors = [], []
    for length in lengths:
        wall = _unit_wall(ConcentratedLoadWall, length, base=base, top=top, strips=1)
        cases = [Loads.read(1.0, rings=[[place, 1]]) for place in places]
        method, exact = (
            np.array([getattr(solve(wall, case).at(z), field) for case in cases]) / (1 if moment else wall.radius)
            for solve in (ConcentratedLoadWall._solve, UniformWall._solve)
        )
        blocks.append(_block(length, z, *method))
        errors.append(_gap(method, exact))
    notes = (
        f"{'M_s = K P H (outer face in tension)' if moment else 'N_theta = K P R / H'} for an outward ring load P per "
        "unit length; each column is headed by the load's z/H.",
        _distance("beta H", lengths, errors),
    )
    title = f"Concentrated-load method, K{_BOOK_NUMBER[base, top]}{'M' if moment else 'T'}: {base} base, {top} top"
    return CoefficientTable(title, notes, ("beta H", "z/H", *(f"{x:.6g}" for x in places)), np.vstack(blocks))


def long_wall_table(
    H_over_S: Any = None,
    *,
    H2_over_Dt: Any = None,
    nu: float | None = None,
    base: str = "clamped",
    load: str | float = "triangular",
    m: float = 1.0,
    thickness_ratio: float = 1.0,
    sections: int | None = None,
) -> CoefficientTable:
    """The handbook's tables 1 to 5, and their like for a taper (`thickness_ratio` = h2 / h1) or a sliding base.

    Walls are given by H / S, or by H^2 / (D t) with the diameter D, the base thickness t and `nu` (0 if left out).
    Rows stand at every half S as in the handbook, or at the borders of `sections` equal parts.
    """
    if H2_over_Dt is None and nu is not None:
        raise InputError("nu only turns H^2/(D t) into H/S; leave it out, or give the walls by H^2/(D t)")
    q2, load_name = _load(load)
    m = long_wall.check_base(base, m)
    ratio = long_wall.check_taper(values.number("thickness_ratio", thickness_ratio))
    lengths, shapes = _both_measures(H_over_S, H2_over_Dt, nu or 0.0)
    _lengths("H/S", lengths, long_wall.SHORTEST)
    blocks, errors = [], []
    for length, shape in zip(lengths, shapes, strict=True):
        x = (
            np.arange(int(2 * length + 1e-9) + 1) / 2
            if sections is None
            else _sections(sections, 7 * len(lengths)) * length
        )
        hoop, _, M, Q = Handbook(length, ratio, base == "clamped", m, 1.0, q2).fields(x)
        block = _block(length, x, x / length, M / length**2, hoop, Q / length)
        blocks.append(block if H2_over_Dt is None else _block(shape, *block.T))
        wall = _unit_wall(LongWall, length, ratio, base=base, m=m)
        exact = wall._exact(Loads.read(1.0, [[0, 1], [1, q2]])).at(x / length)
        pairs = ((M, exact.M_s * length**2), (hoop, exact.N_theta / wall.radius), (Q, exact.Q_s * length))
        errors.append(max(_gap(*pair) for pair in pairs))
    title = f"Long wall: {base} base{f' with m = {m:g}' if m != 1 else ''}, free top, {load_name}"
    title += f", h2/h1 = {ratio:g}" if ratio != 1 else ""
    title += "" if H2_over_Dt is None else f", nu = {nu or 0:g}"
    columns = ("H^2/(Dt)", "H/S", "z/S", "z/H", "Km", "Kt", "Kq")[H2_over_Dt is None :]
    return CoefficientTable(title, (_MEANING, _distance("H/S", lengths, errors)), columns, np.vstack(blocks))


def taper_table(H_over_S: Any = None, thickness_ratio: Any = None) -> CoefficientTable:
    """The handbook's tables 6 to 12 side by side, one row for each H / S and h2 / h1. See `TaperFactors`."""
    lengths = _list("H/S", _LENGTHS if H_over_S is None else H_over_S)
    ratios = _list("thickness_ratio", np.arange(3, 11) / 10 if thickness_ratio is None else thickness_ratio)
    length, ratio = (grid.ravel() for grid in np.meshgrid(lengths, ratios, indexing="ij"))
    notes = (
        "Clamped base: its moment is psi times that of a uniform wall as thick as it; M_s = Km q H^2 at z = 1.5 S;",
        "N_theta = p R - q R exp(-x) (cos x + K sin x) with x = z/S, the pressure p at z and q at the base.",
        "Hinged base: moments are a_over_b times those of the uniform wall.",
        "The factors are of first order in the taper; LongWall states their accuracy for a given wall.",
    )
    rows = np.column_stack([length, ratio, *taper_factors(length, ratio)])
    return CoefficientTable("Taper factors of long walls", notes, ("H/S", "h2/h1", *TaperFactors._fields), rows)


def decay_table(x: Any = None) -> CoefficientTable:
    """The four functions of a beam on an elastic foundation, at x = beta z = z / S."""
    x = _list("x", np.arange(71) / 10 if x is None else x)
    values.not_negative("x", x.min())
    cos, sin = np.exp(-x) * np.cos(x), np.exp(-x) * np.sin(x)
    notes = ("Each is times exp(-x). In order they are the handbook's eta 1, 2, 3, 4 and Zhang's eta 4, 2, 1, 3.",)
    rows = np.column_stack([x, cos, sin, cos + sin, cos - sin])
    return CoefficientTable("Decay functions", notes, ("x", "cos", "sin", "cos+sin", "cos-sin"), rows)


def shape_factor_table(H_over_S: Any = None, *, H2_over_Dt: Any = None, nu: float = 0.0) -> CoefficientTable:
    """H / S beside H^2 / (D t), from either."""
    rows = np.column_stack(_both_measures(H_over_S, H2_over_Dt, nu))
    notes = ("(H/S)^2 = 2 sqrt(3 (1 - nu^2)) H^2/(D t), with the diameter D and the thickness t.",)
    return CoefficientTable(f"Shape factors, nu = {nu:g}", notes, ("H/S", "H^2/(Dt)"), rows)


def _both_measures(H_over_S: Any, H2_over_Dt: Any, nu: float) -> tuple[Array, Array]:
    factor = 2 * np.sqrt(3 * (1 - Material(1.0, nu).nu ** 2))
    if H2_over_Dt is None:
        lengths = _lengths("H/S", _LENGTHS if H_over_S is None else H_over_S, 0)
        return lengths, lengths**2 / factor
    if H_over_S is not None:
        raise InputError("give the walls by H/S or by H^2/(D t), not by both")
    shapes = _list("H^2/(D t)", H2_over_Dt)
    values.positive("H^2/(D t)", shapes.min())
    return np.sqrt(factor * shapes), shapes


def _list(name: str, value: Any) -> Array:
    array = np.atleast_1d(numbers(name, value))
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} must be a number or a list of them, not {values.shown(value)}")
    return array


def _lengths(symbol: str, value: Any, shortest: float) -> Array:
    return np.array([check_length(symbol, values.positive(symbol, x), shortest) for x in _list(symbol, value)])


def _load(load: Any) -> tuple[float, str]:
    if isinstance(load, str):
        return LOADS[values.choice("load", load, LOADS)], f"{load} load"
    q2 = values.number("load", load)
    return q2, f"trapezoidal load with {q2:g} q at the top"


def _sections(sections: Any, cells_in_each: int) -> Array:
    count = values.whole("sections", sections, 1, _MOST_CELLS // cells_in_each)
    return np.arange(count + 1) / count


def _unit_wall(kind: Callable[..., AnyWall], beta_H: float, ratio: float = 1.0, **options: Any) -> AnyWall:
    """A wall of height 1, with nu = 0 and R = 100 h, whose beta is `beta_H`."""
    h = 3**0.25 / (10 * beta_H)
    thickness = h if ratio == 1 else (h, ratio * h)
    return kind(radius=100 * h, height=1.0, thickness=thickness, material=Material(1.0, 0.0), **options)


def _block(parameter: float, *columns: Array) -> Array:
    return np.column_stack([np.full(len(columns[0]), parameter), *columns])


def _gap(ours: Array, exact: Array) -> float:
    """As a fraction of the largest entry of either, since few sections may all fall on zeros of the exact wall."""
    return float(np.abs(ours - exact).max() / max(np.abs([ours, exact]).max(), 1e-6))


def _distance(symbol: str, lengths: Array, errors: list[float]) -> str:
    worst = int(np.argmax(errors))
    return (
        f"These entries differ from the exact wall by up to {max(errors[worst], 1e-4):.2%} of the largest of their "
        f"kind (at {symbol} = {lengths[worst]:.4g})."
    )
