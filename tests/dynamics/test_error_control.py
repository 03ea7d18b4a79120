"""Error estimates, the degree of the rings, and very fine meshes."""

import math
import warnings

import numpy as np
import pytest
from dynamics.navier import NU, STEEL, Cylinder, E
from dynamics.structures import tube, wall
from support.models import tower
from support.quiet import coarse_mesh

import ringfem as rf
from benchmarks import error_study

SHELL = Cylinder(1000, 2000, 5)


# One of each form, and two whose errors gather at the tip of a cone.
@pytest.mark.parametrize("seed", [*range(10, 20), 437, 527, 1102])
def test_a_sample_of_the_error_study(seed):
    readings = error_study.study(error_study.random_trial(seed))
    assert len(readings) >= 14 and any(reading.is_measurable for reading in readings)
    assert not [reading for reading in readings if reading.is_violation or reading.is_silent_miss]


def test_the_study_covers_the_stated_range():
    trials = [error_study.random_trial(seed) for seed in range(200)]
    slenderness = [1000 / trial.model.segments[0].thickness_at(0.0) for trial in trials]
    assert min(slenderness) < 12 and max(slenderness) > 9000
    assert max(trial.harmonic for trial in trials) > 95
    assert len({(edge.type, edge.frame) for trial in trials for edge in trial.model.edges}) == 16


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6, 1e-8])
def test_frequencies_meet_the_tolerance_and_their_estimates(tolerance):
    found = rf.modes(SHELL.model(), [1, 7, 70], 8, tolerance=tolerance)
    exact = [SHELL.frequencies(mode.harmonic)[mode.order - 1] for mode in found]
    assert found.errors.max() <= tolerance
    assert (np.abs(found.frequencies / exact - 1) <= found.errors + 1e-11).all()


def clamped(**keys):
    """A long wall under unit pressure, and its exact base moment, p / (2 beta^2)."""
    model = rf.Model([wall((1000, 0), (1000, 2000), 10, **keys)], [rf.Clamped((1000, 0))], [rf.Pressure(1)])
    return model, 1000 * 10 / (2 * math.sqrt(3 * (1 - NU**2)))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4, 1e-6, 1e-8])
def test_peaks_meet_the_tolerance_and_their_estimates(tolerance):
    model, moment = clamped()
    found = rf.static(model, tolerance=tolerance)
    for field, exact in (("M_s", -moment), ("u_r", 1e6 / (E * 10) * (1 + math.exp(-math.pi)))):
        assert abs(found.peak(field).value / exact - 1) - 1e-11 <= found.peak(field).error <= tolerance


def test_the_models_own_tolerance_drives_the_mesh():
    loose, tight = (rf.modes(tower().replace(mesh=rf.Mesh(tolerance)), [4])[0] for tolerance in (1e-2, 1e-8))
    assert tight.error < 1e-8 < loose.error and tight.elements > loose.elements


@pytest.mark.parametrize("degree", [3, 4, 5, 6])
def test_frequencies_converge_at_twice_the_degree_less_two(degree):
    shell = Cylinder(1000, 200, 2)
    found = [rf.modes(shell.model(elements=k, degree=degree), [2], 4, tolerance=0.1)[3].frequency for k in (6, 12)]
    errors = np.array(found) / shell.frequencies(2)[3] - 1
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2 * degree - 2, abs=0.2)


@coarse_mesh
def test_each_degree_is_better_than_the_last():
    exact = SHELL.frequencies(5)[2]
    found = [rf.modes(SHELL.model(elements=2, degree=p), [5], 3)[2] for p in range(3, 12)]
    errors = np.array([mode.frequency / exact - 1 for mode in found])
    assert (np.diff(errors) < 0).all() and errors[-1] < 1e-9
    assert {mode.elements for mode in found} == {2}


def test_with_a_degree_alone_the_program_chooses_the_count():
    low, high = (rf.modes(SHELL.model(degree=p), [5], 3, tolerance=1e-6) for p in (3, 9))
    assert low[0].elements > 2 * high[0].elements
    for found in (low, high):
        assert found.frequencies == pytest.approx(SHELL.frequencies(5)[:3], rel=1e-6)


def test_a_fixed_mesh_that_misses_the_tolerance_warns_and_states_its_true_error():
    with pytest.warns(rf.RingfemWarning, match=r"miss the tolerance.*harmonic 5.*use more elements") as caught:
        found = rf.modes(SHELL.model(elements=2), [5], 2)
    assert found.warnings == (str(caught[0].message),)
    assert found.errors == pytest.approx(found.frequencies / SHELL.frequencies(5)[:2] - 1, rel=0.1)
    model, moment = clamped(elements=6)
    with pytest.warns(rf.RingfemWarning, match="misses the tolerance"):
        peak = rf.static(model).peak("M_s")
    assert 1e-2 < abs(moment / peak.value + 1) <= 2 * peak.error


def test_a_fixed_mesh_that_meets_the_tolerance_is_quiet():
    assert rf.modes(SHELL.model(elements=20), [5], 2).warnings == ()


def test_5000_elements_hold_their_digits():
    exact = rf.modes(tower(), [4], tolerance=1e-8)[0].frequency
    assert exact == pytest.approx(1.10169, abs=5e-6)
    (mode,) = rf.modes(tower(elements=5000), [4], tolerance=1e-5)
    assert mode.elements == 5000 and mode.frequency == pytest.approx(exact, rel=1e-7)
    model, moment = clamped(elements=5000)
    assert rf.static(model, tolerance=1e-5).at((1000, 0)).M_s == pytest.approx(-moment, rel=1e-5)


def test_a_far_finer_mesh_is_right_or_says_that_it_is_not():
    """Each element is a twentieth of the thickness long, and the lowest mode is nearly free of strain."""
    base = tube([rf.Pressure(1, harmonic=2)], 1000)
    fine = base.replace(segments=[wall((100, 0), (100, 1000), 2, elements=10_000)])
    exact = rf.static(base, tolerance=1e-8).at((100, 1000)).u_r
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = rf.static(fine)
    error = abs(found.at((100, 1000)).u_r / exact - 1)
    assert error <= 2 * found.errors.u_r and (error < 1e-4 or caught)


def test_a_mesh_beyond_the_limit_is_refused():
    with pytest.raises(rf.InputError, match=r"elements.*20,?000"):
        tower(elements=50_000)


@pytest.mark.parametrize("tolerance", [1e-13, 0.5, 0, float("nan")])
def test_a_tolerance_out_of_range_is_refused(tolerance):
    with pytest.raises(rf.InputError, match="tolerance"):
        rf.modes(tower(), [4], tolerance=tolerance)


def test_a_thin_free_dome_of_thick_rings_keeps_its_modes():
    """Its eigenvalues span seven powers of ten."""
    shape = rf.Arc((1000, 0), (0, 1000), (0, 0))
    thin, thick = (
        rf.modes(rf.Model([rf.Segment(shape, 0.27, STEEL, element=e)]), [2], 4) for e in ("hermite", "thick")
    )
    assert thick.frequencies == pytest.approx(thin.frequencies, rel=1e-3)
