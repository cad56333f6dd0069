"""The public functions and classes, which `verify` exports. Most commands are thin layers over one of them.

A *claim* is one or more inequalities, and a *case* is one of those at one law and one value of each parameter.

    claims            `check`, `check_all`, `search`, `prove` and `audit_claim`
    assertions        `assert_holds`, with its messages in `failures`, and `hypothesis_hooks` for property tests
    best_constants    `tighten`
    plotting          `save_plot`
    reporting/        `report`, `report_from` and `load_results`
    steps             the derivations that the `steps` command shows, and in `smt_export` their SMT-LIB files

    options           the keyword arguments that these functions share
    lookup            a claim from its id or its file
    statements        a claim as text and LaTeX
    claim_results     a claim's cases, joined with its statement and its proofs

The rest are defined in lower layers. Each name is loaded on first use (`bounds._lazy`), so it is listed twice below:
as an import for type checkers, and in the table from which it is loaded.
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
    from verify.api.assertions import assert_holds as assert_holds
    from verify.api.best_constants import tighten as tighten
    from verify.api.claims import audit_claim as audit_claim
    from verify.api.claims import check as check
    from verify.api.claims import check_all as check_all
    from verify.api.claims import prove as prove
    from verify.api.claims import search as search
    from verify.api.plotting import save_plot as save_plot
    from verify.api.reporting.new_report import report as report
    from verify.api.reporting.stored import load_results as load_results
    from verify.api.reporting.stored import report_from as report_from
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
        "verify.api.assertions": "assert_holds",
        "verify.api.best_constants": "tighten",
        "verify.api.claims": "audit_claim check check_all prove search",
        "verify.api.plotting": "save_plot",
        "verify.api.reporting.new_report": "report",
        "verify.api.reporting.stored": "load_results report_from",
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
    unlocked=("q_sar",),  # it calls the user's `pull`, which may wait for a long time
)
