"""A one-line progress display for long runs on a terminal."""

import sys
import time

QUIET_SECONDS = 2.0
REDRAW_SECONDS = 0.2
_CLEAR_LINE = "\x1b[K"


class Progress:
    def __init__(self, is_wanted: bool) -> None:
        self._is_on = is_wanted and sys.stderr is not None and sys.stderr.isatty()
        self._began = time.monotonic()
        self._next_draw = self._began + QUIET_SECONDS
        self._is_drawn = False

    def show(self, share_done: float, rows: int) -> None:
        if self._is_on:
            self._say(f"{min(share_done, 0.999):.1%} done, {rows:,} rows")

    def show_loading(self, rows: int) -> None:
        if self._is_on:
            self._say(f"loading, {rows:,} edges")

    def _say(self, state: str) -> None:
        now = time.monotonic()
        if now >= self._next_draw:
            self._next_draw = now + REDRAW_SECONDS
            minutes, seconds = divmod(int(now - self._began), 60)
            self._draw(f"duckmbe: {state}, {minutes}:{seconds:02}")

    def clear(self) -> None:
        if self._is_drawn:
            self._draw("")
            self._is_drawn = False

    def _draw(self, text: str) -> None:
        # The cursor goes back to the margin, so that whatever comes next overwrites the line.
        print(f"\r{text}{_CLEAR_LINE}\r", end="", file=sys.stderr, flush=True)
        self._is_drawn = True
