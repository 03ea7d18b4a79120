"""The tower's K and M as SciPy matrices, solved by SciPy, beside the program's own frequencies."""

import numpy as np
from scipy.sparse.linalg import eigsh

import ringfem as rf

concrete = rf.Material(E=4e6, nu=1 / 6, density=0.225e-3)
meridian = rf.Hyperbola((2187, 0), (1476, 5397), throat=(1398, 4210.32))
tower = rf.Model([rf.Segment(meridian, 12, concrete, elements=40)], edges=[rf.Clamped(meridian.start)])

for n in range(7):
    system = rf.matrices(tower, harmonic=n)
    lowest = np.sqrt(eigsh(system.K, 1, system.M, sigma=0)[0][0]) / (2 * np.pi)
    print(f"n = {n}: {system.K.shape[0]} unknowns, {lowest:.5f} Hz; rf.modes {rf.modes(tower, n)[0].frequency:.5f} Hz")
