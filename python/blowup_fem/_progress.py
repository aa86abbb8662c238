"""Showing that long work is going on."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Progress: TypeAlias = bool | Callable[[str], object] | None

# Work that is over within so many seconds shows nothing.
_QUIET = 1.0


@contextmanager
def shown(progress: Progress) -> Iterator[Callable[[str], object]]:
    """Gives what is to be called with the status: the user's own callable, or one that keeps a line up to date."""
    if callable(progress):
        yield progress
        return
    if progress is None:
        progress = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    start, width = time.monotonic(), 0

    def show(status: str) -> None:
        nonlocal width
        seconds = time.monotonic() - start
        if progress and seconds > _QUIET:
            line = f"{seconds:.0f} s  {status}"
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
