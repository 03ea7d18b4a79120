"""Rates of convergence, rigid motions, locking, and the matrices that scripts see."""

from functools import cache

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.integrate import quad
from support import sanders
from support.compare import assert_close, misfit
from support.models import ARC, CONE, CYLINDER, DENSITY, MERIDIANS, NU, STEEL, E, H, clamp, line, unit_pressure
from support.quiet import coarse_mesh

import ringfem as rf


def cantilever(meridian, loads=(), thickness=H, **keys):
    return rf.Model([meridian.segment(thickness, **keys)], [rf.Clamped(meridian.start)], loads)


@cache
def exact_frequency(name, n):
    meridian = MERIDIANS[name]
    near = rf.modes(cantilever(meridian), n).frequencies[0]
    return sanders.frequency([meridian.part()], [clamp(meridian.start)], n, near)


@coarse_mesh
@pytest.mark.parametrize("name", ["cone", "arc"])
@pytest.mark.parametrize(("element", "count", "rate"), [("hermite", 12, 4), ("cone", 64, 2)])
def test_frequencies_converge_at_the_theoretical_rate(name, element, count, rate):
    models = [cantilever(MERIDIANS[name], element=element, elements=k * count) for k in (1, 2)]
    coarse, fine = (rf.modes(model, 3).frequencies[0] / exact_frequency(name, 3) - 1 for model in models)
    assert np.log2(coarse / fine) == pytest.approx(rate, abs=0.25)
    assert abs(fine) < 2e-4


@coarse_mesh
@pytest.mark.parametrize(("element", "count", "rate"), [("hermite", 16, 4), ("cone", 64, 2)])
def test_displacements_converge_at_the_theoretical_rate(element, count, rate):
    exact = sanders.solve([ARC.part(load=unit_pressure)], [clamp(ARC.start)], 2)
    models = [cantilever(ARC, [rf.Pressure(1, harmonic=2)], element=element, elements=k * count) for k in (1, 2)]
    coarse, fine = (misfit(rf.static(model), exact, 2)["u_z"] for model in models)
    assert np.log2(coarse / fine) == pytest.approx(rate, abs=0.3)


@coarse_mesh
def test_a_higher_degree_converges_faster():
    models = [cantilever(ARC, elements=2, degree=degree) for degree in (3, 5, 7)]
    errors = np.array([rf.modes(model, 3).frequencies[0] / exact_frequency("arc", 3) - 1 for model in models])
    assert (errors[1:] > 0).all() and (errors[1:] < errors[:-1] / 20).all()


@pytest.mark.parametrize("name", MERIDIANS)
def test_the_elements_agree_on_frequencies(name):
    models = (cantilever(MERIDIANS[name], element=element) for element in ("hermite", "cone"))
    hermite, cone = (rf.modes(model, [0, 1, 4], 2).frequencies for model in models)
    assert cone == pytest.approx(hermite, rel=2e-4)
    assert hermite[np.argmin(abs(hermite - exact_frequency(name, 4)))] == pytest.approx(exact_frequency(name, 4), 1e-4)


@pytest.mark.parametrize("name", MERIDIANS)
@pytest.mark.parametrize(("element", "n"), [("hermite", 0), ("hermite", 1), ("hermite", 12), ("thick", 3)])
def test_all_twelve_fields_on_every_meridian(name, element, n):
    meridian = MERIDIANS[name]
    loads = [rf.Pressure(0.1, harmonic=n), rf.RingLoad(meridian.end, f_z=0.03, f_theta=0.02, moment=1e-3, harmonic=n)]
    result = rf.static(cantilever(meridian, loads, element=element))
    part = meridian.part(load=lambda p: (0, 0, 0.1), shear=element == "thick", strips=24 if element == "thick" else 8)
    exact = sanders.solve([part], [clamp(meridian.start), sanders.Circle(meridian.end, (), (0.03, 0.02, 0, 1e-3))], n)
    assert_close(misfit(result, exact, n), 1e-4)


def test_a_spline_through_points_of_an_arc_acts_as_the_arc():
    wall = rf.Segment(rf.Spline([ARC.point(t) for t in np.linspace(0, 1, 41)]), H, STEEL)
    result = rf.static(rf.Model([wall], [rf.Clamped(ARC.start)], [rf.Pressure(1, harmonic=2)]))
    assert_close(misfit(result, sanders.solve([ARC.part(load=unit_pressure)], [clamp(ARC.start)], 2), 2))


def eigenvalues(model, n):
    found = rf.matrices(model, n)
    return linalg.eigh(found.K.toarray(), found.M.toarray(), eigvals_only=True)


@pytest.mark.parametrize("element", ["hermite", "cone", "thick"])
@pytest.mark.parametrize("name", ["cylinder", "cone", "plate"])
@pytest.mark.parametrize(("n", "count"), [(0, 2), (1, 2), (2, 0)])
def test_rigid_motions_and_no_others_cost_no_energy(element, name, n, count):
    values = eigenvalues(rf.Model([MERIDIANS[name].segment(element=element, elements=2)]), n)
    assert np.count_nonzero(np.abs(values) < 1e-13 * values[-1]) == count


def test_tilting_a_curved_meridian_costs_no_energy_in_the_limit():
    coarse, fine = (eigenvalues(rf.Model([ARC.segment(elements=count)]), 1)[:3] for count in (2, 4))
    assert abs(fine[0]) < 1e-9 * fine[2]
    assert fine[1] < coarse[1] / 14
    assert fine[1] < 1e-5 * fine[2]


