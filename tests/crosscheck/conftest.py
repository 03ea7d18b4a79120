from support.quiet import pytest_itemcollected  # noqa: F401
