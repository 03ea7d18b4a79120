"""`lowest` and `below` against brute force, and the inertia count."""

import re

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg
from dynamics.navier import STEEL, Cylinder
from dynamics.structures import wall
from hypothesis import given, settings
from hypothesis import strategies as st
from support.models import tower
from support.quiet import coarse_mesh

import ringfem as rf


def assert_same(found, expected):
    assert found.harmonics.tolist() == [n for _, n in expected]
    assert found.frequencies == pytest.approx([f for f, _ in expected], rel=1e-4)


def listed(model, harmonics, each):
    return [(mode.frequency, mode.harmonic) for mode in rf.modes(model, range(harmonics), each)]


def dips(curve):
    return [n for n in range(2, len(curve) - 1) if curve[n - 1] > curve[n] < curve[n + 1]]


def test_the_tower_has_79_modes_below_5_752():
    found = rf.modes(tower(), below=5.752)
    assert (len(found), sum(mode.multiplicity for mode in found)) == (79, 157)
    assert set(found.harmonics) == set(range(17))
    assert_same(found, [row for row in listed(tower(), 30, 10) if row[0] < 5.752])
    assert_same(rf.modes(tower(), lowest=79), list(zip(found.frequencies, found.harmonics, strict=True)))


def test_the_search_says_where_it_stopped_and_why():
    last = int(re.match(r"searched harmonics 0 to (\d+); .* rules out", rf.modes(tower(), below=5.752).search)[1])
    assert 16 <= last < 32
    assert rf.modes(tower(), [4]).search is None


def test_the_lowest_mode_of_a_short_thin_shell_lies_past_harmonic_40():
    shell = Cylinder(1000, 60, 0.1)
    exact = shell.spectrum(200)
    assert exact[1][1] == 82
    assert_same(rf.modes(shell.model(), lowest=6), exact[:6])
    assert_same(rf.modes(shell.model(), below=340), [row for row in exact if row[0] < 340])


def test_a_curve_that_dips_twice_is_lowest_in_its_second_dip():
    """A long, stout course carries a short, thin one, with a diaphragm between them."""
    parts = [wall((1000, 0), (1000, 1000), 10), wall((1000, 1000), (1000, 1200), 0.3)]
    model = rf.Model(parts, [rf.Clamped((1000, 0)), rf.Diaphragm((1000, 1000)), rf.Diaphragm((1000, 1200))])
    every = listed(model, 70, 2)
    curve = [min(f for f, k in every if k == n) for n in range(70)]
    first, second = dips(curve)
    assert first < 10 < 30 < second and curve[second] < curve[first]
    assert_same(rf.modes(model, lowest=1), every[:1])
    assert_same(rf.modes(model, below=1.01 * curve[first]), [row for row in every if row[0] < 1.01 * curve[first]])


@settings(max_examples=8)
@given(st.floats(0.2, 8), st.floats(100, 1000), st.integers(2, 30))
def test_cylinders_match_the_closed_form(length, slenderness, count):
    shell = Cylinder(1000, 1000 * length, 1000 / slenderness)
    exact = shell.spectrum(80)
    assert_same(rf.modes(shell.model(), lowest=count), exact[:count])
    assert_same(rf.modes(shell.model(), below=(exact[count - 1][0] + exact[count][0]) / 2), exact[:count])


