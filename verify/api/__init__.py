"""How does a person ask, from Python? These are the public functions, each loaded on first use.

Each command is a thin layer over one of them.
"""

from typing import TYPE_CHECKING

from bounds import _lazy

if TYPE_CHECKING:
    from bounds.errors import InputError as InputError
    from bounds.errors import SurroundingsError as SurroundingsError
    from bounds.errors import ToolkitFault as ToolkitFault
    from bounds.laws import distribution as distribution
    from simulations.parallel.runner import Runner as Runner
    from simulations.policies import q_sar as q_sar
    from verify.api.best_constants import tighten as tighten
    from verify.api.claims import assert_holds as assert_holds
    from verify.api.claims import audit_claim as audit_claim
    from verify.api.claims import check as check
    from verify.api.claims import check_all as check_all
    from verify.api.claims import prove as prove
    from verify.api.claims import search as search
    from verify.api.plotting import save_plot as save_plot
    from verify.api.reporting.gathering import load_results as load_results
    from verify.api.reporting.gathering import report as report
    from verify.api.reporting.gathering import report_from as report_from
    from verify.claims import Claim as Claim
    from verify.claims import Part as Part
    from verify.claims.user.builders import claim_from as claim_from
    from verify.claims.user.builders import tail_claim as tail_claim
    from verify.claims.user.files import load_claims as load_claims
    from verify.experiments.bandit import bandit as bandit
    from verify.experiments.compare import compare as compare
    from verify.experiments.constants import constants as constants
    from verify.experiments.plan import plan as plan
    from verify.experiments.reproduce import reproduce as reproduce
    from verify.library import claim_ids as claim_ids
    from verify.library import get_claim as get_claim
    from verify.library.errata import errata as errata
    from verify.results.cases import Case as Case
    from verify.results.claims import ClaimResult as ClaimResult

__all__, __getattr__, __dir__ = _lazy.exports(
    __name__,
    {
        "bounds.errors": "InputError SurroundingsError ToolkitFault",
        "bounds.laws": "distribution",
        "simulations.parallel.runner": "Runner",
        "simulations.policies": "q_sar",
        "verify.api.best_constants": "tighten",
        "verify.api.claims": "assert_holds audit_claim check check_all prove search",
        "verify.api.plotting": "save_plot",
        "verify.api.reporting.gathering": "load_results report report_from",
        "verify.claims": "Claim Part",
        "verify.claims.user.files": "load_claims",
        "verify.claims.user.builders": "claim_from tail_claim",
        "verify.experiments.bandit": "bandit",
        "verify.experiments.compare": "compare",
        "verify.experiments.constants": "constants",
        "verify.experiments.plan": "plan",
        "verify.experiments.reproduce": "reproduce",
        "verify.library": "claim_ids get_claim",
        "verify.library.errata": "errata",
        "verify.results.cases": "Case",
        "verify.results.claims": "ClaimResult",
    },
    unlocked=("q_sar",),
)
