"""Cases share work, and no case can tell."""


def test_a_case_reads_the_same_alone_as_in_a_sweep(cli):
    shape = ("--n", 200, "--k", 60, "--part", "tail", "--json")
    others = ("--dist", "exponential(1)", "--gamma", 0.01, "--gamma", 30, "--n", 70)
    swept = cli("lemma1", *others, "--dist", "makeham(1,2,3)", "--gamma", 0.1, *shape).cases
    (alone,) = cli("lemma1", "--dist", "makeham(1,2,3)", "--gamma", 0.1, *shape).cases
    assert alone in swept and alone["simulated"]["trials"] > 0
    (other,) = cli("lemma1", "--dist", "makeham(1,2,3)", "--gamma", 0.1, "--seed", 1, *shape).cases
    assert other["simulated"] != alone["simulated"]
