"""How does a person ask, from Python? These are the public functions. Each command is a thin layer over one of them."""

from bounds.errors import InputError, SurroundingsError, ToolkitFault
from bounds.laws import distribution
from simulations.parallel import Runner
from simulations.policies import q_sar
from verify.api.claims import assert_holds, audit_claim, check, check_all, search
from verify.api.reporting import load_results, report, report_from
from verify.claims import Claim, Part
from verify.claims.files import load_claims, tail_claim
from verify.experiments.bandit import bandit
from verify.experiments.compare import compare
from verify.experiments.constants import constants
from verify.experiments.plan import plan
from verify.experiments.reproduce import reproduce
from verify.library import claim_ids, get_claim
from verify.library.errata import errata
from verify.results.cases import Case
from verify.results.claims import ClaimResult

__all__ = [
    "Case",
    "Claim",
    "ClaimResult",
    "InputError",
    "Part",
    "Runner",
    "SurroundingsError",
    "ToolkitFault",
    "assert_holds",
    "audit_claim",
    "bandit",
    "check",
    "check_all",
    "claim_ids",
    "compare",
    "constants",
    "distribution",
    "errata",
    "get_claim",
    "load_claims",
    "load_results",
    "plan",
    "q_sar",
    "report",
    "report_from",
    "reproduce",
    "search",
    "tail_claim",
]