@pytest.mark.parametrize("n", [0, 1])
def test_a_translation_has_the_whole_mass_and_no_force(n):
    found = rf.matrices(rf.Model([CONE.segment((0.04, 0.08), element="cone", elements=5)]), n)
    motion = np.array([({"u_r": 1, "u_theta": -1} if n else {"u_z": 1}).get(label.name, 0) for label in found.labels])
    mass = DENSITY * 2 * np.pi * np.hypot(1, 1.5) * (3 * 0.04 + 4 * 2.5 * 0.06 + 2 * 0.08) / 6
    assert motion @ found.M_all @ motion == pytest.approx(mass, rel=1e-12)
    assert np.abs(found.K_all @ motion).max() < 1e-12 * abs(found.K_all).max()


@pytest.mark.parametrize(("element", "per_circle", "held"), [("hermite", 6, 4), ("cone", 4, 4)])
def test_unknowns_on_a_circle_and_a_clamp_that_leaves_the_strains_free(element, per_circle, held):
    found = rf.matrices(cantilever(ARC, element=element, elements=5), 2)
    assert sparse.issparse(found.K) and sparse.issparse(found.M)
    assert found.K_all.shape == (6 * per_circle,) * 2
    assert found.K.shape == (6 * per_circle - held,) * 2
    assert abs(found.T.T @ found.K_all @ found.T - found.K).max() < 1e-12 * abs(found.K).max()


def test_the_matrices_give_the_frequency():
    lowest = np.sqrt(eigenvalues(cantilever(ARC), 3)[0]) / (2 * np.pi)
    assert lowest == pytest.approx(exact_frequency("arc", 3), rel=1e-4)


@coarse_mesh
@pytest.mark.parametrize("h", [0.2, 1e-2, 1e-4])
def test_thick_has_no_shear_locking(h):
    """Mindlin's clamped plate: w = p a^4 / (64 D) + p a^2 / (4 k G h)."""
    plate, p = line((1, 0), (0, 0)), h**3
    result = rf.static(cantilever(plate, [rf.Pressure(p)], h, element="thick", elements=2))
    exact = p * 12 * (1 - NU**2) / (64 * E * h**3) + p / (4 * 5 / 6 * STEEL.G * h)
    assert result.at((0, 0)).u_z == pytest.approx(exact, rel=1e-6)


@coarse_mesh
@pytest.mark.parametrize("h", [1e-3, 1e-4])
def test_thick_has_no_membrane_locking(h):
    """Rayleigh's bending of a hemisphere without stretching is the limit of a thin one."""
    dome = rf.Segment(rf.Arc((1, 0), (0, 1), (0, 0)), h, STEEL, element="thick", elements=8)
    found = rf.modes(rf.Model([dome]), 2).frequencies[0]
    energy, inertia = 6 * 7, quad(lambda x: (2 - x) ** 2 / x**2 * ((1 + x) ** 2 + 4 * x - 2 * x * x), 1, 2)[0]
    limit = h * np.sqrt(STEEL.G * energy / (6 * DENSITY * inertia)) / (2 * np.pi)
    assert 1 - 0.6 * h**0.5 < found / limit < 1


@pytest.mark.parametrize("n", [0, 1, 5])
def test_thick_frequencies_with_shear_and_rotary_inertia(n):
    found = rf.modes(cantilever(ARC, thickness=0.3, element="thick"), n, 3).frequencies[-1]
    assert found == pytest.approx(
        sanders.frequency([ARC.part(0.3, shear=True, strips=5)], [clamp(ARC.start)], n, found)
    )


def test_a_thin_element_warns_beyond_one_twentieth():
    load = [rf.Pressure(1)]
    assert not rf.static(cantilever(CYLINDER, load, 0.1)).warnings
    assert not rf.static(cantilever(CYLINDER, load, 0.11, element="thick")).warnings
    with pytest.warns(rf.RingfemWarning, match="h/R.*thick"):
        rf.static(cantilever(CYLINDER, load, 0.11))
    with pytest.warns(rf.RingfemWarning, match="h/R.*thick"):
        rf.modes(cantilever(CYLINDER, load, 0.11), 2)


@pytest.mark.parametrize("slenderness", [1e2, 1e4, 1e6])
def test_the_default_mesh_finds_the_edge_zone_of_any_wall(slenderness):
    h = 2 / slenderness
    result = rf.static(cantilever(CYLINDER, [rf.Pressure(h)], h))
    beta = (3 * (1 - NU**2)) ** 0.25 / np.sqrt(2 * h)
    base = result.at(CYLINDER.start)
    assert (base.M_s, base.Q_s) == pytest.approx((-h / (2 * beta**2), h / beta), rel=1e-4)
    least, greatest = result.extremes("M_s")
    assert (least.s, greatest.s * beta) == pytest.approx((0, np.pi / 2), abs=1e-3)
    assert greatest.value == pytest.approx(-base.M_s * np.exp(-np.pi / 2), rel=1e-4)


def test_a_long_tube_is_a_beam():
    tube = line((1, 0), (1, 1000))
    found = rf.modes(cantilever(tube, thickness=0.01), 1, 2).frequencies
    assert found == pytest.approx(np.array([1.875104, 4.694091]) ** 2 * np.sqrt(E / 2 / DENSITY) / 2e6 / np.pi, 2e-4)
