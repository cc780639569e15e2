"""Parse the command line, run a command, and turn failures into messages and exit codes."""

import argparse
import os
import signal
import sys
from types import FrameType

import duckdb

import duckmbe
from duckmbe.cli import demo, search, sql
from duckmbe.errors import DuckmbeError

_COMMAND_MODULES = [demo, sql, search]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="duckmbe", description=duckmbe.__doc__)
    parser.add_argument("--version", action="version", version=duckmbe.__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMAND_MODULES:
        module.add_commands(commands)
    options = parser.parse_args(arguments)

    # DuckDB reports a signal as one of several errors, so remember that one came.
    signals = []

    def stop(number: int, _frame: FrameType | None) -> None:
        signals.append(number)
        raise KeyboardInterrupt

    earlier = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except BaseException as failure:
        if signals:
            print("\nduckmbe: interrupted", file=sys.stderr)
            return 128 + signals[0]
        if not isinstance(failure, DuckmbeError | duckdb.Error | OSError):
            raise
        print(f"duckmbe: {str(failure).split('duckmbe: ', 1)[-1]}", file=sys.stderr)
        return 1
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
    return 0
