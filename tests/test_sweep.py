import csv
import os
import runpy
import signal
import subprocess
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import cloudpickle
import numpy as np
import pytest

import ringfem as rf
from ringfem.sweeps.fingerprint import fingerprint

STEEL = rf.Material(E=2e11, nu=0.3, density=7850)


@pytest.fixture(autouse=True, scope="module")
def sent_as_a_script():
    """Workers cannot import a test file, so its functions travel as those of a script do."""
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    yield
    cloudpickle.unregister_pickle_by_value(sys.modules[__name__])


def tube(radius, thickness=0.01):
    wall = rf.Segment(rf.Line((radius, 0), (radius, 2)), thickness, STEEL)
    return rf.Model([wall], edges=[rf.Clamped(wall.start)], loads=[rf.Pressure(1e5)])


def slenderness(model):
    return model.segments[0].start[0] / model.segments[0].thickness


def here(*arguments, **options):
    return rf.sweep(*arguments, workers=0, **options)


def test_a_grid_gives_rows_in_order_and_reshapes():
    table = here(tube, {"radius": np.array([1, 2, 3]), "thickness": [0.01, 0.02]}, slenderness)
    assert table.columns == ("radius", "thickness", "value", "warnings", "error")
    assert table[1] == {"radius": 1, "thickness": 0.02, "value": 50, "warnings": None, "error": None}
    assert table.grid("value").tolist() == [[100, 50], [200, 100], [300, 150]]
    with pytest.raises(rf.InputError, match="did you mean 'radius'"):
        table["radious"]


def test_with_no_measure_the_model_says_what_to_tabulate():
    def column(length):
        wall = rf.Segment(rf.Line((1, 0), (1, length)), 0.05, rf.Material(E=2e11, nu=0, density=8000))
        return rf.Model(
            [wall],
            edges=[rf.Clamped(wall.start)],
            loads=[rf.Pressure(1e5), rf.RingLoad(wall.end, f_z=-1.0, case="top")],
            probes=[rf.Probe("base", wall.start)],
            static=True,
            modes=rf.Modes(harmonics=[0], per_harmonic=1),
            buckling=rf.Buckling("top", harmonics=[1]),
        )

    table = here(column, {"length": [100, 200]})
    length = table["length"]
    # A twisting bar, Euler's cantilever, and the clamped edge of a long wall.
    assert table["frequency"] == pytest.approx(np.sqrt(1e11 / 8000) / (4 * length), rel=1e-3)
    assert table["buckling_factor"] == pytest.approx(np.pi**2 * 2e11 * 0.05 / (8 * length**2), rel=3e-3)
    assert table["M_s"] == pytest.approx(-1e5 * 0.05 / np.sqrt(12), rel=1e-3)
    assert table["base.M_s"] == pytest.approx(table["M_s"])
    assert table["top.N_s"] == pytest.approx(-1, rel=1e-3)


def test_listed_variants_may_give_several_rows_each():
    table = here(lambda n, start=0: [{"k": k} for k in range(start, n)], [{"n": 2}, {"n": 0}, {"n": 6, "start": 5}])
    assert [(row["n"], row["start"], row["k"]) for row in table] == [
        (2, None, 0), (2, None, 1), (0, None, None), (6, 5, 5),
    ]  # fmt: skip
    with pytest.raises(rf.InputError, match="several rows"):
        table.grid("k")


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ({"radious": [1]}, {}, "did you mean 'radius'"),
        ({"thickness": [1]}, {}, "missing a required argument: 'radius'"),
        ({"radius": 1.0}, {}, "in brackets"),
        ({"radius": []}, {}, "empty"),
        ({}, {}, "dict of lists"),
        ([1, 2], {}, "dict of lists"),
        ({"error": [1]}, {}, "another name"),
        ({"radius": range(2000), "thickness": range(2000)}, {}, "more than 1,000,000"),
        ({"radius": [1]}, {"workers": -1}, "at least 0"),
        ({"radius": [1]}, {"executor": ThreadPoolExecutor}, "running Executor"),
        ({"radius": [1]}, {"executor": ThreadPoolExecutor(), "workers": 2}, "not both"),
        ({"radius": [1]}, {"measure": "modes"}, "must be functions"),
        ({"radius": [1]}, {"resume": True}, "name of a file"),
        ({"radius": [(x for x in "ab")]}, {}, "cannot be sent"),
    ],
)
def test_bad_input_is_refused_before_any_work(grid, options, message):
    with pytest.raises(rf.InputError, match=message):
        rf.sweep(tube, grid, **options)


@pytest.mark.parametrize(
    ("result", "message"),
    [(None, "returned nothing"), ({"x": 1}, "already has a column 'x'"), (np.ones(3), "one number or text")],
)
def test_a_result_that_fits_no_cell_is_an_error(result, message):
    with pytest.warns(rf.RingfemWarning, match=message):
        assert len(here(lambda x: result, {"x": [1]}).failed) == 1


