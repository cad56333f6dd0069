"""The errata that matter to the mathematics: false statements, and faulty proofs of true ones.

An entry is reported as confirmed only if `as_printed` fails at its *witness* (the values at which `formulas/` computes
its two sides), if any `as_repaired` holds at its own, and if any further checks in `witness` and `repaired` pass. No
program checks the prose. `place` and `tex_line` say where to compare it with Zhang and Ong's paper, and `erratum.py`
explains the other fields. Among the checks, `refuted` and `established` decide one step of a printed proof, and
`proved` asks the proof checker for a derivation of a claim.

X_(k) is the k-th largest of n draws, τ is the level of a quantile, L is the least hazard rate, and b/n bounds the bias
of the empirical quantile. Q-SAR is the paper's algorithm for finding the best m of K arms within a budget of N draws,
and it gives each arm n₁ draws in its first phase.
"""

from bounds.symbols import k, n, tau
from verify.library.errata.erratum import FALSE_STATEMENT, FAULTY_PROOF, Erratum
from verify.library.errata.evidence import established, every, proved, refuted
from verify.library.errata.formulas import error_bounds, lemma4_steps, log_mgf, quantile_tails, ranks
from verify.library.printed_proofs import lemma3, lemma4, theorem3, theorem4
from verify.library.printed_proofs._common import RANK_IS_FLOOR
from verify.proofs.audit.steps import Holds

_INVERSE_RANK = Holds(
    "inverse-rank",
    "Rank k + 1 is the first from below to reach the share τ.",
    (n - k >= n * tau) & (n - k - 1 < n * tau),
    given=RANK_IS_FLOOR,
)
"""With k = ⌊n(1 − τ)⌋, the n − k lowest draws make up a share of at least τ, and one fewer do not."""

