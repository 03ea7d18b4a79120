"""One ring at a time: meridian curves, wall law, shape functions, strains and element matrices."""
