"""Run the README's examples, and a short use of the report and of each extra, in the current folder.

A line that the README shows under a command, or in a comment after it, must be in the command's output.
"""

import csv
import json
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

README = Path(__file__).parents[1] / "README.md"
PROGRAM = "python -m verify "
VIOLATION = 1


def readme_examples() -> Iterator[tuple[str, list[str]]]:
    """The arguments of each command in a code block, with the lines that it must print."""
    for block in re.findall(r"```(?:console|sh)\n(.*?)```", README.read_text(encoding="utf-8"), re.DOTALL):
        for example in re.split(rf"^(?:\$ )?{PROGRAM}", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, *shown = example.splitlines()
            arguments, _, comment = command.partition(" # ")
            yield arguments.strip(), [*shown, comment] if comment else shown


def output_of(arguments: str, may_violate: bool = False) -> str:
    print(PROGRAM + arguments, flush=True)
    command = [sys.executable, "-X", "utf8", "-m", "verify", *shlex.split(arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode not in ((0, VIOLATION) if may_violate else (0,)) or "Traceback" in done.stderr:
        raise SystemExit(f"{done.stdout}{done.stderr}it ended with status {done.returncode}")
    return done.stdout


def result_of(arguments: str, key: str) -> Any:
    return json.loads(output_of(f"{arguments} --json"))[key]


def try_readme() -> None:
    examples = list(readme_examples())
    if not examples:
        raise SystemExit("no example was found in the README")
    for arguments, shown in examples:
        output = output_of(arguments, may_violate="verdict: refuted" in shown)
        if missing := [line for line in shown if line not in output]:
            raise SystemExit(f"{output}it did not print {missing[0]!r}")


def try_cluster() -> None:
    from distributed import LocalCluster

    sweep = "lemma1 --dist 'linear(1,2)' --dist 'absgauss(3.5,2)' --dist 'exponential(1)' --n 10 --jobs 1"
    with LocalCluster(n_workers=1, threads_per_worker=3, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        remote = result_of(f"{sweep} --scheduler {cluster.scheduler_address}", "claims")
    if remote != result_of(sweep, "claims"):
        raise SystemExit("the cluster's results differ from those of a local run")


def try_workbook() -> None:
    from openpyxl import Workbook

    book = Workbook()
    with open("examples/rewards.csv", encoding="utf-8", newline="") as table:
        header, *rows = csv.reader(table)
    book.active.append(header)
    for row in rows:
        book.active.append([float(cell) if cell else None for cell in row])
    book.save("rewards.xlsx")
    bandit = "bandit --m 1 --tau 0.5 --budget 100 --runs 100 --data"
    if result_of(f"{bandit} rewards.xlsx", "arms") != result_of(f"{bandit} examples/rewards.csv", "arms"):
        raise SystemExit("the workbook's arms differ from those of the CSV file")


def try_property_tests() -> None:
    """The profile is named because Hypothesis would drop its deadline in CI."""
    options = ["--hypothesis-profile=default", "--hypothesis-seed=0"]
    subprocess.run([sys.executable, "-m", "pytest", "-q", *options, "examples/test_my_bounds.py"], check=True)


if __name__ == "__main__":
    try_readme()
    output_of("report theorem7 --out report")
    try_cluster()
    try_workbook()
    try_property_tests()
