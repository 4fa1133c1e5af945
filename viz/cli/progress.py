"""Progress, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress


@contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal. Elsewhere, a line such as `Recording 40%` at each new per cent."""
    if sys.stderr.isatty():
        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(label, total=total)
            yield lambda done: bar.update(task, completed=done)
        return
    said = -1

    def say(done: int) -> None:
        nonlocal said
        if (percent := 100 * done // max(total, 1)) > said:
            print(f"{label} {(said := percent)}%", file=sys.stderr, flush=True)

    yield say
