"""Do the error estimates hold? Seeded random models, each against a far tighter solution.

    python benchmarks/error_study.py [--first 0] [--count 200]

The exit status is 1 if a true error exceeds twice its estimate, or the tolerance with no warning, or if a model is
refused.
"""

from __future__ import annotations

import argparse
import math
import os
import sys
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from typing import Any

os.environ.setdefault("OMP_NUM_THREADS", "1")

import numpy as np

import ringfem as rf

STEEL = rf.Material(E=2e5, nu=0.3, density=7.8e-9, expansion=1.2e-5)
EDGES = (rf.Clamped, rf.Free, rf.Hinged, rf.Roller, rf.Guided, rf.Sliding, rf.Elastic, rf.Diaphragm)
FORMS = ("cylinder", "cone", "tower", "dome", "plate", "kinked", "vessel", "spire", "branch", "torus")
FIELDS = (
    *("u_r", "u_theta", "u_z", "rotation", "N_s", "N_theta", "N_stheta"),
    *("M_s", "M_theta", "M_stheta", "Q_s", "Q_theta"),
)
RADIUS = 1000.0
TIGHT = 1e-9
ROUND_OFF = {"frequency": 1e-10, "peak": 1e-8}


@dataclass(frozen=True)
class Trial:
    seed: int
    model: rf.Model
    harmonic: int
    tolerance: float
    label: str


@dataclass(frozen=True)
class Reading:
    """One result's estimated and true error. The reference is taken as exact."""

    kind: str
    name: str
    estimate: float
    error: float
    promised: float  # the tolerance, or infinity if the run warned that it was missed

    @property
    def is_measurable(self) -> bool:
        return self.error > ROUND_OFF[self.kind]

    @property
    def is_violation(self) -> bool:
        return self.is_measurable and self.error > 2 * self.estimate

    @property
    def is_silent_miss(self) -> bool:
        return self.is_measurable and self.error > self.promised


def _spread(rng: np.random.Generator, low: float, high: float) -> float:
    return float(math.exp(rng.uniform(math.log(low), math.log(high))))


def _meridian(rng: np.random.Generator, form: str) -> list:
    R, H = RADIUS, RADIUS * _spread(rng, 0.2, 4)
    wall, r, rise = rf.Line((R, 0), (R, H)), R * rng.uniform(0.3, 0.8), R * rng.uniform(0.2, 1)
    angle = rng.uniform(0.3, 2.2)
    sphere = R / math.sin(angle)
    forms: dict[str, list] = {
        "cylinder": [wall],
        "cone": [rf.Line((R, 0), (r, H))],
        "tower": [rf.Hyperbola((R, 0), (1.05 * r, H + R), throat=(r, 0.75 * (H + R)))],
        "dome": [rf.Arc((R, 0), (0, sphere * (1 - math.cos(angle))), (0, -sphere * math.cos(angle)))],
        "plate": [rf.Line((R, 0), (r * (rise > 0.6 * R), 0))],
        "kinked": [wall, rf.Line((R, H), (r, H + rise)), rf.Line((r, H + rise), (r, H + 2 * rise))],
        "vessel": [wall, rf.Ellipse((R, H), (0, H + rise), (0, H))],
        "spire": [wall, rf.Line((R, H), (0, H + rise * (r > 0.5 * R)))],
        "branch": [wall, rf.Line((R, H), (r, H)), rf.Line((R, H), (R + r / 2, H + rise))],
        "torus": [rf.Arc((R, 0), (R - r / 2, r / 2), (R - r / 2, 0))],
    }
    return forms[form]


def _edge(rng: np.random.Generator, kind: type, at: tuple, h: float) -> rf.Edge:
    frame = str(rng.choice(["global", "local"]))
    keys = ("k_z", "k_theta", "k_r") if frame == "global" else ("k_s", "k_theta", "k_n")
    springs = {key: STEEL.E * h / RADIUS * _spread(rng, 1e-3, 10) for key in keys}
    springs["k_rotation"] = STEEL.E * h**3 / RADIUS * _spread(rng, 1e-2, 10)
    return kind(at, frame=frame, **(springs if kind is rf.Elastic else {}))


def _load(rng: np.random.Generator, curves: list, n: int, h: float) -> Any:
    size, curve = 1e-4 * STEEL.E * (h / RADIUS) ** 3, curves[rng.integers(len(curves))]
    p, slope = curve.at(curve.length * rng.uniform(0.2, 0.8)), rng.uniform(-1, 1)
    forces = dict(zip(("f_r", "f_z", "moment"), rng.normal(size=3) * size * RADIUS * [1, 1, h], strict=True))
    # A wave that reached a pole at full height would have no single value there.
    fade = min(n, 2) if curves[-1].end[0] == 0 else 0
    loads = [
        rf.Pressure(lambda r, z: size * (r / RADIUS) ** fade * (1 + slope * z / RADIUS), harmonic=n),
        rf.RingLoad((float(p.r), float(p.z)), harmonic=n, **forces),
        rf.Temperature(uniform=lambda r: 5 * (r / RADIUS) ** (fade + 1), harmonic=n),
    ]
    return loads[rng.choice(3, p=[0.45, 0.4, 0.15])]


