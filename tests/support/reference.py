"""Stored values from a 30-digit quadrature that is independent of the product.

The tests in tests/mathematics and tests/verify/experiments compare the product's digits with them. Real numbers are
kept as text, so that none passes through a float. The program that computed them is not in this repository, so never
update one from the product's output. The sections of `REFERENCE` are:

    constants       L, the quantile, the mean of the order statistic, v_r, c_r, v_l and b, for a law, n and tau
    tails           the probability on the left side of a claim, at one point
    theorem3_left   both sides of Theorem 3's left bound, at a point where it fails
    complexity      the problem complexity H of the paper's Environment I, and the bound on the error at N = 4,000
"""

import json
from pathlib import Path

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())
