"""A progress bar for long work, shown only when a person is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

# Told each time that a run reaches.
Report = Callable[[float], None]


def progress(description: str) -> tqdm:
    """A bar that appears after two seconds and is wiped at the end. Update it by fractions."""
    return tqdm(
        total=1.001,
        desc=description,
        delay=2,
        leave=False,
        disable=not _someone_is_watching(),
        bar_format="{desc}: {percentage:3.0f}% |{bar:30}| {remaining} left",
    )


@contextmanager
def progress_in_time(description: str, start: float, end: float) -> Iterator[Report | None]:
    """A bar for one run. With no one watching there is nothing to tell, which saves time."""
    if not _someone_is_watching():
        yield None
        return
    with progress(description) as bar:
        due = start

        def report(t: float) -> None:
            nonlocal due
            if t > due:
                due = t + (end - start) / 1000
                bar.update((t - start) / (end - start) - bar.n)

        yield report


def _someone_is_watching() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        # An editor offers to answer input(). A book build or a test run does not.
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()