def random_trial(seed: int) -> Trial:
    """The form and the base's edge type go round in turn, so that a short run of seeds meets them all."""
    rng = np.random.default_rng(seed)
    form, base = FORMS[seed % len(FORMS)], EDGES[(seed + seed // 40) % len(EDGES)]
    curves, h = _meridian(rng, form), RADIUS / _spread(rng, 10, 1e4)
    n = int(rng.choice([0, 1, 2, round(_spread(rng, 3, 100)), round(_spread(rng, 10, 100))]))
    element = str(rng.choice(["hermite", "thick", "cone"], p=[0.55, 0.33, 0.12]))
    mesh: dict[str, Any] = {}
    if element == "cone" or rng.random() < 0.35:
        mesh = {"elements": round(_spread(rng, 3, 200 if element == "cone" else 60))}
    if element != "cone" and rng.random() < (0.6 if mesh else 0.1):
        mesh["degree"] = int(rng.integers(3 if mesh else 5, 10))
    segments = []
    for curve in curves:
        first = h * _spread(rng, 0.7, 1.4)
        thickness = (first, h * _spread(rng, 0.7, 1.4)) if rng.random() < 0.3 else first
        segments.append(rf.Segment(curve, thickness, STEEL, element=element, **mesh))
    edges = [_edge(rng, base, curves[0].start, h)]
    if curves[-1].end[0]:
        edges.append(_edge(rng, EDGES[rng.integers(len(EDGES))], curves[-1].end, h))
    tolerance = float(rng.choice([1e-2, 1e-3, 1e-4, 1e-5, 1e-6]))
    supports = " and ".join(f"{edge.type} ({edge.frame})" for edge in edges)
    label = f"{form}, R/h {RADIUS / h:.0f}, {supports}, harmonic {n}, {element} {mesh or ''} tolerance {tolerance:g}"
    return Trial(seed, rf.Model(segments, edges, [_load(rng, curves, n, h)]), n, tolerance, label)


def left_to_program(model: rf.Model) -> rf.Model:
    """The same shell with no choice of mesh. Cones tend to the thin shell."""
    kinds = {"cone": "hermite"}
    parts = [replace(s, elements=None, degree=None, element=kinds.get(s.element, s.element)) for s in model.segments]
    return model.replace(segments=parts)


def _promised(trial: Trial, cautions: tuple[str, ...]) -> float:
    return math.inf if any("the tolerance" in text for text in cautions) else trial.tolerance


def frequency_readings(trial: Trial) -> list[Reading]:
    found = rf.modes(trial.model, [trial.harmonic], 4, tolerance=trial.tolerance)
    exact = rf.modes(left_to_program(trial.model), [trial.harmonic], 4, tolerance=TIGHT)
    promised = _promised(trial, found.warnings)
    return [
        Reading("frequency", f"mode {a.order}", a.error, abs(a.frequency / b.frequency - 1), promised)
        for a, b in zip(found, exact, strict=True)
        if not b.rigid
    ]


def peak_readings(trial: Trial) -> list[Reading]:
    """Where the edges leave the body free to move, springs take the place of the first."""
    model = trial.model
    if trial.harmonic < 2 and rf.modes(model, [trial.harmonic], 1, tolerance=0.1)[0].rigid:
        rng, h = np.random.default_rng(trial.seed), float(model.segments[0].thickness_at(0))
        model = model.replace(edges=[_edge(rng, rf.Elastic, model.edges[0].at, h), *model.edges[1:]])
    found, exact = rf.static(model, tolerance=trial.tolerance), rf.static(left_to_program(model), tolerance=TIGHT)
    readings = []
    for field in FIELDS:
        a, b = found.peak(field), exact.peak(field)
        scale = max(abs(a.value), abs(b.value), found.scales[field])
        singular = any("cannot converge" in text and field in text for text in found.warnings)
        promised = math.inf if singular else _promised(trial, found.warnings)
        readings.append(Reading("peak", field, a.error, abs(abs(a.value) - abs(b.value)) / scale, promised))
    return readings


def study(trial: Trial) -> list[Reading]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rf.RingfemWarning)
        return frequency_readings(trial) + peak_readings(trial)


def summary(groups: dict[tuple[str, str], list[Reading]]) -> str:
    lines = [
        "| result | mesh | values | above round-off | error / estimate, median | largest | over 2 | silent misses |",
        "| --- " * 8 + "|",
    ]
    for (kind, mesh), own in sorted(groups.items()):
        ratios = [r.error / r.estimate for r in own if r.is_measurable]
        spread = [f"{pick(ratios):.3g}" if ratios else "" for pick in (np.median, max)]
        faults = sum(r.is_violation for r in own), sum(r.is_silent_miss for r in own)
        lines.append(f"| {' | '.join(map(str, (kind, mesh, len(own), len(ratios), *spread, *faults)))} |")
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200, help="the number of models")
    arguments = parser.parse_args()
    groups: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    failed, warned = set(), Counter[str]()
    for seed in range(arguments.first, arguments.first + arguments.count):
        trial = random_trial(seed)
        print(f"seed {seed}: {trial.label}", flush=True)
        try:
            readings = study(trial)
        except rf.RingfemError as error:
            print(f"    FAULT in seed {seed}: refused: {error}")
            failed.add(seed)
            continue
        mesh = "automatic" if left_to_program(trial.model).segments == trial.model.segments else "chosen"
        warned[mesh] += any(r.promised == math.inf for r in readings)
        for r in readings:
            groups[r.kind, mesh].append(r)
            if r.is_violation or r.is_silent_miss:
                print(f"    FAULT in seed {seed}: {r.name} is off by {r.error:.2g}, estimated {r.estimate:.2g}")
                failed.add(seed)
    print(f"\n{summary(groups)}\n")
    print(f"warned of a missed tolerance: {warned['automatic']} automatic meshes, {warned['chosen']} chosen")
    print(f"{len(failed)} of {arguments.count} models at fault", *sorted(failed))
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
