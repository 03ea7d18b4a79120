"""The largest sizes that are accepted. All lie well above real use."""

from boundary.edges import MOST_HARMONIC

SEGMENTS = 2_000
ELEMENTS = 20_000  # in the whole model
HARMONIC = MOST_HARMONIC  # the highest harmonic number
MODES_PER_HARMONIC = 1_000
MODES = 20_000  # in one result
TOLERANCES = (1e-10, 0.1)

# Where the program stops refining by itself, and warns.
SERIES = 2_048  # the last harmonic of an endless series
ADAPTED_ELEMENTS = 4_000
ADAPTED_WAVES = 400_000  # elements times harmonics, which sets the memory of a static result
