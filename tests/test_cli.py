"""The command as a user meets it: what goes to each stream, and the exit status."""

import io
import itertools
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import meshio
import pytest
from output.solved import named, read_csv, strict_json

import ringfem as rf
from ringfem.cli import main
from ringfem.commands import COMMANDS

ROOT = Path(__file__).parents[1]
TOWER, TANK = (ROOT / "examples" / f"{name}.toml" for name in ("cooling_tower", "stepped_tank"))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rf.save(named("水池"), "wall.toml")
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


def process(*words, before="", after="", **keys):
    """The command in a process of its own, with buffered output, between two pieces of Python."""
    code = f"import sys\n{before}\nfrom ringfem.cli import main\nstatus = main()\n{after}\nsys.exit(status)"
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "", "PYTHONIOENCODING": "ascii"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keys
    return subprocess.run([sys.executable, "-c", code, *map(str, words)], env=env, text=True, timeout=120, **streams)


def test_the_tower_as_json_from_a_process_that_imports_only_what_it_needs():
    done = process("run", TOWER, "--json", after="print(*sys.modules, file=sys.stderr)")
    record, loaded = strict_json(done.stdout), done.stderr.split()
    assert (done.returncode, record["format"], record["static"], record["buckling"]) == (0, 1, {}, [])
    assert [mode["frequency"] for mode in record["modes"]] == sorted(mode["frequency"] for mode in record["modes"])
    expected = {"harmonic": 4, "order": 1, "frequency": pytest.approx(1.10169, rel=1e-4), "multiplicity": 2}
    assert {key: record["modes"][0][key] for key in expected} == expected
    assert "fem.vibration" in loaded
    unneeded = (
        *("matplotlib", "meshio", "gmsh", "tqdm", "tomli_w", "threadpoolctl", "cloudpickle", "csv", "html"),
        *("numpy.ma.", "numpy.random", "numpy.testing", "scipy.linalg._basic", "scipy.sparse", "scipy.special"),
        *("scipy.interpolate", "scipy.optimize", "scipy.io", "fem.statics", "fem.buckling", "fem.spectrum"),
        *("ringfem.analytic", "ringfem.sweeps", "ringfem.crosscheck", "ringfem.output.summary", "ringfem.files.mesh"),
    )
    # An older NumPy loads its subpackages whatever we do.
    anyway = subprocess.check_output(
        [sys.executable, "-c", "import numpy, sys; print(*sys.modules)"], text=True
    ).split()
    assert [name for name in loaded if name.startswith(unneeded) and name not in anyway] == []


def test_the_tank_as_json_and_as_tables(command):
    status, out, err = command("run", TANK, "--json")
    record = strict_json(out)
    case = record["static"]["default"]
    assert (status, record["modes"]) == (0, [])
    assert case["probes"]["base"]["M_s"] == pytest.approx(-29184.5, rel=1e-4)
    assert set(case["probes"]["base"]) >= {"u_r", "u_theta", "u_z", "rotation", "N_s", "N_stheta", "M_theta", "Q_theta"}
    assert list(case["reactions"]) == ["F_x", "F_y", "F_z", "M_x", "M_y", "M_z"]
    assert err.splitlines() == [f"warning: {text}" for text in record["warnings"]] != []
    status, out, again = command("run", TANK)
    assert (status, again) == (0, err) and "-29184.5" in out
    # Tables that go to a file take their warnings along.
    assert all(text in " ".join(out.split()) for text in record["warnings"])


def test_the_tolerance_reaches_the_solver(command):
    cases = [strict_json(command("run", "wall.toml", "--json", "--tolerance", t)[1])["static"] for t in (1e-2, 1e-8)]
    loose, tight = (max(case["水池"]["errors"].values()) for case in cases)
    assert tight < 1e-8 < loose < 1e-2


def test_help_and_version(command):
    assert command("--version") == (0, f"ringfem {rf.__version__}\n", "")
    status, out, _ = command("--help")
    assert status == 0 and all(name in out for name in COMMANDS)
    for name in COMMANDS:
        status, out, err = command(name, "--help")
        assert (status, err) == (0, "") and out.startswith(f"usage: ringfem {name}")


