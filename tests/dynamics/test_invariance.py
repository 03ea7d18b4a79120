"""Units, the level of the origin and the drawing direction change no frequency, factor or response."""

from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support.quiet import drawn_backwards

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("ignore:.*less than the mass times")


@cache
def answers(metre=1.0, newton=1.0, lift=0.0, backward=(False, False), pattern=None):
    """A domed silo under weight and vacuum. `metre` and `newton` are in the model's units; the answers are in SI."""

    def point(r, z):
        return r * metre, (z + lift) * metre

    concrete = rf.Material(E=3e10 * newton / metre**2, nu=0.2, density=2500 * newton / metre**4)
    base, eaves, crown = point(6, 3), point(5, 15), point(0, 17)
    one, two = (-1 if back else 1 for back in backward)
    wall = rf.Segment(rf.Line(*[base, eaves][::one]), (0.12 * metre, 0.08 * metre)[::one], concrete, name="wall")
    dome = rf.Segment(rf.Arc(*[eaves, crown][::two], point(0, 9.75)), 0.1 * metre, concrete, name="dome")
    vacuum = -2e4 * newton / metre**2
    loads = [rf.Pressure(vacuum * sign, segments=name) for sign, name in ((one, "wall"), (two, "dome"))]
    keys = {"rings": [rf.RingBeam(base, concrete, width=0.4 * metre, depth=0.6 * metre, offset=(0, -0.3 * metre))]}
    if pattern:
        springs = {"footing": "elastic", "k_z": 1e9 * newton / metre, "k_rotation_theta": 1e8 * newton * metre}
        sizes = {"ground": point(6.5, 0), "count": 24, "width": 0.3 * metre, "depth": 0.4 * metre}
        keys["columns"] = [rf.Columns(base, concrete, pattern=pattern, **sizes, **springs)]
    else:
        keys["edges"] = [rf.Hinged(base, k_rotation=1e7 * newton)]
    model = rf.Model([wall, dome], loads=[rf.Gravity(9.81 * metre), *loads], mesh=rf.Mesh(1e-3), **keys)
    modes, table = rf.modes(model, [0, 1, 4], prestress="default"), [[0, 2], [0.1, 5], [2, 1]]
    shaken = rf.spectrum(model, horizontal=table, vertical=table, scale=metre, modes=3)
    middle = shaken.at(point(5.5, 9), 30)
    return np.array(
        [
            *modes.frequencies,
            modes.mode(1).effective_mass.horizontal,
            modes.mode(1).effective_mass.rocking,
            rf.buckling(model, harmonics=[6]).factor,
            shaken.base_shear / newton,
            shaken.vertical_force / newton,
            shaken.overturning_moment / (newton * metre),
            middle.u_r / metre,
            middle.N_s * metre / newton,
            shaken.columns.M_theta.max() / (newton * metre) if pattern else 0,
        ]
    )


powers = st.floats(-3, 3).map(lambda power: 10**power)


@drawn_backwards
@settings(max_examples=3)
@given(powers, powers, st.floats(-50, 500), st.tuples(st.booleans(), st.booleans()), st.sampled_from([None, "V"]))
@example(1e3, 1.0, 0.0, (True, False), "V")
@example(1e-3, 1e3, 100.0, (True, True), None)
def test_units_level_and_direction_change_nothing(metre, newton, lift, backward, pattern):
    assert answers(metre, newton, lift, backward, pattern) == pytest.approx(answers(pattern=pattern), rel=1e-4)
