"""What the plots draw is what the results hold, sign and all."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")

CONCRETE = rf.Material(E=3e7, nu=0.2, density=2.5)


def segment(start, end, thickness=0.2, name=None):
    return rf.Segment(rf.Line(start, end), thickness=thickness, material=CONCRETE, name=name)


def parts(figure, gid, panel=0):
    return [artist for artist in figure.axes[panel].get_children() if artist.get_gid() == gid]


def caption(figure, panel=0):
    return parts(figure, "caption", panel)[0].get_text().replace("−", "-")


@pytest.fixture(scope="module")
def tank():
    """Its upper wall is drawn backwards, and its wind has no mirror line."""
    walls = [segment((10, 0), (10, 3), 0.4, "lower"), segment((10, 8), (10, 3), 0.3, "upper")]
    wind = rf.Pressure(4.0, cos=[0, 1, 0.5], sin=[0, 0, 0.8], case="wind", segments=["lower"])
    loads = [rf.Hydrostatic(8, 10, face="inner"), wind]
    envelopes = [rf.Envelope("both", ["default", "wind"])]
    return rf.static(rf.Model(walls, [rf.Clamped((10, 0), name="base")], loads, envelopes=envelopes))


@pytest.fixture(scope="module")
def tower():
    table = [[0, 2.0], [0.1, 5.0], [0.5, 5.0], [3, 1.0]]
    model = rf.Model(
        [segment((6, 4), (6, 24))],
        loads=[rf.Gravity(9.81), rf.Acceleration(2.0, theta=30.0, case="sway")],
        rings=[rf.RingBeam((6, 24), CONCRETE, width=0.5, depth=0.3)],
        columns=[rf.Columns((6, 4), CONCRETE, ground=(6.5, 0), count=12, pattern="V", diameter=0.4)],
        static=True,
        modes=rf.Modes(harmonics=[0, 1, 2, 3, 5], per_harmonic=2),
        buckling=rf.Buckling(case="default", harmonics=[2, 3, 4]),
        spectrum=rf.Spectrum(horizontal=table, scale=1.5, modes=3),
    )
    return rf.run(model, tolerance=1e-2)


@pytest.mark.parametrize("case, field, theta", [("default", "M_s", None), ("wind", "N_stheta", 50.0)])
def test_diagram_is_the_field_along_the_meridian(tank, case, field, theta):
    lower, upper = parts(rf.plot.forces(tank, field, case=case, theta=theta), field)
    for name, line, s in (("lower", lower, lower.get_ydata()), ("upper", upper, 8 - upper.get_ydata())):
        expected = tank[case].along(name, theta or 0.0, s=s)[field]
        assert line.get_xdata() == pytest.approx(expected, abs=1e-6 * abs(expected).max())


def test_peaks_are_marked_and_written_where_they_are(tank):
    figure, peaks = rf.plot.forces(tank, "M_s", case="wind"), tank["wind"].extremes("M_s")
    marks = sorted(tuple(mark.get_xydata()[0]) for mark in parts(figure, "peak"))
    assert np.array(marks) == pytest.approx(np.array([(peak.value, peak.at[1]) for peak in peaks]))
    for line, peak in zip(caption(figure).splitlines(), peaks[::-1], strict=True):
        assert float(line.split()[1]) == pytest.approx(peak.value, rel=5e-4)
        assert float(line.split()[-1][:-1]) == pytest.approx(peak.theta, abs=0.05)
    band = np.vstack([one.get_paths()[0].vertices for one in parts(figure, "range")])[:, 0]
    assert [band.min(), band.max()] == pytest.approx([peak.value for peak in peaks], rel=1e-3)


def test_section_draws_positive_values_along_the_normal(tank):
    lower, upper = parts(rf.plot.forces(tank, "N_theta", against="section"), "N_theta")
    (r, z), (back, height) = lower.get_xydata()[1:-1].T, upper.get_xydata()[1:-1].T
    force = tank.along("lower", s=z).N_theta
    scale = (r - 10).max() / force.max()
    assert scale > 0
    assert r - 10 == pytest.approx(scale * force, abs=1e-6)
    assert 10 - back == pytest.approx(scale * tank.along("upper", s=8 - height).N_theta, abs=1e-6)


def test_envelope_has_both_bounds(tank):
    least, greatest = parts(rf.plot.forces(tank, "M_s", case="both", theta=20.0), "M_s")[:2]
    each = [case.along("lower", 20.0, s=least.get_ydata()).M_s for case in tank.values()]
    assert least.get_xdata() == pytest.approx(np.min(each, axis=0), abs=1e-5)
    assert greatest.get_xdata() == pytest.approx(np.max(each, axis=0), abs=1e-5)


def test_round_off_is_not_magnified_into_a_diagram(tank, tower):
    assert caption(rf.plot.forces(tank, "N_s")) == "negligible"
    twist = next(mode for mode in tower.modes if mode.twisting)
    assert caption(rf.plot.forces(twist, "N_theta")) == "negligible"


def test_a_uniform_field_has_no_peak():
    ball = rf.Segment(rf.Arc((0, -5), (0, 5), through=(5, 0)), thickness=0.05, material=CONCRETE)
    figure = rf.plot.forces(rf.static(rf.Model([ball], loads=[rf.Pressure(100.0)])), "N_s")
    assert caption(figure) == "250 throughout" and not parts(figure, "peak")


def test_a_peak_under_a_point_force_is_never_given_as_a_number():
    plate = rf.Model([segment((0, 0), (6, 0))], [rf.Clamped((6, 0))], [rf.PointLoad((0, 0), F_z=-10.0)])
    result = rf.static(plate.replace(envelopes=[rf.Envelope("all", ["default"])]))
    for options in ({}, {"theta": 0.0}, {"case": "all"}, {"case": "all", "theta": 0.0}):
        assert caption(rf.plot.forces(result, "M_s", **options)).startswith("△ not converged")
    assert "△ not converged" in rf.plot.unrolled(result.envelopes["all"].max, "M_s").axes[0].get_title()


@pytest.mark.filterwarnings("ignore:.*may be off by")
def test_a_spike_at_the_column_heads_is_stated_but_does_not_set_the_scale(tower):
    narrow = tower.model.replace(columns=[replace(tower.model.columns[0], head_width=0.05)])
    static = rf.static(narrow, "default", tolerance=1e-2)
    figure, peak = rf.plot.forces(static, "N_s"), static.peak("N_s")
    *_, spike, rest = caption(figure).splitlines()
    assert float(spike.split()[1]) == pytest.approx(peak.value, rel=5e-3) and "±" in spike
    assert figure.axes[0].get_xlim()[0] > 0.6 * peak.value
    distance, least = float(rest.split("+")[0]), float(rest.split()[-3])
    beyond = static.along(theta=np.linspace(0, 30, 31), s=np.linspace(distance, 20, 50)).N_s
    assert least == pytest.approx(beyond.min(), rel=0.03)


def test_contours_lie_where_the_field_has_their_value(tank):
    figure, wind = rf.plot.unrolled(tank, "N_stheta", case="wind"), tank["wind"]
    filled, checked = parts(figure, "N_stheta")[0], 0
    for low, high, path in zip(filled.levels[:-1], filled.levels[1:], filled.get_paths(), strict=True):
        for theta, z in path.vertices[:: 1 + len(path.vertices) // 4]:
            value, checked = wind.at((10, z), theta, "lower").N_stheta, checked + 1
            assert low - 0.05 * (high - low) <= value <= high + 0.05 * (high - low)
    assert checked > 30
    red, _, blue, _ = filled.to_rgba(filled.levels[-1])
    assert red > blue


def test_colour_bar_has_no_tick_beyond_its_limit(tank):
    limit = 0.3 * abs(tank["wind"].peak("M_s").value)
    filled = parts(rf.plot.unrolled(tank, "M_s", case="wind", limit=limit), "M_s")[-1]
    assert filled.extend == "both" and limit <= filled.levels[-1] < 1.25 * limit
    assert abs(np.array(filled.colorbar.get_ticks())).max() <= filled.levels[-1]


def test_deformed_shape_is_the_displacement_times_the_scale(tank):
    right, left = parts(rf.plot.deformed(tank, case="wind", theta=30.0, scale=5000), "shape")[2:]
    for line, theta, side in ((right, 30.0, 1), (left, 210.0, -1)):
        top = tank["wind"].at((10, 8), theta)
        assert line.get_xydata()[0] == pytest.approx([side * (10 + 5000 * top.u_r), 8 + 5000 * top.u_z])


@pytest.mark.parametrize("harmonic", [1, 2])
def test_mode_in_section_sways_or_breathes(tower, harmonic):
    right, left = (line.get_xydata()[-1] for line in parts(rf.plot.mode(tower, harmonic), "shape"))
    top = tower.modes.mode(harmonic).at((6, 24))
    scale = (right[0] - 6) / top.u_r
    assert scale > 0 and right[1] - 24 == pytest.approx(scale * top.u_z)
    assert left[0] + 6 == pytest.approx((right[0] - 6) * (1 if harmonic == 1 else -1))


def test_surface_seen_from_above_bulges_and_is_red_where_the_wall_moves_out():
    tube = rf.Model([segment((5, 0), (5, 8))], [rf.Clamped((5, 0))], [rf.Pressure(1.0, harmonic=1, theta=60.0)])
    result = rf.static(tube, tolerance=1e-2)
    moved = result.at((5, 8), 60.0).u_r
    (mesh,) = parts(rf.plot.deformed_3d(result, scale=1 / moved, elevation=90, azimuth=-90), "surface")
    plan = mesh._triangulation.x + 1j * mesh._triangulation.y
    assert plan[abs(plan).argmax()] == pytest.approx(6 * np.exp(1j * np.pi / 3), abs=1e-6)
    outermost, innermost = mesh.get_facecolor()[[abs(plan).argmax(), abs(plan).argmin()]]
    assert outermost[0] > outermost[2] and innermost[0] < innermost[2]


def test_shell_is_cut_open_only_if_it_hides_the_mode(tower):
    def widest_gap(result):
        ax = Figure().add_subplot(projection="3d")
        rf.plot.mode_3d(result, azimuth=0, ax=ax)
        return -ax.xy_dataLim.x0 / ax.xy_dataLim.x1

    walls = [segment((2, 0), (2, 8)), segment((2, 8), (0, 9)), segment((0, 4), (2, 4), 0.02)]
    tray = rf.modes(rf.Model(walls, [rf.Clamped((2, 0))]), [0], 1, tolerance=1e-2)
    assert widest_gap(tray) == pytest.approx(2, rel=0.01)
    assert widest_gap(tower.modes.mode(2)) == pytest.approx(1, rel=0.01)


def test_frequencies_and_factors_stand_at_their_harmonics(tower):
    figure = rf.plot.frequencies(tower)
    for order in (1, 2):
        n, f = parts(figure, f"order {order}")[0].get_data()
        assert n == pytest.approx([0, 1, 2, 3, np.nan, 5], nan_ok=True)
        assert list(f[n >= 0]) == [tower.modes.mode(k, order).frequency for k in (0, 1, 2, 3, 5)]
    assert tuple(parts(figure, "lowest")[0].get_xydata()[0]) == (tower.modes[0].harmonic, tower.modes[0].frequency)
    (line,) = parts(rf.plot.buckling(tower), "order 1")
    assert line.get_xydata().tolist() == [[n, tower.buckling.mode(n).factor] for n in (2, 3, 4)]


def test_effective_masses_are_running_totals(tower):
    figure = rf.plot.effective_mass(tower.modes)
    for name in ("horizontal", "vertical", "rocking"):
        frequency, total = parts(figure, name)[0].get_xydata()[1:].T
        rows = np.searchsorted(tower.modes.frequencies, frequency)
        assert total == pytest.approx(100 * tower.modes.running_mass[name][rows])
        assert total[-1] == pytest.approx(100 * tower.modes.running_mass[name][-1])
    (line,) = parts(rf.plot.effective_mass(tower), "horizontal")
    assert line.get_ydata()[-1] == pytest.approx(100 * tower.spectrum.horizontal.mass)


def test_modes_lie_on_the_scaled_spectrum(tower):
    curve, dots = parts(rf.plot.spectrum(tower), "horizontal")
    period, acceleration = np.array(dots.get_offsets()).T
    assert list(curve.get_ydata()) == [3.0, 7.5, 7.5, 1.5]
    assert list(period) == [mode.period for mode in tower.spectrum.horizontal.modes]
    assert acceleration == pytest.approx(np.interp(period, *curve.get_data()))


def test_each_column_is_drawn_at_the_angle_of_its_head(tower):
    figure, forces = rf.plot.columns(tower, ["N", "M_theta"], case="sway"), tower.static["sway"].columns
    for leg, axial, bending in zip((-1, 1), parts(figure, "N"), parts(figure, "M_theta", 1), strict=True):
        for (theta, N), M in zip(axial.get_xydata(), bending.get_ydata(), strict=True):
            (i,) = np.flatnonzero((forces.leg == leg) & (forces.theta == theta % 360))
            assert (max(forces.N[i], key=abs), abs(forces.M_theta[i]).max()) == (N, M)


def test_ring_forces_and_reactions_follow_the_circle(tank, tower):
    for figure, field, circle in (
        (rf.plot.ring(tower, fields="N", case="sway"), "N", tower.static["sway"].rings["ring 1"]),
        (rf.plot.reactions(tank, fields="f_z", case="wind"), "f_z", tank["wind"].supports["base"]),
    ):
        theta, force = parts(figure, field)[0].get_data()
        assert force == pytest.approx(circle.at(theta)[field])


def test_given_axes_are_used_and_left_in_place(tank):
    figure = Figure(figsize=(5, 3))
    axes = figure.subplots(1, 2)
    before = [ax.get_position().bounds for ax in axes]
    assert rf.plot.forces(tank, ["M_s", "Q_s"], ax=axes) is figure
    assert parts(figure, "M_s", 0) and parts(figure, "Q_s", 1)
    assert [ax.get_position().bounds for ax in figure.axes] == before and list(figure.get_size_inches()) == [5, 3]


def test_standard_plots_cover_every_analysis(tower):
    from ringfem.output.plots.standard import plan

    assert [planned.stem for planned in plan(tower)] == [
        *("model", "forces-default", "forces-sway", "unrolled-sway", "columns", "ring-ring-1"),
        *("frequencies", "modes", "mode-3d", "buckling", "buckling-mode"),
        *("spectrum", "spectrum-mass", "spectrum-forces"),
    ]


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda tank: rf.plot.forces(tank, "Ms"), "M_s"),
        (lambda tank: rf.plot.forces(tank, case="wnd"), "wind"),
        (lambda tank: rf.plot.forces(tank, against="x"), "section"),
        (lambda tank: rf.plot.forces(tank, ax=Figure().add_subplot()), "6 matplotlib Axes"),
        (lambda tank: rf.plot.forces(tank.model), "rf.static"),
        (lambda tank: rf.plot.frequencies(tank), "rf.modes"),
        (lambda tank: rf.plot.unrolled(tank, case="both"), ".min or .max"),
        (lambda tank: rf.plot.columns(tank), "no columns"),
        (lambda tank: rf.plot.model("tank.toml"), "rf.load"),
        (lambda tank: rf.plot.effective_mass(rf.modes(tank.model, [2], 1)), "harmonics 0 and 1"),
    ],
)
def test_a_wrong_argument_is_refused_with_the_way_out(tank, call, words):
    with pytest.raises(rf.InputError, match=words):
        call(tank)


def test_a_mode_of_the_columns_says_so(tower):
    slender = rf.Columns((6, 4), CONCRETE, ground=(6, -8), count=12, pattern="V", diameter=0.1)
    mode = next(
        one for one in rf.modes(tower.model.replace(columns=[slender]), [0], 4, tolerance=1e-2) if one.in_columns
    )
    assert "the columns bend" in rf.plot.mode(mode).get_label()
    assert "in columns" in rf.plot.mode([mode]).axes[0].get_title()
    assert "columns" not in rf.plot.mode(tower).get_label()
