"""The command line. Only opening the window loads Qt."""

import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from jamlab.core.errors import InputError
from jamlab.core.translation import tr

FAILED, _MISTAKE = 1, 2
_INTERRUPTED = 130  # as a shell reports Ctrl-C


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # the same bytes on every system
    try:
        from .commands import dispatch  # here, so that Ctrl-C is quiet while it loads

        dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        _stop(_MISTAKE, str(error))
    except MemoryError:
        _stop(FAILED, tr("There is not enough memory. Try a shorter road or a smaller grid."))
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        discard_output()
    sys.exit(0)


def discard_output() -> None:
    """Once standard output has failed, keep Python from flushing it again on its way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _stop(status: int, message: str) -> NoReturn:
    # A message may quote a file, whose control characters must not reach the terminal.
    shown = (c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
    print("jamlab:", "".join(shown), file=sys.stderr)
    sys.exit(status)
