"""The audit of printed proofs: which steps hold, and which parts rest on one that does not. It proves nothing."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from bounds.typeset import latex
from verify.claims import Claim, Part, Route
from verify.proofs.audit.decide import decide, was_cut_short
from verify.proofs.audit.steps import Classical, Holds, Sampled, Slip, Uses
from verify.results.proofs import CheckedRoute, CheckedStep, Tally

_WORST_FIRST = ("broken", "rests on a broken step", "none", "incomplete", "sound")
_OF_STEP = {"established": "sound", "classical": "sound", "slip": "sound", "refuted": "broken"}


@dataclass(frozen=True)
class Audited:
    as_printed: str | None
    depends_on: list[str]
    routes: list[CheckedRoute]


class Auditor:
    """Judges routes against a library: the claims with these `names`, which `find` returns.

    `is_proved` says whether the kernel proves a part that a route appeals to, by whatever route.
    """

    def __init__(self, names: Sequence[str], find: Callable[[str], Claim], is_proved: Callable[[Uses], bool]) -> None:
        self._names, self._find, self._is_proved = names, find, is_proved
        self._used = cache(self._status_of_use)

    def audit(self, claim: Claim) -> Audited:
        """The state of each of the claim's routes."""
        routes = self._own_routes(claim)
        printed = [route for route in routes if route.kind == "printed"]
        uses = {step.claim for route in printed or routes for step in route.steps if isinstance(step, Uses)}
        return Audited(
            as_printed=_worst(self._part_status(claim, part) for part in claim.parts) if printed else None,
            depends_on=sorted(uses - {claim.id}),
            routes=[self._checked(claim, route) for route in routes],
        )

    def tally(self, names: Iterable[str]) -> Tally:
        """The distinct steps of these claims' proofs and of all that they use."""
        steps = self._steps_beneath(map(self._find, names))
        return Tally(steps=len(steps), in_words=sum(isinstance(step, Classical) for step in steps))

    def is_final(self, claim: Claim) -> bool:
        """Whether no step beneath the claim was cut short, so that any other run would give the same audit."""
        steps = self._steps_beneath([claim])
        slips = [step for step in steps if isinstance(step, Slip)]
        steps.update(line for slip in slips for line in (slip.printed, slip.intended))
        return not any(was_cut_short(step) for step in steps if isinstance(step, Holds))

    def _steps_beneath(self, claims: Iterable[Claim]) -> set[Hashable]:
        """The steps of these claims' routes, with each appeal replaced by the steps of the claim that it names."""
        steps: set[Hashable] = set()
        followed, waiting = set(), list(claims)
        while waiting:
            for step in (step for route in waiting.pop().routes for step in route.steps):
                if not isinstance(step, Uses):
                    steps.add(step)
                elif step.claim not in followed:
                    followed.add(step.claim)
                    waiting.append(self._find(step.claim))
        return steps

    def _own_routes(self, claim: Claim) -> list[Route]:
        """The routes for the claim's parts, less those that were written for other assumptions or another setting."""

        def fits(route: Route) -> bool:
            owners = self._owners(route, claim.id)
            return not owners or any(
                owner.setting.meaning == claim.setting.meaning and set(owner.assumes) <= set(claim.assumes)
                for owner in owners
            )

        return [route for route in claim.routes if route.part in claim.parts and fits(route)]

    def _owners(self, route: Route, likely: str) -> list[Claim]:
        """The claims of the library that ship this route."""
        if likely in self._names and route in self._find(likely).routes:
            return [self._find(likely)]
        return [claim for claim in map(self._find, self._names) if route in claim.routes]

    def _part_status(self, claim: Claim, part: Part) -> str:
        routes = [r for r in self._own_routes(claim) if r.part == part and r.kind == "printed"]
        return max((self._route_status(claim, r, True) for r in routes), key=_WORST_FIRST.index, default="none")

    def _route_status(self, claim: Claim, route: Route, printed: bool) -> str:
        """Nothing checks that steps add up to a proof. So a route that is not one of ours is at best `incomplete`."""
        steps = [
            self._used(step, printed) if isinstance(step, Uses) else _OF_STEP.get(_decided(step).status, "incomplete")
            for step in route.steps
        ]
        return _worst([*steps, "sound" if steps and self._owners(route, claim.id) else "incomplete"])

    def _status_of_use(self, step: Uses, printed: bool) -> str:
        """A circular appeal would recurse without end, and so can never come out sound."""
        claim = self._find(step.claim)
        if not printed and self._is_proved(step):
            return "sound"
        status = self._part_status(claim, next(part for part in claim.parts if part.name == step.part))
        return {"broken": "rests on a broken step", "none": "incomplete"}.get(status, status)

    def _checked(self, claim: Claim, route: Route) -> CheckedRoute:
        printed = route.kind == "printed"
        return CheckedRoute(
            part=route.part.name,
            kind=route.kind,
            status=self._route_status(claim, route, printed),
            with_repairs=self._route_status(claim, route, False),
            steps=[
                CheckedStep(name=f"{step.claim} ({step.part})", uses=step.claim, status=self._used(step, printed))
                if isinstance(step, Uses)
                else _decided(step)
                for step in route.steps
            ],
        )


def fault_in(step: Hashable) -> str | None:
    """The step's name, if it is refuted or is not established for all values."""
    return None if _OF_STEP.get(_decided(step).status) == "sound" else _decided(step).name


def _worst(statuses: Iterable[str]) -> str:
    return min(statuses, key=_WORST_FIRST.index, default="none")


@cache
def _decided(step: Hashable) -> CheckedStep:
    """A step that is not an appeal, with its decision."""
    match step:
        case Holds():
            shown, given = latex(step.statement), r",\ ".join(map(latex, step.given))
            return CheckedStep(name=step.name, text=step.text, latex=shown, given=given, **vars(decide(step)))
        case Slip():
            printed, intended = _decided(step.printed), _decided(step.intended)
            status = "slip" if intended.status == "established" else intended.status
            return CheckedStep(**{**printed, "status": status, "intended": intended})
        case Sampled():
            return CheckedStep(name=step.name, text=step.text, status="sampled" if step.check() else "refuted")
        case Classical():
            return CheckedStep(name=step.name, text=step.text, status="classical")
    raise TypeError(step)
