"""Errata in the statements and their proofs."""

from functools import partial

from bounds.symbols import k, n, tau
from verify.library.errata import witnesses
from verify.library.errata.evidence import FALSE, PROOF, SLIP, Erratum, established, every, outcome, proved, refuted
from verify.library.printed import lemma3, lemma4, theorem3, theorem4, theorem8
from verify.library.printed._common import FLOOR, HERBST, HERBST_AS_PRINTED
from verify.proofs.steps import Holds

_WITNESS = {"dist": "absgauss(9,1)", "n": 6, "k": 6, "lam": 10}
_INVERSE = Holds(
    "inverse-rank",
    "Rank k + 1 is the first from below to reach the share τ.",
    (n - k >= n * tau) & (n - k - 1 < n * tau),
    FLOOR,
)

ERRATA = (
    Erratum(
        "theorem3-left",
        FALSE,
        "Theorem 3, left side",
        ("theorem3",),
        summary="The bound on the left log-MGF fails: there is a certified counterexample.",
        printed="log E exp(λ(E X_(k) − X_(k))) ≤ λ²(n − k + 1)·E[S_(k−1)²]/2, for λ ≥ 0 and 1 < k ≤ n.",
        problem="The proof applies Proposition 4 to φ(−λs), which rises with s. "
        "A small X_(k) comes with a large spacing, "
        "so the inequality needed runs the other way.",
        witness=every(outcome("violated", "theorem3", part="left", **_WITNESS), refuted(theorem3.PHI_FALLS)),
        effect="The printed proof of Lemma 2 rests on it, "
        "and so does every left tail after it and both bandit theorems. "
        "All of them survive with the repair.",
        repair="Replace E[S_(k−1)²] by the mean square of the least of k − 1 draws. "
        "Lemma 2 follows with the same constant.",
        repaired=every(
            outcome("holds", "theorem3-repaired", **_WITNESS), proved("theorem3-repaired"), proved("lemma2")
        ),
    ),
    Erratum(
        "quantile-rank",
        FALSE,
        "Equation 3",
        (),
        summary="The inverse of the empirical c.d.f. is one rank below the printed one.",
        printed="The inverse of the empirical distribution function at τ is X_(⌊n(1 − τ)⌋).",
        problem="It is the next rank down. The printed rank is also 0, so undefined, for n < 1/(1 − τ).",
        witness=witnesses.inverse_cdf_differs,
        effect="None on the theorems, which use the printed rank throughout. "
        "The paper's later update offers the other rank as a less biased option.",
        repair="The inverse has rank ⌊n(1 − τ)⌋ + 1, and satisfies Lemma 3 with α = 1 and β = L/2.",
        repaired=every(established(_INVERSE), proved("sharp-inverse-cdf")),
    ),
    Erratum(
        "theorem4-budget",
        PROOF,
        "Theorem 4, budget condition",
        ("theorem4",),
        summary="The proof loses a factor K in the budget that it needs.",
        printed="A budget N ≥ 4·log-bar(K)/(1 − τ) + K gives each arm, in the first phase, "
        "the samples that Lemma 3 needs.",
        problem="The proof asks 4/(1 − τ) of K·n₁ where Lemma 3 asks it of n₁, and so loses a factor K.",
        witness=every(witnesses.short_first_phase, refuted(theorem4.FIRST_PHASE)),
        effect="The theorem stands wherever Q-SAR is defined: when n₁ < 4/(1 − τ), its bound exceeds 1.",
        repair="Treat n₁ < 4/(1 − τ) apart, where the bound is vacuous.",
        repaired=proved("theorem4"),
    ),
    Erratum(
        "lemma4-two-sided",
        PROOF,
        "Lemma 4, last step",
        ("lemma4",),
        summary="The two-sided bound does not follow from the one-sided ones as printed.",
        printed="The two-sided bound follows by taking the largest constants of the one-sided bounds.",
        problem="A larger denominator shrinks the positive term of the exponent, so the left bound does not imply it.",
        witness=refuted(lemma4.LARGER_DENOMINATOR),
        effect="Theorem 8's printed proof rests on it. Both statements are true.",
        repair="Bound the left tail by exp(−n(1 − τ)L²ε²/(2τ)), which is smaller than every left bound printed.",
        repaired=proved("lemma4"),
    ),
    Erratum(
        "lemma4-sign",
        PROOF,
        "Lemma 4, left tail",
        ("lemma4",),
        summary="The proof divides by a quantity that is negative for small samples.",
        printed="With r = n(1 − τ), the proof lowers the denominator (k − 1)² to (r − 2)² and then to r(r − 4). "
        "It puts no condition on n.",
        problem="That is negative for r < 4, the very case that the lemma is there to cover.",
        witness=refuted(lemma4.SQUARE_OF_RANK),
        effect="The left tail is unproved in print for n ≤ 4/(1 − τ). It is true.",
        repair="The same left bound, exp(−n(1 − τ)L²ε²/(2τ)), holds for every n.",
        repaired=every(proved("sharp-closed-form"), proved("lemma4")),
    ),
    Erratum(
        "corollary1-range",
        PROOF,
        "Lemmas 3 and 4",
        ("lemma3", "lemma4"),
        summary="The proofs use Corollary 1 for small ε, which it does not cover.",
        printed="Both lemmas are stated for ε > 0, with no condition on γ, and their proofs start from Corollary 1.",
        problem="Corollary 1 is stated with γ ≥ 1, and is right to be. That covers only the larger ε, "
        "and the lemmas do not carry the condition over.",
        witness=every(*map(refuted, lemma3.EVERY_EPSILON.values())),
        effect="None on Corollary 1. The lemmas are true for every ε, so the bandit theorems keep them.",
        repair="Corollary 1's bounds hold for every ε > 0, by the worst-case tails, which need neither γ ≥ 1 nor b.",
        repaired=every(proved("corollary1-every-epsilon"), proved("lemma3"), proved("lemma4")),
    ),
    Erratum(
        "rank-zero",
        SLIP,
        "Theorems 4 and 8",
        ("theorem4", "theorem8"),
        summary="Both admit budgets so small that the first estimate is not defined.",
        printed="Theorem 4 is stated for N ≥ 4·log-bar(K)/(1 − τ) + K, and Theorem 8 with no condition on N.",
        problem="Both admit budgets at which the first phase's estimate has rank 0, so that Q-SAR is not defined.",
        witness=witnesses.undefined_estimate,
        effect="None where Q-SAR runs.",
        repair="Ask for N ≥ 4K·log-bar(K)/(1 − τ) + K in Theorem 4, and for n₁ ≥ 1/(1 − τ) in Theorem 8.",
        repaired=witnesses.budget_times_k_suffices,
    ),
    Erratum(
        "theorem8-factor",
        SLIP,
        "Theorem 8, proof",
        ("theorem8",),
        summary="One line drops a factor 2, and the next restores it.",
        printed="By Lemma 4, each term of the union bound is at most one exponential.",
        problem="Lemma 4 gives twice that. The factor returns on the next line.",
        witness=refuted(theorem8.FACTOR_TWO.printed),
        effect="None.",
        repair="Keep the factor 2.",
        repaired=established(theorem8.FACTOR_TWO.intended),
    ),
    Erratum(
        "algorithm1-ties",
        SLIP,
        "Algorithm 1, step 3",
        (),
        summary="With tied estimates, the step can name an arm that does not exist.",
        printed="Step 3 takes its two gaps from the arms in places l + 1 and l. Step 2 allows ties.",
        problem="With tied estimates it can reject until l arms are left, and then there is no place l + 1.",
        witness=witnesses.ties_exhaust_the_rejects,
        effect="None for continuous rewards. It matters for resampled data, such as the vaccine rewards.",
        repair="When as many arms are active as are wanted, accept them all.",
        repaired=witnesses.ties_still_give_m_arms,
    ),
    Erratum(
        "theorem2-rank-one",
        SLIP,
        "Theorem 2 and Corollary 1, left sides",
        ("theorem2", "corollary1"),
        summary="The left bounds divide by zero at k = 1.",
        printed="The left bounds hold at the rank k = ⌊n(1 − τ)⌋.",
        problem="At k = 1, v^l divides by zero. Lemma 2's condition k > 1 is not carried over.",
        witness=outcome("inapplicable", "theorem2", part="left", dist="exponential(1)", n=2, tau="1/2", gamma=1),
        effect="Lemma 4's left tail, which has no floor on n, is derived from them.",
        repair="Add the condition k > 1.",
        repaired=proved("theorem2"),
    ),
    Erratum(
        "herbst-integrand",
        SLIP,
        "Theorem 3, proof",
        ("theorem3",),
        summary="A plain mean stands where the tilted mean belongs.",
        printed="Ent/(t²·E exp(tZ)) is written as (E[tZ] − ψ(t))/t².",
        problem="E[tZ] is 0. The mean under the tilted law, tψ′(t), is meant.",
        witness=refuted(HERBST_AS_PRINTED.printed),
        effect="None: the integral that follows is right.",
        repair="Write (tψ′(t) − ψ(t))/t².",
        repaired=established(HERBST),
    ),
    Erratum(
        "legendre-equality",
        SLIP,
        "Lemma 1, proof",
        ("lemma1",),
        summary="An inequality between Legendre transforms is printed as an equality.",
        printed="ψ*, defined as the Legendre transform of the log-MGF, is set equal to (v/c²)·h₁(cγ/v).",
        problem="That is the transform of the bound on the log-MGF. The true one is larger.",
        witness=witnesses.legendre_is_strict,
        effect="None: the proof needs only ≥.",
        repair="Write ≥.",
        repaired=proved("lemma1"),
    ),
    Erratum(
        "lemma4-equality",
        SLIP,
        "Lemma 4, left tail",
        ("lemma4",),
        summary="An upper bound on the bias term is printed as an equality.",
        printed="Clearing the fraction, printed as an equality, turns the bias term into n(1 − τ)²·b.",
        problem="It gives (1 − τ)(n(1 − τ) − 4)·b.",
        witness=refuted(lemma4.CLEARING.printed),
        effect="None: the printed term is the larger.",
        repair="Write ≤.",
        repaired=established(lemma4.CLEARING.intended),
    ),
    Erratum(
        "absgauss-floor",
        SLIP,
        "Definition 3 and Appendix D",
        (),
        summary="The half-normal's least hazard rate L is twice what is printed.",
        printed="For the absolute Gaussian with μ = 0, L = 1/(σ√(2π)).",
        problem="That is a lower bound, but Assumption 1 defines L as the infimum, which is twice as large.",
        witness=partial(witnesses.half_normal_floor, 1, False),
        effect="Bounds computed with the printed L stay true, with v^r and v^l four times too large.",
        repair="L = 2/(σ√(2π)).",
        repaired=partial(witnesses.half_normal_floor, 2, True),
    ),
)
