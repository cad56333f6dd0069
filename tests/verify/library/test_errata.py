"""Each erratum and each remark is recomputed."""

import shlex

import pytest

import verify
from verify.library.errata import ERRATA


def test_remarks_are_not_counted_as_errata(cli):
    remarks = {found["id"] for found in verify.errata() if found["kind"] == "remark"}
    hypotheses = {"theorem1-hypothesis", "proposition4-hypothesis"}
    assert remarks == {"best-everywhere", "theorem4-vacuous", "ihr-examples", *hypotheses}
    assert cli("errata", "ihr-examples", "--strict").status == 0 and cli("errata", "rank-zero", "--strict").status == 1


@pytest.mark.parametrize("name", ERRATA)
def test_each_erratum_still_reproduces(cli, name):
    (erratum,) = verify.errata(name)
    assert erratum["confirmed"], erratum
    replayed = cli(*shlex.split(erratum["replay"])[3:], "--json").json
    assert replayed["errata"][0]["confirmed"] if "errata" in replayed else replayed["claims"][0]["verdict"] == "refuted"
