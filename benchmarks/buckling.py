"""A tower on columns buckles under its own weight: ringfem against a model of solid bricks in CalculiX.

    python benchmarks/buckling.py [--columns stout slender] [--fineness 1 2]

On stout columns the shell buckles; slender ones sway first. The exit status is 1 if, on the last mesh, the lowest
factor of a harmonic differs by more than 2%.
"""

from __future__ import annotations

import argparse

import calculix
import numpy as np
from bricks import Bricks
from towers import SLENDER, SUPPORTS, on_columns

import ringfem as rf

COLUMNS = {"stout": SUPPORTS["vertical"], "slender": SLENDER}
# Four harmonics, as a cosine and sine pair counts twice.
MODES = 7
LIMIT = 0.02


def compare(name: str, finenesses: list[int]) -> bool:
    support = COLUMNS[name]
    ours = {mode.harmonic: mode.factor for mode in rf.buckling(on_columns(support), "weight")}
    theirs = [Bricks(support, fineness).buckling(MODES) for fineness in finenesses]
    meshes = [f"{30 * fineness} x {2 * support.count * fineness}" for fineness in finenesses]
    print(f"\n{name} columns, {calculix.version()}\n")
    print(f"| harmonic | {' | '.join(meshes)} | ringfem | difference |\n" + "| --- " * (len(meshes) + 3) + "|")
    differences = []
    for harmonic, reference in theirs[-1].items():
        row = [found.get(harmonic, np.nan) for found in (*theirs, ours)]
        differences.append(row[-1] / reference - 1)
        print(f"| {harmonic} | {' | '.join(f'{value:#.5g}' for value in row)} | {differences[-1]:+.2%} |", flush=True)
    return bool(np.abs(differences).max() <= LIMIT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--columns", nargs="+", choices=list(COLUMNS), default=list(COLUMNS))
    parser.add_argument("--fineness", nargs="+", type=int, choices=range(1, 4), default=[1, 2])
    options = parser.parse_args()
    return int(not all([compare(name, options.fineness) for name in options.columns]))


if __name__ == "__main__":
    raise SystemExit(main())
