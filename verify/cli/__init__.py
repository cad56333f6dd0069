"""How does a person ask, from a shell? Commands import their work when they run, so that `--help` is instant."""

import errno
import os
import sys
import traceback
from collections.abc import Sequence

import click

from bounds.errors import InputError, SurroundingsError, ToolkitFault, unknown
from bounds.runtime.process import allow_forking, collect_seldom, stop_collecting
from verify._version import __version__
from verify.cli.commands import audit, claims, experiments, report, tighten, values
from verify.cli.common import with_no_cache_option
from verify.cli.progress import tell
from verify.library import claim_ids


class _Commands(click.Group):
    """Every built-in claim is a command too."""

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        if name in claim_ids():
            return with_no_cache_option(claims.command_for(name))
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
    2 bad input, 3 too little was settled, 4 a fault in this toolkit,
    5 the surroundings failed, 130 interrupted, 141 a closed pipe.
    """


for _module in (audit, claims, experiments, report, tighten, values):
    for _command in _module.COMMANDS:
        cli.add_command(with_no_cache_option(_command))


def run(args: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. Only a violation gives 1.

    Every failure is one line, but for a closed pipe, which is silent: the reader has all that it wanted.
    """
    try:
        status = _invoke(list(sys.argv[1:] if args is None else args))
        if sys.stdout:
            sys.stdout.flush()
    except (click.Abort, KeyboardInterrupt):
        tell("interrupted\n")
        return 130
    except Exception as error:
        if _is_closed_pipe(error):
            return 141
        status, message = _diagnosis(error)
        if status == 4 and os.environ.get("QUANTILE_VERIFY_TRACEBACK"):
            tell(traceback.format_exc())
        tell(f"error: {' '.join(message.split())}\n")
    return status


def _invoke(args: list[str]) -> int:
    """Click's own `main` would turn a closed pipe into status 1."""
    try:
        with cli.make_context(
            "python -m verify" if sys.argv[0].endswith("__main__.py") else "quantile-verify", args
        ) as context:
            return cli.invoke(context) or 0
    except click.exceptions.NoArgsIsHelpError as request:
        click.echo(request.format_message())
        return 0
    except click.exceptions.Exit as request:
        return request.exit_code


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a write to one as an invalid argument. An error about a file has the file's name."""
    if isinstance(error, BrokenPipeError):
        return True
    is_invalid_write = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return sys.platform == "win32" and is_invalid_write


def _diagnosis(error: Exception) -> tuple[int, str]:
    match error:
        case SurroundingsError():
            return 5, str(error)
        case OSError():
            place = error.filename or "the output"
            return 5, f"cannot use {place} ({error.strerror or error}): see to that, and run again"
        case MemoryError():
            return 5, "out of memory: run again with fewer --jobs"
        case click.ClickException():
            return 2, error.format_message()
        case InputError():
            return 2, str(error)
    cause = str(error) if isinstance(error, ToolkitFault) else f"{type(error).__name__}: {error}"
    return 4, f"a fault in this toolkit, not a verdict ({cause}): please report it"


def main() -> None:
    """The entry point."""
    # The work is spread over processes already, and its arrays are small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_seldom()
    allow_forking()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    if "_QUANTILE_VERIFY_COMPLETE" in os.environ:
        cli.main()  # shell completion
    status = run()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # or Python would try again as it exits, complain, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    stop_collecting()
    sys.exit(status)
