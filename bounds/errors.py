"""What can go wrong: the input, the toolkit, or the surroundings."""

import errno
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause and the fix."""

    position: int | None = None
    """Where in a formula it lies, counted in characters from 1."""


class TooFewSamples(InputError):
    """A sample size or a budget at which the estimator has no rank. A property test skips such an example."""


class UndefinedTerm(Exception):
    """A term has no value here, as ∞ − ∞ has none. The message says which."""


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
    """The error for a name that is not among `known`, suggesting one that is close."""
    names = list(known)
    fix = f"did you mean {found!r}?" if (found := nearest(name, names)) else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {quoted(name)}: {fix}")


def nearest(name: object, known: Iterable[str]) -> str | None:
    """The known name that differs only by case or by a slip or two, if there is one."""
    folded = {other.lower(): other for other in known}
    typed = str(name)[:60].lower()
    swaps = [typed[:i] + typed[i : i + 2][::-1] + typed[i + 2 :] for i in range(len(typed) - 1) if len(typed) > 2]
    close = [other for other in (typed, *swaps) if other in folded] or get_close_matches(typed, folded, 1, 0.75)
    return folded[close[0]] if close else None
