"""A progress bar for long work, shown only when a person is watching."""

import sys

from tqdm import tqdm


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


def _someone_is_watching() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        # An editor offers to answer input(). A book build or a test run does not.
        return bool(kernel.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()
