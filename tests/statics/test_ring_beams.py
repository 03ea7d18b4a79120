"""Ring beams against the closed forms of a slender ring, and against the same ring as shell segments."""

import numpy as np
import pytest
from support.compare import amplitudes
from support.models import DENSITY, EXPANSION, STEEL, E

import ringfem as rf

R, WIDTH, DEPTH = 20.0, 0.1, 0.2
AREA, I_R, I_Z = WIDTH * DEPTH, WIDTH * DEPTH**3 / 12, DEPTH * WIDTH**3 / 12
J = 0.228682 * DEPTH * WIDTH**3  # Saint-Venant's factor for sides of 2 to 1
RECTANGLE = {"width": WIDTH, "depth": DEPTH}
PROPERTIES = {"area": AREA, "I_r": I_R, "I_z": I_Z, "J": J}


def lone_ring(loads=(), edges=(), offset=(0, 0), **section):
    """A ring whose centroid is at [R, 0], on a wall too soft and light to matter."""
    r, z = R - offset[0], -offset[1]
    foil = rf.Material(E=1e-9 * E, nu=0, density=0, expansion=EXPANSION)
    ring = rf.RingBeam((r, z), STEEL, offset=offset, name="ring", **(section or RECTANGLE))
    return rf.Model([rf.Segment(rf.Line((r, z), (r, z + 0.1)), 0.01, foil)], edges, loads, rings=[ring])


@pytest.mark.parametrize("offset", [(0, 0), (0.3, -0.2)])
@pytest.mark.parametrize("section", [RECTANGLE, PROPERTIES], ids=["rectangle", "properties"])
def test_frequencies_in_and_out_of_plane(section, offset):
    modes = rf.modes(lone_ring(offset=offset, **section), range(5), 4)
    assert sum(mode.multiplicity for mode in modes if mode.rigid) == 6
    for n in range(5):
        bending = n * n * (n * n - 1) ** 2 * E / (DENSITY * AREA * R**4)
        squares = [
            bending * I_Z / (n * n + 1),
            bending * I_R / (n * n + E * I_R / (STEEL.G * J)),
            (E * I_R + n * n * STEEL.G * J) / (DENSITY * (I_R + I_Z) * R * R),
            E * (1 + n * n) / (DENSITY * R * R),
        ]
        found = [mode.frequency for mode in modes if mode.harmonic == n]
        assert found == pytest.approx(np.sqrt(sorted(squares)) / (2 * np.pi), rel=2e-4)


@pytest.mark.parametrize("n", [2, 3])
def test_forces_of_a_ring_under_waves_of_load(n):
    """Statics alone gives them. Where the load is outward the outer face stretches, and where upward, the top."""
    result = rf.static(lone_ring([rf.RingLoad((R, 0), f_r=2e-6, f_z=3e-6, harmonic=n)]))
    crest, node, k = result.rings["ring"].at(0), result.rings["ring"].at(90 / n), R * R / (n * n - 1)
    assert (crest.N, crest.M_z, crest.M_r) == pytest.approx((-2e-6 * k / R, 2e-6 * k, 3e-6 * k), rel=1e-4)
    # T is right-handed about +theta, on the face that looks that way: T'' + T = -R V_z and V_z' = -R f_z.
    assert pytest.approx(3e-6 * k / n, rel=1e-4) == node.T
    moved = result.at((R, 0))
    assert moved.u_r == pytest.approx(2e-6 * k * k / (E * I_Z), rel=1e-4)
    assert moved.u_z == pytest.approx(3e-6 * k * k * (1 / (E * I_R) + 1 / (n * n * STEEL.G * J)), rel=1e-4)


def test_a_thrust_above_the_centroid_stretches_and_rolls_the_ring():
    result = rf.static(lone_ring([rf.RingLoad((R, 0.1), f_r=1e-3)], offset=(0, -0.1)))
    forces, moved = result.rings["ring"].at(), result.at((R, 0.1))
    assert (forces.N, forces.M_r, forces.M_z, forces.T) == pytest.approx((1e-3 * R, 1e-4 * R, 0, 0), rel=1e-6)
    assert moved.rotation == pytest.approx(-1e-4 * R * R / (E * I_R), rel=1e-6)
    assert moved.u_r == pytest.approx(1e-3 * R * R / E * (1 / AREA + 0.01 / I_R), rel=1e-6)


