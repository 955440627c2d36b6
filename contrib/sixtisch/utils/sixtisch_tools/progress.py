# SPDX-License-Identifier: GPL-2.0-only
"""How far a campaign has come, and how long it has to go."""

import sys
import time

_SECONDS_BETWEEN_LOG_LINES = 5


def describe(done: int, total: int, earlier: int, failed: int, elapsed: float) -> str:
    """The progress line. Of the runs `done`, the `earlier` ones took none of the time."""
    def clock(seconds: float) -> str:
        minutes, seconds = divmod(round(seconds), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"

    parts = [f"{done}/{total} runs"]
    if failed:
        parts.append(f"{failed} failed")
    if done == total:
        parts.append(f"took {clock(elapsed)}")
    elif done > earlier:
        parts.append(f"about {clock(elapsed / (done - earlier) * (total - done))} left")
    return ", ".join(parts)


class Progress:
    """One line that is redrawn on a terminal; elsewhere a line every few seconds."""

    def __init__(self, total: int, earlier: int) -> None:
        self._total = total
        self._earlier = self._done = earlier
        self._failed = 0
        self._start = self._shown = time.monotonic()
        self._terminal = sys.stderr.isatty()
        self._show()

    def step(self, failed: bool) -> None:
        """Count a run that has ended."""
        self._done += 1
        self._failed += failed
        if (self._terminal or self._done in (self._earlier + 1, self._total)
                or time.monotonic() - self._shown >= _SECONDS_BETWEEN_LOG_LINES):
            self._show()

    def close(self) -> None:
        """End the line."""
        if self._terminal:
            print(file=sys.stderr)

    def _show(self) -> None:
        self._shown = time.monotonic()
        line = describe(self._done, self._total, self._earlier, self._failed,
                        self._shown - self._start)
        sys.stderr.write(f"\r{line}\x1b[K" if self._terminal else f"{line}\n")
        sys.stderr.flush()
