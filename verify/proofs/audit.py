"""Which parts have a sound proof, which rest on a broken step, and which have a repaired route."""

from collections.abc import Iterable
from functools import cache

from bounds.typeset import latex
from verify.claim import Claim, Part
from verify.proofs.decide import decide
from verify.proofs.steps import Classical, Holds, Route, Sampled, Slip, Step, Uses
from verify.records import Record
from verify.registry import claim_ids, get_claim

_WORST_FIRST = ("broken", "rests on a broken step", "none", "incomplete", "sound")
_OF_STEP = {"established": "sound", "classical": "sound", "slip": "sound", "refuted": "broken"}


def audit(claim: Claim) -> Record | None:
    """`status` takes each part's best route. `as_printed` follows only the paper's proofs, all the way down."""
    routes = _own_routes(claim)
    if not routes:
        return None
    printed = any(route.kind == "printed" for route in routes)
    uses = {(step.claim, route.kind == "printed") for route in routes for step in route.steps if isinstance(step, Uses)}
    return {
        "status": _worst(_part_status(claim, part, printed=False) for part in claim.parts),
        "as_printed": _worst(_part_status(claim, part, printed=True) for part in claim.parts) if printed else None,
        "depends_on": sorted({name for name, in_print in uses if in_print or not printed} - {claim.id}),
        "routes": [_route_record(claim, route) for route in routes],
    }


def tally(names: Iterable[str]) -> Record:
    """The distinct steps of these claims' proofs and of all that they use, and how many of them are only words."""
    seen, waiting = set(), list(names)
    steps: set[Step] = set()
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            steps.update(step for route in get_claim(name).routes for step in route.steps)
            waiting += [step.claim for step in steps if isinstance(step, Uses)]
    own = [step for step in steps if not isinstance(step, Uses)]
    return {"steps": len(own), "in_words": sum(isinstance(step, Classical) for step in own)}


def _own_routes(claim: Claim) -> list[Route]:
    """The routes for the claim's parts, less those that were written for other assumptions or another setting."""

    def fits(owner: Claim) -> bool:
        return owner.setting.meaning == claim.setting.meaning and set(owner.assumes) <= set(claim.assumes)

    return [
        r
        for r in claim.routes
        if r.part in claim.parts and (not _owners(r, claim.id) or any(map(fits, _owners(r, claim.id))))
    ]


def _owners(route: Route, likely: str) -> list[Claim]:
    """The built-in claims that ship this route."""
    if likely in claim_ids() and route in get_claim(likely).routes:
        return [get_claim(likely)]
    return [claim for claim in map(get_claim, claim_ids()) if route in claim.routes]


def _worst(statuses: Iterable[str]) -> str:
    return min(statuses, key=_WORST_FIRST.index, default="none")


def _part_status(claim: Claim, part: Part, printed: bool) -> str:
    routes = [route for route in _own_routes(claim) if route.part == part and (route.kind == "printed" or not printed)]
    return max((_route_status(claim, route, printed) for route in routes), key=_WORST_FIRST.index, default="none")


def _route_status(claim: Claim, route: Route, printed: bool) -> str:
    """Nothing checks that steps add up to a proof. So a route that is not one of ours is at best `incomplete`."""
    steps = [
        _used(step, printed) if isinstance(step, Uses) else _OF_STEP.get(step_record(step)["status"], "incomplete")
        for step in route.steps
    ]
    return _worst([*steps, "sound" if steps and _owners(route, claim.id) else "incomplete"])


@cache
def _used(step: Uses, printed: bool) -> str:
    """A circular appeal would recurse without end, and so can never come out sound."""
    claim = get_claim(step.claim)
    status = _part_status(claim, next(part for part in claim.parts if part.name == step.part), printed)
    return {"broken": "rests on a broken step", "none": "incomplete"}.get(status, status)


def _route_record(claim: Claim, route: Route) -> Record:
    printed = route.kind == "printed"
    steps = [
        {"name": f"{step.claim} ({step.part})", "uses": step.claim, "status": _used(step, printed)}
        if isinstance(step, Uses)
        else step_record(step)
        for step in route.steps
    ]
    status = {"status": _route_status(claim, route, printed), "with_repairs": _route_status(claim, route, False)}
    return {"part": route.part.name, "kind": route.kind, **status, "steps": steps}


@cache
def step_record(step: Step) -> Record:
    """A step that is not an appeal, with its decision."""
    match step:
        case Holds():
            given = r",\ ".join(map(latex, step.given))
            return {
                "name": step.name,
                "text": step.text,
                "latex": latex(step.statement),
                "given": given,
                **vars(decide(step)),
            }
        case Slip():
            printed, intended = step_record(step.printed), step_record(step.intended)
            status = "slip" if intended["status"] == "established" else intended["status"]
            return {**printed, "status": status, "intended": intended}
        case Sampled():
            return {"name": step.name, "text": step.text, "status": "sampled" if step.check() else "refuted"}
        case Classical():
            return {"name": step.name, "text": step.text, "status": "classical"}
    raise TypeError(step)
