"""What goes into a run's folder. Pictures are slow to draw, and are left to the test of the command line."""

import os

import meshio
import pytest
from output.solved import WALL, named, read_csv, silo, strict_json

import ringfem as rf
from ringfem.output import folder


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(folder, "_pictures", lambda *_: ())


def test_every_analysis_leaves_its_files(tmp_path):
    paths = rf.write(silo(), tmp_path / "new" / "folder", surface="vtk", warnings=["from the reader"])
    files, n = {path.name: path for path in paths}, silo().modes[0].harmonic
    surfaces = (
        "case-1-weight case-2-wind case-3-storm envelope-1-worst-min envelope-1-worst-max modes buckling spectrum"
    )
    tables = "modes buckling peaks probes reactions meridian supports rings spectrum-totals spectrum-modes messages"
    assert (
        set(os.listdir(paths[0].parent))
        == set(files)
        == {
            *("results.json", "solved-model.toml", f"K-{n}.mtx", f"M-{n}.mtx", f"unknowns-{n}.csv"),
            *(f"{stem}.vtk" for stem in surfaces.split()),
            *(f"{stem}.csv" for stem in tables.split()),
        }
    )
    assert rf.load(files["solved-model.toml"]) == silo().model
    assert strict_json(files["results.json"].read_text())["warnings"][0] == "from the reader"
    assert read_csv(files["messages.csv"])[0] == {"kind": "warning", "text": "from the reader"}
    envelope = silo().static.envelopes["worst"]
    for stem, result, pick in (("case-2-wind", silo().static["wind"], max), ("envelope-1-worst-min", envelope, min)):
        expected = pick(peak.value for peak in result.extremes("N_s"))
        assert pick(meshio.read(files[f"{stem}.vtk"]).point_data["N_s"]) == pytest.approx(expected, rel=0.01)


def test_inputs_with_the_names_of_outputs_are_kept(tmp_path):
    (tmp_path / "meridian.csv").write_text("z,thickness\n0,0.2\n4,0.1\n")
    text = rf.dumps(named("a")).replace("thickness = 0.2", 'thickness = {file = "meridian.csv"}')
    (tmp_path / "solved-model.toml").write_text(text)
    inputs, model = {path: path.read_bytes() for path in tmp_path.iterdir()}, rf.load(tmp_path / "solved-model.toml")
    names = {path.name for path in rf.write(rf.static(model), tmp_path)}
    assert {"meridian-out.csv", "solved-model-out.toml"} <= names
    assert {path: path.read_bytes() for path in inputs} == inputs
    assert rf.load(tmp_path / "solved-model-out.toml") == model


def test_a_single_export_refuses_to_replace_an_input(tmp_path):
    path = tmp_path / "wall.msh"
    path.write_text(text := rf.dumps(named("a")))
    with pytest.raises(rf.InputError, match="is an input"):
        rf.write_surface(rf.static(rf.load(path)), path)
    assert path.read_text() == text


def test_a_name_cannot_lead_out_of_the_folder_and_old_results_are_pointed_out(tmp_path):
    first = rf.write(rf.run(named("../a/b")), tmp_path / "out")
    assert tmp_path / "out" / "case-1-a-b.vtu" in first and os.listdir(tmp_path) == ["out"]
    with pytest.warns(rf.RingfemWarning, match="not from this run: case-1-a-b.vtu;"):
        rf.write(rf.run(named("c")), tmp_path / "out")
    assert all(path.exists() for path in first)


def test_one_file_that_fails_does_not_lose_the_other_kinds(tmp_path):
    (tmp_path / "case-1-a.vtu").mkdir()
    with pytest.raises(rf.InputError, match=r"case-1-a\.vtu: it is a folder"):
        rf.write(rf.run(named("a")), tmp_path)
    assert {"results.json", "K-0.mtx", "solved-model.toml"} <= set(os.listdir(tmp_path))
    assert not list(tmp_path.glob(".*"))


def test_a_model_with_a_function_is_solved_but_not_saved(tmp_path):
    result = rf.static(rf.Model([WALL], [rf.Clamped((5, 0))], [rf.Pressure(lambda z: z)]))
    with pytest.warns(rf.RingfemWarning, match="the model is not saved"):
        names = {path.name for path in rf.write(result, tmp_path)}
    assert "results.json" in names and "solved-model.toml" not in names
    with pytest.raises(rf.InputError, match="surface"):
        rf.write(result, tmp_path, surface="stl")
