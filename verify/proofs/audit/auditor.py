"""The audit of printed proofs: which steps hold, and which parts of claims rest on a step that does not.

A *route* (`verify.claims.Route`) is the list of steps of one argument for one part (one inequality) of a claim. It is
`printed` if it is the argument in Zhang and Ong's paper. Each step is decided by itself (`decide.py`), but an *appeal*
to another claim (a `Uses` step) takes the status of that claim's printed proof. In a route that is not printed, and in
the status `with_repairs`, an appeal to a part that the proof kernel proves is sound instead. A route is then as bad as
its worst step, and a part as good as its best route.

Nothing checks that the steps add up to a proof. A `Classical` step, which cites a textbook theorem, is not checked
either, and a `Slip` (a misprint) counts as its intended line. So `sound` means only that no fault was found, and proves
no claim.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

from bounds.typeset import latex
from verify.claims import Claim, Part, Route
from verify.proofs.audit.decide import decide, was_cut_short
from verify.proofs.audit.steps import Classical, Holds, Sampled, Slip, Uses
from verify.results.proofs import CheckedRoute, CheckedStep, Tally

RouteStatus = Literal["broken", "rests on a broken step", "none", "incomplete", "sound"]
"""`none` is for a part that has no printed proof, and `incomplete` for a proof with a step that is not settled."""

_WORST_FIRST: tuple[RouteStatus, ...] = ("broken", "rests on a broken step", "none", "incomplete", "sound")


@dataclass(frozen=True)
class Audited:
    """The audit of one claim."""

    as_printed: RouteStatus | None
    """The status of the printed proof of its worst part, or None if the claim has no printed proof at all."""

    depends_on: list[str]
    """The ids of the other claims that its proofs appeal to."""

    routes: list[CheckedRoute]


class Auditor:
    """Judges routes against a library of claims, which have these ids and which `get_claim` returns.

    `is_proved` says whether the kernel proves the part that a step appeals to, by whatever argument.
    """

    def __init__(
        self, claim_ids: Sequence[str], get_claim: Callable[[str], Claim], is_proved: Callable[[Uses], bool]
    ) -> None:
        self._claim_ids = claim_ids
        self._get_claim = get_claim
        self._is_proved = is_proved
        self._appeal_status = cache(self._work_out_appeal_status)

    def audit(self, claim: Claim) -> Audited:
        """Decide every step of each of the claim's routes."""
        routes = self._applicable_routes(claim)
        printed = [route for route in routes if route.kind == "printed"]
        appealed_to = {step.claim for route in printed or routes for step in route.steps if isinstance(step, Uses)}
        return Audited(
            as_printed=_worst(self._printed_status(claim, part) for part in claim.parts) if printed else None,
            depends_on=sorted(appealed_to - {claim.id}),
            routes=[self._route_record(claim, route) for route in routes],
        )

    def tally(self, names: Iterable[str]) -> Tally:
        """Count the distinct steps of the proofs of the claims with these ids, and of all that they appeal to."""
        steps = self._steps_beneath(map(self._get_claim, names))
        return Tally(steps=len(steps), in_words=len([step for step in steps if isinstance(step, Classical)]))

    def is_final(self, claim: Claim) -> bool:
        """Whether no step beneath the claim was cut short, so that any other run would give the same audit."""
        steps = self._steps_beneath([claim])
        slips = [step for step in steps if isinstance(step, Slip)]
        steps.update(line for slip in slips for line in (slip.printed, slip.intended))
        return not any(was_cut_short(step) for step in steps if isinstance(step, Holds))

    def _steps_beneath(self, claims: Iterable[Claim]) -> set[Hashable]:
        """Return the steps of these claims' routes, with each appeal replaced by the steps of the claim it names."""
        steps: set[Hashable] = set()
        followed: set[str] = set()
        unread = list(claims)
        while unread:
            for route in unread.pop().routes:
                for step in route.steps:
                    if not isinstance(step, Uses):
                        steps.add(step)
                    elif step.claim not in followed:
                        followed.add(step.claim)
                        unread.append(self._get_claim(step.claim))
        return steps

    def _applicable_routes(self, claim: Claim) -> list[Route]:
        """Return the routes for the claim's parts, less those written for other assumptions or another setting.

        A claim that is an edited copy of a built-in one still carries that one's routes, which may no longer apply.
        """

        def applies(route: Route) -> bool:
            owners = self._owners(route, claim.id)
            return not owners or any(_is_special_case(claim, of=owner) for owner in owners)

        return [route for route in claim.routes if route.part in claim.parts and applies(route)]

    def _owners(self, route: Route, likely_id: str) -> list[Claim]:
        """Return the claims of the library that have this route. Trying the likely one first saves loading the rest."""
        if likely_id in self._claim_ids and route in self._get_claim(likely_id).routes:
            return [self._get_claim(likely_id)]
        return [claim for claim in map(self._get_claim, self._claim_ids) if route in claim.routes]

    def _printed_status(self, claim: Claim, part: Part) -> RouteStatus:
        """Return the status of the best printed route for a part."""
        routes = [route for route in self._applicable_routes(claim) if route.part == part and route.kind == "printed"]
        statuses = [self._route_status(claim, route, as_printed=True) for route in routes]
        return max(statuses, key=_WORST_FIRST.index) if statuses else "none"

    def _route_status(self, claim: Claim, route: Route, as_printed: bool) -> RouteStatus:
        """Return the status of a route's worst step. Unless `as_printed`, an appeal to a part that is proved is sound.

        Nothing checks that steps add up to a proof. So a route that is not the library's is at best `incomplete`.
        """
        statuses = [
            self._appeal_status(step, as_printed) if isinstance(step, Uses) else _effect_on_route(step)
            for step in route.steps
        ]
        is_from_the_library = statuses and self._owners(route, claim.id)
        return _worst([*statuses, "sound" if is_from_the_library else "incomplete"])

    def _work_out_appeal_status(self, appeal: Uses, as_printed: bool) -> RouteStatus:
        """Return what an appeal does to a route. A circular one raises `RecursionError`, so it is never sound."""
        claim = self._get_claim(appeal.claim)
        if not as_printed and self._is_proved(appeal):
            return "sound"
        status = self._printed_status(claim, next(part for part in claim.parts if part.name == appeal.part))
        if status == "broken":
            return "rests on a broken step"
        return "incomplete" if status == "none" else status

    def _route_record(self, claim: Claim, route: Route) -> CheckedRoute:
        as_printed = route.kind == "printed"
        return CheckedRoute(
            part=route.part.name,
            kind=route.kind,
            status=self._route_status(claim, route, as_printed),
            with_repairs=self._route_status(claim, route, as_printed=False),
            steps=[self._step_record(step, as_printed) for step in route.steps],
        )

    def _step_record(self, step: Hashable, as_printed: bool) -> CheckedStep:
        if not isinstance(step, Uses):
            return _decided(step)
        status = self._appeal_status(step, as_printed)
        return CheckedStep(name=f"{step.claim} ({step.part})", uses=step.claim, status=status)


