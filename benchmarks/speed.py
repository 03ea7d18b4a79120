"""The speed of ringfem beside CalculiX on the cooling tower, in one run and on one thread each.

    python benchmarks/speed.py [--quick] [--repeats 7]

Each time is the best of the repeats, and each repeat starts from a new model. The ratios count only on an idle
machine. The exit status is 1 if a target is missed. Memory is read from /proc, so this needs Linux.
"""

from __future__ import annotations

import os

# BLAS reads these as it loads.
os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import json
import platform
import re
import signal
import subprocess
import sysconfig
import tempfile
import time
import tomllib
import tracemalloc
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from types import FrameType
from typing import Any

import calculix
import numpy as np
import scipy
import tomli_w
from towers import CLAMPED, Array

import ringfem as rf

EXAMPLES = Path(__file__).parents[1] / "examples"
TOLERANCE, CONVERGED = 1e-3, 1e-7
THE_33: dict[str, Any] = {"harmonics": range(11), "per_harmonic": 3}
BELOW = 5.752
# The sector's angle and the grading of its rows are those of a few trials that needed the fewest bricks.
DEGREES, GRADING = 1, 1.25
FINE = 80
PACKAGES = ("ringfem", "fem", "boundary", "elements")

# A row of the table of targets: the work, the figure, the target, and whether it is met.
Verdict = tuple[str, str, str, bool]


def tower(elements: int | None = None) -> rf.Model:
    return rf.Model([CLAMPED.segment(elements)], edges=[rf.Clamped(CLAMPED.base)])


def best(make: Callable[[], Any], work: Callable[[Any], Any], repeats: int) -> tuple[float, Any]:
    """The shortest time of `work` on a newly made model, and its result."""
    times = []
    for _ in range(repeats):
        model = make()
        start = time.perf_counter()
        result = work(model)
        times.append(time.perf_counter() - start)
    return min(times), result


def by_harmonic(modes: Iterable[Any]) -> Array:
    return np.array([frequency for _, frequency in sorted((mode.harmonic, mode.frequency) for mode in modes)])


def with_pairs(modes: Iterable[Any]) -> Array:
    return np.sort([mode.frequency for mode in modes for _ in range(2 if mode.harmonic else 1)])


def error(found: Array, converged: Array) -> float:
    if found.shape != converged.shape:
        raise SystemExit(f"found {len(found)} modes, where the converged solution has {len(converged)}")
    return float(abs(found / converged - 1).max())


def show(work: str, seconds: float, worst: float, note: str = "") -> None:
    print(f"| {work} | {seconds * 1e3:,.1f} ms | {worst:.1e}{note} |", flush=True)


def sector(bricks: int, repeats: int) -> tuple[float, Array]:
    levels = CLAMPED.levels(bricks, GRADING)
    deck = calculix.sector_modes(CLAMPED, levels, last_harmonic=10, per_harmonic=3, degrees=DEGREES)
    run = min((calculix.run(deck) for _ in range(repeats)), key=lambda run: run.seconds)
    return run.seconds, np.array(run.frequencies())[:, ::2].ravel()


def whole_process(repeats: int) -> tuple[float, Array]:
    settings = tomllib.loads((EXAMPLES / "cooling_tower.toml").read_text())
    settings |= {"modes": THE_33 | {"harmonics": list(THE_33["harmonics"])}, "mesh": {"tolerance": TOLERANCE}}
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "tower.toml")).write_text(tomli_w.dumps(settings))
        command = [Path(sysconfig.get_path("scripts"), "ringfem"), "run", path, "--json"]
        seconds, printed = best(lambda: command, subprocess.check_output, repeats)
    modes = sorted((mode["harmonic"], mode["frequency"]) for mode in json.loads(printed)["modes"])
    return seconds, np.array(modes)[:, 1]


def against_sector(repeats: int) -> list[Verdict]:
    converged = by_harmonic(rf.modes(tower(), **THE_33, tolerance=CONVERGED))
    # A solid converges to slightly other values than a thin shell, which is no fault of its mesh.
    solid = sector(FINE, 1)[1]
    if error(solid, converged) > TOLERANCE:
        raise SystemExit(f"the two programs converge to frequencies {error(solid, converged):.1e} apart")
    bricks = next(count for count in range(10, FINE + 1) if error(sector(count, 1)[1], solid) <= TOLERANCE)
    theirs, frequencies = sector(bricks, repeats)
    work = f"33 modes, CalculiX, sector of {bricks} C3D20R, the fewest that reach {TOLERANCE:g}"
    show(work, theirs, error(frequencies, converged), f" ({error(frequencies, solid):.1e} against {FINE} bricks)")
    ours, modes = best(tower, lambda model: rf.modes(model, **THE_33, tolerance=TOLERANCE), 3 * repeats)
    show("33 modes, ringfem, from model to result", ours, inside := error(by_harmonic(modes), converged))
    process, frequencies = whole_process(repeats)
    show("33 modes, `ringfem run --json`", process, outside := error(frequencies, converged))
    ratio, whole = theirs / ours, theirs / process
    return [
        ("33 modes: sector / ringfem", f"{ratio:.0f}", "at least 25", ratio >= 25 and inside <= TOLERANCE),
        ("the same as a whole process", f"{whole:.2f}", "at least 1", whole >= 1 and outside <= TOLERANCE),
    ]


