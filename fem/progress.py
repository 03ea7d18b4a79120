"""A progress bar for long work, shown only on a terminal and only once the work has proved long."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def track(items: Sequence[T], what: str) -> Iterator[T]:
    began = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - began > 1 and sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            yield from tqdm(items[done:], desc=what, initial=done, total=len(items), leave=False)
            return
        yield item
