"""Sort the options of `report` into those about the claims' cases, and those about a file of rewards.

A claim's *cases* are the laws and parameters at which its inequalities are checked, and its *sweep* is the default grid
of them. Options of the first kind are arguments of `verify.check`, and the second of `verify.bandit`. Those functions
validate the values. `verify.api.options` lists the names.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from bounds.errors import InputError
from bounds.laws import distribution
from verify.api.options import COMPUTING_OPTIONS, NARROWING_OPTIONS
from verify.checking.request import as_tuple
from verify.results.record import Json

Arguments = dict[str, Any]
"""Keyword arguments as the user gave them, whose names and values are not yet validated."""

_OPTIONS_OF_CASES = NARROWING_OPTIONS | COMPUTING_OPTIONS

_ALSO_OPTIONS_OF_BANDIT = ("m", "tau", "budget", "digits")

_FLAG_OF_OPTION = {"free": "set", "assume_L": "assume-L"}
"""How the command line spells an option, where that differs from its keyword."""


class SplitOptions(NamedTuple):
    cases: Arguments
    """The arguments of `check`."""
    experiment: Arguments
    """The arguments of `bandit`. An unknown name ends up here, and is refused later."""

    @property
    def leaves_the_sweep_whole(self) -> bool:
        """Whether the options say at most how to compute the cases, and not which cases to compute."""
        return self.cases.keys() <= COMPUTING_OPTIONS


def split_options(options: Mapping[str, object], *, has_claims: bool, has_data: bool) -> SplitOptions:
    """Sort the options. One that could be of either kind is about the file, if there is a file.

    >>> split_options({"n": 10, "tau": 0.8}, has_claims=True, has_data=True)
    SplitOptions(cases={'n': 10}, experiment={'tau': 0.8})
    """
    cases: Arguments = {}
    experiment: Arguments = {}
    for name, value in options.items():
        is_taken_by_the_file = has_data and name in _ALSO_OPTIONS_OF_BANDIT
        if name not in _OPTIONS_OF_CASES or is_taken_by_the_file:
            experiment[name] = value
        elif value is not None:
            cases[name] = _rereadable(value)
    if cases and not has_claims:
        raise _no_claim_to_apply_to(next(iter(cases)))
    return SplitOptions(cases, experiment)


def _no_claim_to_apply_to(option: str) -> InputError:
    flag = _FLAG_OF_OPTION.get(option, option)
    message = f"--{flag} chooses a statement's cases: name the statement, as in `report lemma1`"
    if option in _ALSO_OPTIONS_OF_BANDIT:
        message += ", or give --data too if it is about a file of rewards"
    return InputError(message)


def _rereadable(value: object) -> object:
    """Return the value with a list in place of any iterator. An option is read several times, which would empty one."""
    if isinstance(value, Mapping):
        return {name: _rereadable(values) for name, values in value.items()}
    return list(value) if isinstance(value, Iterator) else value


def as_inputs(cases: Arguments) -> Json:
    """Return the options about cases as results.json records them: each as a list, and each law by its name."""
    inputs: Json = {}
    for name, value in cases.items():
        if name == "free":
            inputs[name] = {parameter: list(as_tuple(values)) for parameter, values in value.items()}
        elif name in ("dist", "arms"):
            inputs[name] = [law if isinstance(law, str) else distribution(law).name for law in as_tuple(value)]
        else:
            inputs[name] = list(as_tuple(value))
    return inputs
