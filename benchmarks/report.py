"""The report of everything against that of commit c5ebb45: CPU time, and the size of its pages and of the site.

    python benchmarks/report.py

It measures the last commit, not uncommitted changes. CPU time counts every worker. Kernels are compiled beforehand in
both trees, and each report starts with an empty proof cache.

The first line's ratio is today's CPU time over the baseline's, so less is better. The sizes are of today's site alone.
The last two lines say whether any case or verdict has changed.
"""

import tempfile
from pathlib import Path

from _commands import RARE_WARM_UP, WARM_UP, folder_megabytes, measure, print_differences, unpack
from _timing import show

import verify

BASELINE = "c5ebb45"


def file_megabytes(path):
    return path.stat().st_size / 1e6


def write_report(revision, scratch):
    """Write the report of one commit. Return the folder of its site, and the measured run."""
    tree = unpack(revision, scratch / revision)
    site = scratch / f"site-{revision}"
    output = scratch / "output"
    measure(tree, WARM_UP, output)
    measure(tree, RARE_WARM_UP, output)
    return site, measure(tree, ["-m", "verify", "report", "--out", site], output)


def main():
    with tempfile.TemporaryDirectory() as folder:
        old_site, old = write_report(BASELINE, Path(folder))
        site, new = write_report("HEAD", Path(folder))
        times = f"{old.cpu:.0f} s of CPU, now {new.cpu:.0f} s ({new.wall:.0f} s by the clock)"
        show(f"report: {times}", new.cpu / old.cpu, 1.2, at_most=True)
        show("the site", folder_megabytes(site), 50, " MB", at_most=True)
        show("the largest page", max(map(file_megabytes, site.glob("*.html"))), 1, " MB", at_most=True)
        show("the largest file of curves", max(map(file_megabytes, site.glob("curves/*"))), 1, " MB", at_most=True)
        plotly = file_megabytes(site / "assets" / "plotly.min.js")
        print(
            f"all curves: {folder_megabytes(site / 'curves'):.1f} MB. plotly.js, which the pages share: {plotly:.1f} MB"
        )
        print_differences(verify.load_results(old_site / "results.json"), verify.load_results(site / "results.json"))


if __name__ == "__main__":
    main()
