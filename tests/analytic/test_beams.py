import numpy as np
import pytest
from scipy.linalg import expm

from elements.errors import InputError
from ringfem.analytic import InfiniteBeam, SemiInfiniteBeam, WinklerBeam

EI, K, BETA = 2.0, 8 * 1.5**4, 1.5


def etas(x):
    """Zhang and Zhang's eta 1 to 4."""
    cos, sin = np.exp(-x) * np.cos(x), np.exp(-x) * np.sin(x)
    return cos + sin, sin, cos - sin, cos


def test_infinite_beam_follows_formula_1_25():
    x = np.linspace(-4, 4, 18)
    one, two, three, four = etas(BETA * abs(x))
    expected = [
        one / (8 * BETA**3 * EI),
        np.sign(x) * two / (4 * BETA**2 * EI),
        three / (4 * BETA),
        -np.sign(x) * four / 2,
    ]
    ours = InfiniteBeam(EI=EI, foundation=K).point_load(x + 7, at=7, force=1)
    np.testing.assert_allclose(ours, expected, atol=1e-14)


def test_hinged_semi_infinite_beam_follows_formula_2_6():
    x, a = np.linspace(0, 4, 17), 0.6
    (a1, _, a3, _), (_, x2, _, x4) = etas(BETA * a), etas(BETA * x)
    ours = SemiInfiniteBeam(EI=EI, foundation=K, start="hinged").point_load(x, at=a, force=1)
    np.testing.assert_allclose(ours.M, (etas(BETA * abs(x - a))[2] + a1 * x2 - a3 * x4) / (4 * BETA), atol=1e-14)


def test_free_end_under_a_force_and_a_moment():
    end = SemiInfiniteBeam(EI=EI, foundation=K).point_load(0, force=3, moment=5)
    np.testing.assert_allclose(end, [2 * BETA * (3 + 5 * BETA) / K, 2 * BETA**2 * (3 + 10 * BETA) / K, -5, -3])


@pytest.mark.parametrize("start", ["free", "hinged", "clamped", "guided"])
def test_a_long_beam_is_semi_infinite(start):
    x = np.linspace(0, 5, 21)
    long = WinklerBeam(length=30, EI=EI, foundation=K, start=start).solve(points=[[1, 3, -2]]).at(x)
    half = SemiInfiniteBeam(EI=EI, foundation=K, start=start).point_load(x, at=1, force=3, moment=-2)
    np.testing.assert_allclose(long, half, atol=1e-12)


def test_beams_without_a_foundation():
    tip = WinklerBeam(length=3, EI=EI, GA=5, foundation=0, start="clamped").solve(points=[[3, 1]]).peak("w")
    assert tip == pytest.approx((27 / (3 * EI) + 3 / 5, 3))
    spans = WinklerBeam(length=8, EI=EI, foundation=0, start="hinged", end="hinged", supports=[(4, "hinged")])
    assert spans.solve(load=1).minimum("M") == pytest.approx((-2, 4))
    span = WinklerBeam(length=3, EI=EI, foundation=0, start="hinged", end="hinged").solve(load=[[0, 0], [3, 1]])
    assert span.maximum("M") == pytest.approx((1 / 3**0.5, 3**0.5))


@pytest.mark.parametrize("GA", [None, 50, np.sqrt(K * EI) / 2, 0.5])
def test_transfer_matrix_is_the_exponential_for_complex_repeated_and_real_roots(GA):
    system = [[0, -1, 0, 1 / GA if GA else 0], [0, 0, 1 / EI, 0], [0, 0, 0, 1], [K, 0, 0, 0]]
    ours = WinklerBeam(length=2.5, EI=EI, foundation=K, GA=GA).transfer_matrix()
    np.testing.assert_allclose(ours, expm(2.5 * np.array(system)), rtol=1e-10)


def test_transfer_matrix_is_the_corrected_appendix_of_xia():
    """Columns c and d change places in the first two rows, d2 loses a power of n, and a3 is halved."""
    C, x = 9.0, 0.8
    a, b = np.sqrt(np.sqrt(K / (4 * EI)) + np.array([1, -1]) * K / (4 * C))
    n, e = a * a + b * b, a * a - b * b
    cc, cs, sc, ss = (f(a * x) * g(b * x) for f in (np.cosh, np.sinh) for g in (np.cos, np.sin))
    cs, sc, ss = cs / (2 * b), sc / (2 * a), ss / (2 * a * b)
    u, v = (a * a - 3 * b * b) * cs, (3 * a * a - b * b) * sc
    appendix = [
        [cc + e * ss, cs + sc, (u + v) / (n * n * EI), -ss / EI],
        [n * (sc - cs), cc - e * ss, -ss / EI, (u - v) / (n * EI)],
        [n * n * EI * (cs + sc), n * n * EI * ss, cc + e * ss, n * (sc - cs)],
        [n * n * EI * ss, n * EI * (cs - sc), sc + cs, cc - e * ss],
    ]
    theirs = np.array([[1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])  # (w, psi, Q, M)
    ours = WinklerBeam(length=x, EI=EI, foundation=K, GA=C).transfer_matrix()
    np.testing.assert_allclose(theirs @ ours @ theirs.T, appendix, rtol=1e-12)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: WinklerBeam(length=3, EI=1, foundation=0, start="hinged").solve(load=1), "free to move"),
        (lambda: WinklerBeam(length=3, EI=1, foundation=0, start="guided", end="guided").solve(), "free to move"),
        (lambda: WinklerBeam(length=900, EI=1, foundation=1).transfer_matrix(), "limit"),
        (lambda: SemiInfiniteBeam(EI=1, foundation=1).point_load(-1, force=1), "starts at x = 0"),
        (lambda: InfiniteBeam(EI=1, foundation=0), "foundation must be greater than zero"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
