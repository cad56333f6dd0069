"""The audit of proofs, against the built-in claims."""

from verify.library import claim_ids, get_claim
from verify.proofs.audit import Auditor

_AUDITOR = Auditor(claim_ids(), get_claim)
audit, tally = _AUDITOR.audit, _AUDITOR.tally
