"""Every example runs, with no warning, and gives what a hand calculation says."""

import math
import runpy
import warnings
from functools import cache
from pathlib import Path

import pytest

import ringfem as rf

EXAMPLES = Path(__file__).parents[1] / "examples"


@cache
def solved(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rf.RingfemWarning)
        return rf.run(rf.load(EXAMPLES / f"{name}.toml"))


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.toml")))
def test_a_model_is_solved_to_its_tolerance_and_in_equilibrium(name):
    results = solved(name)
    # The stepped tank is thick on purpose: its source compares thin theory with shear.
    assert [text for text in results.warnings if "thin-shell theory" not in text] == []
    assert all(case.imbalance < 1e-6 for case in (results.static or {}).values())
    assert results.modes is None or results.modes.errors.max() <= results.model.mesh.tolerance


def test_the_whole_tank_carries_its_water_and_snow():
    static, plan = solved("whole_tank").static, math.pi * 12**2
    assert static["water"].reactions["F_z"] == pytest.approx(plan * 8.5 * 9.81, rel=1e-8)
    assert static["snow"].reactions["F_z"] == pytest.approx(plan, rel=1e-8)
    assert static["snow"].probes["crown"].N_s == pytest.approx(-25.5 / 2, rel=2e-3)


def test_the_vessel_has_the_membrane_forces_of_a_closed_cylinder():
    middle = solved("vessel").static["operation"].at((1000, 4500))
    assert middle.N_theta == pytest.approx(3.0 * 1000, rel=1e-6)
    assert middle.N_s == pytest.approx(3.0 * 1000 / 2, rel=0.015)  # less the weight above


def test_the_tower_on_columns_goes_through_every_analysis():
    results = solved("tower_on_columns")
    weight = 9.81 * results.modes.total_mass
    assert results.static["weight"].reactions["F_z"] == pytest.approx(weight, rel=1e-6)
    assert 0.1 * weight < results.spectrum.base_shear < 0.5 * weight  # no acceleration passes 0.5 g
    assert results.modes[0].frequency < rf.modes(rf.Model(**shell_alone(results.model)), lowest=1)[0].frequency
    assert results.buckling.factor > 1


def shell_alone(model):
    return {"segments": model.segments, "rings": model.rings, "edges": [rf.Clamped(model.segments[0].start)]}


def test_no_edge_is_stiffer_than_a_clamp_or_softer_than_none(capsys):
    runpy.run_path(str(EXAMPLES / "seven_edges.py"))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:15]]
    frequencies = {(row[0], row[1]): float(row[2]) for row in rows}
    assert len(frequencies) == 14
    assert max(frequencies.values()) == frequencies["clamped", "local"] == frequencies["clamped", "global"]
    assert min(frequencies.values()) == frequencies["free", "local"] == frequencies["free", "global"]


def test_scipy_finds_the_tower_in_the_matrices(capsys):
    runpy.run_path(str(EXAMPLES / "own_solver.py"))
    found = [float(line.split()[5]) for line in capsys.readouterr().out.splitlines()]
    assert found == pytest.approx([5.08682, 2.70744, 1.47577, 1.19455, 1.10169, 1.12846, 1.39768], rel=2e-5)
