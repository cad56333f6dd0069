"""Remarks: what a reader may want to know at places where the paper is right. They are not errors.

A remark has the fields of an erratum (`erratum.py`), with other meanings. `as_printed` is a misreading, which the paper
does not claim, and `repair` is advice. A remark is reported as confirmed only if the misreading fails at its *witness*
(the values at which `formulas/` computes its two sides), and the checks in `witness` and `repaired` pass. No program
checks the prose. `place` and `tex_line` say where to compare it with Zhang and Ong's paper.

Q-SAR is the paper's algorithm for finding the m arms with the highest quantiles, and Q-SR is its baseline. Assumption 1
is that the law has the support [0, ∞), and a hazard rate that never falls and has the infimum L > 0. Assumption 2 is
that its density is continuously differentiable. A bound on a probability is `vacuous` if it is at least 1.
"""

from bounds.bandit.paper import A, B, C
from verify.library.errata import witnesses
from verify.library.errata.erratum import REMARK, Erratum
from verify.library.errata.evidence import every, outcome, proved
from verify.library.errata.formulas import error_bounds, examples, hypotheses

_ENVIRONMENT_I = {"arms": [f"15*{A}", f"5*{B}", f"5*{C}"], "m": 5}
"""The paper's first experiment: 15, 5 and 5 arms of its laws A, B and C, of which the best 5 are wanted."""

REMARKS = (
    Erratum(
        id="theorem4-vacuous",
        kind=REMARK,
        where="Section 5.1, Environment II",
        claims=("theorem4",),
        place="Section 5.1, the paragraph on Environment II, and Figure 4",
        tex_line=849,
        summary="Theorem 4's bound is far above 1 at every budget that is plotted.",
        printed="By Theorem 4, a larger least gap gives a smaller complexity, "
        "and so a smaller upper bound on the error.",
        problem="That is said of the bound, and the paper does not claim that the bound is small. "
        "At the budgets of Figure 4 it is far above 1.",
        as_printed=error_bounds.SAYS_SOMETHING,
        effect="The theorem is true, and says nothing about any plotted point.",
        repair="In Environment I with m = 5 it falls below 1 at a budget of about 46 million. "
        "The plan command gives guarantees at usable budgets.",
        repaired=every(
            outcome("vacuous", "theorem4", tau="1/2", budget="4.6e7", **_ENVIRONMENT_I),
            outcome("holds", "theorem4", tau="1/2", budget="5e7", **_ENVIRONMENT_I),
        ),
    ),
    Erratum(
        id="best-everywhere",
        kind=REMARK,
        where="Section 5.2 and Figure 6",
        claims=(),
        place="Section 5.2, its last paragraph, and Figure 6",
        tex_line=892,
        summary="Q-SR beats Q-SAR at one budget, outside the range that the text names.",
        printed="On the vaccine data with m = 3, at budgets from 1,000 on, Q-SAR is the best of the policies compared.",
        problem="It is, at every such budget plotted. Figure 6 also shows N = 500, outside the text's range, "
        "where Q-SR does better.",
        as_printed=examples.ALWAYS_BEST,
        witness=witnesses.q_sr_wins_once,
        effect="None. What Section 5.1 says about all settings is said of Figure 4 alone.",
        repair="Read the claim with its range of budgets.",
        repaired=witnesses.q_sar_wins_from_1000,
    ),
    Erratum(
        id="ihr-examples",
        kind=REMARK,
        where="Section 2.1 and Appendix D",
        claims=(),
        place="Section 2.1, the paragraph after Assumption 1, and Appendix D, the list of examples",
        tex_line=228,
        summary="Some of the examples of a rising hazard do not meet Assumption 1.",
        printed="The Gumbel law, and gamma and Weibull laws of shape at least 1, have a non-decreasing hazard.",
        problem="They do. Assumption 1 asks for more: the Gumbel can be negative, "
        "and for shape > 1 the others have L = 0.",
        as_printed=examples.POSITIVE_FLOOR,
        witness=witnesses.examples_fail_assumption_1,
        effect="The theorems do not cover them as they stand.",
        repair="Cut each off on the left and move it to 0.",
        repaired=witnesses.truncations_qualify,
    ),
    Erratum(
        id="proposition4-hypothesis",
        kind=REMARK,
        where="Proposition 4",
        claims=("proposition4",),
        place="Appendix B, Proposition 4, Equation (46)",
        tex_line=1231,
        summary="It needs Assumption 1, which the paper grants and does not repeat here.",
        printed="$X_{(k)}$ and $S_{k-1}$ are negatively associated. "
        "Section 2.1 grants Assumption 1 for the whole paper.",
        problem="The proposition does not repeat that assumption, and is false without it.",
        as_printed=hypotheses.ASSOCIATION,
        effect="None in the paper.",
        repair="Quote it together with Assumption 1.",
        repaired=proved("proposition4"),
    ),
    Erratum(
        id="theorem1-hypothesis",
        kind=REMARK,
        where="Theorem 1",
        claims=("theorem1",),
        place="Section 2.3, Theorem 1",
        tex_line=339,
        summary="It needs Assumption 1 as well as the Assumption 2 that it names.",
        printed="Under Assumption 2, the bias is at most b/n for some b. "
        "Section 2.1 grants Assumption 1 for the whole paper.",
        problem="Assumption 2 alone would not do. With a heavy tail the estimate can have an infinite mean "
        "while the quantile is finite, and then no b bounds the bias.",
        as_printed=hypotheses.FINITE_BIAS,
        witness=witnesses.heavy_tail_is_smooth,
        effect="None in the paper.",
        repair="Quote it with both assumptions. Then an upper bound on b can be computed.",
        repaired=proved("theorem1"),
    ),
)
