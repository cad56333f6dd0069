"""`verify.strategies` refuses bad arguments, and is the only part of the toolkit that needs Hypothesis."""

import subprocess
import sys

import pytest

import verify
from verify import strategies


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: strategies.laws(of="irh"), "did you mean 'ihr'"),
        (lambda: strategies.laws(of=[]), "name a class"),
        (lambda: strategies.ranks(max_n=0), "max_n must be a whole number"),
        (lambda: strategies.environments(max_arms=1), "max_arms must be a whole number from 2"),
        (lambda: strategies.environments(of=["exponential(1)"]), "two different distributions"),
        (lambda: strategies.cases("lemma"), "did you mean"),
        (lambda: strategies.cases("lemma1", part="tial"), "did you mean 'tail'"),
        (lambda: strategies.cases("Var(X(k)) <= 2/(k*L**2)"), "verify.claim_from"),
        (lambda: strategies.cases(["lemma1"]), "one claim or its id"),
    ],
)
def test_a_bad_argument_is_refused_at_once(call, message):
    with pytest.raises(verify.InputError, match=message):
        call()


@pytest.mark.slow
def test_only_property_tests_need_hypothesis():
    script = (
        "import sys; sys.modules['hypothesis'] = None; import verify;"
        "verify.assert_holds('lemma1', dist='exponential(1)', n=3, k=1, gamma=1); print('checked');"
        "from verify import strategies"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert done.stdout == "checked\n" and "pip install '.[testing]'" in done.stderr
