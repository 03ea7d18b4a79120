"""Running a sweep: handing out its variants, and keeping each outcome as it arrives."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, as_completed
from contextlib import closing, suppress
from typing import Any

import cloudpickle
from tqdm import tqdm

from elements import values
from elements.errors import InputError, warn
from ringfem._version import __version__
from ringfem.output.files import FileName
from ringfem.sweeps.fingerprint import fingerprint
from ringfem.sweeps.grid import check_names, expand
from ringfem.sweeps.journal import Journal
from ringfem.sweeps.processes import LocalProcesses, cores
from ringfem.sweeps.table import SweepTable, tabulate
from ringfem.sweeps.variant import Outcome, Row, Study, describe, evaluate_packed

_MOST_WORKERS = 1024


def sweep(
    build: Callable[..., Any],
    grid: Mapping[str, Iterable[Any]] | Iterable[Mapping[str, Any]],
    measure: Callable[[Any], Any] | None = None,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    resume: FileName | None = None,
    progress: bool | None = None,
) -> SweepTable:
    """Tabulate `measure(build(**parameters))` for every combination in `grid`, a dict of lists, or for a list of dicts.

    `measure` returns a number, a dict of named results, or a list of dicts for several rows. Left out, the table has
    the main results of what the model asks for; or `build` may return results itself.

    The variants run in `workers` local processes (default: one for each core; 0: in this process), or on `executor`,
    which may also be a Dask client. A variant that fails has its `error` in its row. Finished variants are saved in
    the file `resume`, and a later call takes from it those that are unchanged. `progress` is shown by default on a
    terminal and in a notebook.
    """
    if not callable(build) or not (measure is None or callable(measure)):
        raise InputError("build and measure must be functions, as in sweep(build, grid, measure)")
    variants, shape = expand(grid)
    check_names(build, variants)
    executor = _checked(executor, workers)
    workers = cores() if workers is None else values.whole("workers", workers, 0, _MOST_WORKERS)
    watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    shown = watched if progress is None else values.flag("progress", progress)

    journal = None if resume is None else Journal(resume)
    code = (fingerprint(__version__, build, measure), fingerprint(__version__, measure)) if journal else None
    keys = [fingerprint(sorted(variant.items())) if journal else "" for variant in variants]
    saved = [journal.saved.get(key) if journal else None for key in keys]
    outcomes = [Outcome()] * len(variants)
    reused = stale = failed = 0
    arrivals = _outcomes(Study(build, measure, code), list(zip(variants, saved, strict=True)), executor, workers)
    with closing(arrivals), tqdm(total=len(variants), unit=" variants", disable=not shown) as bar:
        for i, outcome in arrivals:
            outcomes[i], before = outcome, saved[i]
            if outcome.error is not None:
                failed += 1
                bar.set_postfix_str(f"{failed} failed", refresh=False)
            elif before and before.source == outcome.source:
                reused += 1
            elif journal:
                stale += before is not None
                journal.add(keys[i], variants[i], outcome)
            bar.update()
    table = tabulate(variants, outcomes, shape, reused, journal.path if journal else None)
    if stale:
        warn(f"{stale} of the variants in {resume} came from another model, function or version, and were run again")
    _report("failed", "error", variants, [outcome.error for outcome in outcomes])
    _report("gave warnings", "warnings", variants, [next(iter(outcome.warnings), None) for outcome in outcomes])
    return table


def _checked(executor: Any, workers: int | None) -> Executor | None:
    if executor is None:
        return None
    if workers is not None:
        raise InputError("give workers or executor, not both; an executor has its own workers")
    if hasattr(executor, "get_executor"):
        # Dask would otherwise answer a repeated call from its memory.
        return executor.get_executor(pure=False)
    if isinstance(executor, type) or not hasattr(executor, "submit"):
        raise InputError(f"executor must be a running Executor or a Dask client, not {values.shown(executor)}")
    return executor


def _report(what: str, column: str, variants: list[Row], messages: list[str | None]) -> None:
    if found := [i for i, message in enumerate(messages) if message is not None]:
        first = ", ".join(f"{name} = {values.shown(value)}" for name, value in variants[found[0]].items())
        count = f"{len(found)} of {len(variants)} variants"
        warn(f"{count} {what}; see the column {column!r}. The first, {first}: {messages[found[0]]}")


def _outcomes(
    study: Study, tasks: list[tuple[Row, Outcome | None]], executor: Executor | None, workers: int
) -> Generator[tuple[int, Outcome], None, None]:
    """Each variant's number and outcome, in the order in which they finish."""
    if executor is None and workers == 0:
        yield from ((i, study.evaluate(*task)) for i, task in enumerate(tasks))
        return
    try:
        packed, waiting = cloudpickle.dumps(study), dict(enumerate(map(cloudpickle.dumps, tasks)))
    except Exception as error:
        raise InputError(
            f"the functions or parameters hold something that cannot be sent to a worker ({error}); "
            "make it inside the function, or give workers=0"
        ) from None
    if executor is not None:
        yield from _gather(executor, packed, waiting)
        if waiting:
            warn(f"the executor stopped working; its last {len(waiting)} variants run in local processes")
    if waiting:
        with LocalProcesses(workers) as processes:
            yield from _gather(processes, packed, waiting)


def _gather(executor: Executor, study: bytes, waiting: dict[int, bytes]) -> Iterator[tuple[int, Outcome]]:
    """What the executor drops, as a pool does when one of its processes dies, is left in `waiting`."""
    futures: dict[Future[Outcome], int] = {}
    try:
        with suppress(BrokenExecutor):
            for i, task in waiting.items():
                futures[_submit(executor, study, task)] = i
        for future in as_completed(futures):
            try:
                outcome = future.result()
            except (BrokenExecutor, CancelledError):
                continue
            except Exception as error:
                outcome = Outcome(error=describe(error))
            del waiting[futures[future]]
            yield futures[future], outcome
    finally:
        for future in futures:
            future.cancel()


def _submit(executor: Executor, study: bytes, task: bytes) -> Future[Outcome]:
    try:
        return executor.submit(evaluate_packed, study, task)
    except BrokenExecutor:
        raise
    except RuntimeError as error:
        raise InputError(f"the executor takes no work ({error}); call sweep inside its `with` block") from None
