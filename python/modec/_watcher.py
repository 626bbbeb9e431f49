"""What a job tells as it goes: warnings, and a progress bar."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterable
from types import FrameType
from typing import TYPE_CHECKING, NoReturn, TypeAlias

from ._errors import InputNote, InputWarning

if TYPE_CHECKING:
    from tqdm import tqdm

Progress: TypeAlias = bool | Callable[[int, int], object]

# A job that ends within so many seconds shows no bar.
_PATIENCE = 1.0
# Nobody watches a log as it grows, and it keeps every state of the bar.
_SECONDS_BETWEEN_LOGGED_BARS = 5.0
_BAR = "{l_bar}{bar}| {n_fmt}/{total_fmt} {unit}, {remaining} left{postfix}"


def warn(texts: Iterable[str]) -> None:
    """Blames them on the line of the user's that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for text in texts:
        warnings.warn(text, InputNote if text.startswith("note:") else InputWarning, stacklevel=level)


class Watcher:
    """Is called by the native module, on the caller's thread, while a job runs on others."""

    def __init__(self, progress: Progress = False, unit: str = "households") -> None:
        self._progress = progress
        self._unit = unit
        self._started = time.monotonic()
        self._bar: tqdm[NoReturn] | None = None

    def __enter__(self) -> Watcher:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, texts: list[str], messages: str, done: int, total: int, iteration: str | None) -> None:
        if (texts or messages) and self._bar is not None:
            self._bar.clear()
        warn(texts)
        if messages and sys.stderr:
            sys.stderr.write(messages)
        if callable(self._progress):
            if total:
                self._progress(done, total)
        elif self._progress and sys.stderr and time.monotonic() - self._started >= _PATIENCE:
            self._draw(done, total, iteration)

    def _draw(self, done: int, total: int, iteration: str | None) -> None:
        layout = _BAR if total else "preparing [{elapsed}]"
        if self._bar is None:
            from tqdm import tqdm

            is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules
            self._bar = tqdm(
                total=total,
                initial=done,
                unit=self._unit,
                bar_format=layout,
                postfix=iteration,
                leave=False,
                miniters=0,
                mininterval=0.2 if is_watched else _SECONDS_BETWEEN_LOGGED_BARS,
            )
        # An assignment starts again for each of its passes.
        if done < self._bar.n:
            self._bar.n = self._bar.last_print_n = 0
        self._bar.total, self._bar.bar_format = total, layout
        self._bar.set_postfix_str(iteration or "", refresh=False)
        self._bar.update(done - self._bar.n)
