from dataclasses import replace

import numpy as np
import pytest

from elements.errors import AnalysisError, InputError
from elements.material import Material
from ringfem.analytic import ConcentratedLoadWall, Course, SteppedWall, UniformWall, WallEdge, tendon_losses

CONCRETE = Material(3e7, 0.2)
SECTION = {"radius": 10, "thickness": 0.3, "material": CONCRETE}
STRAND = {"area": 6e-4, "stress": 1.3e6, "E": 1.95e8}


@pytest.mark.parametrize("method", [UniformWall, ConcentratedLoadWall])
@pytest.mark.parametrize("gap", [0.5, 4.0])
def test_two_tendons_on_a_long_wall(method, gap):
    wall = method(height=60, **SECTION)
    x, own = wall.beta * gap, 1.95e8 * 6e-4 * wall.beta / (2 * 3e7 * 0.3)
    by_hand = 1.3e6 * own * np.exp(-x) * (np.cos(x) + np.sin(x))
    for spring_back, expected in ((False, by_hand), (True, by_hand / (1 + own))):
        losses = tendon_losses(wall, z=[30 + gap, 30], batch=[2, 1], spring_back=spring_back, **STRAND)
        np.testing.assert_allclose(losses.loss, [0, expected], rtol=1e-9)
    assert (by_hand < 0) == (gap == 4)  # Beyond 2.36 / beta the wall bulges, and the first tendon gains.


def test_close_tendons_lose_the_modular_ratio_times_the_later_concrete_stress():
    z, batch = np.arange(0.05, 16, 0.1), np.arange(160) % 4
    losses = tendon_losses(
        UniformWall(height=16, base="free", **SECTION), z=z, batch=batch, spring_back=False, **STRAND
    )
    concrete = 1.3e6 * 6e-4 / (0.1 * 0.3)
    np.testing.assert_allclose(losses.loss[80:84], 6.5 * concrete * np.array([3, 2, 1, 0]) / 4, rtol=5e-3)
    assert losses.wall.at(8).N_theta == pytest.approx(-losses.stress[80:84].mean() * 6e-4 / 0.1, rel=1e-3)


def test_against_a_staged_wall_with_the_anchored_tendons_as_springs():
    wall = SteppedWall(radius=10, courses=[Course(3, 0.4), Course(4, (0.3, 0.2))], material=CONCRETE, shear=True)
    z, batch = np.array([0.8, 1.5, 2.4, 3.3, 4.5, 6.0]), np.array([3, 1, 2, 1, 3, 2])
    area, stress = np.linspace(9e-3, 3e-3, 6), np.linspace(1.0e6, 1.3e6, 6)
    now, history = np.zeros(6), []
    for number in (1, 2, 3):
        old, new = batch < number, batch == number
        springs = [(at, WallEdge(k_r=1.95e8 * a / 100)) for at, a in zip(z[old], area[old], strict=True)]
        stage = replace(wall, supports=springs).solve(rings=np.column_stack([z, -stress * area / 10])[new])
        now = np.where(new, stress, now + old * 1.95e8 * stage.at(z).u_r / 10)
        history.append(now)
    # A base that has already moved changes nothing.
    for tank in (wall, replace(wall, base=WallEdge(u_r=0.01, rotation=0))):
        losses = tendon_losses(tank, z=z, batch=batch, area=area, stress=stress, E=1.95e8)
        np.testing.assert_allclose(losses.history, history, rtol=1e-10)
        np.testing.assert_allclose(losses.loss, stress - now, atol=1e-4)


def test_bad_input_is_named():
    wall = UniformWall(height=8, **SECTION)
    with pytest.raises(InputError, match="batch must be one number, or 2"):
        tendon_losses(wall, z=[1, 2], batch=[1, 2, 3], **STRAND)
    with pytest.raises(InputError, match="z = 9 lies outside"):
        tendon_losses(wall, z=[1, 9], batch=1, **STRAND)
    with pytest.raises(InputError, match="area must be greater than zero"):
        tendon_losses(wall, z=[1, 2], batch=1, **{**STRAND, "area": [1e-4, 0]})
    with pytest.raises(AnalysisError, match="z = 4 slack"):
        tendon_losses(wall, z=[4, 4.1], batch=[1, 2], **{**STRAND, "stress": [1, 1e6]})
