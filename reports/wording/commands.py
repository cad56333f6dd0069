"""The commands that a claim's page offers, quoted for a POSIX shell."""

import shlex
from collections.abc import Iterable

from reports.wording.counts import ranges_over
from reports.wording.text import Record

_SHAPE = ("n", "k", "tau", "m", "budget")
_OF_A_REWARD_FILE = ("m", "tau", "budget")
_NARROWING = ("dist", "arms", "space", *_SHAPE, "gamma", "epsilon", "lambda", "mu", "t", "x", "part")
_OF_THE_METHOD = ("trials", "sampler", "assume_L")


def chosen_options(results: Record) -> list[str]:
    """The options with which the user chose the cases. There are none if the sweep was the default one."""
    inputs = dict(results["inputs"])
    inputs.setdefault("lambda", inputs.get("lam"))
    names = [name for name in _NARROWING if not (inputs.get("data") and name in _OF_A_REWARD_FILE)]
    own = [f"{name}={value}" for name, values in inputs.get("free", {}).items() for value in _listed(values)]
    return _options(inputs, names) + _options({"set": own or inputs.get("values")}, ["set"])


def for_the_claim(claim: Record, results: Record) -> str | None:
    """It checks the same cases again."""
    if any(_has_no_spelling(case["dist"]) for case in claim["cases"]):
        return None
    return _command(claim, results, [*chosen_options(results), *_options(results["inputs"], ["digits", "effort"])])


def for_a_figure(claim: Record, results: Record, part: Record, dist: str | None, params: Record) -> str | None:
    """It plots one curve of the part, or without a `dist`, all its cases."""
    if dist is None:
        words = chosen_options(results)
    elif _has_no_spelling(dist):
        return None
    else:
        words = _subject(claim, dist)
    if claim["origin"] != "user" and len(claim["parts"]) > 1 and "--part" not in words:
        words += ["--part", part["name"]]
    for name, value in params.items():
        is_own = claim["origin"] == "user" and name in part["parameters"]
        words += ["--set", f"{name}={value}"] if is_own else [f"--{name}", str(value)]
    return _command(claim, results, [*words, "--plot", "figure.pdf"])


def arms_of(environment: str) -> list[str]:
    """
    >>> arms_of("2*gamma(2,1) hazard(1 + x)")
    ['2*gamma(2,1)', 'hazard(1 + x)']
    """
    arms: list[str] = []
    for word in environment.split(" "):
        if arms and arms[-1].count("(") > arms[-1].count(")"):
            arms[-1] += f" {word}"
        else:
            arms.append(word)
    return arms


def _command(claim: Record, results: Record, words: list[str]) -> str | None:
    if not claim["command"]:
        return None
    method = _options(results["inputs"], _OF_THE_METHOD)
    seed = ["--seed", str(results["seed"])] if results["seed"] else []
    return shlex.join(["python", "-m", "verify", *claim["command"], *words, *method, *seed])


def _subject(claim: Record, dist: str) -> list[str]:
    match ranges_over(claim):
        case "environment":
            return _options({"arms": arms_of(dist)}, ["arms"])
        case "finite space":
            return ["--space", dist.removeprefix("space ")]
        case _:
            return ["--dist", dist]


def _has_no_spelling(dist: str) -> bool:
    return "scipy." in dist


def _options(given: Record, names: Iterable[str]) -> list[str]:
    words = []
    for name in names:
        for value in _listed(given.get(name)):
            words += [f"--{name.replace('_', '-')}", str(value)]
    return words


def _listed(value: object) -> list[object]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]
