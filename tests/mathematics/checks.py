"""The assertions that the files of this folder share. Each notes what it found, for the closing table.

A statement is named by its id, such as "lemma1", and each of its inequalities is a part with a name, such as "tail".
A point is given by keywords: `dist` (or `arms`, or `space`), then n, k, tau, gamma, lam and so on.
"""

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
import sympy
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import stats

import verify
from simulations.product_spaces import ProductSpace
from tests.mathematics import independent, table
from tests.support.reference import REFERENCE
from verify import strategies, testing
from verify.library.audit import audit
from verify.library.derivations import derivations_of
from verify.proofs.formulas import Refused
from verify.proofs.statements import statement
from verify.proofs.tactics.lemmas import check_derivation, derives_exactly

TOLERANCE = 1e-9
"""The relative difference allowed between the product and the independent route, which works in floats."""

FALSE_ALARM = 1e-6
"""The chance that one simulated interval misses the truth. Every simulation has the seed 0."""

CERTAIN = ("certified", "symbolic")
"""The evidence of a case that was decided in ball arithmetic, or by showing that its sides are equal."""

PRODUCTS_TRIALS = 1000


def close_to(expected):
    return pytest.approx(expected, rel=TOLERANCE, abs=0)


def part_of(claim, name):
    (part,) = (part for part in verify.get_claim(claim).parts if part.name == name)
    return part


def _row(claim, part):
    """A true part of a false statement has a row to itself."""
    is_false = any(each.erratum for each in verify.get_claim(claim).parts)
    return f"{claim} ({part})" if is_false and not part_of(claim, part).erratum else claim


def _note(claim, case):
    """Looseness is log10 of the right side over the left. It is also 0 for 0 ≤ 0, as at λ = 0, which has no ratio."""
    has_ratio = case.looseness is not None and Decimal(str(case.bound or 0)) > 0
    point = f"{case.part} {case.dist} {sorted(case.params.items())}"
    table.note_example(_row(claim, case.part), 10**-case.looseness if has_ratio else None, point)


def _check(claim, *, trials=0, **point):
    """`verify.check`. It is given only the names of the independent route's distributions."""
    if "dist" in point:
        point["dist"] = point["dist"].name
    if "arms" in point:
        point["arms"] = [arm.name for arm in point["arms"]]
    return verify.check(claim, trials=trials, **point)


def case_at(claim, part, **point):
    """The product's record of one inequality at one point."""
    (case,) = _check(claim, part=part, **point).cases
    return case


# The statement as a property


fewer_examples = settings(max_examples=math.ceil(settings.default.max_examples / 3))
"""A third of the profile's. It is for costly examples: those that search for a violation, or that need `b_upper`."""


def ranks(max_n):
    """(n, k), with at least two draws."""
    return strategies.ranks(max_n=max_n).filter(lambda pair: pair[0] >= 2)


@st.composite
def sizes_and_level(draw, least_rank=1):
    """Three values of n, and τ. The first two are the least that give this rank and the next. The third is large."""
    tau = draw(strategies.levels())
    least, following = (math.ceil(k / (1 - tau)) for k in (least_rank, least_rank + 1))
    return [least, following, following + draw(st.integers(400, 10**5))], tau


def assert_holds(example, trials=PRODUCTS_TRIALS):
    """An example from `strategies.cases` holds for certain, and the product's own simulation agrees.

    One that decides nothing, such as a chance bounded by 1, is rejected. Hypothesis then draws another.
    """
    case = testing.assert_case(example, trials=trials)
    assert case.evidence in CERTAIN, case
    _note(example.claim.id, case)


def assert_all_hold(claim, trials=PRODUCTS_TRIALS, **point):
    """At this point, with the product's default values of what it leaves free, no case is violated or left open."""
    cases = _check(claim, trials=trials, **point).cases
    assert any(case.outcome == "holds" for case in cases), cases
    for case in cases:
        assert case.outcome in ("holds", "vacuous") and case.evidence in CERTAIN and not case.disagrees, case
        if case.outcome == "holds":
            _note(claim, case)
    return cases


