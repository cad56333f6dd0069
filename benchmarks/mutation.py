"""How well the search tells false variants of the paper's claims from true ones."""

import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import verify
from simulations.parallel import cores
from tests.support.mutants import false_mutants, true_mutants


def main():
    wrong = 0
    with verify.Runner(cores()) as runner:
        for kind, mutants in (("false", list(false_mutants())), ("true", list(true_mutants()))):
            start, refuted = time.perf_counter(), 0
            for mutant in mutants:
                verdict = verify.search(mutant.claim, runner=runner).verdict
                refuted += verdict == "refuted"
                if (verdict == "refuted") != (kind == "false"):
                    wrong += 1
                    print(f"  MISJUDGED as {verdict}: {mutant.label}", flush=True)
            seconds = (time.perf_counter() - start) / len(mutants)
            edits = Counter(mutant.label.split(": ")[1].split()[0] for mutant in mutants)
            print(
                f"{kind} variants: {refuted} of {len(mutants)} refuted, {seconds:.1f} s each; {dict(edits)}", flush=True
            )
    return bool(wrong)


if __name__ == "__main__":
    sys.exit(main())
