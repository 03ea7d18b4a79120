"""Participation factors and effective masses."""

import numpy as np
import pytest
from dynamics import cantilever
from dynamics.navier import DENSITY, STEEL
from dynamics.structures import LINE_MASS, L, R, sphere, tube, wall
from support.quiet import coarse_mesh

import ringfem as rf

DIRECTIONS = ("horizontal", "vertical", "rocking", "torsion")


def test_a_slender_tube_is_a_cantilever():
    found, (_, mass, lever, _) = rf.modes(tube(), [1], 3), cantilever.bending(3)
    assert round(100 * found[0].effective_mass.horizontal, 1) == 61.3
    assert [mode.effective_mass.horizontal for mode in found] == pytest.approx(mass, rel=5e-3)
    assert [mode.effective_mass.rocking for mode in found] == pytest.approx(3 * mass * lever**2, abs=2e-4)
    assert found.running_mass.horizontal == pytest.approx(np.cumsum(mass), rel=2e-3)
    assert found.total_mass == pytest.approx(LINE_MASS * L, rel=1e-12)


def test_participation_times_shape_is_that_of_the_beam():
    found, (_, mass, lever, tip) = rf.modes(tube(), [1], 2), cantilever.bending(2)
    factors = np.array([[mode.participation.horizontal, mode.participation.rocking] for mode in found])
    assert factors[:, 0] ** 2 == pytest.approx(mass * LINE_MASS * L, rel=2e-3)
    assert factors[:, 1] / factors[:, 0] == pytest.approx(lever * L, rel=2e-3)
    assert factors[:, 0] * [mode.at((R, L)).u_r for mode in found] == pytest.approx(tip, rel=2e-3)


def test_a_slender_tube_is_a_bar_and_a_shaft():
    found, (_, mass) = rf.modes(tube(), [0], 4), cantilever.stretching(2)
    for twisting, own, other in ((True, "torsion", "vertical"), (False, "vertical", "torsion")):
        shares = [mode.effective_mass for mode in found if mode.twisting == twisting]
        assert [share[own] for share in shares] == pytest.approx(mass, rel=1e-3)
        assert [share[other] + share.horizontal + share.rocking for share in shares] == pytest.approx([0, 0], abs=1e-12)


def test_higher_harmonics_carry_no_mass():
    assert {share for mode in rf.modes(tube(), [2, 3], 2) for share in mode.effective_mass.values()} == {0}


@coarse_mesh
@pytest.mark.filterwarnings("ignore:.*(modes asked for exist|too few unknowns)")
@pytest.mark.parametrize("element", ["hermite", "cone", "thick"])
def test_effective_masses_sum_to_the_total(element):
    """On springs no mass is held, so all the modes of a mesh hold all of it."""
    foot, top = (1000, 100), (700, 500)
    model = rf.Model(
        [wall(foot, top, (12, 8), element=element, elements=2), wall(top, (0, 500), 6, element=element, elements=1)],
        [rf.Elastic(foot, k_r=500, k_theta=300, k_z=900)],
        rings=[rf.RingBeam(top, STEEL, width=30, depth=50, offset=(10, 20))],
        masses=[rf.AddedMass(at=top, per_length=1e-5), rf.AddedMass(per_area=2e-8, segments="segment 2")],
    )
    found = rf.modes(model, [0, 1], 100, tolerance=0.1)
    cone = 2 * np.pi * 500 * (2 * 1000 * 12 + 1000 * 8 + 700 * 12 + 2 * 700 * 8) / 6
    steel = cone + np.pi * 700**2 * 6 + 2 * np.pi * 710 * 1500
    assert found.total_mass == pytest.approx(DENSITY * steel + 2 * np.pi * 700e-5 + np.pi * 700**2 * 2e-8, rel=1e-10)
    assert [found.running_mass[key][-1] for key in DIRECTIONS] == pytest.approx([1] * 4, abs=1e-8)


def test_on_a_clamped_base_the_sum_rises_toward_the_total():
    sums = rf.modes(tube(), [1], 40, tolerance=1e-2).running_mass.horizontal
    assert (np.diff(sums) >= 0).all() and 0.985 < sums[-1] < 1


def test_a_free_body_has_all_its_mass_in_its_rigid_modes():
    found = rf.modes(sphere(5), [0, 1], 4)
    assert [found.running_mass[key][[3, -1]] for key in DIRECTIONS] == pytest.approx(np.ones((4, 2)), abs=1e-9)
