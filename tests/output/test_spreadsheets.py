import numpy as np
import pytest
from output.solved import named, on_columns, pricked, read_csv, silo
from scipy.io import mmread
from scipy.linalg import eigh

import ringfem as rf


def written(results, folder):
    return {path.stem: read_csv(path) for path in rf.write_csv(results, folder)}


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return written(silo(), tmp_path_factory.mktemp("tables"))


def source(row):
    """The result that a row of the silo's tables speaks of."""
    static, (analysis, _, side) = silo().static, row["analysis"].partition(" ")
    if analysis == "envelope":
        return getattr(static.envelopes[row["case"]], side) if side else static.envelopes[row["case"]]
    return static[row["case"]] if analysis == "static" else silo().spectrum


def test_modes_buckling_and_spectrum(tables):
    for row, mode in zip(tables["modes"], silo().modes, strict=True):
        assert (row["harmonic"], row["frequency"], row["rigid"]) == (mode.harmonic, mode.frequency, "false")
        assert row["effective_mass_rocking"] == mode.effective_mass.rocking
    assert [row["factor"] for row in tables["buckling"]] == list(silo().buckling.factors)
    spectrum = silo().spectrum
    for row, part in zip(tables["spectrum-totals"], (spectrum.horizontal, spectrum.vertical, spectrum), strict=True):
        assert (row["base_shear"], row["vertical_force"]) == (part.base_shear, part.vertical_force)
    accelerations = [*spectrum.horizontal.accelerations, *spectrum.vertical.accelerations]
    assert [row["acceleration"] for row in tables["spectrum-modes"]] == accelerations
    assert [row["text"] for row in tables["messages"]] == [*silo().warnings, *silo().notes]


def test_probes_and_reactions(tables):
    assert len(tables["probes"]) == 2 * (3 + 2 + 1)
    for row in tables["probes"]:
        expected = source(row).at((row["r"], row["z"]), row["theta"], "roof" if row["probe"] == "eaves" else None)
        assert {name: row[name] for name in expected} == dict(expected)
    totals = [row for row in tables["reactions"] if row["total"] != "support"]
    assert len(totals) == len(tables["reactions"]) / 2 == 6
    for row in totals:
        expected = getattr(silo().static[row["case"]], row["total"])
        assert {name: row[name] for name in expected} == dict(expected)


def test_each_peak_is_the_value_at_its_place(tables):
    rows = [row for row in tables["peaks"] if row["field"] in ("u_r", "f_z", "N")]
    assert len(rows) == 5 * 2 * 4 - 1  # a spectrum has no least value on the wall
    for row in rows:
        own = silo().static[row["governing_case"]] if row["governing_case"] else source(row)
        if row["part"] == "wall":
            there = own.at((row["r"], row["z"]), row["theta"], row["segment"])
        else:
            there = getattr(own, row["part"] + "s")[row["name"]].at(row["theta"])
        assert row["value"] == pytest.approx(there[row["field"]], rel=1e-6, abs=1e-12)


def test_lines_along_the_meridian_and_round_the_circles(tables):
    lines = {}
    for row in tables["meridian"]:
        lines.setdefault((row["analysis"], row["case"], row["segment"], row["theta"]), []).append(row)
    assert len(lines) == 2 * (1 + 5 * 4)
    for (_, _, segment, theta), rows in lines.items():
        assert (rows[0]["z"], rows[-1]["z"]) == pytest.approx((0, 4) if segment == "wall" else (4, 5))
        expected = source(rows[0]).along(segment, theta, s=[row["s"] for row in rows])
        for name in ("r", "z", "thickness", "u_r", "u_theta", "M_s", "N_stheta"):
            atol = 1e-3 * np.abs(expected[name]).max() + 1e-12
            np.testing.assert_allclose([row[name] for row in rows], expected[name], rtol=0, atol=atol)
    for kind in ("support", "ring"):
        assert len(tables[kind + "s"]) > 200
        for row in tables[kind + "s"][::7]:
            expected = getattr(source(row), kind + "s")[row[kind]].at(row["theta"])
            assert {name: row[name] for name in expected} == pytest.approx(dict(expected), abs=1e-10)


def test_column_forces(tmp_path):
    rows, static = written(on_columns(), tmp_path)["columns"], on_columns().static
    forces = [case.columns.N.ravel() for case in static.values()]
    assert [row["N"] for row in rows] == list(np.concatenate([*forces, np.minimum(*forces), np.maximum(*forces)]))


def test_what_has_not_converged_is_marked(tmp_path):
    tables = written(pricked(), tmp_path)
    assert [row["value"] for row in tables["peaks"] if (row["field"], row["extreme"]) == ("M_s", "max")] == [""]
    assert [row["largest_error"] >= 1 for row in tables["probes"]] == [True, False]


@pytest.mark.parametrize(
    ("name", "cell"), [("=1+1", "'=1+1"), (" @A1", "' @A1"), ('水; "a",\nb', '水; "a",\nb'), ("07", "07")]
)
def test_names_stay_text(tmp_path, name, cell):
    tables = written(rf.run(named(name)), tmp_path)
    assert {tables["probes"][0]["probe"], tables["meridian"][0]["segment"], tables["supports"][0]["support"]} == {cell}
    assert (tmp_path / "probes.csv").read_bytes().startswith(b"\xef\xbb\xbf") != name.isascii()


def test_matrix_market_files_give_the_frequencies(tmp_path):
    paths, found = rf.write_matrices(silo().model, 2, tmp_path), rf.matrices(silo().model, 2)
    K, M = (mmread(path).toarray() for path in paths[:2])
    assert (K == found.K.toarray()).all() and (M == found.M.toarray()).all()  # noqa: SIM300
    lowest = eigh(M, K, eigvals_only=True)[-1] ** -0.5 / (2 * np.pi)
    assert lowest == pytest.approx(silo().modes.mode(2).frequency, rel=1e-3)
    assert [(row["unknown"], row["r"], row["z"]) for row in read_csv(paths[2])] == list(found.free_labels)
