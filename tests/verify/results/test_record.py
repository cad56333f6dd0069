"""Records are typed, and are still the dicts that they were."""

import copy
import json
import pickle

import pytest

import verify
from verify.results.cases import Simulated


def test_a_record_reads_both_ways_and_survives_copying():
    record = verify.constants("exponential(2)", n=10, tau=0.5)
    assert record.k == record["k"] == 5 and isinstance(record, dict)
    assert json.loads(json.dumps(record)) == record
    for other in (pickle.loads(pickle.dumps(record)), copy.deepcopy(record)):
        assert other == record and other.k == 5
    with pytest.raises(AttributeError):
        record.k = 6


def test_a_record_has_only_its_fields():
    with pytest.raises(TypeError, match=r"hits.*trails"):
        Simulated(method="beta", trails=1)
