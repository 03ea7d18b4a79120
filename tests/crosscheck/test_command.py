"""`ringfem check`: what it prints, what it saves, and its exit status."""

import csv
import json

import numpy as np
import pytest
from crosscheck.plain_models import EXAMPLES, course, dome, tank, warnings_aside

import ringfem as rf
from ringfem.cli import main

pytestmark = warnings_aside
NAMES = ["transfer-matrix", "concentrated-load", "long-wall", "dome-ring"]


@pytest.fixture
def command(capsys):
    def run(*words):
        status = main(["check", *map(str, words)])
        return status, *capsys.readouterr()

    return run


def test_the_stepped_tank_as_json(command):
    status, out, _ = command(EXAMPLES / "stepped_tank.toml", "--json")
    first, *others = methods = json.loads(out)["methods"]
    assert status == 0
    assert [one["name"] for one in methods] == NAMES
    assert first["applies"] and first["difference"] < 1e-7
    assert first["probes"]["base"]["M_s"] == pytest.approx(-29184.5, abs=0.05)
    assert all(
        one["reason"] and (one["applies"], one["probes"], one["difference"]) == (False, {}, None) for one in others
    )


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        (["dome_in_rock.toml"], ["ring beam in rock", "rock_pressure", "Probe 'crown'", "agree with dome-ring"]),
        (["tank_by_hand.toml", "--values", "tank_by_hand.csv"], ["22 values", "concentrated-load, long-wall, values"]),
    ],
)
def test_the_examples_pass_with_no_warning(command, monkeypatch, words, shown):
    monkeypatch.chdir(EXAMPLES)
    status, out, err = command(*words)
    assert (status, err) == (0, "")
    assert all(text in out for text in ["PASSED", *shown])


def test_the_tower_is_not_checked_and_says_so(command):
    status, out, err = command(EXAMPLES / "cooling_tower.toml")
    assert status == 0
    assert all(f"{name}: the method is for" in out for name in NAMES)
    assert "NOT CHECKED" in out and "nothing was checked" in err
    assert command(EXAMPLES / "cooling_tower.toml", "--strict")[0] == 1


def test_a_difference_past_the_stated_accuracy_exits_with_1(command, tmp_path):
    rf.save(tank(segments=[course(elements=4)]), path := tmp_path / "coarse.toml")
    status, out, _ = command(path)
    assert status == 1 and "DIFFERS" in out and "FAILED" in out
    status, out, err = command(path, "--json")
    assert status == 1 and json.loads(out)["passed"] is False and "FAILED" in err


def test_own_values_decide_the_status_too(command, tmp_path):
    model = EXAMPLES / "tank_by_hand.toml"
    assert command(model, "--values", EXAMPLES / "tank_by_hand.csv", "--accuracy", 0.01)[0] == 1
    status, out, err = command(model, "--values", tmp_path / "missing.csv", "--json")
    assert (status, out) == (2, "") and "missing.csv" in err


def test_saved_files_read_back(command, tmp_path):
    status, out, _ = command(EXAMPLES / "stepped_tank.toml", "--json", "--out", tmp_path)
    assert status == 0
    assert json.loads((tmp_path / "check.json").read_text()) == json.loads(out)
    assert "PASSED" in (tmp_path / "check.txt").read_text()
    assert (tmp_path / "check-transfer-matrix.png").read_bytes().startswith(b"\x89PNG")
    rows = csv.DictReader((tmp_path / "check-transfer-matrix.csv").read_text().splitlines())
    moments = [(float(row["method"]), float(row["elements"])) for row in rows if row["result"] == "M_s"]
    assert np.min(moments, axis=0) == pytest.approx(-29184.5, abs=0.05)


def test_the_users_file_is_never_overwritten(command, tmp_path):
    (mine := tmp_path / "check-transfer-matrix.csv").write_text(text := "z,M_s\n0,-57.8\n")
    status, out, err = command(EXAMPLES / "tank_by_hand.toml", "--values", mine, "--out", tmp_path)
    assert status == 2 and mine.name in err and "PASSED" in out
    assert mine.read_text() == text


def panel(figure, name):
    return next(ax for ax in figure.axes if ax.get_title().startswith(f"{name}\n"))


def test_the_overlay_draws_both_answers_and_marks_a_failure():
    result = rf.check(tank(segments=[course(elements=4)]))
    figure, compared = result.plot(), result["transfer-matrix"].fields["M_s"]
    elements, method = (line.get_xdata() for line in panel(figure, "M_s").lines[:2])
    assert (elements.min(), method.min()) == (compared.elements, compared.method)
    assert panel(figure, "M_s").title.get_color() != panel(figure, "N_s").title.get_color()
    with pytest.raises(rf.InputError, match=r"nothing to plot: .* no closed pole"):
        result.plot("dome-ring")


def test_the_overlay_of_own_values_has_them_as_points():
    figure = rf.check(dome(), values={"r": [0, 3], "N_s": [-24.5, -24.7]}).plot()
    assert panel(figure, "N_s").lines[1].get_xydata().tolist() == [[0, -24.5], [3, -24.7]]


def test_a_title_stays_text_in_a_notebook():
    page = rf.check(tank(title="<b>mine</b>"))._repr_html_()
    assert "&lt;b&gt;mine" in page and "<b>mine" not in page
