"""One ring at a time: meridian curves, wall law, shape functions, strains and element matrices."""

# Each family registers itself; the first is the default.
from elements import hermite, cone, thick  # isort: skip

__all__ = ["cone", "hermite", "thick"]
