"""Values from 3-D models of the towers in benchmarks/towers.py; docs/validation-3d.md describes the models."""

import pytest

import ringfem as rf
from benchmarks.towers import CLAMPED, ON_COLUMNS, SLENDER, SUPPORTS, clamped_in_wind, on_columns

# CalculiX 2.20, 48 x 144 S8R shells, by `python benchmarks/wind.py`: z, theta and value of each field's peak.
WIND_PEAKS = {
    "u_r": (4122.73, 0.0, -1.40881),
    "u_theta": (4197.71, 35.0, 0.542951),
    "u_z": (5397.0, 112.5, -0.0711922),
    "N_s": (435.07, 0.528, 3555.96),
    "N_theta": (5395.78, 0.528, -727.789),
    "N_stheta": (3530.19, 35.528, 822.243),
}

# OpenSees 3.7.1, 60 x 288 ASDShellQ4 shells with beams, by `python benchmarks/columns.py --patterns V X vertical`.
# The ten lowest frequencies, by harmonic and order.
FREQUENCIES = {
    "V": {
        (4, 1): 1.1523, (5, 1): 1.3207, (5, 2): 1.5419, (3, 1): 1.5428, (6, 1): 1.5633,
        (3, 2): 1.7361, (2, 1): 1.8314, (7, 1): 1.8338, (4, 2): 1.8375, (6, 2): 1.8484,
    },
    "X": {
        (4, 1): 0.96945, (5, 1): 1.1564, (3, 1): 1.2010, (6, 1): 1.4190, (5, 2): 1.4891,
        (2, 1): 1.5538, (7, 1): 1.7284, (3, 2): 1.7473, (4, 2): 1.8142, (6, 2): 1.8488,
    },
    "vertical": {
        (4, 1): 1.2232, (5, 1): 1.3721, (5, 2): 1.6240, (3, 1): 1.6341, (6, 1): 1.6567,
        (3, 2): 1.7250, (4, 2): 1.8363, (6, 2): 1.8516, (2, 1): 1.9128, (7, 1): 1.9181,
    },
}  # fmt: skip
# The greatest and the least axial force of any column, and u_r of the top on the windward side.
IN_WIND = {
    "V": (1617.0e3, -1460.9e3, -12.095e-3),
    "X": (2023.6e3, -1680.1e3, -8.4963e-3),
    "vertical": (2820.6e3, -2287.1e3, -12.153e-3),
}

# CalculiX 2.20, 60 x 144 solid bricks, by `python benchmarks/buckling.py`: factors on the weight, by harmonic.
BUCKLING = {
    SUPPORTS["vertical"]: {7: 17.108, 8: 17.403, 6: 17.531, 9: 18.647},
    SLENDER: {0: 7.3016, 1: 8.8510, 2: 9.1668, 3: 9.4228},
}


def test_the_clamped_tower_in_wind():
    wind = rf.static(clamped_in_wind(), tolerance=1e-2)["wind"]
    for field, (z, theta, value) in WIND_PEAKS.items():
        assert wind.at((CLAMPED.meridian(z)[0], z), theta)[field] == pytest.approx(value, rel=0.01), field
        assert abs(wind.peak(field).value) == pytest.approx(abs(value), rel=0.01), field


@pytest.mark.parametrize("pattern", SUPPORTS)
def test_the_ten_lowest_frequencies_on_columns(pattern):
    modes = rf.modes(on_columns(SUPPORTS[pattern]), lowest=10)
    found = {(mode.harmonic, mode.order): mode.frequency for mode in modes}
    assert found == pytest.approx(FREQUENCIES[pattern], rel=0.01)


@pytest.mark.parametrize("pattern", SUPPORTS)
def test_column_forces_in_wind(pattern):
    wind = rf.static(on_columns(SUPPORTS[pattern]), "wind", tolerance=1e-2)
    found = wind.columns.N.max(), wind.columns.N.min(), wind.at(ON_COLUMNS.top).u_r
    assert found == pytest.approx(IN_WIND[pattern], rel=0.01)


@pytest.mark.parametrize("support", BUCKLING, ids=["stout", "slender"])
def test_buckling_on_columns(support):
    modes = rf.buckling(on_columns(support), "weight", tolerance=1e-3)
    assert {mode.harmonic: mode.factor for mode in modes[:4]} == pytest.approx(BUCKLING[support], rel=0.02)
