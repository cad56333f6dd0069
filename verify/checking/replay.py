"""The shell command that checks one case (one inequality, or *part*, at one point) again.

It goes into the record of a violation. It names the claim, the population (the law, arms or finite space) and the exact
value of each parameter, so it gives the same point. It leaves out the options of effort, digits and simulation.
"""

import shlex

from bounds.numbers import MAX_N, spelled
from verify.checking.domains import domain_of
from verify.checking.points import own_parameters
from verify.checking.populations import Population
from verify.checking.request import Params, Request
from verify.claims import Claim, Part


def replay_command(claim: Claim, part: Part, population: Population, params: Params, request: Request) -> str | None:
    """Return the command that checks this one case, or None if a command line cannot name its claim or population."""
    population_flags = domain_of(claim.setting).flags(population)
    if claim.command is None or population_flags is None:
        return None
    words = list(claim.command)
    if claim.origin != "user":  # a user's claim has only one part
        words += ["--part", part.name]
    words += population_flags

    declared_by_claim = own_parameters(part)
    solved_for = dict(part.fixed)
    for name, value in params.items():
        if name in solved_for:  # an equality in the claim's condition, `where`, fixes it again
            continue
        if name in declared_by_claim:
            words += ["--set", f"{name}={spelled(value)}"]
        elif name in ("n", "k") and value > MAX_N:  # only `where` can ask for so much, and no option takes it
            words = [_with_condition(word, f"{name} == {value}") for word in words]
        else:
            words += [f"--{name}", spelled(value)]
    if request.forced_floor:
        words += ["--assume-L", spelled(request.forced_floor)]
    return shlex.join(["python", "-m", "verify", *words])


def _with_condition(word: str, condition: str) -> str:
    """Add the condition to a word of the command if that is the `--where` option. Any other word stays as it is."""
    option, _, where = word.partition("=")
    return f"--where=({where}) and {condition}" if option == "--where" else word
