"""The dome against a collocation solution of the sphere's own differential equations."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import chebyshev

from elements.errors import InputError, RingfemWarning
from elements.material import Material
from ringfem.analytic.dome import DomeRing, RingSection

FIELDS = ("u_r", "u_z", "rotation", "N_s", "N_theta", "M_s", "M_theta", "Q_s")
CONCRETE = Material(E=30e9, nu=0.2, density=2500, expansion=1e-5)


def exact(dome, angles):
    """Six first-order equations in u_r, u_z, rotation, r H, r V and r M_s, by Chebyshev collocation.

    H and V are the outward and upward forces on the face that looks toward the pole. Nothing here knows of a membrane
    state or an edge effect. The ring is a sum of hoop fibres and rock springs, held by virtual work.
    """
    R, h, edge, m = dome.radius, dome.thickness, math.radians(dome.angle), dome.material
    nu, Eh, D = m.nu, m.E * h, m.E * h**3 / (12 * (1 - m.nu**2))
    heat = (m.expansion or 0) * dome.temperature
    n = 24 + int(6 * math.sqrt(edge * math.sqrt(R / h)))
    units = np.array([R / Eh, R / Eh, math.sqrt(R / h) / Eh, R, R, R * h])

    def state(phi):
        """Each quantity as a matrix on the coefficients, with its constant in a last column."""
        basis = chebyshev.chebvander(2 * phi / edge - 1, n - 1)
        rate = -2 / (edge * R) * basis[:, :-1] @ chebyshev.chebder(np.eye(n))
        y, dy = ([np.kron(np.diag(units)[i], b) for i in range(6)] for b in (basis, rate))
        y, dy = ([np.pad(part, ((0, 0), (0, 1))) for part in parts] for parts in (y, dy))
        one, sin, cos = np.eye(1, 6 * n + 1, 6 * n), np.sin(phi)[:, None], np.cos(phi)[:, None]
        u, w, b, rH, rV, rM = y
        r = np.maximum(R * sin, 1e-300)
        N_s, Q, M_s = (rV * sin - rH * cos) / r, (rH * sin + rV * cos) / r, rM / r
        N_t, M_t = Eh * (u / r - heat * one) + nu * N_s, -D * (1 - nu**2) * b * cos / r + nu * M_s
        strain, weight = (N_s - nu * N_t) / Eh + heat * one, dome.surface_load + dome.g * (m.density or 0) * h
        rates = [
            -strain * cos - b * sin,
            strain * sin - b * cos,
            M_s / D + nu * b * cos / r,
            N_t - r * dome.pressure * sin * one,
            r * (weight + (dome.plan_load - dome.pressure) * cos) * one,
            r * Q - M_t * cos,
        ]
        return y, [d - f for d, f in zip(dy, rates, strict=True)], (u, w, b, N_s, N_t, M_s, M_t, Q), one

    _, equations, _, one = state(edge * (1 + chebyshev.chebpts1(n - 1)) / 2)
    with np.errstate(all="ignore"):
        pole = state(np.zeros(1))[0]
    u, w, b, rH, rV, rM = state(np.array([edge]))[0]
    extras = {}
    if dome.ring is None:
        support = {"clamped": [u, w, b], "hinged": [u, w, rM], "roller": [rH, w, rM]}[dome.edge]
    else:
        ring, a = dome.ring, R * math.sin(edge)
        (dr, dz), made_of, bearing = ring.offset, ring.material or m, dome.bearing_radius or a
        rise = dome.temperature if dome.ring_temperature is None else dome.ring_temperature
        area, heights = ring.width * ring.depth, dz + ring.depth / math.sqrt(12) * np.array([-1, 1])
        swell = made_of.expansion * rise * one
        face = u + swell * (dr + ring.width / 2)
        fibres = [made_of.E * area / 2 * ((u + swell * dr - b * z) / (a + dr) - swell) for z in heights]
        springs = [dome.rock * (face - b * z) * ring.depth / 2 * (a + dr + ring.width / 2) for z in heights]
        inward = [f + s for f, s in zip(fibres, springs, strict=True)]
        weight = (dome.ring_load + dome.g * made_of.density * area) * (a + dr) * one
        turning = rM + inward[0] * heights[0] + inward[1] * heights[1] - weight * dr + (weight - rV) * (bearing - a)
        support = [rH - sum(inward), w + b * (bearing - a), turning]
        extras = {
            "ring_force": sum(fibres),
            "ring_moment": (fibres[0] - fibres[1]) * (heights[1] - dz),
            "rock_pressure_top": dome.rock * (face - b * (dz + ring.depth / 2)),
            "rock_pressure_bottom": dome.rock * (face - b * (dz - ring.depth / 2)),
            "vertical_reaction": (weight - rV) / bearing,
            "thrust": rH / a,
        }
    system = np.vstack([*equations, pole[0], pole[2], pole[4], *support])
    system /= np.abs(system[:, :-1]).max(axis=1, keepdims=True)
    solution = np.append(np.linalg.solve(system[:, :-1], -system[:, -1]), 1)
    fields = {name: rows @ solution for name, rows in zip(FIELDS, state(np.radians(angles))[2], strict=True)}
    return fields | {name: (row @ solution).item() for name, row in extras.items()}


def errors(dome):
    """Each field's largest error as a fraction of its peak."""
    angles = dome.angle * (1 - np.linspace(0, 0.995, 120) ** 2)
    ours, theirs = dome.at(angles), exact(dome, angles)
    return {name: np.abs(getattr(ours, name) - theirs[name]).max() / np.abs(theirs[name]).max() for name in FIELDS}


