"""The `ringfem` command: picks the subcommand, and turns whatever goes wrong into a message and an exit status."""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

import ringfem as rf
from ringfem.commands import COMMANDS
from ringfem.output.sheet import printable

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ringfem",
        description="Finite ring elements for shells of revolution: tanks, domes, vessels and cooling towers.",
        epilog="Exit status: 0 done, 1 the analysis or a check failed, 2 bad input. Start with: ringfem new tank",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ringfem {rf.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands", metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False)
        if name in argv[:1]:
            import_module(f"ringfem.commands.{name}").add_arguments(command)
    return parser


def _dispatch(argv: Sequence[str], raised: list[str]) -> int:
    parser = _parser(argv)
    if not argv:
        parser.print_help(sys.stderr)
        return 2
    if argv[0].lower().endswith(".toml"):
        raise rf.InputError(f"say what to do with the model, as in: ringfem run {argv[0]}")
    try:
        args = parser.parse_args(argv, argparse.Namespace(warnings=raised))
    except SystemExit as stop:
        return int(stop.code or 0)
    warnings.simplefilter("always", rf.RingfemWarning)
    return import_module(f"ringfem.commands.{args.command}").run(args)


def _outcome(argv: Sequence[str], raised: list[str]) -> tuple[int, str | None]:
    """The exit status, and the error if there was one."""
    try:
        status = _dispatch(argv, raised)
        if sys.stdout is not None:
            sys.stdout.flush()
        return status, None
    except KeyboardInterrupt:
        if sys.stderr.isatty():  # the line holds ^C, and perhaps a progress bar
            print(file=sys.stderr)
        return 130, "interrupted"
    except rf.RingfemError as error:
        return 2 if isinstance(error, rf.InputError) else 1, str(error)
    except MemoryError:
        return 1, "out of memory; ask for fewer elements, harmonics or modes, or a looser tolerance"
    except OSError as error:
        _abandon_output()
        return (141, None) if isinstance(error, BrokenPipeError) else (1, f"reading or writing failed: {error}")
    except Exception as error:
        if os.environ.get("RINGFEM_TRACEBACK"):
            raise
        return 1, (
            f"a fault in ringfem {rf.__version__} ({type(error).__name__}: {error}); please report it with the model "
            "file, and with what is printed when RINGFEM_TRACEBACK=1 is set"
        )


def _abandon_output() -> None:
    """Drop output that cannot be written, or Python would try again as it exits and print a traceback."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _say(kind: str, message: str) -> None:
    try:
        print(f"{kind}: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr, flush=True)
    except OSError:
        _abandon_output()


def _prepare_process() -> None:
    """Settings for a process that does nothing but run this command."""
    # The matrices are too small to share out, and starting the threads takes longer than most runs.
    if "numpy" not in sys.modules and not any(name in os.environ for name in _THREADS):
        os.environ.update(dict.fromkeys(_THREADS, "1"))
    # Imports make many objects and little garbage; searching them, now or at the exit, is time lost.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # With standard error closed, `print` would put messages among the results.
    sys.stderr = sys.stderr or io.StringIO()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if argv is None:
        _prepare_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    raised: list[str] = []
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *where, **more: raised.append(str(message))
        status, error = _outcome(sys.argv[1:] if argv is None else argv, raised)
    for message in dict.fromkeys(raised):
        _say("warning", message)
    if error is not None:
        _say("error", error)
    return status
