"""The whole structure: model, loads, meshing, assembly, solvers and results."""
