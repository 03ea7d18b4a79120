"""The lowest frequency of 1,000 cooling-tower shapes, as a map.

    python examples/tower_sweep.py [--size 40 25] [--output out]

The base, the height and the wall stay the same, while the throat moves. Interrupt it, and it resumes where it stopped.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import ringfem as rf

BASE, HEIGHT = 55.0, 137.0
CONCRETE = rf.Material(E=27.6e9, nu=1 / 6, density=2400)


def tower(throat_radius, throat_height):
    """One hyperbola from the base through the throat to the top, in N, m and s."""
    flare = (BASE**2 - throat_radius**2) / throat_height**2
    top = np.sqrt(throat_radius**2 + flare * (HEIGHT - throat_height) ** 2)
    meridian = rf.Hyperbola((BASE, 0), (top, HEIGHT), throat=(throat_radius, throat_height))
    return rf.Model([rf.Segment(meridian, thickness=0.3, material=CONCRETE)], edges=[rf.Clamped(meridian.start)])


def lowest_mode(model):
    mode = rf.modes(model, lowest=1, tolerance=1e-3)[0]
    return {"frequency": mode.frequency, "harmonic": mode.harmonic}


def draw(table):
    radius, height, harmonic = (table.grid(name) for name in ("throat_radius", "throat_height", "harmonic"))
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    figure.colorbar(left.contourf(radius, height, table.grid("frequency"), levels=14), label="Hz")
    found = np.arange(np.nanmin(harmonic), np.nanmax(harmonic) + 1)
    colours = colormaps["cividis"].resampled(len(found))
    cells = right.pcolormesh(radius, height, harmonic, cmap=colours, vmin=found[0] - 0.5, vmax=found[-1] + 0.5)
    figure.colorbar(cells, ticks=found, label="waves round the circle")
    left.set(title="Lowest frequency", xlabel="throat radius (m)", ylabel="throat height (m)")
    right.set(title="Its harmonic", xlabel="throat radius (m)")
    return figure


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--size", type=int, nargs=2, default=(40, 25), metavar=("RADII", "HEIGHTS"))
parser.add_argument("--output", type=Path, default=Path("out"), help="the folder for the table and the map")
options = parser.parse_args()
if min(options.size) < 2:
    parser.error("a map needs at least 2 radii and 2 heights")

grid = {"throat_radius": np.linspace(25, 45, options.size[0]), "throat_height": np.linspace(85, 130, options.size[1])}
table = rf.sweep(tower, grid, lowest_mode, resume=options.output / "tower_sweep.jsonl")
table.to_csv(options.output / "tower_sweep.csv")
draw(table).savefig(options.output / "tower_sweep.png", dpi=130)
print(table)
print(f"The table and the map are in {options.output}")
