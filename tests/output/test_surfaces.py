"""The revolved surface, read back and compared with closed forms and with the result's own values."""

import meshio
import numpy as np
import pytest
from output.solved import CONCRETE, WALL, on_columns, silo

import ringfem as rf
from ringfem.output.revolved import divisions_for


def read_back(result, path, **keys):
    rf.write_surface(result, path, **keys)
    return meshio.read(path, "gmsh" if path.suffix == ".msh" else None)


def areas(mesh):
    """The vector area and the middle of each cell."""
    corners = [mesh.points[block.data] for block in mesh.cells]
    vectors = [np.cross(own, np.roll(own, -1, axis=1)).sum(axis=1) / 2 for own in corners]
    return np.concatenate(vectors), np.concatenate([own.mean(axis=1) for own in corners])


@pytest.fixture(scope="module")
def sphere():
    """Of radius 5, under an inner pressure of 10."""
    halves = [rf.Arc((0, -5), (5, 0), center=(0, 0)), rf.Arc((5, 0), (0, 5), center=(0, 0))]
    return rf.static(rf.Model([rf.Segment(half, 0.1, CONCRETE) for half in halves], loads=[rf.Pressure(10)]))


@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".msh"])
def test_a_sphere_swells_along_its_radius(sphere, tmp_path, suffix, capsys):
    mesh = read_back(sphere, tmp_path / f"sphere{suffix}", divisions=12)
    strain = 10 * 5 / (2 * 0.1) * (1 - 0.2) / 3e7
    np.testing.assert_allclose(np.linalg.norm(mesh.points, axis=1), 5, rtol=1e-12)
    np.testing.assert_allclose(mesh.point_data["displacement"], strain * mesh.points, rtol=0, atol=5e-4 * strain)
    np.testing.assert_allclose(mesh.point_data["N_theta"], 25, rtol=1e-4)
    np.testing.assert_allclose(mesh.point_data["thickness"], 0.1)
    tags = np.concatenate(mesh.cell_data["gmsh:physical" if suffix == ".msh" else "segment"]).ravel()
    assert (tags == np.where(areas(mesh)[1][:, 2] < 0, 1, 2)).all()
    assert not capsys.readouterr().out


def test_the_cells_close_the_surface_and_face_along_the_normal(sphere, tmp_path):
    vectors, middles = areas(read_back(sphere, tmp_path / "sphere.vtu"))
    outward = (vectors * middles).sum(axis=1)
    assert outward.min() > 0 and np.abs(vectors.sum(axis=0)).max() < 1e-10
    assert outward.sum() / 3 == pytest.approx(4 / 3 * np.pi * 5**3, rel=5e-3)


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".off", ".ply"])
def test_formats_that_hold_only_the_shape(sphere, tmp_path, suffix):
    with pytest.warns(rf.RingfemWarning, match="no results"):
        vectors, middles = areas(read_back(sphere, tmp_path / f"sphere{suffix}", divisions=36))
    assert (vectors * middles).sum() / 3 == pytest.approx(4 / 3 * np.pi * 5**3, rel=0.01)


def test_a_shift_of_the_ground_is_one_vector_everywhere_pole_included(tmp_path):
    dome = rf.Segment(rf.Arc((5, 0), (0, 5), center=(0, 0)), 0.1, CONCRETE)
    shift = rf.Settlement((5, 0), u_r=0.01, u_theta=-0.01, harmonic=1, theta=30)
    mesh = read_back(rf.static(rf.Model([dome], [rf.Clamped((5, 0))], [shift])), tmp_path / "shift.vtu")
    assert np.abs(mesh.point_data["displacement"] - [0.01 * 3**0.5 / 2, 0.005, 0]).max() < 1e-7
    assert mesh.points[:, 2].max() == pytest.approx(5)


