"""Load cases, factored combinations, envelopes, probes and face stresses."""

import numpy as np
import pytest
from support import sanders
from support.compare import assert_close, differences
from support.models import ARC, STEEL, clamp, unit_pressure

import ringfem as rf

FACTORS = {"weight": 1.35, "wind": -1.5, "heat": 0.6, "sinking": 2.0}
ANGLES = [0, 40, 155, 270]


def loads(weight=1.0, wind=1.0, heat=1.0, sinking=1.0, case=None):
    return [
        rf.Gravity(1e3 * weight, case=case or "weight"),
        rf.Pressure(0.3 * wind, cos=[0.2, 1, 0.5], sin=[0, 0.4, 0, -0.3], case=case or "wind"),
        rf.Temperature(uniform=10 * heat, difference=5 * heat, case=case or "heat"),
        rf.Settlement(ARC.start, u_z=-1e-4 * sinking, harmonic=2, theta=10, case=case or "sinking"),
    ]


@pytest.fixture(scope="module")
def model():
    return rf.Model(
        [ARC.segment((0.06, 0.04))],
        [rf.Clamped(ARC.start, name="base")],
        loads(),
        rings=[rf.RingBeam(ARC.end, STEEL, width=0.1, depth=0.15, offset=(0.02, 0.07), name="rim")],
        probes=[rf.Probe("middle", ARC.point(0.5), theta=40)],
        combinations=[rf.Combination("design", FACTORS), rf.Combination("uplift", {"weight": 0.9, "wind": 1.5})],
        envelopes=[rf.Envelope("worst", ["design", "uplift", "heat"])],
    )


@pytest.fixture(scope="module")
def result(model):
    return rf.static(model)


def test_a_combination_is_its_factored_loads_in_one_case(model, result):
    combined = result["design"]
    single = rf.static(model.replace(loads=loads(**FACTORS, case="all"), combinations=(), envelopes=()))
    s = np.linspace(0, ARC.shape.length, 21)
    found, exact = (case.along(theta=ANGLES, s=s) for case in (combined, single))
    assert_close(differences(found, exact), 1e-4)
    # Von Mises' stress is not linear, so it must come from the combined forces.
    assert found.von_mises_plus == pytest.approx(exact.von_mises_plus, rel=1e-4)
    assert combined.peak("von_mises_minus").value == pytest.approx(single.peak("von_mises_minus").value, rel=1e-4)
    assert dict(combined.reactions) == pytest.approx(dict(single.reactions), rel=1e-6)
    for kind, name in (("rings", "rim"), ("supports", "base")):
        found, exact = (getattr(case, kind)[name].at(ANGLES) for case in (combined, single))
        for field, values in exact.items():
            assert found[field] == pytest.approx(values, abs=1e-4 * np.abs(values).max())


def test_a_case_does_not_depend_on_the_others(model, result):
    s = np.linspace(0, ARC.shape.length, 21)
    alone = rf.static(model, "wind")
    assert list(alone) == ["wind"]
    assert_close(differences(*(case.along(theta=ANGLES, s=s) for case in (alone, result["wind"]))), 1e-4)


def test_an_envelope_bounds_its_cases_point_by_point(result):
    envelope, cases = result.envelopes["worst"], [result[name] for name in ("design", "uplift", "heat")]
    s = np.linspace(0, ARC.shape.length, 21)
    each = [case.along(theta=ANGLES, s=s) for case in cases]
    least, greatest = (bound.along(theta=ANGLES, s=s) for bound in (envelope.min, envelope.max))
    for field in ("u_z", "N_theta", "M_s", "von_mises_plus"):
        values = np.array([case[field] for case in each])
        assert len(set(values.argmax(axis=0).ravel())) > 1
        assert least[field] == pytest.approx(values.min(axis=0))
        assert greatest[field] == pytest.approx(values.max(axis=0))
        assert envelope.max.probes["middle"][field] == pytest.approx(values[:, 10, 1].max())


@pytest.mark.parametrize("field", ["u_z", "N_theta"])
def test_the_extremes_of_an_envelope_name_the_governing_case(result, field):
    grid = {"theta": np.arange(360), "points": 200}
    each = {name: result[name].along(**grid)[field] for name in ("design", "uplift", "heat")}
    for peak, pick in zip(result.envelopes["worst"].extremes(field), (np.min, np.max), strict=True):
        assert peak.value == pytest.approx(pick([pick(values) for values in each.values()]), rel=1e-3)
        assert peak.value == pytest.approx(pick(each[peak.case]), rel=1e-3)


def test_with_several_cases_one_must_be_chosen(result):
    with pytest.raises(rf.InputError, match=r"choose a load case.*weight, wind, heat"):
        result.at(ARC.end)


def test_face_stresses_and_local_displacements():
    part = ARC.part(lambda p: 0.06 - 0.02 * p.s / ARC.shape.length, load=unit_pressure)
    (exact,) = sanders.solve([part], [clamp(ARC.start)], 2)
    model = rf.Model([ARC.segment((0.06, 0.04))], [rf.Clamped(ARC.start)], [rf.Pressure(1, harmonic=2)])
    # Here cos(2 theta) = sin(2 theta).
    found = rf.static(model).along(theta=22.5, s=exact["s"])
    h, normal = 0.06 - 0.02 * exact["s"] / ARC.shape.length, (exact["r"] - 1 + 1j * exact["z"]) / 2
    local = (exact["u_r"] + 1j * exact["u_z"]) / normal
    expected = {"u_n": local.real, "u_s": local.imag}
    for face, side in (("plus", 1), ("minus", -1)):
        a, b, tau = (exact[f"N_{k}"] / h + side * 6 * exact[f"M_{k}"] / h**2 for k in ("s", "theta", "stheta"))
        radius = np.hypot((a - b) / 2, tau)
        first, second = (a + b) / 2 + radius, (a + b) / 2 - radius
        mises = np.sqrt((first**2 + second**2 + (first - second) ** 2) / 2)
        expected |= {f"sigma_s_{face}": a, f"sigma_theta_{face}": b, f"tau_{face}": tau, f"von_mises_{face}": mises}
    for field, values in expected.items():
        assert found[field] * 2**0.5 == pytest.approx(values, abs=1e-4 * np.abs(values).max()), field
