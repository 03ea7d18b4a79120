"""The cross-check: a model read as a classical problem, and each method's answer beside the finite elements."""
