"""The errata in the paper's examples, tables and discussion.

An entry is reported as confirmed only if `as_printed` fails at its *witness* (the values at which `formulas/` computes
its two sides), if any `as_repaired` holds at its own, and if any further checks in `witness` and `repaired` pass. No
program checks the prose. `place` and `tex_line` say where to compare it with Zhang and Ong's paper, and `erratum.py`
explains the other fields.

The complexity H says how hard it is to find the arms with the highest τ-quantiles. It depends on τ, on the gaps Δ
between the quantiles, and on each arm's least hazard rate L and bias constant b.
"""

from functools import partial

from sympy import Derivative

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import H, tau
from verify.library.errata import witnesses
from verify.library.errata.erratum import OVERSTATEMENT, SLIP, Erratum
from verify.library.errata.evidence import established
from verify.library.errata.formulas import error_bounds, examples
from verify.proofs.audit.steps import Holds, at_most

_RISES = Holds("rises-with-tau", "With Δ, L and b fixed.", at_most(0, Derivative(expanded(TERMS[H]), tau)), (tau < 1,))
"""Each term of the complexity H rises with τ, if nothing else changes."""

ERRATA = (
    Erratum(
        id="smaller-tau",
        kind=OVERSTATEMENT,
        where="Section 4.1",
        claims=(),
        place="Section 4.1, its last two sentences",
        tex_line=761,
        summary="A smaller τ lowers the complexity only if the gaps stay fixed.",
        printed=r"The complexity $H^\tau$ is said to fall with $\tau$. Nothing is said to be held fixed.",
        as_printed=error_bounds.SMALLER_TAU,
        problem="The gaps depend on τ too. Between exponential arms they vanish with it.",
        effect="None on the theorems.",
        repair="Say that the gaps, $L$ and $b$ are held fixed.",
        as_repaired=error_bounds.SMALLER_TAU_REPAIRED,
        repaired=established(_RISES),
    ),
    Erratum(
        id="vaccine-budgets",
        kind=SLIP,
        where="Section 5.2",
        claims=(),
        place="Section 5.2, the second task, against Figure 6",
        tex_line=888,
        summary="The budgets in the text are not those in the figure.",
        printed="The m = 3 vaccine experiment has budgets from 1,000 to 4,000.",
        problem="Those are not the budgets plotted.",
        as_printed=examples.LAST_BUDGET,
        effect="None.",
        repair="Write that they run from 500 to 2,500.",
        as_repaired=examples.LAST_BUDGET_REPAIRED,
        repaired=partial(witnesses.plotted_budgets, 500, 2500),
    ),
    Erratum(
        id="absgauss-variance",
        kind=SLIP,
        where="Appendix A.1",
        claims=(),
        place="Appendix A.1, the list of arms after Definition 4, against Table 2",
        tex_line=987,
        summary="The notation says variance 2, and the experiments use variance 4.",
        printed="Arm A is |N(0, 2)|, in a notation whose second argument is the variance.",
        problem="The tables and figures use a standard deviation of 2.",
        as_printed=examples.ARM_A,
        effect="A reader who follows the notation reproduces nothing.",
        repair="Arms A and B are |N(0, 4)| and |N(3.5, 4)|.",
        as_repaired=examples.ARM_A_REPAIRED,
    ),
    Erratum(
        id="table-values",
        kind=SLIP,
        where="Table 2",
        claims=(),
        place="Section 5.1, Table 2, row C",
        tex_line=796,
        summary="Arm C's median is printed as 2.76, and is 2.77.",
        printed="Among the summary statistics of the reward distributions, arm C's 0.5-quantile is 2.76.",
        problem="Arm C is exponential with rate 1/4, whose median is 4·log 2. "
        "The entries look like sample estimates, here and in Table 1.",
        as_printed=examples.ARM_C,
        effect="None on which arm is best.",
        repair="Write 2.77. The reproduce command gives every entry.",
        as_repaired=examples.ARM_C_REPAIRED,
    ),
)