def test_workers_survive_errors_crashes_and_printing(capfd):
    def variant(x):
        from threadpoolctl import threadpool_info

        os.write(1, b"noise\n")
        if x == 1:
            tube(1, thickness=-1)
        if x == 2:
            os.kill(os.getpid(), signal.SIGKILL)
        if x == 3:
            sys.exit(3)
        if x == 4:
            warnings.warn("mind this one", rf.RingfemWarning, stacklevel=1)
        if x == 5:
            rf.sweep(tube, {"radius": [1]})
        return {"square": x * x, "pid": os.getpid(), "threads": max(p["num_threads"] for p in threadpool_info())}

    with pytest.warns(rf.RingfemWarning) as caught:
        table = rf.sweep(variant, {"x": range(8)}, workers=2)
    np.testing.assert_array_equal(table["square"], [0, np.nan, np.nan, np.nan, 16, np.nan, 36, 49])
    causes = ["thickness must be greater", "died (signal 9", "SystemExit", "workers of its own"]
    assert all(cause in row["error"] for cause, row in zip(causes, table.failed, strict=True))
    assert [row["x"] for row in table if row["warnings"]] == [4]
    assert [str(w.message)[:22] for w in caught] == ["4 of 8 variants failed", "1 of 8 variants gave w"]
    assert np.nanmax(table["threads"]) == 1
    assert capfd.readouterr().out == ""
    for pid in {row["pid"] for row in table} - {None}:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_threads_keep_each_warning_with_its_row():
    def variant(x):
        import time

        time.sleep(0.002)
        warnings.warn(f"about {x}", rf.RingfemWarning, stacklevel=1)
        return x

    with ThreadPoolExecutor(4) as pool, pytest.warns(rf.RingfemWarning, match="12 of 12"):
        table = rf.sweep(variant, {"x": range(12)}, executor=pool)
    assert list(table["warnings"]) == [f"about {x}" for x in range(12)]
    with pytest.raises(rf.InputError, match="takes no work"):
        rf.sweep(variant, {"x": [1]}, executor=pool)


def test_a_broken_pool_loses_only_the_variant_that_broke_it():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool, pytest.warns(rf.RingfemWarning) as caught:
        table = rf.sweep(lambda x: 2 * x if x else os._exit(7), {"x": [0, 1]}, executor=pool)
    assert "executor stopped working" in str(caught[0].message)
    assert "exit status 7" in table[0]["error"]
    assert table[1]["value"] == 2


def test_dask():
    from distributed import Client, LocalCluster

    quiet = {"dashboard_address": None, "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", **quiet) as cluster,
        Client(cluster) as client,
        pytest.warns(rf.RingfemWarning, match="1 of 3 variants failed"),
    ):
        table = rf.sweep(
            tube, {"radius": [1, -1, 2]}, lambda m: {"s": slenderness(m), "pid": os.getpid()}, executor=client
        )
        (worker,) = client.run(os.getpid).values()
    np.testing.assert_array_equal(table["s"], [100, np.nan, 200])
    assert table[0]["pid"] == worker != os.getpid()


SCRIPT = """
import os, signal, time
import ringfem as rf

def variant(x):
    if x == 3 and not os.path.exists("interrupted"):
        while len(open("saved.jsonl").readlines()) < 4:
            time.sleep(0.01)
        open("interrupted", "w").close()
        os.kill(os.getppid(), signal.SIGINT)
        time.sleep(600)
    return {"square": x * x, "known": str(x) in {"1", "2", "4"}}

signal.signal(signal.SIGINT, signal.default_int_handler)
table = rf.sweep(variant, {"x": range(5)}, workers=1, resume="saved.jsonl", progress=True)
print(table.reused, table["square"].tolist())
"""


def test_a_script_with_no_main_guard_resumes_after_ctrl_c(tmp_path):
    (tmp_path / "study.py").write_text(SCRIPT)
    env = os.environ | {"PYTHONPATH": os.path.dirname(rf.__path__[0])}
    first, second = (
        subprocess.run([sys.executable, "study.py"], cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120)
        for _ in range(2)
    )
    assert "KeyboardInterrupt" in first.stderr
    assert second.stdout == "3 [0, 1, 4, 9, 16]\n"
    assert "5/5" in second.stderr


def test_resuming_measures_only_new_and_changed_models(tmp_path):
    saved, data, log = tmp_path / "saved.jsonl", tmp_path / "thickness.txt", tmp_path / "log.txt"

    def build(radius):
        return tube(radius, float(data.read_text()) if radius == 2 else 0.01)

    def measure(model):
        with log.open("a") as file:
            file.write(f"{model.segments[0].start[0]:g}")
        return slenderness(model)

    data.write_text("0.01")
    here(build, {"radius": [1, 2]}, measure, resume=saved)
    assert here(build, {"radius": [3, 2, 1]}, measure, resume=saved)["value"].tolist() == [300, 200, 100]
    data.write_text("0.02")
    with pytest.warns(rf.RingfemWarning, match="1 of the variants .* run again"):
        table = here(build, {"radius": [1, 2, 3]}, measure, resume=saved)
    assert (table["value"].tolist(), table.reused, log.read_text()) == ([100, 100, 300], 2, "1232")
    with pytest.warns(rf.RingfemWarning, match="run again"):
        assert here(build, {"radius": [1]}, lambda model: 7, resume=saved)[0]["value"] == 7