def assert_equality(claim, **point):
    """The sides are exactly equal. No precision can show that, so the product must settle it symbolically."""
    cases = assert_all_hold(claim, trials=0, **point)
    assert {(case.outcome, case.evidence) for case in cases} == {("holds", "symbolic")}


def assert_outside(claim, part, **point):
    """The statement says nothing at this point."""
    assert case_at(claim, part, **point).outcome == "inapplicable"


# Reference values


def assert_sides(claim, part, sides, **point):
    """The product finds the same two sides as the independent route, and certifies that the statement holds."""
    left, right = sides
    case = case_at(claim, part, **point)
    assert left != 0, "choose a point at which the left side is not 0, or it would hide a wrong constant"
    assert (case.value, case.bound) == close_to((left, right))
    assert case.outcome == "holds" and case.evidence in CERTAIN, case
    _note(claim, case)


def assert_constant(found, expected, within=TOLERANCE):
    assert float(found) == pytest.approx(expected, rel=within, abs=0)
    table.note_example("constants")


def stored_tails(claim):
    """Tails from an independent 30-digit quadrature. Some are far too small for a float."""
    return [pytest.param(row, id=f"{row['dist']}-{row['n']}") for row in REFERENCE["tails"] if row["claim"] == claim]


def has_digits(found, expected, digits):
    return abs(Decimal(str(found)) / Decimal(expected) - 1) < Decimal(10) ** -digits


def assert_stored_tail(row):
    point = {name: row[name] for name in ("dist", "n", "k", "gamma")}
    (case,) = verify.check(row["claim"], digits=20, **point).cases
    assert has_digits(case.value, row["value"], 16)
    assert (case.outcome, case.evidence) == ("holds", "certified")
    assert Decimal(str(case.simulated["low"])) <= Decimal(row["value"]) <= Decimal(str(case.simulated["high"]))
    _note(row["claim"], case)


def assert_ceiling_on_error(claim, union_bound, bound, **point):
    """The product gives Q-SAR's error as a ceiling, which it rounds up to a few digits."""
    case = case_at(claim, "error", **point)
    assert case.bound == close_to(bound)
    assert case.value_is_ceiling and 0 < union_bound <= case.value <= 1.01 * union_bound
    assert (case.outcome, case.evidence) == ("holds", "certified")
    _note(claim, case)


class FiniteSpace:
    """The tables behind one of the product's numbered finite spaces. Axis i of each array is the i-th variable."""

    def __init__(self, number):
        space = ProductSpace(number)
        marginals = [np.array(weights) / sum(weights) for weights in space._variable_weights]
        self.chances = math.prod(np.ix_(*marginals))
        self.W, self.f, self.g = (
            np.reshape([float(value) for value in values], self.chances.shape) for values in (space.W, space.f, space.g)
        )
        self.W_without = [space._numerators_without(i) / 4 for i in range(len(marginals))]

    def E(self, values):
        return np.sum(self.chances * values)


# Simulation


def binomial_interval(happened):
    """Clopper and Pearson's exact interval for the chance of an event."""
    return stats.binomtest(int(np.sum(happened)), np.size(happened)).proportion_ci(1 - FALSE_ALARM)


def assert_frequency(claim, part, happened, sides):
    """The event's whole interval lies below a bound that is below 1, and it holds the exact chance if that is given."""
    chance, bound = sides
    low, high = binomial_interval(happened)
    assert high < bound < 1
    assert chance is None or low <= chance <= high
    table.note_example(_row(claim, part))


def assert_negatively_correlated(claim, part, first, second):
    """P(A and B) < P(A)·P(B), wherever in their exact intervals the three chances lie."""
    assert binomial_interval(first & second).high < binomial_interval(first).low * binomial_interval(second).low
    table.note_example(_row(claim, part))


def assert_equally_frequent(claim, part, first, second):
    """The exact intervals of two events overlap, and are narrow enough for that to mean something."""
    one, other = binomial_interval(first), binomial_interval(second)
    assert max(one.low, other.low) <= min(one.high, other.high) <= 1.15 * max(one.low, other.low)
    table.note_example(_row(claim, part))


def mean_interval(batches):
    """Student's interval from independent batches. It is approximate: no exact one exists for an unbounded mean."""
    assert np.size(batches) == independent.BATCHES
    return stats.t.interval(1 - FALSE_ALARM, independent.BATCHES - 1, np.mean(batches), stats.sem(batches, axis=None))