@pytest.mark.parametrize("slope", [0, 90, 180, 40, -60])
def test_an_eccentric_ring_is_the_same_as_a_strip_of_shell(slope):
    """A flat bar on the rim of a wall; an inclined one has a product of inertia.

    A bar's theory leaves out terms in b / R, shear and warping in (n b / R)^2, and the effect of Poisson's ratio.
    """
    steel, b, t = rf.Material(E=E, nu=0, density=DENSITY), 0.12, 0.012
    c, s, top = np.cos(np.radians(slope)), np.sin(np.radians(slope)), (20, 2)
    wall = rf.Segment(rf.Line((20, 0), top), 0.004, steel, name="wall")
    strip = rf.Segment(rf.Line(top, (20 + b * c, 2 + b * s)), t, steel, name="strip")
    strong, weak = t * b**3 / 12, b * t**3 / 12
    section = {
        "I_r": strong * s * s + weak * c * c,
        "I_z": strong * c * c + weak * s * s,
        "I_rz": (strong - weak) * c * s,
    }
    ring = rf.RingBeam(top, steel, area=b * t, J=4 * weak, offset=(b * c / 2, b * s / 2), name="ring", **section)
    harmonics = (0, 1, 8, 30)
    loads = [
        rf.RingLoad(top, f_r=1e-3, f_theta=2e-4, f_z=3e-4, moment=1e-5, harmonic=n, case=str(n)) for n in harmonics
    ]
    models = rf.Model([wall], [rf.Clamped((20, 0))], loads, rings=[ring])
    models = models, models.replace(segments=[wall, strip], rings=[])
    beam, shell = map(rf.static, models)
    x, weights = np.polynomial.legendre.leggauss(12)
    for n in harmonics:
        first, second, gap = beam[str(n)], shell[str(n)], b / 20 + (n * b / 20) ** 2
        for field in ("u_r", "u_theta", "u_z", "rotation"):
            assert first.at(top, 1)[field] == pytest.approx(second.at(top, 1)[field], abs=gap * second.scales[field])
        inside = amplitudes(second, "strip", b * (x + 1) / 2, n)
        N, edgewise = b / 2 * weights @ inside["N_theta"], b * b / 4 * (weights * x) @ inside["N_theta"]
        flatwise, forces = b / 2 * weights @ inside["M_theta"], first.rings["ring"].at()
        moments = (edgewise * c + flatwise * s, edgewise * s - flatwise * c)
        assert pytest.approx(N, rel=gap) == forces.N
        assert (forces.M_z, forces.M_r) == pytest.approx(moments, abs=gap * max(np.hypot(*moments), abs(N) * b))
        frequencies = [rf.modes(model, n).frequencies[0] for model in models]
        assert frequencies[0] == pytest.approx(frequencies[1], rel=gap)


def test_a_ring_in_rock_is_a_ring_of_greater_modulus():
    """E + k r^2 / b, with the rock at the outer face."""
    k, loads = 900.0, [rf.RingLoad((R, 0), f_r=1e-2, moment=1e-4)]
    result = rf.static(lone_ring(loads, **RECTANGLE, rock=k))
    modulus, moved = E + k * R * (R + WIDTH / 2) / WIDTH, result.at((R, 0))
    assert (moved.u_r, moved.rotation) == pytest.approx(
        (1e-2 * R * R / (modulus * AREA), 1e-4 * R * R / (modulus * I_R))
    )
    assert result.rings["ring"].at().rock_pressure == pytest.approx(k * moved.u_r)
    assert pytest.approx(1e-2 * R * E / modulus) == result.rings["ring"].at().N


def test_rock_takes_a_sideways_load_and_warns_that_it_cannot_pull():
    with pytest.warns(rf.RingfemWarning, match="moves away from the rock at theta = 180"):
        result = rf.static(lone_ring([rf.RingLoad((R, 0), f_r=1e-2, harmonic=1)], **RECTANGLE, rock=900))
    assert result.reactions.F_x == pytest.approx(-1e-2 * np.pi * R)
    assert result.rings["ring"].at().rock_pressure == pytest.approx(1e-2 * R / (DEPTH * (R + WIDTH / 2)), rel=1e-6)


def test_a_ring_has_its_weight_and_mass_at_its_centroid():
    loads = [rf.Gravity(10), rf.Acceleration(3, theta=90)]
    model = lone_ring(loads, [rf.Roller((R - 0.3, 0.2))], offset=(0.3, -0.2))
    result, mass = rf.static(model), 2 * np.pi * R * AREA * DENSITY
    assert list(result.reactions.values()) == pytest.approx([0, -3 * mass, 10 * mass, 0, 0, 0], abs=1e-9)
    assert result.rings["ring"].at().M_r == pytest.approx(10 * mass * 0.3 / (2 * np.pi), rel=1e-6)
    assert rf.modes(model, 0).total_mass == pytest.approx(mass)


def test_a_heated_ring_that_is_held_is_in_compression():
    result = rf.static(lone_ring([rf.Temperature(uniform=30, segments="ring")], [rf.Clamped((R, 0))]))
    assert pytest.approx(-E * AREA * EXPANSION * 30) == result.rings["ring"].at().N
    assert result.supports["edge 1"].at().f_r == pytest.approx(-E * AREA * EXPANSION * 30 / R)


def test_a_heated_ring_presses_on_the_rock_with_its_outer_face():
    k, face = 900.0, R + WIDTH / 2
    result = rf.static(lone_ring([rf.Temperature(uniform=30)], **RECTANGLE, rock=k))
    # The face would grow by alpha T times its radius; the hoop force -p depth face takes some of that back.
    pressure = EXPANSION * 30 * face / (1 / k + DEPTH * face * R / (E * AREA))
    assert result.rings["ring"].at().rock_pressure == pytest.approx(pressure, rel=1e-6)


def test_the_mass_of_a_ring_is_that_of_its_plane_sections():
    """Three equal fibres at [x, y] from the centroid, in a section that stays normal to the line of centroids."""
    (x, y), n = np.array([[0.3, -0.1, -0.2], [0.1, 0.1, -0.2]]), 25
    section = {"area": 3, "I_r": y @ y, "I_z": x @ x, "I_rz": x @ y, "J": 0.1}
    found = rf.matrices(lone_ring(**section), n)
    own = [found.labels.index((name, R, 0)) for name in ("u_r", "u_theta", "u_z", "rotation")]
    u_r, u_theta, u_z, rotation = np.eye(4)[..., None]
    fibres = np.hstack([u_r - y * rotation, u_z + x * rotation, u_theta + (x * (u_theta + n * u_r) + y * n * u_z) / R])
    assert found.M_all.toarray()[np.ix_(own, own)] == pytest.approx(np.pi * R * DENSITY * fibres @ fibres.T)
