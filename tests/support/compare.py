"""Finite element results set against reference values."""

import numpy as np

from support import sanders

ODD = ("u_theta", "N_stheta", "M_stheta", "Q_theta")
KINDS = (("u_r", "u_theta", "u_z"), ("rotation",), ("N_s", "N_theta", "N_stheta"), ("M_s", "M_theta", "M_stheta"))
KINDS += (("Q_s", "Q_theta"),)
# These change sign when a segment is drawn the other way.
REVERSED = ("N_stheta", "M_s", "M_theta", "Q_theta")
FORCES = sanders.FIELDS[4:]


def amplitudes(result, segment, s, n, turned=0.0):
    """Each field's factor on cos(n theta) or sin(n theta), with theta measured from `turned`."""
    found = result.along(segment, [turned, turned + 90 / max(n, 1)], s=s)
    return {name: found[name][:, int(name in ODD)] for name in sanders.FIELDS}


def differences(found, exact):
    """The largest difference in each field, as a fraction of its peak, or of 1% of the peak of its kind."""
    peak = {name: np.abs(exact[name]).max() for name in sanders.FIELDS}
    floor = {name: 0.01 * max(peak[other] for other in kind) for kind in KINDS for name in kind}
    # A plate under pressure has no membrane forces at all, and no moments under a load in its plane.
    tiny = 1e-6 * max(peak[name] for name in FORCES)
    floor |= {name: max(floor[name], tiny) for name in FORCES}
    return {name: np.abs(found[name] - exact[name]).max() / max(peak[name], floor[name]) for name in sanders.FIELDS}


def misfit(result, reference, n, segments=None, *, turned=0.0, beyond=0.0):
    """`differences` from `sanders.solve`, at radii above `beyond`. `segments` names the segment of each part."""
    found, exact, start = [], [], {}
    for name, part in zip(segments or result.model.segment_names, reference, strict=True):
        # A hair inside the part, to be on its side of a jump.
        s = start.get(name, 0.0) + np.clip(part["s"], 1e-8 * part["s"][-1], (1 - 1e-8) * part["s"][-1])
        start[name] = start.get(name, 0.0) + part["s"][-1]
        kept = part["r"] > beyond
        found.append(amplitudes(result, name, s[kept], n, turned))
        exact.append({key: values[kept] for key, values in part.items()})
    joined = ({k: np.concatenate([row[k] for row in rows]) for k in sanders.FIELDS} for rows in (found, exact))
    return differences(*joined)


def assert_close(differences, tolerance=1e-3):
    missed = {name: f"{share:.2g}" for name, share in differences.items() if not share <= tolerance}
    assert not missed, missed


def totals(r, z, theta, f_r, f_theta, f_z, moment=0.0):
    """F_x to M_z about the origin, of forces and moments at any number of points."""
    r, z, theta, f_r, f_theta, f_z, moment = map(np.ravel, np.broadcast_arrays(r, z, theta, f_r, f_theta, f_z, moment))
    turn = np.exp(1j * np.radians(theta))
    across = (f_r + 1j * f_theta) * turn
    forces = np.array([across.real, across.imag, f_z])
    couples = np.cross([r * turn.real, r * turn.imag, z], forces, axis=0) + moment * [turn.imag, -turn.real, 0 * r]
    return np.concatenate([forces.sum(axis=1), couples.sum(axis=1)])
