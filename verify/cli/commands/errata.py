"""The `errata` command, which confirms the paper's recorded errors afresh with `verify.errata`.

An erratum is *confirmed* if its witness (a point where the printed formula fails) and its repair both come out as
recorded. A *remark* is an entry that is not an error of the paper.
"""

import click

from verify.cli.options.shared import json_option, strict_option
from verify.cli.output import print_result


@click.command("errata")
@click.argument("ids", nargs=-1, metavar="[ERRATUM]...")
@strict_option
@json_option
def errata_command(ids: tuple[str, ...], strict: bool, as_json: bool) -> int:
    """List the paper's errors and our remarks, recomputing each witness and each repair."""
    from verify.cli.views.errata import show_errata_in_full, show_errata_list
    from verify.library.errata import errata
    from verify.results.claims.status import FAULT, PASSED, VIOLATED

    records = errata(ids)
    show = show_errata_in_full if ids else show_errata_list
    print_result({"errata": records}, {"ids": ids}, as_json, lambda: show(records))

    if not all(erratum.confirmed for erratum in records):
        return FAULT  # our record and our computation disagree, which is no verdict on the paper
    shows_an_error_of_the_paper = any(erratum.kind != "remark" for erratum in records)
    return VIOLATED if strict and shows_an_error_of_the_paper else PASSED
