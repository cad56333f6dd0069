"""Errata in the paper's examples, tables and discussion."""

from functools import partial

from sympy import Derivative

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import H, tau
from verify.library.errata import witnesses
from verify.library.errata.evidence import OVERSTATED, SLIP, Erratum, established
from verify.proofs.steps import Holds, at_most

_RISES = Holds("rises-with-tau", "With Δ, L and b fixed.", at_most(0, Derivative(expanded(TERMS[H]), tau)), (tau < 1,))

ERRATA = (
    Erratum(
        "smaller-tau",
        OVERSTATED,
        "Section 4.1",
        (),
        summary="A smaller τ lowers the complexity only if the gaps stay fixed.",
        printed="The smaller τ, the smaller H^τ. Nothing is said to be held fixed.",
        problem="The gaps depend on τ too. Between exponential arms they vanish with it.",
        witness=witnesses.smaller_tau_is_harder,
        effect="None on the theorems.",
        repair="With the gaps, L and b held fixed, H^τ rises with τ.",
        repaired=established(_RISES),
    ),
    Erratum(
        "vaccine-budgets",
        SLIP,
        "Section 5.2",
        (),
        summary="The budgets in the text are not those in the figure.",
        printed="The m = 3 vaccine experiment has budgets from 1,000 to 4,000.",
        problem="Those are not the budgets plotted.",
        witness=partial(witnesses.plotted_budgets, 1000, 4000, False),
        effect="None.",
        repair="From 500 to 2,500.",
        repaired=partial(witnesses.plotted_budgets, 500, 2500, True),
    ),
    Erratum(
        "absgauss-variance",
        SLIP,
        "Appendix A.1",
        (),
        summary="The notation says variance 2, and the experiments use variance 4.",
        printed="Arm A is |N(0, 2)|, in a notation whose second argument is the variance.",
        problem="The tables and figures use a standard deviation of 2.",
        witness=partial(witnesses.mean_of_arm_a, "sqrt(2)", False),
        effect="A reader who follows the notation reproduces nothing.",
        repair="Arms A and B are |N(0, 4)| and |N(3.5, 4)|.",
        repaired=partial(witnesses.mean_of_arm_a, "2", True),
    ),
    Erratum(
        "table-values",
        SLIP,
        "Table 2",
        (),
        summary="Arm C's median is printed as 2.76, and is 2.77.",
        printed="Among the summary statistics of the reward distributions, arm C's 0.5-quantile is 2.76.",
        problem="Arm C is exponential with rate 1/4, whose median is 2.773. "
        "The entries look like sample estimates, here and in Table 1.",
        witness=partial(witnesses.median_of_arm_c, "2.76", False),
        effect="None on which arm is best.",
        repair="It is 4·log 2, or 2.77. `reproduce` gives every entry.",
        repaired=partial(witnesses.median_of_arm_c, "2.77", True),
    ),
)
