"""What the kernel takes a claim to say is what the checker computes, and its hypotheses can be met."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

import verify
from bounds.bandit.schedule import log_bar
from tests.support.finite_models import LAWS, FiniteModel, four_sobol_draws, two_draws_on_a_grid
from verify.proofs.formulas import Both, If, Refused, conjuncts
from verify.proofs.statements import statement
from verify.proofs.theory import q_sar
from verify.proofs.theory.terms import Assumption1

HALF_NORMAL = {"law": 1, "L": math.sqrt(2 / math.pi) / 2}
AT = {"n": 4, "k": 2, "tau": 0.375, "gamma": 0.05, "epsilon": 0.75, "lambda": 0.125, "mu": 0.5, "t": 0.5, "x": 1.5}
COMPARED = [
    (name, part.name)
    for name in verify.claim_ids()
    for part in verify.get_claim(name).parts
    if name not in ("theorem1", "theorem4", "theorem5", "theorem6", "theorem7", "theorem8", "boucheron-thomas")
]


def sides(shows):
    last = conjuncts(shows)[-1]
    return sides(last.conclusion) if isinstance(last, If) else (last.left, last.right)


@pytest.mark.parametrize("name, part", COMPARED)
def test_both_sides_are_those_that_the_checker_computes(name, part):
    claim = verify.get_claim(name)
    chosen = next(one for one in claim.parts if one.name == part)
    wanted = {*claim.setting.shape, *(symbol.name for symbol in chosen.ranges)} - {"tau" * ("k" in claim.setting.shape)}
    options = {key: value for key, value in AT.items() if key in wanted}
    anywhere = replace(claim, parts=(replace(chosen, where=sp.true),), routes=(), origin="user")
    (case,) = verify.check(anywhere, dist="absgauss(0,2)", trials=0, **options).cases
    world = FiniteModel(*four_sobol_draws(), slack=0, step=1e-6)
    b = verify.constants(dist="absgauss(0,2)", n=4, tau=AT["tau"])["b"]
    options |= {"b": b, "k": 3 if name == "sharp-inverse-cdf" else 2}
    values = [world.number(side, **AT | HALF_NORMAL | options) for side in sides(statement(claim, chosen).shows)]
    assert values == pytest.approx([case.value, case.bound], rel=0.02, abs=5e-4)


def test_assumption_1_holds_of_the_laws_that_meet_it():
    world = FiniteModel(*two_draws_on_a_grid(), slack=1e-3, points=(-1, 0, 0.001, 0.01, 0.5, 2))
    floors = ("1", "39/100", "1/2", "1/100", "1/100")
    met = [world.holds(Assumption1(law, Fraction(floor))) for law, floor in zip(range(len(LAWS)), floors, strict=True)]
    assert met == [True, True, True, False, False]
    assert not world.holds(Assumption1(0, 2))


def run_as_a_world(seed):
    """One run of the product's Q-SAR, as the one outcome of a world. Arms count from 1 there."""
    rng = np.random.default_rng(seed)
    arms, budget = int(rng.integers(2, 5)), 40
    wanted, rewards = int(rng.integers(1, arms)), rng.exponential(size=(arms, budget))
    used = [0] * arms

    def pull(arm, count):
        used[arm] += count
        return rewards[arm, used[arm] - count : used[arm]]

    run = verify.q_sar(pull, K=arms, m=wanted, tau=0.5, budget=budget)
    gone = {phase.arm + 1: phase for phase in run.phases}
    names = {
        "Active": lambda i, p: i not in gone or gone[i].number >= p,
        "Accepted": lambda i, p: i in gone and gone[i].accepted and gone[i].number < p,
        "Wanted": lambda p: wanted - sum(phase.accepted for phase in run.phases[: p - 1]),
        "Leaver": lambda p: run.phases[p - 1].arm + 1,
        "Draw": lambda arm, index: rewards[arm - 1, index - 1],
        "Transform": lambda arm, _: float(arm),
    }
    sizes = {"K": arms, "m": wanted, "tau": 0.5, "budget": budget, "log_bar": float(log_bar(arms))}
    is_wrong = run.chosen != set(range(arms - wanted, arms))
    return (
        FiniteModel(np.zeros((1, 1)), np.ones(1), slack=0, names=names | sizes),
        is_wrong,
        len(run.phases) == arms - 1,
    )


@pytest.mark.slow
def test_the_formula_for_q_sar_describes_the_algorithm():
    runs = [(world, is_wrong) for world, is_wrong, whole in map(run_as_a_world, range(40)) if whole]
    assert len(runs) > 25 and {is_wrong for _, is_wrong in runs} == {True, False}
    for world, is_wrong in runs:
        assert world.holds(Both(*q_sar.SETTING)) and world.holds(q_sar.Wrong()) == is_wrong
        leaver = world.names["Leaver"]
        world.names["Leaver"] = lambda p, leaver=leaver, world=world: leaver(p) % world.names["K"] + 1
        assert not world.holds(q_sar.Run())


@pytest.mark.parametrize(
    "keys",
    [
        {"statement": "E(X(1)) <= n*mean", "laws": "nonnegative"},
        {"statement": "P(Q_hat - Q >= epsilon) <= 1", "estimator": "linear"},
        {"statement": "E(X(k)) <= 1", "where": "E(exp(X(k))) < 2"},
        {"statement": "ceil(1/(1 + E(1/(1 - F(X(k)))))) >= 1"},
        {"statement": "mean <= 0", "where": "ceil(1/(1 + E(1/(1 - F(X(k)))))) < 1"},
    ],
)
def test_what_the_kernel_cannot_say_is_refused(keys):
    claim = verify.claim_from(**keys)
    with pytest.raises(Refused):
        statement(claim, claim.parts[0])
