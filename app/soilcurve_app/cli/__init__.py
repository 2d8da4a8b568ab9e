"""The command line. Qt is loaded only to open the window or to draw a report."""

import errno
import gc
import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TYPE_CHECKING, TextIO

from soilcurve_app.cli.code_page import pipe_encoding, readable

if TYPE_CHECKING:
    from soilcurve.readers.answers.given import Answers

_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)
_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.ENAMETOOLONG: "its name or its whole path is too long",
}


class _Output(io.TextIOBase):
    """A standard stream that notes a failure and drops the rest, so that the other stream is still written.

    A closed pipe, as under `| head`, is no `failure`: the reader has all that it wants.
    """

    def __init__(self, stream: TextIO | None) -> None:
        self._code_page = None
        if isinstance(stream, io.TextIOWrapper):
            self._code_page = pipe_encoding(stream)
            stream.reconfigure(encoding=self._code_page or "utf-8", errors="replace")
        self._stream = stream
        self.failure: OSError | None = None

    def _attempt(self, action: Callable[[TextIO], object]) -> None:
        if self._stream is None:
            return
        try:
            action(self._stream)
        except OSError as error:
            self.failure = None if error.errno in _CLOSED_PIPE else error
            # Python would fail again on what is left in the buffer, when it closes the stream.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self._stream.fileno())
            self._stream = None

    def write(self, text: str) -> int:
        shown = readable(text, self._code_page) if self._code_page else text
        self._attempt(lambda stream: stream.write(shown))
        return len(text)

    def flush(self) -> None:
        self._attempt(lambda stream: stream.flush())

    def close(self) -> None:
        """The stream is not ours to close."""

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()


def _cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or (error.strerror or "it failed").lower()


def _answers(options: Namespace) -> "Answers":
    from soilcurve_app.cli.inputs import answers

    return answers(options)


@contextmanager
def _loading() -> Iterator[None]:
    """What is imported lives for good, so searching it for garbage, now or at exit, is wasted time."""
    known, collecting = len(sys.modules), gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if len(sys.modules) > known:
            gc.freeze()
        if collecting:
            gc.enable()


def _run(arguments: list[str]) -> int:
    try:
        with _loading():
            from soilcurve_app.cli.parser import parse

        options = parse(arguments)
        if options.command is None:
            from soilcurve_app.shell.launch import open_window

            return open_window(options, lambda: _answers(options))
        with _loading():
            from soilcurve_app.cli import commands

        getattr(commands, options.command)(options)
    except SystemExit as stop:  # after --help or --version, whose text may not have been written yet
        return int(stop.code or 0)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        print(_explained(error), file=sys.stderr)
        return 2
    return 0


def _explained(error: Exception) -> str:
    from soilcurve.base.errors import CannotRun, InputError

    if isinstance(error, InputError | CannotRun):
        return " ".join(str(error).split())
    if isinstance(error, OSError) and (error.filename or error.errno in _CAUSES):
        return f"Cannot use {error.filename or 'a working file'}: {_cause(error)}."
    return f"soilcurve stopped on a fault of its own ({error!r}); please report it."


def main(arguments: Sequence[str] | None = None) -> int:
    results, remarks = _Output(sys.stdout), _Output(sys.stderr)
    with redirect_stdout(results), redirect_stderr(remarks):
        status = _run(sys.argv[1:] if arguments is None else list(arguments))
    results.flush()
    if results.failure:
        remarks.write(f"The output is incomplete: {_cause(results.failure)}.\n")
    remarks.flush()
    return status or (2 if results.failure or remarks.failure else 0)
