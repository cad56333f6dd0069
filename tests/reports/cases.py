"""Small records of a part and its cases, for tests that need no computed result."""

UPPER_BOUND = {"name": "only", "parameters": [], "probability": False, "relation": "<="}


def case(dist, outcome="holds", value=1, bound=1, looseness=None):
    sides = {"value": value, "bound": bound, "looseness": looseness}
    return {"part": "only", "dist": dist, "params": {}, "outcome": outcome, **sides}
