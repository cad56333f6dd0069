"""Rebuilding the typed records of proofs (`verify.results.proofs`) from the JSON that the proof cache holds.

The proof cache keeps the results of slow proof checks on disk. A `Proof` holds *derivations* (machine-checked proofs,
as lines) and *routes* (the audited steps of the paper's own proofs).

A record is a dict with named fields, so it is stored as it is. But JSON gives back plain dicts, and each record inside
another has to get its type again. An entry with the wrong fields raises an error, which the cache takes as a miss.
"""

from verify.results.proofs import CheckedRoute, CheckedStep, Derivation, DerivedLine, Proof
from verify.results.record import Json


def proof_from(stored: Json | None) -> Proof | None:
    """Rebuild a `Proof`. None, which is what is stored for a claim that has no proof, stays None."""
    if stored is None:
        return None
    routes = [_route_from(route) for route in stored["routes"]]
    derivations = [derivation_from(derivation) for derivation in stored["derivations"]]
    return Proof(**{**stored, "routes": routes, "derivations": derivations})


def derivation_from(stored: Json) -> Derivation:
    """Rebuild a `Derivation`, with its lines."""
    lines = [DerivedLine(**line) for line in stored["lines"]]
    return Derivation(**{**stored, "lines": lines})


def _route_from(stored: Json) -> CheckedRoute:
    steps = [_step_from(step) for step in stored["steps"]]
    return CheckedRoute(**{**stored, "steps": steps})


def _step_from(stored: Json) -> CheckedStep:
    """Rebuild a printed step. A slip holds a second step, which is the line that was intended."""
    if stored.get("intended") is None:
        return CheckedStep(**stored)
    return CheckedStep(**{**stored, "intended": _step_from(stored["intended"])})
