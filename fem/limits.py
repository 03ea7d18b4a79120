"""The largest sizes that are accepted. All lie well above real use."""

from boundary.edges import MOST_HARMONIC

SEGMENTS = 2_000
ELEMENTS = 20_000  # in the whole model
HARMONIC = MOST_HARMONIC  # the highest harmonic number
MODES_PER_HARMONIC = 1_000
MODES = 20_000  # in one result
TOLERANCES = (1e-10, 0.1)
