"""What a user asks a check to cover, with its numbers read exactly and their ranges checked.

Keyword arguments or command-line options go in, and a frozen `Request` comes out, in which every value of a parameter
is a `Fraction`. Bad input raises `InputError`. The rest is tested later: `points.chosen_parts` tests that the parts
(the claim's inequalities) and parameters suit the claim, and `domains` reads the populations (laws, arms or finite
spaces) and, where there is a sample, the name of the sampler.

A *sweep* checks a claim on a grid of points, and a *case* is one inequality at one point.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from bounds.errors import InputError, quoted, unknown_name_error
from bounds.laws.spec import LawLike
from bounds.numbers import MAX_DIGITS, Number, integer, level, rational

MAX_CASES = 10**6
"""The most cases in the planned grid of one claim. The bound on false alarms rests on it (`judge.ALPHA_PER_CASE`)."""

# These only limit what may be asked.
MAX_TRIALS = 10**9
MAX_PARAMETER = 10**100
MAX_EFFORT = 1000

Params = dict[str, Fraction]
"""The values of a point's parameters, by name."""

_WHOLE = ("n", "k", "m", "budget")
_POSITIVE = ("t", "x")
_NONNEGATIVE = ("gamma", "lambda", "mu", "epsilon")
PARAMETERS = (*_WHOLE, "tau", *_NONNEGATIVE, *_POSITIVE)
"""The built-in parameters, each of which has its own keyword and command-line option."""


def read_parameter(name: str, value: Number) -> Fraction:
    """Read one value of a built-in parameter, and check that it lies in the parameter's range."""
    if name not in PARAMETERS:
        raise unknown_name_error("parameter", name, PARAMETERS)
    if name in _WHOLE:
        return Fraction(integer(value, name))
    if name == "tau":
        return level(value)
    return read_positive(value, name, or_zero=name in _NONNEGATIVE)


def _own_parameter(name: str, value: Number) -> Fraction:
    """Read one value of a parameter that a claim declares. Only its size is checked, as the claim gives its range."""
    number = rational(value, quoted(name))
    size = read_positive(abs(number), quoted(name), or_zero=True)
    return -size if number < 0 else size


def read_positive(value: Number, name: str, or_zero: bool = False) -> Fraction:
    """Read a number between 1e-100 and 1e100, or with `or_zero` also 0. `name` is for the error message."""
    number = rational(value, name)
    if number < 0 or (number == 0 and not or_zero):
        wanted = "zero or positive" if or_zero else "positive"
        raise InputError(f"{name} must be {wanted}, not {quoted(value)}")
    if number and not Fraction(1, MAX_PARAMETER) <= number <= MAX_PARAMETER:
        raise InputError(f"{name} is {quoted(value)}: keep it between 1e-100 and 1e100")
    return number


def as_tuple(value: Any) -> tuple[Any, ...]:
    """Turn an argument that may be None, one value or an iterable of values into a tuple. A string is one value."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def read_seed(seed: Number) -> int:
    return integer(seed, "seed", 0, 2**64 - 1)


@dataclass(frozen=True)
class Request:
    """What to check, and how. Anything left empty takes the claim's default sweep."""

    populations: tuple[Any, ...] = ()
    """The laws, the arms or the indices that generate finite spaces, not yet validated. `domains` reads them."""
    population_option: str | None = None
    """The option that gave the populations: `dist`, `arms` or `space`."""
    values: Mapping[str, tuple[Fraction, ...]] = field(default_factory=dict)
    """The values named for each parameter."""
    parts: tuple[str, ...] = ()
    trials: int | None = None
    """The size of each simulation. 0 means no simulation, and None the default of the claim's setting."""
    seed: int = 0
    sampler: str = "auto"
    digits: int = 15
    forced_floor: Fraction | None = None
    """A value to assume for L, the least hazard rate. It also waives the claim's assumptions.

    It is the keyword `assume_L` in Python, and the option `--assume-L` on the command line.
    """
    effort: int = 1
    """The factor on the allowances of computation in `work_limits`."""

    @property
    def is_narrowed(self) -> bool:
        """Whether the request names a population or a value, so that it is not the default sweep."""
        return bool(self.populations or self.values)

    @classmethod
    def read(
        cls,
        *,
        dist: LawLike | Iterable[LawLike] | None = None,
        arms: LawLike | Iterable[LawLike] | None = None,
        space: Number | Iterable[Number] | None = None,
        part: str | Iterable[str] | None = None,
        trials: Number | None = None,
        seed: Number = 0,
        sampler: str = "auto",
        digits: Number = 15,
        effort: Number = 1,
        assume_L: Number | None = None,
        free: Mapping[str, Number | Iterable[Number]] | None = None,
        **parameters: Number | Iterable[Number] | None,
    ) -> "Request":
        """Read a request from keyword arguments. A population or a parameter takes one value or several.

        Write `lam` for lambda. `free` has the values of the parameters that a claim itself declares.

        >>> Request.read(n=[10, 100], lam="1/4").values
        {'n': (Fraction(10, 1), Fraction(100, 1)), 'lambda': (Fraction(1, 4),)}
        """
        values = _read_values(parameters, free or {})
        options = {"dist": dist, "arms": arms, "space": space}
        populations = {option: as_tuple(value) for option, value in options.items() if value is not None}
        if len(populations) > 1:
            raise InputError(f"give only one of {' and '.join(populations)}")
        return cls(
            populations=next(iter(populations.values()), ()),
            population_option=next(iter(populations), None),
            values=values,
            parts=as_tuple(part),
            trials=None if trials is None else integer(trials, "trials", 0, MAX_TRIALS),
            seed=read_seed(seed),
            sampler=sampler,
            digits=integer(digits, "digits", most=MAX_DIGITS),
            forced_floor=None if assume_L is None else read_positive(assume_L, "the assumed L"),
            effort=integer(effort, "effort", most=MAX_EFFORT),
        )


def _read_values(
    built_in: Mapping[str, Number | Iterable[Number] | None], free: Mapping[str, Number | Iterable[Number]]
) -> dict[str, tuple[Fraction, ...]]:
    """Read the values of all the parameters. Each keeps the order in which they were given, without repeats."""
    named = {_parameter_name(keyword): as_tuple(given) for keyword, given in built_in.items()}
    values = {}
    for name, numbers in named.items():
        if numbers:
            values[name] = tuple(dict.fromkeys(read_parameter(name, number) for number in numbers))
    for keyword, given in free.items():
        # A claim may give any other built-in name a range of its own, so `points.chosen_parts` checks those values. No
        # claim can redeclare n, k or tau.
        read = read_parameter if keyword in ("n", "k", "tau") else _own_parameter
        further = [read(keyword, number) for number in as_tuple(given)]
        name = _parameter_name(keyword)
        values[name] = tuple(dict.fromkeys([*values.get(name, ()), *further]))
    return values


def _parameter_name(keyword: str) -> str:
    return "lambda" if keyword == "lam" else keyword