def random_dome(seed, edge_effect):
    """A dome from anywhere in the method's range, with one load or a mixture, on any support."""
    rng = np.random.default_rng(seed)
    while True:
        ratio, nu = 10 ** rng.uniform(1.3, 3.5), rng.choice([0, 0.2, 0.3, 0.5])
        angle = rng.choice([rng.uniform(1, 30), rng.uniform(10, 90), rng.uniform(60, 120), 90], p=[0.2, 0.5, 0.2, 0.1])
        if edge_effect == "bessel" or (3 * (1 - nu**2) * ratio**2) ** 0.25 * math.radians(angle) >= 4:
            break
    h, a = 20 / ratio, 20 * math.sin(math.radians(angle))
    sizes = {"g": 0.4 / h, "pressure": 1e3, "temperature": 1e-2 * ratio} | ({"plan_load": 1e3} if angle <= 90 else {})
    names = list(sizes) if rng.random() < 0.4 else [rng.choice(list(sizes))]
    given = {name: sizes[name] * rng.uniform(0.1, 1) * (1 if name == "g" else rng.choice([-1, 1])) for name in names}
    if rng.random() < 0.35:
        given |= {"edge": str(rng.choice(["clamped", "hinged", "roller"])), "surface_load": 100}
    else:
        width, depth = np.minimum(h * 10 ** rng.uniform(0, 1.2, 2), 0.15 * a)
        ring = RingSection(width, depth, offset=(width * rng.uniform(-0.5, 0.5), depth * rng.uniform(-0.5, 0.5)))
        given |= {"ring": ring, "rock": rng.choice([0, 10 ** rng.uniform(7, 10)]), "ring_temperature": 0}
        given["bearing_radius"] = a + rng.choice([0, ring.offset[0]])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RingfemWarning)
        return DomeRing(20, angle, h, replace(CONCRETE, nu=nu), edge_effect=edge_effect, **given)


def roof(**changes):
    """A roof of 20 m span under overburden, on an eccentric ring."""
    ring = RingSection(0.6, 0.8, offset=(0.2, 0.1))
    given = {"radius": 14.5, "angle": 43.6, "thickness": 0.2, "material": CONCRETE, "ring": ring, "plan_load": 50e3}
    return DomeRing(**given | changes)


@pytest.mark.parametrize("edge_effect", ["bessel", "geckeler"])
def test_stated_accuracy_holds_and_is_not_vacuous(edge_effect):
    domes = [random_dome(seed, edge_effect) for seed in range(30)]
    used = [max(errors(dome).values()) / dome.accuracy for dome in domes]
    assert 0.25 < max(used) < 1


