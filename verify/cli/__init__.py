"""The command line, which is `python -m verify` or `quantile-verify`. docs/commands.md is its manual.

    group      the table of commands
    commands/  each reads its options, calls the Python API, and prints the result
    options/   the options that several commands share
    workers    the `Runner` that those options ask for, with `progress` on standard error
    output     a result as JSON, or through one of the `views/` as text
    errors     the message and the exit status for each kind of failure

This file runs one command and returns its exit status. `run` gives the status 1 only for a violated claim, or for an
erratum under --strict, and never for an exception. So a script can rely on it once this package has been imported.
Nothing that is imported at start-up loads SymPy or NumPy. Commands import their work when they run, so `--help` is
quick.
"""

import os
import sys
import traceback
from collections.abc import Sequence

import click

from bounds.runtime.process import allow_forking, collect_seldom, stop_collecting
from verify.cli.errors import CLOSED_PIPE, INTERRUPTED, TOOLKIT_FAULT, diagnose, is_closed_pipe
from verify.cli.group import cli
from verify.cli.progress import write_to_stderr

__all__ = ["cli", "main", "run"]


def main() -> None:
    """Set this process up for a command, run the one in `sys.argv`, and exit with its status."""
    # Threads in BLAS would not help: the work is spread over processes already, and its arrays are small.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_seldom()  # tunes the garbage collector for speed
    allow_forking()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a character that it cannot encode must not end the run
    if "_QUANTILE_VERIFY_COMPLETE" in os.environ:
        cli.main()  # a shell is asking for completions, which Click prints before it exits
    status = run()
    _flush_or_discard_output()
    stop_collecting()  # so that Python exits sooner
    sys.exit(status)


def run(args: Sequence[str] | None = None) -> int:
    """Run one command, by default that of `sys.argv`, and return its exit status.

    A failure prints one line. A closed pipe prints nothing, because the reader has all that it wanted.
    """
    try:
        status = _invoke(list(sys.argv[1:] if args is None else args))
        if sys.stdout:
            sys.stdout.flush()  # so that a failure to write is caught here
    except (click.Abort, KeyboardInterrupt):
        write_to_stderr("interrupted\n")
        return INTERRUPTED
    except Exception as error:
        if is_closed_pipe(error):
            return CLOSED_PIPE
        status, message = diagnose(error)
        if status == TOOLKIT_FAULT and os.environ.get("QUANTILE_VERIFY_TRACEBACK"):
            write_to_stderr(traceback.format_exc())
        one_line = " ".join(message.split())
        write_to_stderr(f"error: {one_line}\n")
    return status


def _invoke(args: list[str]) -> int:
    """Parse the arguments and run their command. Click's own `main` is not used, as it gives 1 for a closed pipe."""
    program = "python -m verify" if sys.argv[0].endswith("__main__.py") else "quantile-verify"
    try:
        with cli.make_context(program, args) as context:
            return cli.invoke(context) or 0  # a command that gives no verdict returns None
    except click.exceptions.NoArgsIsHelpError as request:
        click.echo(request.format_message())
        return 0
    except click.exceptions.Exit as request:  # after --help or --version
        return request.exit_code


def _flush_or_discard_output() -> None:
    """Flush both streams, and point one that fails at the null device.

    Otherwise Python would try to flush it again as it exits, and would then complain and change the exit status.
    """
    for stream in (sys.stdout, sys.stderr):
        if not stream:
            continue
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
