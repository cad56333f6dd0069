"""The table that ends a run: a row for each statement whose tests ran.

The helpers in checks.py note what they find. The notes travel in each test's `user_properties`, so that they also
arrive from xdist's workers. tests/conftest.py prints the table, because xdist's controller loads no conftest below it.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

PROPERTY = "mathematics"
LEGEND = "ratio: the largest left side / right side met. Above 1 is a counterexample."

notes = []
"""What the running test has found so far. Each note is a dictionary of plain values, which xdist can send."""


def note_example(statement, ratio=None, point=None):
    """Examples that name the same `point` count as one."""
    notes.append({"statement": statement, "ratio": ratio, "point": point})


def note_verdict(statement, verdict):
    notes.append({"statement": statement, "verdict": verdict})


@dataclass
class Row:
    examples: int = 0
    points: set = field(default_factory=set)
    ratios: list = field(default_factory=list)
    verdicts: set = field(default_factory=set)
    failed: bool = False

    def add(self, note):
        if "verdict" in note:
            self.verdicts.add(note["verdict"])
            return
        point = note.get("point")
        if point is None or point not in self.points:
            self.examples += 1
        self.points.add(point)
        if note["ratio"] is not None:
            self.ratios.append(note["ratio"])

    @property
    def verdict(self):
        if self.failed:
            return "FAILED"
        for verdict in ("refuted", "proved"):
            if verdict in self.verdicts:
                return verdict
        if not self.examples:
            return "not checked"
        return "cited and checked" if "cited" in self.verdicts else "supported"


def rows_of(reports):
    """A failure of any test in a file, or of its import, fails every row of that file."""
    files, failed = defaultdict(lambda: defaultdict(Row)), set()
    for report in reports:
        if match := re.search(r"(?:^|/)mathematics/test_(\w+)\.py", report.nodeid):
            statement = match[1]
            rows = files[statement]
            if report.failed:
                failed.add(statement)
            if report.when == "call":
                for note in dict(report.user_properties).get(PROPERTY, []):
                    rows[note["statement"]].add(note)
    for statement, rows in files.items():
        if statement in failed or not rows:
            rows.setdefault(statement, Row())
        for row in rows.values():
            row.failed = statement in failed
    return {name: row for rows in files.values() for name, row in rows.items()}


def _place(name):
    kinds = ["lemma", "theorem", "proposition", "corollary", "constants"]
    kind = re.match("[a-z]*", name)[0]
    return (kinds.index(kind) if kind in kinds else len(kinds)), name


def _line(statement, examples, ratio, verdict):
    return f"{statement:<22}{examples:>14}{ratio:>17}   {verdict}"


def write(terminal):
    reports = [report for kind in ("passed", "failed", "error") for report in terminal.stats.get(kind, [])]
    if not (rows := rows_of(reports)):
        return
    terminal.write_sep("=", "the paper's statements")
    terminal.write_line(_line("statement", "examples tried", "tightest ratio", "verdict"), bold=True)
    for name in sorted(rows, key=_place):
        row = rows[name]
        has_ratio = row.ratios and not row.failed  # a case that fails its test leaves no note
        ratio = f"{max(row.ratios):.4g}" if has_ratio else "-"
        terminal.write_line(_line(name, f"{row.examples:,}", ratio, row.verdict), red=row.failed)
    terminal.write_line(LEGEND)