@pytest.mark.parametrize("edge_effect", ["bessel", "geckeler"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rock": 2e9},
        {"rock": 2e9, "g": 9.81, "ring_load": 20e3, "bearing_radius": 10.2, "pressure": 5e3, "temperature": 10},
        {"ring": RingSection(0.5, 1, offset=(0, -0.3), material=Material(40e9, 0.2, 2400, 1.2e-5)), "temperature": 20},
    ],
)
def test_ring_with_and_without_rock(changes, edge_effect):
    dome = roof(edge_effect=edge_effect, **changes)
    assert max(errors(dome).values()) < dome.accuracy
    theirs = exact(dome, np.linspace(43.6, 1, 60))
    for name in ("ring_force", "rock_pressure_top", "rock_pressure_bottom", "vertical_reaction", "thrust"):
        assert getattr(dome, name) == pytest.approx(theirs[name], rel=dome.accuracy), name
    # The ring's moment follows the edge's rotation, which may be near zero.
    at_peak = abs(theirs["ring_moment"] / theirs["rotation"][0]) * np.abs(theirs["rotation"]).max()
    assert dome.ring_moment == pytest.approx(theirs["ring_moment"], abs=dome.accuracy * at_peak)


def test_the_reference_gives_the_clamped_plate():
    """A dome whose rise is a small part of its thickness is a plate, with M = -p a^2 / 8 at its edge."""
    plate = DomeRing(20, 1, 1, CONCRETE, edge="clamped", pressure=1)
    edge_moment = -(plate.edge_radius**2) / 8
    assert exact(plate, np.array([1.0]))["M_s"] == pytest.approx(edge_moment, rel=1e-3)
    assert plate.at(1).M_s == pytest.approx(edge_moment, rel=1e-3)
    assert plate.at(0).M_s == pytest.approx(-edge_moment * (1 + CONCRETE.nu) / 2, rel=1e-3)


def test_geckeler_is_zhang_and_shis_formulas():
    """Their equations 2.1 to 2.3; their moment is positive with the inner face in tension, their H inward."""
    R, h, q, edge = 30, 0.1, 1e3, math.radians(50)
    dome = DomeRing(R, 50, h, Material(30e9, 0), ring=RingSection(0.4, 0.5), plan_load=q, edge_effect="geckeler")
    C = dome.decay_length
    assert C / math.sqrt(R * h) == pytest.approx(0.76, abs=5e-4)
    phi = np.linspace(0.3, edge, 40)
    f, x = dome.at(np.degrees(phi)), R * (edge - phi) / C
    M, H = -f.M_s[-1], (dome.thrust - q * R / 2 * math.cos(edge)) * math.sin(edge)
    eta1, eta2 = np.exp(-x) * np.cos(x), np.exp(-x) * np.sin(x)
    Q = 2 / C * M * eta2 + H * (eta1 - eta2)
    printed = {
        "Q_s": Q,
        "M_s": -(M * (eta1 + eta2) - C * H * eta2),
        "N_s": -q * R / 2 - Q / np.tan(phi),
        "N_theta": q * R / 2 * (1 - 2 * np.cos(phi) ** 2) - 2 * R / C * (-M / C * (eta1 - eta2) + H * eta1),
    }
    for name, value in printed.items():
        # They leave out the bending of the membrane state, a moment of q h^2 / 4.
        assert np.abs(getattr(f, name) - value).max() < h / R * np.abs(value).max(), name


def test_rock_acts_as_a_stiffer_ring():
    rocky = roof(rock=2e9)
    r = rocky.edge_radius + 0.2
    assert rocky.equivalent_modulus == pytest.approx(30e9 + 2e9 * r * (r + 0.3) / 0.6)
    free = roof(ring=replace(rocky.ring, material=Material(rocky.equivalent_modulus, 0.2)))
    np.testing.assert_allclose(rocky.at([0, 30, 43.6]).M_s, free.at([0, 30, 43.6]).M_s, rtol=1e-10)
    assert rocky.ring_force == pytest.approx(free.ring_force * 30e9 / rocky.equivalent_modulus)
    assert rocky.rock_in_contact


