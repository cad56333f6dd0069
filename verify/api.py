"""The public functions. Each command is a thin layer over one of them."""

from bounds.errors import InputError, SurroundingsError, ToolkitFault
from bounds.laws import distribution
from simulations.parallel import Runner
from simulations.policies import q_sar
from verify.checking import assert_holds, audit_claim, check, check_all
from verify.claim import Claim, Part
from verify.claim_files import load_claims, tail_claim
from verify.comparison import compare
from verify.constant_values import constants
from verify.experiments.bandit import bandit
from verify.experiments.plan import plan
from verify.experiments.reproduce import reproduce
from verify.faults import errata
from verify.publish import report, report_from
from verify.records import Case, ClaimResult
from verify.registry import claim_ids, get_claim
from verify.searching import search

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
    "plan",
    "q_sar",
    "report",
    "report_from",
    "reproduce",
    "search",
    "tail_claim",
]
