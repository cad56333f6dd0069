"""Write rewards.csv: made-up session lengths, in minutes, for five page designs."""

import csv
from itertools import zip_longest
from pathlib import Path

import numpy as np

from verify import distribution

ARMS = {
    "current": ("absgauss(0,2)", 200),
    "compact": ("absgauss(3.5,2)", 200),
    "gallery": ("exponential(1/4)", 180),
    "wizard": ("gompertz(0.2,0.4)", 150),
    "minimal": ("lomax(2,2)", 200),
}

rng = np.random.default_rng(0)
columns = [np.round(distribution(law).quantile(rng.random(size)), 4) for law, size in ARMS.values()]
with Path(__file__).with_name("rewards.csv").open("w", newline="") as file:
    csv.writer(file, lineterminator="\n").writerows([ARMS, *zip_longest(*columns)])
