"""The report of everything against that of commit c5ebb45: CPU time, and the size of its pages and of the site.

    python benchmarks/report.py

It measures the last commit, not uncommitted changes. CPU time counts every worker. Kernels are compiled beforehand in
both trees, and each report starts with an empty proof cache.
"""

import tempfile
from pathlib import Path

from _timing import show
from release import WARM_UP, compare, measure, size, unpack

import verify

BASELINE = "c5ebb45"


def megabytes(path):
    return path.stat().st_size / 1e6


def write_report(revision, scratch):
    """Its folder, and the measured run."""
    tree, site, output = unpack(revision, scratch / revision), scratch / f"site-{revision}", scratch / "output"
    measure(tree, WARM_UP.split(), output)
    measure(tree, [*WARM_UP.split(), "--budget", 5000, "--rare"], output)
    return site, measure(tree, ["-m", "verify", "report", "--out", site], output)


def main():
    with tempfile.TemporaryDirectory() as folder:
        old_site, old = write_report(BASELINE, Path(folder))
        site, new = write_report("HEAD", Path(folder))
        times = f"{old.cpu:.0f} s of CPU, now {new.cpu:.0f} s ({new.wall:.0f} s by the clock)"
        show(f"report: {times}", new.cpu / old.cpu, 1.2, at_most=True)
        show("the site", size(site), 50, " MB", at_most=True)
        show("the largest page", max(map(megabytes, site.glob("*.html"))), 1, " MB", at_most=True)
        show("the largest file of curves", max(map(megabytes, site.glob("curves/*"))), 1, " MB", at_most=True)
        plotly = megabytes(site / "assets" / "plotly.min.js")
        print(f"all curves: {size(site / 'curves'):.1f} MB. plotly.js, which the pages share: {plotly:.1f} MB")
        compare(*(verify.load_results(each / "results.json") for each in (old_site, site)))


if __name__ == "__main__":
    main()