def test_resuming_keeps_warnings_and_retries_failures_and_damaged_lines(tmp_path):
    saved, data = tmp_path / "saved.jsonl", tmp_path / "late.txt"

    def variant(x):
        if x == 0:
            warnings.warn("mind this one", rf.RingfemWarning, stacklevel=1)
        return float(data.read_text()) if x == 1 else x + 0.125

    with pytest.warns(rf.RingfemWarning):
        assert "FileNotFoundError" in here(variant, {"x": range(4)}, resume=saved)[1]["error"]
    data.write_text("9")
    saved.write_text(saved.read_text().replace("2.125", "2.725")[:-20])
    for reused in (1, 4):
        with pytest.warns(rf.RingfemWarning, match="mind this one"):
            table = here(variant, {"x": range(4)}, resume=saved)
        assert (table["value"].tolist(), table.reused) == ([0.125, 9, 2.125, 3.125], reused)


def test_other_files_are_left_alone(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(rf.InputError, match="not written by a sweep"):
        here(tube, {"radius": [1]}, slenderness, resume=notes)
    assert notes.read_text() == "mine"
    table = here(tube, {"radius": [1]}, slenderness, resume=tmp_path / "saved")
    with pytest.raises(rf.InputError, match="will not be overwritten"):
        table.to_csv(tmp_path / "saved")


SOURCE = """
import functools, numpy as np
LIMIT, SHAPE = 10, np.array([1.5, 2.5])
class Rule:
    factor = 20
    def apply(self, x): return x * self.factor * 30
@functools.cache
def helper(x, power=40): return helper(x - 1) if x else np.sin(x) + LIMIT
def make(scale): return lambda x: [scale * Rule().apply(helper(y)) for y in SHAPE]
measure = functools.partial(make(50), x=60)
"""


@pytest.mark.parametrize("old", ["10", "20", "30", "40", "50", "60", "2.5", "sin"])
def test_the_fingerprint_follows_all_that_a_function_uses(old):
    def digest(source):
        exec(source, scope := {"__name__": "study"})
        return fingerprint(scope["measure"])

    assert digest(SOURCE) == digest("# A comment.\nUNUSED = 1" + SOURCE)
    assert digest(SOURCE) != digest(SOURCE.replace(old, "cos" if old == "sin" else "7"))


def test_text_stays_text_in_spreadsheets_and_notebooks(tmp_path):
    table = here(lambda name: {"=third": -1 / 3}, {"name": ["=1+1", "<b>a, b</b>"]})
    with table.to_csv(tmp_path / "table.csv").open(newline="") as file:
        head, *rows = csv.reader(file)
    assert head == ["name", "'=third", "warnings", "error"]
    assert [(row[0], float(row[1])) for row in rows] == [("'=1+1", -1 / 3), ("<b>a, b</b>", -1 / 3)]
    assert "<td>&lt;b&gt;a, b&lt;/b&gt;</td>" in table._repr_html_()
    assert repr(table).splitlines()[1].split() == ["=1+1", "-0.333333"]


def test_a_long_table_prints_its_ends_and_counts_hidden_failures(capsys):
    with pytest.warns(rf.RingfemWarning, match="x = 50: ZeroDivisionError"):
        lines = repr(here(lambda x: 1 / (x - 50), {"x": range(100)})).splitlines()
    assert (len(lines), lines[-1]) == (33, "rows: 100; failed: 1; with warnings: 0")
    assert capsys.readouterr().err == ""


def test_to_pandas_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(rf.InputError, match="pip install pandas"):
        here(lambda x: x, {"x": [1]}).to_pandas()


def test_the_tower_example_on_a_small_grid(tmp_path, monkeypatch):
    example = str(Path(__file__).parents[1] / "examples" / "tower_sweep.py")
    monkeypatch.setattr(sys, "argv", [example, "--size", "3", "2", "--output", str(tmp_path / "out")])
    script = runpy.run_path(example, run_name="__main__")
    table = script["table"]
    assert table.grid("frequency").shape == (3, 2) and not table.failed
    slim = rf.modes(script["tower"](throat_radius=25, throat_height=130), harmonics=range(9), per_harmonic=1)[0]
    assert table.grid("frequency")[0, 1] == pytest.approx(slim.frequency, rel=1e-3)
    assert table.grid("harmonic")[0, 1] == slim.harmonic
    assert len((tmp_path / "out" / "tower_sweep.csv").read_text().splitlines()) == 7
    assert (tmp_path / "out" / "tower_sweep.png").read_bytes().startswith(b"\x89PNG")
