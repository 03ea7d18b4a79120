import numpy as np
import pytest
from output.solved import WALL, on_columns, pricked, quietly, silo, strict_json

import ringfem as rf
from ringfem.output.records import dumped


@pytest.fixture(scope="module")
def record():
    return strict_json(rf.to_json(silo()))


def test_modes_and_buckling_keep_every_digit(record):
    modes, buckling = silo().modes, silo().buckling
    for i, (entry, mode) in enumerate(zip(record["modes"], modes, strict=True)):
        for key in ("harmonic", "order", "frequency", "period", "error", "multiplicity", "rigid", "twisting"):
            assert entry[key] == getattr(mode, key)
        assert entry["effective_mass"] == dict(mode.effective_mass)
        assert entry["participation"] == dict(mode.participation)
        for key, total in entry["running_mass"].items():
            assert total == pytest.approx(sum(earlier.effective_mass[key] for earlier in modes[: i + 1]))
    assert record["total_mass"] == modes.total_mass
    assert record["buckling"] == [
        {key: getattr(mode, key) for key in ("harmonic", "order", "factor", "error", "in_columns")} for mode in buckling
    ]
    assert any("imperfections" in note for note in record["notes"])


def test_load_cases_keep_every_digit(record):
    assert list(record["static"]) == ["weight", "wind", "storm"]
    assert record["static"]["storm"]["factors"] == {"weight": 0.9, "wind": 1.5}
    for name, case in silo().static.items():
        entry = record["static"][name]
        assert entry["probes"] == {"foot": dict(case.at((5, 0), 70)), "eaves": dict(case.at((5, 4), 0, "roof"))}
        assert (entry["reactions"], entry["loads"]) == (dict(case.reactions), dict(case.loads))
        for field in case.fields:
            for side, peak in zip(("min", "max"), case.extremes(field), strict=True):
                keys = ("value", "theta", "segment", "s", "error")
                assert entry["peaks"][field][side] == {"at": list(peak.at)} | {key: getattr(peak, key) for key in keys}
        value, theta = case.rings["eaves"].extremes("N")[1]
        assert entry["rings"]["eaves"]["peaks"]["N"]["max"] == {"value": value, "theta": theta}


def test_the_supports_add_up_to_the_reactions(record):
    storm = record["static"]["storm"]
    for key, total in storm["reactions"].items():
        assert sum(own["reactions"][key] for own in storm["supports"].values()) == pytest.approx(total, abs=1e-6)
    assert min(abs(storm["reactions"][key]) for key in ("F_x", "F_y", "F_z", "M_x", "M_y")) > 10
    assert abs(storm["supports"]["eye"]["reactions"]["F_z"]) > 0.1


def test_an_envelope_bounds_its_cases_and_names_the_one_that_governs(record):
    envelope, cases = record["envelopes"]["worst"], {name: silo().static[name] for name in ("wind", "storm")}
    theta, governing = np.arange(3600) / 10, set()
    for side, pick in (("min", min), ("max", max)):
        for field, value in envelope[side]["probes"]["foot"].items():
            assert value == pick(case.probes["foot"][field] for case in cases.values())
        for kind, name, field in (("supports", "base", "f_z"), ("supports", "eye", "f_z"), ("rings", "eaves", "N")):
            value, case = pick((pick(getattr(own, kind)[name].at(theta)[field]), key) for key, own in cases.items())
            found = envelope[kind][name]["peaks"][field][side]
            assert (found["value"], found["case"]) == (pytest.approx(value, rel=1e-5), case)
            governing.add(case)
    assert len(governing) > 1


def test_a_spectrum(record):
    entry, result = record["spectrum"], silo().spectrum
    for key in ("base_shear", "overturning_moment", "vertical_force"):
        assert entry[key] == getattr(result, key) > 0
    assert entry["probes"]["foot"] == dict(result.probes["foot"])
    assert [mode["acceleration"] for mode in entry["vertical"]["modes"]] == list(result.vertical.accelerations)
    assert (entry["horizontal"]["mass"], entry["horizontal"]["vertical_force"]) == (result.horizontal.mass, 0)


def test_column_forces_and_their_envelope():
    record, static = strict_json(rf.to_json(on_columns())), on_columns().static
    rows, columns = record["static"]["sway"]["columns"], static["sway"].columns
    assert len(rows) == 16 * len(columns.places)
    for row, least in zip(rows, record["envelopes"]["worst"]["min"]["columns"], strict=True):
        i, j = row["column"] - 1, columns.places.index(row["place"])
        assert (row["theta"], row["leg"]) == (columns.theta[i], columns.leg[i])
        for name in columns.fields:
            assert row[name] == getattr(columns, name)[i, j]
            assert least[name] == min(row[name], getattr(static["weight"].columns, name)[i, j])


def test_a_peak_under_a_point_force_is_null():
    record = strict_json(rf.to_json(pricked(), warnings=["from the reader"]))
    case = record["static"]["default"]
    assert case["peaks"]["M_s"]["max"]["value"] is None
    assert case["peaks"]["u_r"]["max"]["value"] > 0
    assert case["probe_errors"]["under"]["M_s"] >= 1 > 0.1 > case["probe_errors"]["far"]["M_s"]
    assert record["warnings"] == ["from the reader", *pricked().warnings] and pricked().warnings


def test_rigid_modes_have_no_infinite_period_and_other_analyses_are_empty():
    results = quietly(rf.Model([WALL], modes=rf.Modes(harmonics=[0], per_harmonic=3)))
    record = strict_json(rf.to_json(results.modes))
    assert [(m["frequency"], m["period"], m["rigid"]) for m in record["modes"][:2]] == [(0, None, True)] * 2
    assert (record["static"], record["buckling"], record["spectrum"], record["warnings"]) == ({}, [], None, [])


def test_what_cannot_be_json_is_refused():
    with pytest.raises(rf.AnalysisError, match="not a number"):
        dumped({"value": np.float64("nan")})
    with pytest.raises(rf.InputError, match="expected the result of run"):
        rf.to_json(silo().model)