def test_a_twisting_mode_is_a_quarter_sine_round_the_axis(tmp_path):
    modes = rf.modes(rf.Model([WALL], [rf.Clamped((5, 0))]), [0, 3], 12, tolerance=1e-3)
    modes = [modes.mode(3), next(mode for mode in modes if mode.twisting)]
    mesh = read_back(modes, tmp_path / "modes.vtu")
    names = [f"mode_{i}_harmonic_{mode.harmonic}_order_{mode.order}" for i, mode in enumerate(modes, 1)]
    assert list(mesh.point_data) == ["thickness", *names]
    x, y, z = mesh.points.T
    amplitude = (2 / (2.5 * 0.2 * 2 * np.pi * 5 * 4)) ** 0.5
    expected = amplitude * np.sin(np.pi * z / 8)[:, None] * np.column_stack([-y, x, 0 * z]) / 5
    np.testing.assert_allclose(mesh.point_data[names[1]], expected, rtol=0, atol=1e-4 * amplitude)
    top, waves = z == z.max(), mesh.point_data[names[0]]
    assert waves[top, 2] == pytest.approx(modes[0].at((5, 4)).u_z * np.cos(3 * np.arctan2(y, x)[top]), abs=1e-12)


@pytest.mark.parametrize("which", ["case", "envelope", "spectrum", "buckling"])
def test_every_field_is_the_value_at_its_point(tmp_path, which):
    static = silo().static
    result = {
        "case": static["storm"],
        "envelope": static.envelopes["worst"].max,
        "spectrum": silo().spectrum,
        "buckling": silo().buckling[0],
    }[which]
    mesh = read_back(result, tmp_path / "silo.vtu", divisions=12)
    assert ("displacement" in mesh.point_data) == (which in ("case", "buckling"))
    for cell, tag in zip(mesh.cells[0].data[::53], mesh.cell_data["segment"][0][::53], strict=True):
        x, y, z = mesh.points[cell[0]]
        there = result.at((np.hypot(x, y), z), np.degrees(np.arctan2(y, x)), ["wall", "roof"][tag - 1], side="after")
        for name, value in there.items():
            field = mesh.point_data[name]
            assert field[cell[0]] == pytest.approx(value, abs=1e-6 * np.abs(field).max())


def test_both_sides_of_a_ring_load_are_kept(tmp_path):
    case = rf.static(rf.Model([WALL], [rf.Clamped((5, 0))], [rf.RingLoad((5, 1), f_z=-3)]))
    mesh = read_back(case, tmp_path / "step.vtu")
    vectors, middles = areas(mesh)
    assert np.linalg.norm(vectors, axis=1).min() > 1e-4
    assert np.abs(mesh.point_data["N_s"][mesh.cells[0].data] + 3 * (middles[:, 2:] < 1)).max() < 1e-6


def test_the_divisions_suit_the_waves_and_the_columns():
    assert divisions_for([silo().static["weight"]]) == 72
    assert divisions_for(rf.modes(rf.Model([WALL], [rf.Clamped((5, 0))]), [7], tolerance=0.01)) == 84
    assert {divisions_for([case]) % (2 * 8) for case in on_columns().static.values()} == {0}


def test_what_cannot_be_written(sphere, tmp_path):
    for result, name, keys, message in (
        (sphere, "a.xyz", {}, "cannot tell the format"),
        (sphere, "a.vtu", {"divisions": 2}, "divisions"),
        (sphere, "a.vtu", {"divisions": 10**6}, "fewer divisions"),
        (silo().static, "a.vtu", {}, "choose a load case"),
        (silo(), "a.vtu", {}, "expected a load case"),
    ):
        with pytest.raises(rf.InputError, match=message):
            rf.write_surface(result, tmp_path / name, **keys)
    assert not list(tmp_path.iterdir())
    with pytest.warns(rf.RingfemWarning, match="cannot show harmonic 2"):
        rf.write_surface(silo().modes.mode(2), tmp_path / "a.vtu", divisions=4)
