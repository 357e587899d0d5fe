"""The `popdyn` command: its arguments, its errors and its exit codes."""

import argparse
import io
import math
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from popdyn_lib.core.errors import InputError

_EXIT_CODES = """exit codes:
  0    done
  1    done, and something that is listed needs your decision
  2    not done: the input needs mending
  130  interrupted; the same command goes on from there"""


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names that the console cannot show
    earlier_handler = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from popdyn_lib.classroom import commands

        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *details, **more: _tell(str(message))
            matters = getattr(commands, options.command)(options)
    except ModuleNotFoundError as error:
        _tell(
            f'{error.name} is not installed. In the book\'s folder, run: pip install ".[classroom]"'
        )
        return 2
    except InputError as error:
        _tell(str(error))
        return 2
    except OSError as error:
        name = error.filename2 or error.filename
        _tell(f"{name}: {error.strerror}. If it is open in Excel, close it. Then run this again.")
        return 2
    except KeyboardInterrupt:
        _tell("Interrupted. Run the same command to go on from here.")
        return 130
    finally:
        signal.signal(signal.SIGTERM, earlier_handler)
    if matters:
        print("\nFor your decision:", *matters, sep="\n  ")
    return 1 if matters else 0


def _tell(message: str) -> None:
    print(f"popdyn: {message.replace('encoding=', '--encoding')}", file=sys.stderr)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"give a positive number, not {text!r}")


def _parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        "popdyn",
        description="Hand out coursework with a variant for each student, and grade it.",
        epilog=_EXIT_CODES,
        formatter_class=layout,
    )
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, details: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=details, epilog=_EXIT_CODES, formatter_class=layout
        )
        added.add_argument(
            "master", metavar="MASTER", type=Path, help="the notebook with solutions"
        )
        added.add_argument(
            "--course", metavar="DIR", type=Path, required=True, help="the course's private folder"
        )
        return added

    assign = command(
        "assign",
        "write a notebook for each student",
        "Write a notebook for each student into DIR/handouts, named by ID.\n"
        "Run again, it keeps the variants that were handed out.",
    ).add_argument
    assign(
        "--roster", metavar="FILE", type=Path, required=True, help="the class list: CSV or .xlsx"
    )
    assign("--id-column", metavar="HEADING", help="the column of IDs, if the wrong one is chosen")
    assign("--encoding", metavar="NAME", help="the class list's encoding, such as cp1252")

    grade = command(
        "grade",
        "run the submissions, and write a grade sheet and feedback",
        "Write a grade sheet, and a feedback page for each student, into DIR/grades.\n"
        "Marks typed into the sheet are kept. Submissions run with your own rights,\n"
        "in no sandbox: use an account or a machine that holds nothing else.",
    ).add_argument
    grade("submissions", metavar="SUBMISSIONS", type=Path, help="a folder or a zip")
    each = "for each submission (default: %(default)s)"
    grade("--time-limit", metavar="SECONDS", type=_positive, default=120, help=each)
    grade("--memory-limit", metavar="MB", type=_positive, default=2000, help=each)
    grade(
        "--jobs",
        metavar="N",
        type=lambda text: math.ceil(_positive(text)),
        default=min(os.cpu_count() or 1, 4),
        help="how many run at once (default: %(default)s)",
    )
    grade("--again", action="store_true", help="also run the submissions that have not changed")
    return parser
