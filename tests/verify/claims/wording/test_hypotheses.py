"""Each hypothesis that the kernel is given is shown with the statement."""

import pytest
import sympy as sp

import verify
from bounds.symbols import K, L, b, b_upper, k, m, n, tau
from tests.support.provable_claims import PROVABLE
from verify.api.statements import statement_of
from verify.claims.wording import hypotheses
from verify.library.derivations import derivations_of
from verify.proofs.formulas import Both, Equal, conjuncts, variables
from verify.proofs.statements import _where_defined, in_kernel_terms, rank_condition, statement
from verify.proofs.theory import q_sar
from verify.proofs.theory.terms import Assumption1, Assumption2, Bounds, Largest, law

IN_THE_KERNEL = {
    hypotheses.RANK_EXISTS: k <= n,
    hypotheses.LEVEL: tau < 1,
    hypotheses.ESTIMATORS_RANK["paper"]: rank_condition("paper"),
    hypotheses.ESTIMATORS_RANK["inverse-cdf"]: rank_condition("inverse-cdf"),
    hypotheses.B_EXISTS: Bounds(law, tau, b),
    hypotheses.B_UPPER: b <= b_upper,
    hypotheses.SOME_ARMS: m < K,
    hypotheses.UNIQUE_BEST: q_sar.Best(m + 1) < q_sar.Best(m),
    hypotheses.FIRST_PHASE: q_sar.Samples(1) * (1 - tau) >= 1,
}
DERIVED = [
    pytest.param(claim, part, id=f"{claim.id}-{part.name}")
    for claim in map(verify.get_claim, verify.claim_ids())
    for part in claim.parts
    if (lemma := derivations_of(claim.id).get(part.name)) and not lemma.missing
]
TYPED = [
    pytest.param(claim, claim.parts[0], id=text)
    for text, keys in PROVABLE
    if not (claim := verify.claim_from(text, **keys)).parts[0].whole
]


def is_a_definition_or_assumption(formula, claim):
    """Algorithm 1 and H are definitions. The assumptions are named above the parts, and give b its meaning."""
    if formula == q_sar.Run() or (isinstance(formula, Equal) and formula.has(Largest)):
        return True
    is_smooth = verify.claims.ASSUMPTION_2 in claim.assumes
    defines_b = formula.has(Bounds) and not isinstance(formula, Bounds)
    return formula.has(Assumption1) or (is_smooth and formula.has(Assumption2)) or defines_b


def unshown(claim, part, displayed):
    said = statement(claim, part)
    texts = [hypothesis.text for hypothesis in displayed]
    conditions = [
        part.condition,
        *(need for need in sp.And.make_args(part.defined) if hypotheses.in_words(need) in texts),
    ]
    written = [_where_defined(in_kernel_terms(condition)) for condition in conditions]
    of_setting = [IN_THE_KERNEL.get(hypothesis, True) for hypothesis in displayed]
    known = Both(*of_setting, *(formula for formulas in written for formula in formulas))
    about_k = k in variables(said.shows)
    return [
        formula
        for formula in said.given
        if formula not in conjuncts(known)
        and not is_a_definition_or_assumption(formula, claim)
        and (about_k or k not in variables(formula))
    ]


@pytest.mark.parametrize("claim, part", DERIVED + TYPED)
def test_every_hypothesis_of_a_proof_is_shown(claim, part):
    displayed = hypotheses.hypotheses(claim, part)
    assert unshown(claim, part, displayed) == []
    signed = {
        variable
        for variable in variables(statement(claim, part).shows)
        if isinstance(variable, sp.Symbol) and variable.is_nonnegative
    }
    sizes_and_constants = {n, k, tau, L, b, b_upper, *q_sar.Run.about, *q_sar.TERMS}
    for symbol in signed - sizes_and_constants:
        assert f"{symbol} {'>' if symbol.is_positive else '>='} 0" in [hypothesis.text for hypothesis in displayed]


def test_a_hypothesis_that_is_left_out_is_noticed():
    claim = verify.get_claim("theorem4")
    displayed = set(hypotheses.hypotheses(claim, claim.parts[0])) - {hypotheses.FIRST_PHASE}
    assert unshown(claim, claim.parts[0], displayed) == [Both(IN_THE_KERNEL[hypotheses.FIRST_PHASE])]


def test_what_the_terms_need_is_spelled_out():
    claim = verify.claim_from("sqrt((-1)**n)*E(log(X(1))) + 0*E(X(1)) <= 1/gamma")
    needs = {"(-1)**n >= 0", "gamma != 0", "X(1) > 0 on every draw", "a finite E(X(1))"}
    assert needs <= set(statement_of(claim).parts[0].hypotheses)


@pytest.mark.parametrize(
    "where, needed",
    [("sqrt(2*n) > 10", "sqrt(2*n) > 10"), ("(n > 10 or k > 5) and n > 4", "n > 4 and (k > 5 or n > 10)")],
)
def test_an_inapplicable_case_spells_its_condition_as_typed(where, needed):
    claim = verify.claim_from("E(X(k)) <= n/L", where=where)
    (case,) = verify.check(claim, dist="exponential(1)", n=3, k=2, trials=0).cases
    assert case.reason == f"the statement needs {needed}"


def test_a_condition_with_no_faithful_text_keeps_sympys_spelling():
    unprintable = sp.Piecewise((1, n > 2), (0, True)) + k > 1
    assert hypotheses.in_words(unprintable) == "k + Piecewise((1, n > 2), (0, True)) > 1"


def test_they_reach_the_reader(cli):
    assert r"\lambda \geq 0" in statement_of(verify.get_claim("lemma1")).parts[1].where
    assert r"n_1 (1 - \tau) \geq 1" in statement_of(verify.get_claim("theorem4")).parts[0].where
    assert "lambda >= 0" in cli("lemma2", "--dist=exponential(1)", "--n=3", "--k=2", "--trials=0").out
    assert "λ ≥ 0" in cli("steps", "lemma2").out
