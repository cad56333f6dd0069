"""What a user asks a check to cover, read exactly and validated before any work starts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from bounds.errors import InputError, quoted, unknown
from bounds.numbers import MAX_DIGITS, Number, integer, level, rational

MAX_CASES = 10**6
MAX_TRIALS = 10**9
MAX_PARAMETER = 10**100
MAX_EFFORT = 1000

Params = dict[str, Fraction]

_WHOLE = ("n", "k", "m", "budget")
_POSITIVE = ("t", "x")
_NONNEGATIVE = ("gamma", "lambda", "mu", "epsilon")
PARAMETERS = (*_WHOLE, "tau", *_NONNEGATIVE, *_POSITIVE)


def parameter(name: str, value: Number) -> Fraction:
    """One value of a parameter, checked against its domain."""
    if name not in PARAMETERS:
        raise unknown("parameter", name, PARAMETERS)
    if name in _WHOLE:
        return Fraction(integer(value, name))
    if name == "tau":
        return level(value)
    return positive(value, name, or_zero=name in _NONNEGATIVE)


def _own_parameter(name: str, value: Number) -> Fraction:
    """The claim gives its range."""
    number = rational(value, quoted(name))
    return positive(abs(number), quoted(name), or_zero=True) * (-1 if number < 0 else 1)


def positive(value: Number, name: str, or_zero: bool = False) -> Fraction:
    """A positive number of moderate size."""
    number = rational(value, name)
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(f"{name} must be {'zero or ' * or_zero}positive, not {quoted(value)}")
    if number and not Fraction(1, MAX_PARAMETER) <= number <= MAX_PARAMETER:
        raise InputError(f"{name} is {quoted(value)}: keep it between 1e-100 and 1e100")
    return number


def several(value: Any) -> tuple[Any, ...]:
    """None, one value or many, as a tuple."""
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def read_seed(seed: Number) -> int:
    return integer(seed, "seed", 0, 2**64 - 1)


@dataclass(frozen=True)
class Request:
    """Anything left empty takes the claim's default sweep."""

    populations: tuple[Any, ...] = ()
    population_option: str | None = None
    values: Mapping[str, tuple[Fraction, ...]] = field(default_factory=dict)
    parts: tuple[str, ...] = ()
    trials: int | None = None
    seed: int = 0
    sampler: str = "auto"
    digits: int = 15
    forced_floor: Fraction | None = None
    effort: int = 1

    @property
    def is_narrowed(self) -> bool:
        """Whether it names a distribution or a value."""
        return bool(self.populations or self.values)

    @classmethod
    def read(
        cls,
        *,
        dist: Any = None,
        arms: Any = None,
        space: Any = None,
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
        """A request from keyword arguments. Write `lam` for lambda. `free` has a claim's own parameters."""
        named = {"lambda" if name == "lam" else name: several(value) for name, value in parameters.items()}
        values = {
            name: tuple(dict.fromkeys(parameter(name, v) for v in given)) for name, given in named.items() if given
        }
        for name, given in (free or {}).items():
            read = parameter if name in ("n", "k", "tau") else _own_parameter
            key, more = "lambda" if name == "lam" else name, [read(name, value) for value in several(given)]
            values[key] = tuple(dict.fromkeys([*values.get(key, ()), *more]))
        populations = {
            name: several(value)
            for name, value in {"dist": dist, "arms": arms, "space": space}.items()
            if value is not None
        }
        if len(populations) > 1:
            raise InputError(f"give only one of {' and '.join(populations)}")
        return cls(
            populations=next(iter(populations.values()), ()),
            population_option=next(iter(populations), None),
            values=values,
            parts=several(part),
            trials=None if trials is None else integer(trials, "trials", 0, MAX_TRIALS),
            seed=read_seed(seed),
            sampler=sampler,
            digits=integer(digits, "digits", most=MAX_DIGITS),
            forced_floor=None if assume_L is None else positive(assume_L, "the assumed L"),
            effort=integer(effort, "effort", most=MAX_EFFORT),
        )