TOP = (1000, 800)
UPRIGHT, BASE = wall((1000, 0), TOP, 3), [rf.Clamped((1000, 0))]
AWKWARD = {
    "heavy rim": rf.Model([UPRIGHT], BASE, masses=[rf.AddedMass(at=TOP, per_length=1e-3)]),
    "eccentric ring": rf.Model([UPRIGHT], BASE, rings=[rf.RingBeam(TOP, STEEL, width=5, depth=80, offset=(20, 40))]),
    "free flange": rf.Model([UPRIGHT, wall(TOP, (1300, 800), 2)], BASE),
    "free band": rf.Model([wall((1000, 0), (1000, 20), 3)]),
    "free cap": rf.Model([rf.Segment(rf.Arc((600, 800), (0, 1000), (0, 0)), 8, STEEL, element="thick")]),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_search_misses_nothing_at_free_edges_rings_and_masses(name):
    assert_same(rf.modes(AWKWARD[name], lowest=14), listed(AWKWARD[name], 36, 4)[:14])


def test_a_search_under_compression_finds_the_lowered_modes():
    shell = Cylinder(1000, 500, 1, pressure=-0.011)
    assert shell.spectrum(60)[1][1] > Cylinder(1000, 500, 1).spectrum(60)[1][1]
    assert_same(rf.modes(shell.model(), lowest=8, prestress="default"), shell.spectrum(60)[:8])


def test_listed_harmonics_confine_the_search():
    shell = Cylinder(1000, 2000, 5)
    exact = [row for row in shell.spectrum(10) if row[1] in (2, 9)]
    assert_same(rf.modes(shell.model(), [9, 2], lowest=7), exact[:7])
    assert_same(rf.modes(shell.model(), [9, 2], below=1.001 * exact[6][0]), exact[:7])


def test_nothing_lies_below_the_lowest_mode():
    assert len(rf.modes(tower(), below=1.1)) == 0
    assert len(rf.modes(tower(), below=1.102)) == 1


def test_an_endless_list_is_refused_at_once():
    with pytest.raises(rf.InputError, match="lower `below`"):
        rf.modes(tower(), below=1e5)


def test_the_count_is_right_in_a_dense_cluster():
    """Near the ring frequency a thin cylinder's axisymmetric modes crowd together."""
    shell = Cylinder(1000, 3000, 0.5)
    exact = shell.frequencies(0, 200)
    assert exact[30] / exact[10] < 1.02
    found = rf.modes(shell.model(), [0], below=(exact[29] + exact[30]) / 2, tolerance=1e-6)
    assert found.frequencies == pytest.approx(exact[:30], rel=1e-6)


def test_equal_modes_are_all_found():
    """Three like bays between clamps have every frequency three times over."""
    parts = [wall((1000, z), (1000, z + 1000), 5, elements=30) for z in (0, 1000, 2000)]
    model = rf.Model(parts, [rf.Clamped((1000, z)) for z in (0, 1000, 2000, 3000)])
    one = rf.modes(rf.Model(parts[:1], model.edges[:2]), [5], 2, tolerance=1e-3).frequencies
    assert rf.modes(model, [5], 6, tolerance=1e-3).frequencies == pytest.approx(np.repeat(one, 3), rel=1e-8)


def test_the_modes_are_those_of_the_exported_matrices():
    model = tower(elements=60)
    matrices = rf.matrices(model, 3)
    squares = scipy.linalg.eigh(matrices.K.toarray(), matrices.M.toarray(), eigvals_only=True)
    exact = np.sqrt(squares) / (2 * np.pi)
    assert rf.modes(model, [3], below=10, tolerance=1e-3).frequencies == pytest.approx(exact[exact < 10], rel=1e-7)


def test_the_inertia_count_catches_a_mode_that_lanczos_skips(monkeypatch):
    real, calls = scipy.sparse.linalg.eigsh, []

    def skipping(operator, count, **keys):
        calls.append(count)
        values, vectors = real(operator, count + 1, **keys)
        return np.delete(values, -2), np.delete(vectors, -2, axis=1)

    monkeypatch.setattr(scipy.sparse.linalg, "eigsh", skipping)
    shell = Cylinder(1000, 3000, 0.5)
    assert rf.modes(shell.model(), [6], 30).frequencies == pytest.approx(shell.frequencies(6)[:30], rel=1e-4)
    assert calls


@coarse_mesh
def test_a_coarse_mesh_says_that_it_lacks_modes():
    with pytest.warns(rf.RingfemWarning, match=r"has 79 modes below 5\.752, and this one only 67"):
        assert len(rf.modes(tower(elements=4), below=5.752)) == 67