ERRATA = (
    Erratum(
        id="theorem3-left",
        kind=FALSE_STATEMENT,
        where="Theorem 3, left side",
        claims=("theorem3",),
        place="Section 3, Theorem 3, Equation (21)",
        tex_line=503,
        summary="The bound on the left log-MGF fails: there is a certified counterexample.",
        printed="The left log-MGF of $X_{(k)}$ is bounded by the mean square of the spacing above it.",
        as_printed=log_mgf.THEOREM_3,
        problem=r"At Equation (38) in Appendix B, the proof applies Proposition 4 to $\phi(-\lambda s)$, "
        r"with $\phi(x) = e^x - x - 1$, "
        "and that rises with $s$. A small $X_{(k)}$ comes with a large spacing, "
        "so the inequality needed runs the other way.",
        witness=refuted(theorem3.PHI_FALLS),
        effect="The printed proof of Lemma 2 rests on it, "
        "and so does every left tail after it and both bandit theorems. "
        "All of them survive with the repair, though the bandit theorems have errata of their own.",
        repair=r"Replace $\mathbb{E}[S_{k-1}^2]$ by the mean square of $M$, the least of $k - 1$ draws. "
        r"The hazard never falls, so given $X_{(k)}$, the spacing $S_{k-1}$ is stochastically at most $M$. "
        r"With $\phi(-s) \le s^2/2$, that takes $\mathbb{E}[M^2]$ out of the expectation, with no Proposition 4, "
        "and Herbst's argument finishes the proof. "
        r"Since $\mathbb{E}[M^2] \le 2/((k-1)L)^2$, Lemma 2 follows with the same constant.",
        as_repaired=log_mgf.THEOREM_3_REPAIRED,
        repaired=every(proved("theorem3-repaired"), proved("lemma2")),
    ),
    Erratum(
        id="quantile-rank",
        kind=FALSE_STATEMENT,
        where="Equation 3",
        claims=(),
        place="Section 2, the definition of the empirical quantile, Equation (3)",
        tex_line=196,
        summary="The inverse of the empirical c.d.f. is one rank below the printed one.",
        printed=r"The inverse of the empirical distribution function at τ has the rank $\lfloor n(1-\tau) \rfloor$.",
        as_printed=ranks.INVERSE,
        problem=r"It is the next rank down. The printed rank is also 0, so undefined, for $n < 1/(1-\tau)$.",
        effect="None on the theorems, which use the printed rank throughout. "
        "The paper's later update offers the other rank as a less biased option.",
        repair=r"Add one to the rank. That estimator satisfies Lemma 3 with $\alpha = 1$ and $\beta = L/2$.",
        as_repaired=ranks.INVERSE_REPAIRED,
        repaired=every(established(_INVERSE_RANK), proved("sharp-inverse-cdf")),
    ),
    Erratum(
        id="theorem4-budget",
        kind=FAULTY_PROOF,
        where="Theorem 4, budget condition",
        claims=("theorem4",),
        place="Appendix C.2, proof of Theorem 4, the paragraph after Equation (103)",
        tex_line=1617,
        summary="The proof loses a factor K in the budget that it needs.",
        printed="The theorem's least budget gives each arm, in the first phase, the samples that Lemma 3 needs.",
        as_printed=error_bounds.FIRST_PHASE,
        problem=r"The proof asks $4/(1-\tau)$ of $Kn_1$ where Lemma 3 asks it of $n_1$, and so loses a factor $K$.",
        witness=refuted(theorem4.FIRST_PHASE),
        effect="The theorem stands at the printed budgets wherever Q-SAR is defined, "
        r"which needs $n_1 \ge 1/(1-\tau)$. "
        "The simplest fix is that of the erratum “Theorems 4 and 8”: multiply the first term of the least budget "
        r"by $K$. That gives $n_1 \ge 4/(1-\tau)$, so it mends both errata. "
        "The repair below is needed only to keep the smaller budgets too. "
        "The kernel's derivation needs neither, as it shows Lemma 3 with no floor on $n$.",
        repair=r"Treat $n_1 < 4/(1-\tau)$ apart, where $(N-K)/\overline{\log}(K) < 4K/(1-\tau)$. "
        r"No gap exceeds the best arm's quantile, which is at most $t/L$ with that arm's $L$ and $t = -\log(1-\tau)$, "
        r"so its term at $j = K$ gives $H^\tau \ge 128K/((1-\tau)^2 t^2)$. "
        r"The exponent is then smaller in size than $(1-\tau) t^2/32$, which is at most $1/(8e^2)$. "
        "So the bound exceeds 1, and nothing needs proving:",
        as_repaired=error_bounds.FIRST_PHASE_REPAIRED,
        repaired=proved("theorem4"),
    ),
    Erratum(
        id="lemma4-two-sided",
        kind=FAULTY_PROOF,
        where="Lemma 4, last step",
        claims=("lemma4",),
        place="Appendix C.1, proof of Lemma 4, the display after Equation (98)",
        tex_line=1557,
        summary="The two-sided bound does not follow from the one-sided ones as printed.",
        printed="The two-sided bound follows by taking the largest constants of the one-sided bounds.",
        as_printed=lemma4_steps.TWO_SIDED,
        problem="A larger denominator shrinks the positive term of the exponent, so the left bound does not imply it.",
        witness=refuted(lemma4.LARGER_DENOMINATOR),
        effect="Theorem 8's printed proof rests on it. Both statements are true.",
        repair=r"Bound the left tail directly: as the hazard is at least $L$, a draw exceeds $Q^\tau - \epsilon$ "
        r"surely or with chance at least $(1-\tau)\exp(L\epsilon)$, "
        "and Chernoff's bound on the number that do gives the left side below. "
        r"That is at most half the two-sided bound, because $\tau < \tilde{\alpha}$. "
        r"So is the lemma's right bound, because $2 < \tilde{\alpha}$ and $n(1-\tau) \ge 1$, and the two tails add.",
        as_repaired=lemma4_steps.TWO_SIDED_REPAIRED,
        repaired=proved("lemma4"),
    ),
    Erratum(
        id="lemma4-sign",
        kind=FAULTY_PROOF,
        where="Lemma 4, left tail",
        claims=("lemma4",),
        place="Appendix C.1, proof of Lemma 4, from Equation (94) to (95)",
        tex_line=1546,
        summary="The proof divides by a quantity that is negative for small samples.",
        printed=r"With $r = n(1-\tau)$, the proof lowers the denominator $(k-1)^2$ to $(r-2)^2$ and then to $r(r-4)$. "
        "It puts no condition on $n$.",
        as_printed=lemma4_steps.SIGN,
        problem="The last is negative for $r < 4$, the very case that the lemma is there to cover.",
        witness=refuted(lemma4.SQUARE_OF_RANK),
        effect=r"The left tail is unproved in print for $n \le 4/(1-\tau)$. It is true.",
        repair=r"Start from the left side below, which is Chernoff's bound on the number of draws above "
        r"$Q^\tau - \epsilon$, as in the erratum “Lemma 4, last step”. It never divides by $r - 4$. "
        r"The lemma's left bound is larger: its first term has a denominator above $2\tau$, "
        "and its second term is positive.",
        as_repaired=lemma4_steps.SIGN_REPAIRED,
        repaired=every(proved("sharp-closed-form"), proved("lemma4")),
    ),
    Erratum(
        id="corollary1-range",
        kind=FAULTY_PROOF,
        where="Lemmas 3 and 4",
        claims=("lemma3", "lemma4"),
        place="Appendix C.1, proof of Lemma 3, Equations (79) and (85). Lemma 4's proof goes on from them",
        tex_line=1474,
        summary="The proofs use Corollary 1 for small ε, which it does not cover.",
        printed=r"Both lemmas are stated for $\epsilon > 0$, with no condition on $\gamma$, "
        "and their proofs start from Corollary 1.",
        as_printed=quantile_tails.EVERY_EPSILON,
        problem=r"Corollary 1 is stated with $\gamma \ge 1$, and is right to be. That covers only the larger "
        r"$\epsilon$, and the lemmas do not carry the condition over.",
        witness=every(*map(refuted, lemma3.EVERY_EPSILON.values())),
        effect=r"None on Corollary 1. The lemmas are true for every $\epsilon$, so the bandit theorems keep them.",
        repair=r"Drop $\gamma \ge 1$ from Corollary 1, and prove it without Theorem 2. "
        "As the hazard is at least $L$, the exponential of rate $L$ is the worst case, and its binomial tails are "
        r"at most $\exp(-kL^2\epsilon^2/(2+L\epsilon))$ on the right and "
        r"$\exp(-n(1-\tau)L^2\epsilon^2/(2\tau))$ on the left, for every $\epsilon > 0$. "
        r"The corollary's bounds are larger: even at $b = 0$ it has $4 + 4L\epsilon$ for $2 + L\epsilon$, "
        r"and $L^2 v^l \ge 2\tau/(n(1-\tau)^2)$ because $k - 1 \le n(1-\tau)$.",
        as_repaired=quantile_tails.EVERY_EPSILON_REPAIRED,
        repaired=every(proved("corollary1-every-epsilon"), proved("lemma3"), proved("lemma4")),
    ),
)
