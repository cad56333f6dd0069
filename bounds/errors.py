"""What can go wrong: the input, the toolkit, or the surroundings."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause and the fix."""


class ToolkitFault(RuntimeError):
    """Two routes to one value disagree, so neither is reported."""


class SurroundingsError(Exception):
    """A full disk, a killed worker or a lost scheduler. The same call may succeed later."""


class DiskError(SurroundingsError, InputError):
    """A full or failing disk. Code that catches `InputError` for any folder that cannot be written catches it too."""


def of_writing(error: BaseException | None, message: str) -> InputError:
    """The error for a failed write: the disk's fault, or else the fault of the place that was asked for."""
    disk = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
    return (DiskError if disk else InputError)(message)


def quoted(text: object, limit: int = 60) -> str:
    """A user's text, made safe and short enough for a one-line message."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[: limit - 3] + "...")


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest."""
    names = list(known)
    nearest = get_close_matches(str(name)[:60].lower(), names, n=1, cutoff=0.5)
    fix = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {quoted(name)}: {fix}")
