"""The options of the commands that check claims.

A *case* is one inequality of a claim, at one law and one value of each parameter.

A *sweep* checks a grid of cases, and an option is repeated to give that grid several values. Each option that chooses
cases has the name of its keyword in `verify.check`, except for --lambda, which is `lam` there, and --set, which becomes
`free`.
"""

import click

from verify.api.options import parameter_descriptions
from verify.cli.options.shared import (
    assume_L_option,
    digits_option,
    json_option,
    seed_and_runner_options,
    strict_option,
    together,
)

_parameter_options = [
    click.option(f"--{name}", name, multiple=True, metavar="X", help=description)
    for name, description in parameter_descriptions().items()
]

case_options = together(
    click.option("--dist", multiple=True, metavar="LAW", help="A law, such as 'absgauss(3.5,2)'."),
    click.option("--arms", multiple=True, metavar="LAW", help="Arms of a bandit, such as '15*absgauss(0,2)'."),
    click.option("--space", multiple=True, metavar="NUMBER", help="A generated finite space, for Theorems 5 and 7."),
    *_parameter_options,
    click.option("--set", "values", multiple=True, metavar="NAME=X", help="A value of any parameter, even your own."),
    click.option("--part", multiple=True, metavar="NAME", help="Check only this part, such as tail or left."),
    click.option("--sampler", metavar="NAME", help="auto, beta (no importance sampling) or sort."),
    assume_L_option,
)
"""Which cases to check, and how to sample them."""

sweep_options = together(
    click.option("--trials", "--runs", metavar="T", help="Simulations a case (default 10000, or 1000 runs; 0: none)."),
    seed_and_runner_options,
    strict_option,
    json_option,
)
"""What every sweep takes, even one whose cases cannot be chosen."""

check_options = together(
    case_options,
    digits_option,
    click.option("--plot", metavar="FILE", help="Draw theory against experiment, into a .svg, .pdf or .png file."),
    sweep_options,
)
"""All that the command of a built-in claim takes."""
