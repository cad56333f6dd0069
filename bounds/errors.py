"""The exceptions that all packages share, and the wording of messages about bad input.

An error is the fault of the input (`InputError`), of this toolkit (`ToolkitFault`) or of the machine
(`SurroundingsError`). `UndefinedTerm` and `NotShown` are not faults: they say why a computation has no answer.
"""

import errno
from collections.abc import Iterable
from difflib import get_close_matches

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
"""No space, quota exceeded, file too large, and a failure of the device."""

_MAX_NAME_LENGTH = 60
_LEAST_SIMILARITY = 0.75
"""How much of a mistyped name is compared, and difflib's cutoff. They bear only on the suggestion in a message."""


class InputError(ValueError):
    """Input that cannot be used.

    The message is one line that names the cause and the fix.

    >>> import bounds
    >>> bounds.rank(100, tau=2)
    Traceback (most recent call last):
    bounds.errors.InputError: tau must lie strictly between 0 and 1, not '2'
    """

    position: int | None = None
    """Where the mistake lies in a user's formula, counted in characters from 1, or None if that does not apply."""


class TooFewSamples(InputError):
    """A sample size or a budget at which the estimator has no rank. A property test skips such an example."""


class UndefinedTerm(Exception):
    """A term has no value here, as ∞ − ∞ has none. The message says which."""


class NotShown(Exception):
    """A step could not be justified on the whole interval where it is needed. That does not mean that it is false."""


class ToolkitFault(RuntimeError):
    """Two independent routes to one value disagree, so neither is reported.

    This is a bug in the toolkit and not in the input, so a handler for bad input does not catch it:

    >>> issubclass(ToolkitFault, InputError)
    False
    """


class SurroundingsError(Exception):
    """The machine failed us, with a full disk, a killed worker or a lost scheduler.

    The same call may succeed later.

    >>> import errno
    >>> from bounds.errors import write_error
    >>> isinstance(write_error(OSError(errno.ENOSPC, "No space left"), "cannot write"), SurroundingsError)
    True
    """


class DiskError(SurroundingsError, InputError):
    """A full or failing disk. Code that catches `InputError` for any folder that cannot be written catches it too."""


def write_error(error: BaseException | None, message: str) -> InputError:
    """The error to raise after a failed write: a `DiskError` if the disk is at fault, and else an `InputError`."""
    if isinstance(error, OSError) and error.errno in _DISK_FAULTS:
        return DiskError(message)
    return InputError(message)


def quoted(text: object, limit: int = 60) -> str:
    """Quote a user's text for a one-line message, cut to `limit` characters and with control characters escaped."""
    shown = str(text)
    if len(shown) > limit:
        shown = shown[: limit - 3] + "..."
    return repr(shown)


def unknown_name_error(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error to raise for a name that is not among `known`. It suggests a close one, or else lists them all.

    >>> print(unknown_name_error("function", "sqtr", ["sqrt", "exp"]))
    unknown function 'sqtr': did you mean 'sqrt'?
    """
    names = list(known)
    suggestion = nearest_name(name, names)
    fix = f"did you mean {suggestion!r}?" if suggestion else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {quoted(name)}: {fix}")


def nearest_name(name: object, known: Iterable[str]) -> str | None:
    """The known name that differs from `name` only by case or by a slip or two. None if there is no such name."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    typed = str(name)[:_MAX_NAME_LENGTH].lower()
    for spelling in (typed, *_with_neighbours_swapped(typed)):
        if spelling in by_lower_case:
            return by_lower_case[spelling]
    similar = get_close_matches(typed, by_lower_case, n=1, cutoff=_LEAST_SIMILARITY)
    return by_lower_case[similar[0]] if similar else None


def _with_neighbours_swapped(word: str) -> list[str]:
    """The word with each pair of adjacent letters swapped in turn.

    A word of two letters gets no variants, because its reverse is likelier to be another name than a slip.
    """
    if len(word) <= 2:
        return []
    return [word[:i] + word[i + 1] + word[i] + word[i + 2 :] for i in range(len(word) - 1)]
