"""The command line. A command's module is imported only when it is used."""

import gc
import io
import signal
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Parameter

from rcpanel.model.errors import InputError

FAILED, BAD_INPUT, NOT_CONVERGED, CHECK_FAILED, INTERRUPTED = 1, 2, 3, 4, 130

COMMANDS = {
    "run": "Analyse a case, and write its results.",
    "verify": "Check a wall to its code, under all combinations of its actions.",
    "check": "Validate, mesh and draw a case without solving it.",
    "new": "Write a commented case to start from.",
    "open": "Draw a wall, run it and inspect its cracks in a browser.",
    "view": "Open a result in a window, or write its pictures.",
    "design": "Evaluate the code and research formulas for a case.",
    "study": "Run a parametric study.",
    "benchmark": "Run laboratory tests and compare with their results.",
    "calibrate": "Fit the calibrated constants, and make the record from series held out.",
}


def _version() -> str:
    from importlib.metadata import version

    return version("rcpanel")


def build_app() -> App:
    app = App(
        name="rcpanel",
        help="Nonlinear analysis of reinforced-concrete walls and panels. Try: rcpanel run door-wall",
        help_format="plaintext",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        suppress_keyboard_interrupt=False,
    )
    for order, (name, summary) in enumerate(COMMANDS.items()):
        app.command(f"rcpanel.commands.{name}:{name}", name=name, help=summary, sort_key=order)
    return app


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a legacy code page must not stop a run at "²"
            stream.reconfigure(errors="replace")
    try:
        return int(build_app()(arguments, exit_on_error=False) or 0)
    except CycloptsError:  # already printed
        return BAD_INPUT
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:  # such as a full disk
        print(f"error: {error}", file=sys.stderr)
        return FAILED


def program() -> int:
    """`main` in a process of its own. Sweeping for garbage as libraries load, and at the end, is slow."""
    gc.set_threshold(200_000, 5, 5)
    try:
        return main()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # no traceback from Python's own shutdown
        gc.freeze()
