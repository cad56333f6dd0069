"""The `distributions` command, which lists the ways to write a law and the laws that default sweeps use.

The *catalogue* has laws that meet the paper's Assumption 1 (support [0, ∞), and a hazard rate that never falls and
starts above 0), and the *controls* are laws that break it. A *sweep* checks a claim at a grid of laws and parameters. A
*class* is a kind of law that a user's claim can be made about, and is listed with the members that a sweep of it uses.
"""

import click

from verify.cli.options.shared import json_option
from verify.cli.output import print_result


@click.command("distributions")
@json_option
def distributions_command(as_json: bool) -> None:
    """List the families and the catalogues."""
    from bounds.laws import CATALOGUE, CONTROLS
    from bounds.laws.catalogue import CLASSES
    from bounds.laws.spec import summaries
    from verify.cli.views.terminal import print_table, say

    families = summaries()

    def show() -> None:
        print_table(("family", "what it is"), families.items(), prose="what it is")
        say(f"catalogue: {' '.join(CATALOGUE)}", rest="  ")
        say(f"controls: {' '.join(CONTROLS)}", rest="  ")
        for name, members in CLASSES.items():
            say(f"class {name}: {' '.join(members)}", rest="  ")

    body = {"families": families, "catalogue": CATALOGUE, "controls": CONTROLS, "classes": CLASSES}
    print_result(body, {}, as_json, show)
