"""Records of proofs, rebuilt from the JSON that the proof cache holds."""

from verify.results.proofs import CheckedRoute, CheckedStep, Derivation, DerivedLine, Proof
from verify.results.record import Json


def proof_from(stored: Json | None) -> Proof | None:
    if stored is None:
        return None
    routes = [_route_from(route) for route in stored["routes"]]
    derivations = [derivation_from(one) for one in stored["derivations"]]
    return Proof(**{**stored, "routes": routes, "derivations": derivations})


def derivation_from(stored: Json) -> Derivation:
    return Derivation(**{**stored, "lines": [DerivedLine(**line) for line in stored["lines"]]})


def _route_from(stored: Json) -> CheckedRoute:
    return CheckedRoute(**{**stored, "steps": [_step_from(step) for step in stored["steps"]]})


def _step_from(stored: Json) -> CheckedStep:
    if stored.get("intended") is None:
        return CheckedStep(**stored)
    return CheckedStep(**{**stored, "intended": _step_from(stored["intended"])})
