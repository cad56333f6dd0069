"""Sorting the options of `report`: some choose the claims' cases, and the others are about a file of rewards."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bounds.errors import InputError
from bounds.laws import distribution
from verify.checking.request import PARAMETERS, several

_OF_CASES = ("dist", "arms", "space", "part", "free", "lam", "sampler", "digits", "assume_L", *PARAMETERS)
_OF_BOTH = ("m", "tau", "budget", "digits")


class Sorted(NamedTuple):
    """Arguments of `check`, and of `bandit`."""

    cases: dict[str, Any]
    experiment: dict[str, Any]

    @property
    def leaves_the_sweep_whole(self) -> bool:
        """Whether the options say at most how to compute the cases, and not which."""
        return self.cases.keys() <= {"sampler", "digits"}


def sorted_options(options: dict[str, Any], *, has_claims: bool, has_data: bool) -> Sorted:
    """An option that could be either is about the file, if there is one."""
    cases, experiment = {}, {}
    for name, value in options.items():
        if name not in _OF_CASES or (has_data and name in _OF_BOTH):
            experiment[name] = value
        elif value is not None:
            cases[name] = _reusable(value)
    if cases and not has_claims:
        name = next(iter(cases))
        other_fix = ", or give --data too if it is about a file of rewards" if name in _OF_BOTH else ""
        flag = {"free": "set", "assume_L": "assume-L"}.get(name, name)
        raise InputError(f"--{flag} chooses a statement's cases: name the statement, as in `report lemma1`{other_fix}")
    return Sorted(cases, experiment)


def _reusable(value: Any) -> Any:
    """An option is read more than once, which would exhaust a generator."""
    if isinstance(value, Mapping):
        return {name: _reusable(values) for name, values in value.items()}
    return list(value) if isinstance(value, Iterator) else value


def as_inputs(cases: dict[str, Any]) -> dict[str, Any]:
    """The options as results.json records them, with lists in place of other collections, and each law by name."""
    inputs: dict[str, Any] = {}
    for name, value in cases.items():
        if name == "free":
            inputs[name] = {parameter: list(several(values)) for parameter, values in value.items()}
        elif name in ("dist", "arms"):
            inputs[name] = [law if isinstance(law, str) else distribution(law).name for law in several(value)]
        else:
            inputs[name] = list(several(value))
    return inputs