@pytest.mark.parametrize(
    ("ring", "edge"),
    [
        ({"area": 1e9, "inertia": 1e9}, "clamped"),
        ({"area": 1e9, "inertia": 0}, "hinged"),
        ({"area": 1e-12, "inertia": 0}, "roller"),
    ],
)
def test_plain_edges_are_the_limits_of_a_ring(ring, edge):
    angles = np.linspace(0, 43.6, 9)
    ringed, plain = roof(ring=RingSection(**ring)).at(angles), roof(ring=None, edge=edge).at(angles)
    for name in FIELDS:
        expected = getattr(plain, name)
        np.testing.assert_allclose(getattr(ringed, name), expected, atol=1e-7 * np.abs(expected).max())


@given(st.integers(0, 10**6))
def test_pole_is_regular_and_the_ring_is_in_balance(seed):
    dome = random_dome(seed, "bessel")
    f = dome.at(dome.angle * np.array([0, 1e-6, 0.5, 0.9, 1]))
    assert f.u_r[0] == f.rotation[0] == f.Q_s[0] == 0
    for along, round_ in [(f.N_s, f.N_theta), (f.M_s, f.M_theta)]:
        assert [round_[0], along[1]] == pytest.approx([along[0]] * 2, abs=1e-8 * np.abs(along).max())
    if (ring := dome.ring) is not None:
        rock = dome.rock_pressure * ring.depth * (dome.edge_radius + ring.offset[0] + ring.width / 2)
        assert dome.ring_force + rock == pytest.approx(dome.thrust * dome.edge_radius, rel=1e-8)


def test_free_warming_stresses_nothing():
    dome = roof(plan_load=0, temperature=20)
    f = dome.at([0, 43.6])
    assert np.abs([*f.N_theta, *f.M_s, dome.ring_force]).max() < 1e-6
    assert (f.u_r[1], f.u_z[0]) == pytest.approx((2e-4 * dome.edge_radius, 2e-4 * 4), rel=1e-3)


def test_shapes_follow_the_angles():
    assert isinstance(roof().at(10).M_s, float)
    assert roof().at([[0, 10, 20], [30, 40, 43.6]]).u_z.shape == (2, 3)


@pytest.mark.parametrize(
    ("changes", "where"),
    [({"plan_load": -50e3}, "all"), ({"bearing_radius": 10.5}, "the top"), ({"bearing_radius": 9.0}, "the bottom")],
)
def test_says_when_the_ring_leaves_the_rock(changes, where):
    with pytest.warns(RingfemWarning, match=f"moves away from the rock over {where}"):
        assert not roof(rock=2e10, **changes).rock_in_contact


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"thickness": 1}, "at least 20"),
        ({"edge_effect": "geckeler", "angle": 30}, "at least 8"),
        ({"ring": RingSection(3, 1)}, r"limit is 0\.2"),
    ],
)
def test_warns_near_a_limit(changes, message):
    with pytest.warns(RingfemWarning, match=message):
        roof(**changes)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: roof(angle=130), "from 1 to 120"),
        (lambda: roof(angle=0.76), "in degrees"),
        (lambda: roof(angle=100), "plan_load needs an angle of at most 90"),
        (lambda: roof(thickness=4), "below 5"),
        (lambda: roof(edge_effect="geckeler", angle=15), "at least 4"),
        (lambda: roof(edge="clamped"), "one support"),
        (lambda: roof(ring=None), "one support"),
        (lambda: roof(ring=None, edge="hinge"), "did you mean 'hinged'"),
        (lambda: roof(ring=None, edge="hinged", rock=1e9), "rock belongs to a ring"),
        (lambda: roof(ring=None, edge="hinged").ring_force, "no ring"),
        (lambda: roof(ring=(0.6, 0.8)), "must be a RingSection"),
        (lambda: roof(ring=RingSection(area=1, inertia=1), rock=1e9), "width and depth"),
        (lambda: roof(ring=RingSection(1, 1, offset=(-10, 0))), "reaches the axis"),
        (lambda: roof(rock=-1), "rock must be zero or more"),
        (lambda: roof(material=Material(30e9, 0.2), g=9.81), "density"),
        (lambda: roof(material=Material(30e9, 0.2), temperature=5), "expansion"),
        (lambda: RingSection(width=1), "width and depth, or area and inertia"),
        (lambda: roof().at(44), "between 0"),
        (lambda: roof().at([1, np.nan]), "between 0"),
        (lambda: roof().at("edge"), "between 0"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
