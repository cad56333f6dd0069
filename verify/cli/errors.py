"""Turn an exception that ends a command into an exit status and a message.

The status says whose fault it was: the input's, this toolkit's or the machine's. None of them is 1, which is kept for a
violated claim. The statuses of a command that does finish are in `verify.results.claims.status`, which is too slow to
import here.
"""

import errno
import sys
from typing import NamedTuple

import click

from bounds.errors import InputError, SurroundingsError, ToolkitFault

BAD_INPUT = 2
TOOLKIT_FAULT = 4
SURROUNDINGS_FAILED = 5

# A shell gives 128 plus the signal's number for a process that a signal ends. These are for SIGINT and SIGPIPE.
INTERRUPTED = 130
CLOSED_PIPE = 141


class Diagnosis(NamedTuple):
    status: int
    message: str


def diagnose(error: Exception) -> Diagnosis:
    """Return the status and the message for an exception. One that is not expected is a fault in this toolkit."""
    match error:
        case SurroundingsError():  # this comes first, because a `DiskError` is an `InputError` too
            return Diagnosis(SURROUNDINGS_FAILED, str(error))
        case OSError():
            target = error.filename or "the output"
            message = f"cannot use {target} ({error.strerror or error}): see to that, and run again"
            return Diagnosis(SURROUNDINGS_FAILED, message)
        case MemoryError():
            return Diagnosis(SURROUNDINGS_FAILED, "out of memory: run again with fewer --jobs")
        case click.ClickException():
            return Diagnosis(BAD_INPUT, error.format_message())
        case InputError():
            return Diagnosis(BAD_INPUT, str(error))
    cause = str(error) if isinstance(error, ToolkitFault) else f"{type(error).__name__}: {error}"
    return Diagnosis(TOOLKIT_FAULT, f"a fault in this toolkit, not a verdict ({cause}): please report it")


def is_closed_pipe(error: Exception) -> bool:
    """Whether the error comes from writing to a pipe that its reader has closed, as `head` does.

    Windows reports that as an invalid argument. The same error about a file would have the file's name.
    """
    if isinstance(error, BrokenPipeError):
        return True
    is_invalid_write = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return sys.platform == "win32" and is_invalid_write
