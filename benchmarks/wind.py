"""The clamped cooling tower in wind: ringfem against a full shell model in CalculiX.

    python benchmarks/wind.py [--meshes 24x72 48x144]

The exit status is 1 if, on the last mesh, a displacement or membrane force differs by more than 1% of its peak.
"""

from __future__ import annotations

import argparse
from dataclasses import dataclass
from typing import Any

import calculix
import numpy as np
from towers import CLAMPED, Array, clamped_in_wind

import ringfem as rf

LIMIT = 0.01


@dataclass(frozen=True)
class Samples:
    """Fields at points of the middle surface, with `theta` in degrees."""

    z: Array
    theta: Array
    fields: dict[str, Array]


def shell_of(rows: int, around: int) -> calculix.Shell:
    """The rows shorten toward both edges, where the wall bends."""
    return calculix.Shell(CLAMPED, CLAMPED.top[1] * np.sin(np.linspace(0, np.pi / 2, rows + 1)) ** 2, around)


def axes(z: Array, theta: Array) -> tuple[Array, Array, Array]:
    """Unit vectors along r, theta and the meridian."""
    radial = np.column_stack([np.cos(theta), np.sin(theta), 0 * z])
    slope = CLAMPED.meridian(z)[1][:, None]
    return radial, np.cross([0, 0, 1], radial), (slope * radial + [0, 0, 1]) / np.hypot(1, slope)


def displacements(shell: calculix.Shell, run: calculix.Run) -> Samples:
    u = run.tables("displacements (vx")[0][:, 1:4]
    radial, hoop, _ = axes(shell.z, shell.theta)
    fields = {"u_r": (u * radial).sum(axis=1), "u_theta": (u * hoop).sum(axis=1), "u_z": u[:, 2]}
    return Samples(shell.z, np.degrees(shell.theta), fields)


def membrane_forces(run: calculix.Run) -> Samples:
    """The thickness times the mean stress of each two integration points that lie across the wall from each other."""

    def middle(heading: str) -> Array:
        table = run.tables(heading)[0][:, 2:]
        return table.reshape(-1, 2, 4, table.shape[1]).mean(axis=1).reshape(-1, table.shape[1])

    x, y, z = middle("global coordinates (elem").T
    stress = middle("stresses (elem")[:, [[0, 3, 4], [3, 1, 5], [4, 5, 2]]]
    theta = np.arctan2(y, x) % (2 * np.pi)
    _, hoop, along = axes(z, theta)
    pairs = {"N_s": (along, along), "N_theta": (hoop, hoop), "N_stheta": (along, hoop)}
    fields = {name: CLAMPED.thickness_at(z) * np.einsum("pi,pij,pj->p", a, stress, b) for name, (a, b) in pairs.items()}
    return Samples(z, np.degrees(theta), fields)


def compare(result: Any, samples: Samples) -> list[float]:
    """Print each field's peak and its largest difference over half the circle, and return the differences."""
    half = samples.theta <= 180
    z, theta = samples.z[half], samples.theta[half]
    found = {name: np.empty(len(z)) for name in samples.fields}
    # The points of one circle differ in height by the rounding of the printed coordinates at most.
    for level in np.unique(z.round(1)):
        own = z.round(1) == level
        height = z[own].mean()
        circle = result.at((CLAMPED.meridian(height)[0], height), theta[own])
        for name in found:
            found[name][own] = circle[name]
    differences = []
    for name, field in samples.fields.items():
        theirs, ours = field[half], found[name]
        peak, worst = abs(theirs).argmax(), abs(ours - theirs).argmax()
        differences.append(abs(ours[worst] - theirs[worst]) / abs(theirs[peak]))
        print(
            f"| {name} | {z[peak]:.2f}, {theta[peak]:.3f} | {theirs[peak]:.6g} | {ours[peak]:.6g} "
            f"| {differences[-1]:.2%} | {z[worst]:.2f}, {theta[worst]:.3f} |"
        )
    return differences


def mesh(text: str) -> tuple[int, int]:
    rows, around = map(int, text.split("x"))
    return rows, around


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--meshes", type=mesh, nargs="+", default=[(24, 72), (48, 144)], metavar="ROWSxAROUND")
    meshes = parser.parse_args().meshes
    result = rf.static(clamped_in_wind(), tolerance=1e-3)["wind"]
    for rows, around in meshes:
        shell = shell_of(rows, around)
        run = calculix.run(shell.wind())
        print(f"\n{calculix.version()}, {rows} x {around} S8R, {run.seconds:.0f} s\n")
        print(
            "| field | peak at z, theta | CalculiX | ringfem | largest difference | at z, theta |\n"
            + "| --- " * 6
            + "|"
        )
        worst = max(compare(result, displacements(shell, run)) + compare(result, membrane_forces(run)))
    print(f"\nLargest difference on the last mesh: {worst:.2%} of the field's peak; the limit is {LIMIT:.0%}.")
    return int(not worst <= LIMIT)


if __name__ == "__main__":
    raise SystemExit(main())
