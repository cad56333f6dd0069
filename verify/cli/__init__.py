"""The command line. Commands import their work when they run, so that `--help` is instant."""

import os
import sys
from collections.abc import Sequence

import click

from bounds.errors import InputError, unknown
from verify import __version__
from verify.cli import audit, claims, experiments, report, values
from verify.registry import claim_ids


class _Commands(click.Group):
    """Every built-in claim is a command too."""

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name in claim_ids():
            return claims.command_for(name)
        if name not in self.commands and not name.startswith("-") and not ctx.resilient_parsing:
            raise unknown("claim or command", name, [*claim_ids(), *self.commands])
        return self.commands.get(name)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Claims (each is a command)"):
            formatter.write_text(", ".join(claim_ids()))


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="quantile-verify")
def cli() -> None:
    """Machine-check Zhang and Ong, Quantile Bandits for Best Arms Identification (ICML 2021).

    Start with `python -m verify lemma1`. Exit status: 0 no unexpected violation, 1 a violation,
    2 bad input, 3 nothing could be checked, 4 simulation contradicts an exact value.
    """


for _module in (audit, claims, experiments, report, values):
    for _command in _module.COMMANDS:
        cli.add_command(_command)


def run(args: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        return cli.main(args, standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as request:
        click.echo(request.format_message())
        return 0
    except (InputError, click.ClickException) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        click.echo(f"error: {' '.join(message.split())}", err=True)
        return 2
    except (click.Abort, KeyboardInterrupt):
        click.echo("interrupted", err=True)
        return 130


def main() -> None:
    """The entry point."""
    # The work is spread over processes already, and its arrays are small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    sys.exit(run())
