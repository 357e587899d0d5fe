import os

from hypothesis import settings

pytest_plugins = ["tools.runs.recording"]

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already fill the cores

settings.register_profile("book", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("book")


def pytest_collectstart(collector):
    # Notebooks store no HTML, so nbval has none to compare. Each such output has a text twin.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("text/html",)