def assert_simulated_means(claim, part, sides):
    """The whole interval for the right side minus the left lies above 0. The left has one estimate for each batch."""
    left, right = sides
    low, _ = mean_interval(right - left)
    assert low > 0
    table.note_example(_row(claim, part))


# False neighbours


def changed(claim, part, **changes):
    """The statement cut down to one part, with some fields of that part changed."""
    return replace(verify.get_claim(claim), parts=(replace(part_of(claim, part), **changes),))


def with_bound(claim, part, change):
    """The statement with its right side r replaced by change(r)."""
    return changed(claim, part, right=change(part_of(claim, part).right))


def with_exponent(claim, part, times):
    """A bound c·exp(−u), with u multiplied by `times`."""
    factor = sympy.Rational(str(times))
    return with_bound(claim, part, lambda bound: bound.replace(sympy.exp, lambda power: sympy.exp(factor * power)))


def turned_round(claim, part):
    """The statement with its two sides exchanged."""
    original = part_of(claim, part)
    return changed(claim, part, left=original.right, right=original.left)


def with_radius(claim, part, change):
    """A bound on P(deviation ≥ r), with r replaced by change(r)."""
    tail = part_of(claim, part).left
    return changed(claim, part, left=tail.func(change(tail.args[0])))


def assert_refuted(neighbour, sides, **point):
    """The independent `sides` break the false statement. The product certifies that, and lends it no proof."""
    left, right = sides
    (part,) = neighbour.parts
    excess = abs(left - right) if part.equality else left - right
    assert excess > 1000 * TOLERANCE * abs(right)
    result = _check(neighbour, **point)
    (case,) = result.cases
    assert (result.verdict, result.exit_status(), result.proof) == ("refuted", 1, None), case
    assert case.bound == close_to(right)
    assert left <= case.value if case.value_is_ceiling else case.value == close_to(left)


def assert_found_by_the_property(neighbour, part=None):
    """The property test of a false statement fails, within Hypothesis' default number of examples."""

    @settings(max_examples=100, phases=[Phase.generate, Phase.target], report_multiple_bugs=False)
    @given(strategies.cases(neighbour, part=part))
    def it_holds(example):
        testing.assert_case(example)

    with pytest.raises(AssertionError, match=neighbour.id):
        it_holds()


def assert_counterexample(claim, part, sides, **point):
    """A part of the paper's own statement is false here, by both routes."""
    left, right = sides
    result = _check(claim, part=part, **point)
    (case,) = result.cases
    assert left > right and (case.value, case.bound) == close_to((left, right))
    assert (result.verdict, case.evidence) == ("refuted", "certified")
    _note(claim, case)
    table.note_verdict(claim, "refuted")


# Derivations


def assert_derived(claim, *, follows_paper, only=None):
    """The kernel accepts the derivation of each part, with no step left in words, and it ends in just that part.

    `follows_paper` says whether the derivation takes the route of the printed proof. It is None if there is none.
    """
    whole = verify.get_claim(claim)
    parts = [part for part in whole.parts if only in (None, part.name)]
    for part in parts:
        assert derives_exactly(derivations_of(claim)[part.name], statement(whole, part)), part.name
    records = [record for record in audit(whole).derivations if only in (None, record.name)]
    assert {(record.standing, record.follows_paper) for record in records} == {("derived", follows_paper)}
    assert only or audit(whole).standing == "derived"
    table.note_verdict(_row(claim, parts[0].name), "proved")


def assert_not_derived(neighbour):
    """The kernel refuses the statement's derivation as a proof of this one."""
    (part,) = neighbour.parts
    with pytest.raises(Refused):
        check_derivation(derivations_of(neighbour.id)[part.name].script, statement(neighbour, part))


def assert_cited(claim):
    """The statement is one of the kernel's rules. It is taken on trust, and the product does not call it derived."""
    proof = audit(verify.get_claim(claim))
    assert proof.standing == "cited" and not derivations_of(claim)
    assert all(record.rules and record.follows_paper is None for record in proof.derivations)
    table.note_verdict(claim, "cited")