def test_python_dash_m_is_the_same_command():
    done = subprocess.run([sys.executable, "-m", "ringfem"], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith("usage: ringfem")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("wall.toml", "ringfem run wall.toml"),
        ("solve wall.toml", "invalid choice"),
        ("run", "MODEL"),
        ("run missing.toml", "missing.toml"),
        ("run .", "folder"),
        ("run wall.toml --jsn", "--jsn"),
        ("run wall.toml --tolerance nan", "--tolerance"),
        ("run wall.toml --tolerance 2", "must lie between"),
        ("run wall.toml --surface vtk", "add --out"),
        ("run wall.toml --out=", "the folder"),
        ("run wall.toml --out wall.toml/results", "wall.toml is not a folder"),
        ("run wall.toml --out " + "x" * 300, "cannot write"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_command_exits_with_2(command, words, message):
    status, out, err = command(*words.split())
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("thickness", "thicknes", 2, "thickness"),
        ("0.2", "nan", 2, "wall.toml"),
        ("[[segments]]", "[[segments", 2, "line"),
        ("[static]", "", 2, "asks for no analysis"),
        ("[static]", "[buckling]", 1, "does not buckle"),
        ('"clamped"', '"free"\nf_z = 1.0', 1, "free to slide"),
    ],
)
def test_a_refused_model_prints_no_results(command, old, new, status, message):
    text = Path("wall.toml").read_text("utf-8")
    Path("wall.toml").write_text(text.replace(old, new).replace("clamped", "roller"), "utf-8")
    found, out, err = command("run", "wall.toml", "--json")
    assert (found, out) == (status, "") and err.startswith("error: ") and message in err


def test_a_read_only_folder_is_refused_before_solving(command, monkeypatch):
    # The superuser may write anything, so the system's answer is put in by hand.
    monkeypatch.setattr(os, "access", lambda path, mode: not mode & os.W_OK)
    status, out, err = command("run", "wall.toml", "--out", "results")
    assert (status, out) == (2, "") and "is read-only" in err


def test_results_are_printed_even_if_saving_them_fails(command, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    monkeypatch.setattr("ringfem.output.folder._pictures", lambda *_: ())
    status, out, err = command("run", "wall.toml", "--json", "--out", "results")
    assert status == 2 and "No space left" in err and "水池" in strict_json(out)["static"]
    assert os.listdir("results") == []


def test_out_saves_the_same_results_with_pictures_and_a_report(command):
    status, out, err = command("run", TANK, "--json", "--out", "results", "--surface", "vtk")
    assert status == 0 and f"wrote {len(os.listdir('results'))} files" in err
    assert Path("results/results.json").read_text() == out
    assert read_csv("results/probes.csv")[0]["M_s"] == strict_json(out)["static"]["default"]["probes"]["base"]["M_s"]
    assert meshio.read("results/case-1-default.vtk").point_data["M_s"].min() == pytest.approx(-29184.5, rel=1e-4)
    assert "-29184.5" in Path("results/report.html").read_text("utf-8")
    assert Path("results/model.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("fault", "message"), [(MemoryError, "out of memory"), (ZeroDivisionError, "please report")])
def test_an_unforeseen_fault_is_a_message(command, monkeypatch, fault, message):
    def failing(model):
        raise fault

    monkeypatch.setattr(rf, "run", failing)
    monkeypatch.delenv("RINGFEM_TRACEBACK", raising=False)
    status, out, err = command("run", "wall.toml")
    assert (status, out) == (1, "") and message in err


def test_ctrl_c(command, monkeypatch):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(rf, "run", lambda model: signal.raise_signal(signal.SIGINT))
    try:
        assert command("run", "wall.toml", "--json") == (130, "", "error: interrupted\n")
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_reader_that_has_gone_ends_the_command_in_silence():
    reader, writer = os.pipe()
    os.close(reader)
    done = process("--help", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def test_messages_never_join_the_results_when_standard_error_is_closed():
    done = process("wall.toml", before="sys.stderr = None")
    assert (done.returncode, done.stdout) == (2, "")


def test_an_ascii_terminal_gets_names_spelled_out(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["run", "wall.toml"]) == 0
    assert rb"Load case '\u6c34\u6c60'" in sys.stdout.buffer.getvalue()


@pytest.mark.parametrize("terminal", [True, False])
def test_long_work_shows_progress_on_a_terminal_only(command, monkeypatch, terminal):
    monkeypatch.setattr(time, "monotonic", itertools.count(time.monotonic(), 2).__next__)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    status, out, err = command("run", "wall.toml", "--json")
    assert status == 0 and strict_json(out)["warnings"] == []
    assert "harmonics" in err if terminal else err == ""
