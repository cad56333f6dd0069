"""Show the result of `steps`: a table of every claim's proof status, or the proofs of some claims line by line.

A *derivation* is our own proof of one part (one inequality) of a claim, or of a lemma, as the proof kernel checked it,
line by line. Its field `standing` is its proof status. The *rules* are the textbook theorems that the kernel takes on
trust. A *route* is an argument in words, usually the proof that Zhang and Ong's paper prints, with each of its steps
judged by itself. Every status and formula comes from the `Steps` record, and none is decided here. docs/derivations.md
has an example.
"""

from collections import Counter
from collections.abc import Mapping

from verify.api.steps import Steps
from verify.cli.views.terminal import print_table, say, say_item
from verify.proofs.printing import LEGEND
from verify.results.proofs import CheckedRoute, CheckedStep, Derivation, DerivedLine, Exported, Proof

_STATUS_WIDTH = 12
"""The width of the column that holds the status of a printed step."""


def show_proof_table(steps: Steps) -> None:
    """Print a row for each claim."""
    rows = [
        (claim_id, proof.standing, _whose_route(proof), proof.as_printed, ", ".join(proof.depends_on))
        for claim_id, proof in steps.proofs.items()
    ]
    print_table(("claim", "standing", "route", "proof as printed", "depends on"), rows, prose="depends on")
    say()
    # Only the paper's own statements have a status `as_printed`.
    statuses_in_paper = Counter(proof.standing for proof in steps.proofs.values() if proof.as_printed)
    counts = ", ".join(f"{count} {status}" for status, count in statuses_in_paper.most_common())
    say(f"The paper's statements: {counts}.")
    say(f"The kernel has {len(steps.rules)} rules. For a derivation: python -m verify steps CLAIM")
    _show_export(steps.export)


def _whose_route(proof: Proof) -> str | None:
    """Say whether the derivations follow the paper's proof. None means that none was compared with it."""
    follows_paper = {derivation.follows_paper for derivation in proof.derivations} - {None}
    if not follows_paper:
        return None
    if len(follows_paper) > 1:
        return "partly the paper's"
    return "the paper's" if True in follows_paper else "another"


def show_derivations(steps: Steps) -> None:
    """Print each claim's derivations and printed proofs, then any further lemmas, and then all that those rest on."""
    derivations = [derivation for proof in steps.proofs.values() for derivation in proof.derivations] + steps.lemmas
    if any(derivation.lines for derivation in derivations):
        say(LEGEND)
        say()
    for claim_id, proof in steps.proofs.items():
        for derivation in proof.derivations:
            _show_derivation(f"{claim_id}, part {derivation.name}", derivation)
        for route in proof.routes:
            if not _is_outline_of_a_derivation(route):
                _show_route(claim_id, route)
    for lemma in steps.lemmas:
        _show_derivation(f"“{lemma.name}”", lemma)

    _show_glossary("What the names mean", steps.definitions)
    _show_glossary("The lemmas cited above, each derived in turn (--lemmas shows how)", steps.cited)
    rules_used = {name for derivation in derivations for name in derivation.rules}
    say("The rules that all this rests on, which are taken on trust", "bold")
    for rule in steps.rules:
        if rule.name in rules_used:
            say_item(f"{rule.name}: {rule.statement} [{rule.source}]")
    _show_export(steps.export)


def _is_outline_of_a_derivation(route: CheckedRoute) -> bool:
    """A proof's routes also hold an outline of each derivation, which would repeat what is shown in full."""
    return route.steps[-1].name == "derivation"


def _show_glossary(title: str, statements: Mapping[str, str]) -> None:
    if not statements:
        return
    say(title, "bold")
    for name, statement in statements.items():
        say_item(f"{name}: {statement}")
    say()


def _show_derivation(title: str, derivation: Derivation) -> None:
    say(f"{title}: {derivation.standing}", "bold")
    if derivation.ranges:
        say_item(f"For: {', '.join(derivation.ranges)}")
    if derivation.shows:
        say_item(f"To show: {derivation.shows}")
    for line in derivation.lines:
        bars = "│ " * line.depth  # one for each supposition that the line stands under
        say(line.formula, first=f"  {line.number:>3}. {bars}", rest=f"       {bars}  ")
        say(_justification(line), "dim", first=f"       {bars}    ")

    if derivation.standing == "cited":
        say_item(f"It is not derived here. The kernel has it as the rule “{derivation.rules[0]}”.")
    if derivation.missing is not None:
        lead = "The link that is missing" if derivation.standing == "argued" else "It stops"
        say_item(f"{lead}: {derivation.missing}.")
    if derivation.route is not None:
        lead = "This is the paper's route" if derivation.follows_paper else "This is not the paper's route"
        say_item(f"{lead}: {derivation.route}.")
    say()


def _justification(line: DerivedLine) -> str:
    """Say what gives the line, with what substituted, and from which earlier lines."""
    if line.kind == "given":
        return "given"
    if line.kind == "suppose":
        return "supposed, for the lines marked │"
    words = f"by the {line.kind} “{line.by}”" if line.kind in ("rule", "lemma") else f"by {line.by}"
    if line.at:
        words += " with " + ", ".join(f"{variable} := {value}" for variable, value in line.at.items())
    if line.uses:
        words += ", from " + ", ".join(map(str, line.uses))
    return words


def _show_route(claim_id: str, route: CheckedRoute) -> None:
    whose = "printed proof" if route.kind == "printed" else "our argument in words"
    heading = f"{claim_id}, part {route.part}, {whose}: {route.status}"
    if route.with_repairs != route.status:
        heading += f" ({route.with_repairs} once that is repaired)"
    say(heading, "bold")
    for step in route.steps:
        say(_step_in_words(step), first=f"  {step.status:<{_STATUS_WIDTH}} ", rest=f"  {'':<{_STATUS_WIDTH}} ")
    say()


def _step_in_words(step: CheckedStep) -> str:
    """Return the step's name, then in brackets a point where it fails or else what decided it, and then its text."""
    words = step.name if step.uses is None else f"uses {step.name}"
    if step.by is not None:
        witness = ", ".join(f"{symbol} = {value}" for symbol, value in (step.witness or {}).items())
        words += f" [{witness or step.by}]"
    if step.text is not None:
        words += f": {step.text}"
    return words


def _show_export(exported: Exported | None) -> None:
    if exported:
        written = f"Wrote {exported.obligations} obligations to {exported.folder}."
        say(f"{written} {exported.sympy_alone} derivatives rest on SymPy alone.")
