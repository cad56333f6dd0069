"""The commands that a claim's page offers, to check its cases again or to plot one curve.

A case is one inequality (a *part*) of the claim at one point. Its `dist` names the *population*: a distribution, a
bandit's set of arms or a finite probability space. A curve is a part along one parameter.

The commands are rebuilt from the claim's `command` and from the `inputs` and the `seed` of the results, and are quoted
for a POSIX shell.
"""

import shlex
from collections.abc import Iterable

from reports.records import Record
from reports.wording.counts import ranges_over

_POPULATION_OPTIONS = ("dist", "arms", "space")
_PARAMETER_OPTIONS = ("n", "k", "tau", "m", "budget", "gamma", "epsilon", "lambda", "mu", "t", "x")
_CASE_OPTIONS = (*_POPULATION_OPTIONS, *_PARAMETER_OPTIONS, "part")
"""The options that choose which cases are checked, in the order in which a command lists them."""

_REWARD_FILE_OPTIONS = ("m", "tau", "budget")
"""In a report with `--data`, these are about the file of rewards, and choose no cases."""

_METHOD_OPTIONS = ("trials", "sampler", "assume_L")
"""The options that say how a case is checked. Every command repeats them."""


def chosen_options(results: Record) -> list[str]:
    """Return the options with which the user chose the cases. There are none if the default cases were used."""
    inputs = dict(results["inputs"])
    inputs.setdefault("lambda", inputs.get("lam"))  # its name in Python
    names = list(_CASE_OPTIONS)
    if inputs.get("data"):
        names = [name for name in names if name not in _REWARD_FILE_OPTIONS]
    # Values of a user's own parameters are stored by name under `free`, or as they were typed under `values`.
    assignments = [f"{name}={value}" for name, values in inputs.get("free", {}).items() for value in _as_list(values)]
    return _options(inputs, names) + _repeated("set", assignments or inputs.get("values"))


def for_the_claim(claim: Record, results: Record) -> str | None:
    """Return the command that checks the same cases again, or None if a command line cannot name them."""
    if any(_needs_python(case["dist"]) for case in claim["cases"]):
        return None
    return _command(claim, results, [*chosen_options(results), *_options(results["inputs"], ["digits", "effort"])])


def for_a_figure(claim: Record, results: Record, part: Record, dist: str | None, params: Record) -> str | None:
    """Return the command that plots the part's curve at `dist` and `params`, or all its cases if `dist` is None.

    None means that the curve cannot be named on a command line.
    """
    if dist is None:
        words = chosen_options(results)
    elif _needs_python(dist):
        return None
    else:
        words = _population_options(claim, dist)
    is_users = claim["origin"] == "user"
    if not is_users and len(claim["parts"]) > 1 and "--part" not in words:
        words += ["--part", part["name"]]
    for name, value in params.items():
        if is_users and name in part["parameters"]:
            words += ["--set", f"{name}={value}"]
        else:
            words += [f"--{name}", str(value)]
    return _command(claim, results, [*words, "--plot", "figure.pdf"])


def arms_of(environment: str) -> list[str]:
    """Split the name of a set of arms at the spaces that lie outside brackets.

    >>> arms_of("2*gamma(2,1) hazard(1 + x)")
    ['2*gamma(2,1)', 'hazard(1 + x)']
    """
    arms: list[str] = []
    for word in environment.split(" "):
        is_inside_brackets = bool(arms) and arms[-1].count("(") > arms[-1].count(")")
        if is_inside_brackets:
            arms[-1] += f" {word}"
        else:
            arms.append(word)
    return arms


def _command(claim: Record, results: Record, words: list[str]) -> str | None:
    """Complete a command from its own options. None means that the record has no command for the claim."""
    if not claim["command"]:
        return None
    method = _options(results["inputs"], _METHOD_OPTIONS)
    seed = ["--seed", str(results["seed"])] if results["seed"] else []
    return shlex.join(["python", "-m", "verify", *claim["command"], *words, *method, *seed])


def _population_options(claim: Record, dist: str) -> list[str]:
    """Return the options that choose the set of arms, the finite space or the distribution of this name."""
    match ranges_over(claim):
        case "environment":
            return _repeated("arms", arms_of(dist))
        case "finite space":
            return ["--space", dist.removeprefix("space ")]
        case _:
            return ["--dist", dist]


def _needs_python(dist: str) -> bool:
    """Whether the population holds one of SciPy's distributions, which `--dist` cannot name."""
    return "scipy." in dist


def _options(inputs: Record, names: Iterable[str]) -> list[str]:
    """Write as options those of the named inputs that were given."""
    return [word for name in names for word in _repeated(name, inputs.get(name))]


def _repeated(name: str, values: object) -> list[str]:
    """Write an option once for each of its values."""
    words = []
    for value in _as_list(values):
        words += [f"--{name.replace('_', '-')}", str(value)]
    return words


def _as_list(value: object) -> list[object]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]
