"""What checking every derivation costs beside `all`, what a failed proof costs beside its search, and cvc5's opinion.

    python benchmarks/proofs.py [kernel] [failing] [second-opinion]

`kernel` has the proof kernel check every derivation, and gives the time as a share of `verify all`. Both are whole
processes, start-up included, with an empty proof cache.

`failing` searches true claims that the automatic prover may not derive. For each that stays unproved, it gives the time
lost on the attempt over the time of the search.

`second-opinion` exports the obligations of the printed proofs and counts cvc5's answers. `unsat` confirms one, and
`sat` refutes it.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from _commands import ROOT, measure
from _timing import show

sys.path.insert(0, str(ROOT))  # `tests` is not installed

EVERY_DERIVATION = """
from verify.library.derivations import every_lemma, theorem3
checked = [lemma.checked for lemma in every_lemma() if lemma is not theorem3.as_printed]
print(len(checked), "derivations,", sum(len(derivation.lines) for derivation in checked), "lines")
"""
UNPROVED = (
    "E((X(k) - E(X(k)))**4) <= 9*v_r**2",
    "P(X(k) - E(X(k)) >= epsilon) <= 1/(1 + k*L**2*epsilon**2/2)",
    "P(E(X(k)) - X(k) >= epsilon) <= 1/(1 + k*L**2*epsilon**2/2)",
    "P(abs(Q_hat - Q) >= epsilon) <= 9/(sqrt(k)*L*epsilon)",
    "E(S(k)**3) <= 6/(k*L)**3",
    "sd <= mean",
)
"""True claims, so that each search runs to its end."""


def kernel(scratch):
    proofs = measure(ROOT, ["-c", EVERY_DERIVATION], scratch / "out")
    print((scratch / "out").read_text().strip() + f": {proofs.wall:.1f} s")
    whole = measure(ROOT, ["-m", "verify", "all"], scratch / "out")
    print(f"all: {whole.wall:.1f} s, and {whole.cpu:.1f} s of CPU")
    show("every derivation, as a share of `all`, by the clock", proofs.wall / whole.wall, 0.25, at_most=True)
    show("the same in CPU time", proofs.cpu / whole.cpu, 0.25, at_most=True)


def failing(scratch):
    import verify
    from bounds.formulas.symbolic.time_limits import stop_helper
    from verify.api import claims

    attempt_proof = claims.attempt_proof
    attempt_seconds = []

    def timed_attempt(claim):
        start = time.perf_counter()
        outcome = attempt_proof(claim)
        attempt_seconds.append(time.perf_counter() - start)
        return outcome

    claims.attempt_proof = timed_attempt  # `verify.search` calls it by this name
    for statement in UNPROVED:
        stop_helper()  # so that the helper process starts afresh, as in a new command
        start = time.perf_counter()
        if verify.search(verify.claim_from(statement)).verdict == "supported":
            proving = attempt_seconds[-1]
            searching = time.perf_counter() - start - proving
            show(f"{statement[:44]}: {proving:.1f} s after {searching:.1f}", proving / searching, 1, at_most=True)


def second_opinion(scratch):
    from tests.support.second_opinion import cvc5_answer
    from verify.api.steps import steps

    written = steps(export=scratch / "smt")["export"]
    answers = Counter(cvc5_answer(path.read_text(encoding="utf-8"), 30) for path in (scratch / "smt").iterdir())
    print(f"{written['obligations']} obligations: {dict(answers)}. On SymPy alone: {written['sympy_alone']}")
    show("obligations that cvc5 refutes", answers["sat"], 0, unit="", at_most=True)


PARTS = {"kernel": kernel, "failing": failing, "second-opinion": second_opinion}
"""Each is called with a temporary folder."""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(PARTS)} (default: each)")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - PARTS.keys():
        parser.error(f"unknown part {unknown.pop()!r}")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()
