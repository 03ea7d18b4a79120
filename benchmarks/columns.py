"""A tower on columns under an eccentric lintel ring: ringfem against a shell-and-beam model in OpenSees.

    python benchmarks/columns.py [--patterns V X vertical] [--fineness 1 2]

The exit status is 1 if, on the last mesh, one of the ten lowest frequencies differs by more than 2%, or the largest
tension or compression of a column in wind by more than 3%.
"""

from __future__ import annotations

import argparse

import numpy as np
import shell_and_beams
from towers import ON_COLUMNS, SUPPORTS, Support, on_columns

import ringfem as rf

MODES = 10
FREQUENCY_LIMIT, FORCE_LIMIT = 0.02, 0.03


def named(modes: list[tuple[int, float]], axial: np.ndarray, top: float) -> dict[str, float]:
    """Modes are matched by harmonic and order, since two close ones may change places."""
    found = {}
    for i, (harmonic, frequency) in enumerate(modes):
        order = sum(n == harmonic for n, _ in modes[: i + 1])
        found[f"harmonic {harmonic}, mode {order} (Hz)"] = frequency
    found["largest column tension (kN)"] = axial.max() / 1e3
    found["largest column compression (kN)"] = -axial.min() / 1e3
    return found | {"u_r of the top, windward (mm)": top * 1e3}


def from_ringfem(support: Support) -> dict[str, float]:
    tower = on_columns(support)
    modes = [(mode.harmonic, mode.frequency) for mode in rf.modes(tower, lowest=MODES + 2)]
    wind = rf.static(tower, "wind", tolerance=1e-3)
    assert wind.columns is not None
    return named(modes, wind.columns.N, wind.at(ON_COLUMNS.top, 0).u_r)


def from_opensees(support: Support, fineness: int) -> dict[str, float]:
    tower = shell_and_beams.ShellAndBeams(ON_COLUMNS, support, fineness)
    axial, top = tower.wind()
    return named(tower.modes(MODES), axial, top)


def compare(support: Support, finenesses: list[int]) -> bool:
    ours, theirs = from_ringfem(support), [from_opensees(support, fineness) for fineness in finenesses]
    meshes = [f"{30 * fineness} x {4 * support.count * fineness}" for fineness in finenesses]
    print(f"\n{support.pattern} columns, {shell_and_beams.version()}\n")
    print(f"| | {' | '.join(meshes)} | ringfem | difference |\n" + "| --- " * (len(meshes) + 3) + "|")
    agrees = True
    for name, reference in theirs[-1].items():
        row = [found.get(name, np.nan) for found in (*theirs, ours)]
        difference = row[-1] / reference - 1
        agrees &= bool(abs(difference) <= (FREQUENCY_LIMIT if "Hz" in name else FORCE_LIMIT))
        print(f"| {name} | {' | '.join(f'{value:#.5g}' for value in row)} | {difference:+.2%} |", flush=True)
    return agrees


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--patterns", nargs="+", choices=list(SUPPORTS), default=["V"])
    parser.add_argument("--fineness", nargs="+", type=int, choices=range(1, 5), default=[1, 2])
    options = parser.parse_args()
    return int(not all([compare(SUPPORTS[pattern], options.fineness) for pattern in options.patterns]))


if __name__ == "__main__":
    raise SystemExit(main())
