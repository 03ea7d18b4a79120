"""Marks that say which warnings a test expects. Any other fails it."""

import pytest

coarse_mesh = pytest.mark.filterwarnings("ignore:.*(miss(es)? the (tolerance|load))")
stout_wall = pytest.mark.filterwarnings("ignore:.*beyond the 1/20")
drawn_backwards = pytest.mark.filterwarnings("ignore:.*is drawn from the top down, against")
point_forces = pytest.mark.filterwarnings("ignore:.*(cannot converge under|have not converged)")


def pytest_itemcollected(item):
    # In front of the test's own marks, so that those prevail.
    item.add_marker(pytest.mark.filterwarnings("error"), append=False)
