"""The judge: from points to the records of their cases. A *case* is one inequality, or *part*, at one point.

A *point* is a population (a law, a set of arms or a finite space) with a value for each parameter. For each point:

1. Build its model, which gives every symbol and term a value (`models`).
2. If the population does not meet the claim's assumptions, the case is `inapplicable`.
3. Compare the two sides at rising precision, until they are told apart or there is a reason to stop (`decision`).
4. Simulate the sides, as an independent check on the computed values (`simulation`).
5. Write the record (`recording`), and for a violation the command that replays it (`replay`).

Steps 4 and 5 keep the outcome of step 3, except that a simulation may show an undecided case to be violated.

Every case that holds or is violated comes from here. `sweep` and `regions.unreached` themselves write a few `undecided`
and `inapplicable` records, about points that were left out or could not be found.
"""

from collections.abc import Sequence

from bounds.balls import accuracy
from bounds.formulas.symbolic.time_limits import note_time_limit
from bounds.runtime.work import uncounted
from simulations.intervals import FALSE_ALARM
from verify.checking.decision import Decision, decide
from verify.checking.digits import NUMERIC_DIGITS
from verify.checking.domains import domain_of
from verify.checking.models.base import Model
from verify.checking.models.samples import SampleModel
from verify.checking.outcomes.comparison import Finding
from verify.checking.populations import Population
from verify.checking.recording import NOT_SIMULATED, Simulations, measured_case, unmeasured_case
from verify.checking.replay import replay_command
from verify.checking.request import MAX_CASES, Params, Request
from verify.checking.simulation.sides import simulate_side
from verify.claims import Claim, Part
from verify.claims.quantities import Quantity
from verify.results.cases import Case

ALPHA_PER_CASE = FALSE_ALARM / MAX_CASES
"""The probability with which the simulation of one case may miss the true value.

By the union bound, a sweep then raises a false alarm with probability at most `FALSE_ALARM`. The share is that of the
largest sweep (grid of cases) allowed, so that an interval does not depend on the size of its sweep. `simulated`
evidence rests on it.
"""


def judge(
    claim: Claim,
    part: Part,
    population: Population,
    points: Sequence[Params],
    request: Request,
    only_floats: bool = False,
) -> list[Case]:
    """Decide one part of a claim at each of the points, and return their cases in the same order.

    The points must differ only in free parameters such as γ, because they share one test of the assumptions and one set
    of random draws. If an open `bounds.runtime.work.WorkMeter` reaches its limit, the points that are not yet decided
    are `undecided`. With `only_floats`, a claim about a law skips ball arithmetic, so its evidence is `numeric`.
    """
    domain = domain_of(claim.setting)
    models = [domain.model(population, params, request) for params in points]
    if only_floats:
        models = [model.in_floats() if isinstance(model, SampleModel) else model for model in models]
    first_model = models[0]
    evidence = first_model.evidence(claim.assumes)

    if unmet := first_model.unmet(claim.assumes, part.symbols):
        _note_time_limits(first_model)
        inapplicable = Finding("inapplicable", reason=unmet.reason, cause=unmet.cause)
        return [unmeasured_case(part, population.name, model, inapplicable, evidence) for model in models]

    digits = request.digits if first_model.certified else min(request.digits, NUMERIC_DIGITS)
    # `upward` is the same inequality with its smaller side on the left, and P(A) >= 1 - δ as P(not A) <= δ.
    decisions = [decide(part.upward, model, digits) for model in models]
    _note_time_limits(first_model)
    simulations = _simulate(claim, part, decisions, request)

    cases = []
    for params, decision, simulated in zip(points, decisions, simulations, strict=True):
        case = _record(part, population, decision, simulated, evidence, digits)
        if case.outcome == "violated":
            case = case.replayed_by(replay_command(claim, part, population, params, request))
        cases.append(case)
    return cases


def _note_time_limits(model: Model) -> None:
    """Report the symbolic work on the model's laws that a time limit stopped.

    A law is built once and then cached, so that work may have been done long before this case.
    """
    for law in model.laws:
        for note in law.time_limits:
            note_time_limit(note)


def _simulate(claim: Claim, part: Part, decisions: Sequence[Decision], request: Request) -> list[Simulations]:
    """Simulate both sides at each point where they were computed. Returns one entry for each decision."""
    models = [decision.model for decision in decisions if decision.is_measured]
    # A user's claim has every side simulated that holds a `Quantity`, such as a mean or a probability. With two
    # intervals, each gets half of the case's probability of missing. Of a built-in claim, `simulate_side` takes only a
    # side that is a bare probability of an event, and no built-in part has two such sides. So there is one interval.
    simulates_both_sides = claim.origin == "user" and all(side.has(Quantity) for side in part.sides)
    alpha = ALPHA_PER_CASE / 2 if simulates_both_sides else ALPHA_PER_CASE
    of_left, of_right = (simulate_side(claim, side, models, request, alpha) for side in part.sides)
    estimates = zip(of_left, of_right, strict=True)
    return [Simulations(*next(estimates)) if decision.is_measured else NOT_SIMULATED for decision in decisions]


def _record(
    part: Part, population: Population, decision: Decision, simulated: Simulations, evidence: str, digits: int
) -> Case:
    """Write the record of one case. `evidence` and `digits` are lowered if floats decided it."""
    model, finding = decision.model, decision.finding
    if not model.certified:  # the decision may have fallen back on floats
        evidence = "numeric"
        digits = min(digits, NUMERIC_DIGITS)
    # The record is written at the precision of the decision. No limit of work may stop it, as the case is settled.
    with accuracy(decision.bits), uncounted():
        if not decision.is_measured:
            return unmeasured_case(part, population.name, model, finding, evidence)
        return measured_case(part, population.name, model, finding, evidence, simulated, digits, decision.in_floats)
