"""Errata in the paper's examples, tables and remarks."""

from functools import partial

from sympy import Derivative

from bounds.bandit.complexity import TERMS
from bounds.constants import expanded
from bounds.symbols import H, tau
from verify.faults import witnesses
from verify.faults.evidence import OVERSTATED, SLIP, Erratum, established, outcome
from verify.proofs.steps import Holds, at_most
from verify.settings.bandits import A, B, C

_ENVIRONMENT = {"arms": [f"15*{A}", f"5*{B}", f"5*{C}"], "m": 5, "tau": "1/2"}
_RISES = Holds("rises-with-tau", "With Δ, L and b fixed.", at_most(0, Derivative(expanded(TERMS[H]), tau)), (tau < 1,))

ERRATA = (
    Erratum(
        "theorem4-vacuous",
        OVERSTATED,
        "Theorem 4, in the experiments",
        ("theorem4",),
        printed="Theorem 4 is offered as the reason why a larger gap gives a lower error in the experiments.",
        problem="At every budget of those experiments its bound is far above 1.",
        witness=outcome("vacuous", "theorem4", budget=4000, **_ENVIRONMENT),
        effect="The theorem is true, and says nothing about any plotted point.",
        repair="In Environment I it speaks from a budget of about 46 million. "
        "`plan` gives guarantees at usable budgets.",
        repaired=outcome("holds", "theorem4", budget="5e7", **_ENVIRONMENT),
    ),
    Erratum(
        "smaller-tau",
        OVERSTATED,
        "Section 4.1",
        (),
        printed="A smaller τ gives a smaller H^τ.",
        problem="The gaps depend on τ too. Between exponential arms they vanish with it.",
        witness=witnesses.smaller_tau_is_harder,
        effect="None on the theorems.",
        repair="With the gaps, L and b held fixed, H^τ rises with τ.",
        repaired=established(_RISES),
    ),
    Erratum(
        "best-everywhere",
        OVERSTATED,
        "Section 5",
        (),
        printed="Q-SAR performs best in all settings, and is best on the vaccine data for m = 3.",
        problem="Q-SR is clearly better at one point of the vaccine figure. "
        "The first remark is made of Figure 4 alone.",
        witness=witnesses.q_sr_wins_once,
        effect="None on the broad conclusion.",
        repair="For m = 3, Q-SAR is best from N = 1,000 on.",
        repaired=witnesses.q_sar_wins_from_1000,
    ),
    Erratum(
        "vaccine-budgets",
        SLIP,
        "Section 5.2",
        (),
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
        printed="Arm A is |N(0, 2)|, in a notation whose second argument is the variance.",
        problem="The tables and figures use a standard deviation of 2.",
        witness=partial(witnesses.mean_of_arm_a, "sqrt(2)", False),
        effect="A reader who follows the notation reproduces nothing.",
        repair="Arms A and B are |N(0, 4)| and |N(3.5, 4)|.",
        repaired=partial(witnesses.mean_of_arm_a, "2", True),
    ),
    Erratum(
        "ihr-examples",
        SLIP,
        "Section 2.1 and Appendix D",
        (),
        printed="The Gumbel, gamma and Weibull laws are given as examples of a non-decreasing hazard.",
        problem="They have one, but Assumption 1 excludes them: the Gumbel can be negative, "
        "and for shape > 1 the others have L = 0.",
        witness=witnesses.examples_fail_assumption_1,
        effect="The theorems do not cover them.",
        repair="Cut each off on the left and move it to 0.",
        repaired=witnesses.truncations_qualify,
    ),
    Erratum(
        "table-values",
        SLIP,
        "Tables 1 and 2",
        (),
        printed="Arm C's median is 2.76.",
        problem="The tables hold sample estimates, and do not say so.",
        witness=partial(witnesses.median_of_arm_c, "2.76", False),
        effect="None on which arm is best.",
        repair="It is 4·log 2, or 2.77. `reproduce` gives every entry.",
        repaired=partial(witnesses.median_of_arm_c, "2.77", True),
    ),
)