def against_full_model(repeats: int, quick: bool) -> list[Verdict]:
    converged = with_pairs(rf.modes(tower(), below=BELOW, tolerance=CONVERGED))
    ours, modes = best(tower, lambda model: rf.modes(model, below=BELOW, tolerance=TOLERANCE), repeats)
    show(f"{len(modes)} modes below {BELOW} Hz, ringfem", ours, worst := error(with_pairs(modes), converged))
    if quick:
        return []
    run = calculix.run(calculix.Shell(CLAMPED, CLAMPED.levels(24, GRADING), 60).modes(len(converged)))
    work = f"the same {len(converged)} with pairs, CalculiX, 24 x 60 S8R, one run"
    show(work, run.seconds, error(run.frequencies()[0], converged))
    # The full model may miss the tolerance, which is in its favour; ringfem may not.
    ratio = run.seconds / ours
    met = ratio >= 300 and worst <= TOLERANCE
    return [("whole spectrum: full model / ringfem", f"{ratio:.0f}", "at least 300", met)]


def cost(elements: int, harmonics: int, repeats: int) -> tuple[float, float, float]:
    """Seconds, the peak of what the solution allocates, and the peak of the whole process, in MB."""

    def work(model: rf.Model) -> None:
        rf.modes(model, harmonics=range(harmonics), per_harmonic=3, tolerance=TOLERANCE)

    # Only the growth of the cost counts here: the highest harmonics are too short for this mesh and for a thin shell.
    warnings.simplefilter("ignore", rf.RingfemWarning)
    seconds, _ = best(lambda: tower(elements), work, repeats)
    resident = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    tracemalloc.start()
    work(tower(elements))
    return seconds, tracemalloc.get_traced_memory()[1] / 1e6, int(resident) * 1024 / 1e6


def scaling(repeats: int) -> list[Verdict]:
    print("\n| elements | harmonics | time | allocated | process |\n" + "| --- " * 5 + "|")
    sizes, rounds = [(200, 11), (2000, 11), (100, 50), (100, 500)], []
    # The sizes take turns, so that a slow spell of the machine does not fall on one of them alone.
    for elements, harmonics in sizes * min(repeats, 3):
        # A new process for each, since a peak of memory never falls.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            rounds.append(pool.submit(cost, elements, harmonics, 3).result())
    costs = np.reshape(rounds, (-1, len(sizes), 3)).min(axis=0)
    for (elements, harmonics), (seconds, allocated, resident) in zip(sizes, costs, strict=True):
        print(f"| {elements} | {harmonics} | {seconds * 1e3:,.0f} ms | {allocated:.1f} MB | {resident:.0f} MB |")
    verdicts = []
    for work, growth in zip(
        ("2,000 / 200 elements", "500 / 50 harmonics"), np.divide(costs[1::2], costs[::2]), strict=True
    ):
        for what, ratio in zip(("time", "allocated memory"), growth[:2], strict=True):
            verdicts.append((f"{work}: {what}", f"{ratio:.1f}", "at most 12", ratio <= 12))
    return [*verdicts, ("2,000 elements: whole process", f"{costs[1][2]:.0f} MB", "at most 300 MB", costs[1][2] <= 300)]


def profile(models: list[rf.Model], work: Callable[[rf.Model], Any]) -> dict[str, float]:
    """The share of the time in each of our files, with the NumPy and SciPy that it calls, by sampling the stack."""
    spent: dict[str, float] = defaultdict(float)
    last = time.process_time()

    def sample(_: int, frame: FrameType | None) -> None:
        nonlocal last
        while frame and frame.f_globals.get("__name__", "").partition(".")[0] not in PACKAGES:
            frame = frame.f_back
        before, last = last, time.process_time()
        spent[frame.f_globals["__name__"] if frame else "outside ringfem"] += last - before

    signal.signal(signal.SIGALRM, sample)
    signal.setitimer(signal.ITIMER_REAL, 5e-4, 5e-4)
    try:
        for model in models:
            work(model)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return {name: spent[name] / sum(spent.values()) for name in sorted(spent, key=lambda name: -spent[name])}


def stepped_tank(repeats: int) -> None:
    def tank() -> rf.Model:
        return rf.load(EXAMPLES / "stepped_tank.toml")

    def work(model: rf.Model) -> float:
        return rf.static(model).at((4.0, 0.0)).M_s

    # This wall is thicker than thin-shell theory likes, and each solution would say so.
    with warnings.catch_warnings(action="ignore", category=rf.RingfemWarning):
        seconds, moment = best(tank, work, 3 * repeats)
        shares = list(profile([tank() for _ in range(100)], work).items())
    print(f"\nThe stepped tank, from model to base moment ({moment:.1f}): {seconds * 1e3:.1f} ms. Its profile:\n")
    print("| module, with the NumPy and SciPy that it calls | share |\n| --- | --- |")
    for name, share in [*shares[:10], ("all others", sum(share for _, share in shares[10:]))]:
        print(f"| {name} | {share:.0%} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="leave out the full shell model, which takes minutes")
    parser.add_argument("--repeats", type=int, choices=range(1, 100), default=7, metavar="N")
    options = parser.parse_args()
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [platform.machine()]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    print(f"{processor[0]}, {os.cpu_count()} cores, {memory:.0f} GiB, load {os.getloadavg()[0]:.1f}; one thread each")
    print(f"{calculix.version()}; ringfem {rf.__version__}", end=", ")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}\n")
    print(f"| work | time | largest error, against ringfem at tolerance {CONVERGED:g} |\n| --- | --- | --- |")
    verdicts = against_sector(options.repeats) + against_full_model(options.repeats, options.quick)
    verdicts += scaling(options.repeats)
    stepped_tank(options.repeats)
    print("\n| ratio | measured | target | |\n" + "| --- " * 4 + "|")
    for work, figure, target, met in verdicts:
        print(f"| {work} | {figure} | {target} | {'met' if met else 'MISSED'} |")
    return int(not all(met for *_, met in verdicts))


if __name__ == "__main__":
    raise SystemExit(main())