def fault_in(step: Hashable) -> str | None:
    """Return the name of a step that is refuted or is not settled, and None for a sound one.

    The step must not be an appeal.
    """
    return None if _effect_on_route(step) == "sound" else _decided(step).name


def _is_special_case(claim: Claim, of: Claim) -> bool:
    """Whether a claim has the same setting as another, and assumes at least as much."""
    return of.setting.meaning == claim.setting.meaning and set(of.assumes) <= set(claim.assumes)


def _worst(statuses: Iterable[RouteStatus]) -> RouteStatus:
    return min(statuses, key=_WORST_FIRST.index, default="none")


def _effect_on_route(step: Hashable) -> RouteStatus:
    """Return the best status that a route with this step can have. The step is not an appeal."""
    status = _decided(step).status
    if status in ("established", "classical", "slip"):
        return "sound"
    return "broken" if status == "refuted" else "incomplete"


@cache
def _decided(step: Hashable) -> CheckedStep:
    """Decide a step that is not an appeal, and return the record of it."""
    match step:
        case Holds():
            statement = latex(step.statement)
            given = r",\ ".join(map(latex, step.given))
            return CheckedStep(name=step.name, text=step.text, latex=statement, given=given, **vars(decide(step)))
        case Slip():
            printed, intended = _decided(step.printed), _decided(step.intended)
            status = "slip" if intended.status == "established" else intended.status
            return CheckedStep(**{**printed, "status": status, "intended": intended})
        case Sampled():
            return CheckedStep(name=step.name, text=step.text, status="sampled" if step.check() else "refuted")
        case Classical():
            return CheckedStep(name=step.name, text=step.text, status="classical")
    raise TypeError(step)
