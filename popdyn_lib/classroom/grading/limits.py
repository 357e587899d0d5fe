"""Watches a kernel, and stops it when it takes too long or grows too large."""

import contextlib
import threading
import time
from typing import NamedTuple

import psutil

_INTERVAL = 0.1


class Limits(NamedTuple):
    seconds: float
    megabytes: float


class Watchdog(threading.Thread):
    """It measures from outside, since macOS and Windows ignore or lack a limit set from within."""

    def __init__(self, pid: int, limits: Limits, abandoned: threading.Event) -> None:
        super().__init__(daemon=True)
        self.breach = ""
        self._kernel, self._limits, self._abandoned = psutil.Process(pid), limits, abandoned
        self._family = {self._kernel}
        self._finished = threading.Event()

    def run(self) -> None:
        deadline = time.monotonic() + self._limits.seconds
        while not (self.breach or self._abandoned.is_set() or self._finished.wait(_INTERVAL)):
            if self._megabytes() > self._limits.megabytes:
                self.breach = "memory"
            elif time.monotonic() > deadline:
                self.breach = "timeout"
        self._megabytes()  # finds any process that was started in the last moment
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                process.kill()

    def finish(self) -> None:
        """Stop the kernel, and whatever it started."""
        self._finished.set()
        self.join()

    def _megabytes(self) -> float:
        with contextlib.suppress(psutil.Error):
            self._family |= set(self._kernel.children(recursive=True))
        total = 0
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
        return total / 1e6
