"""Parse the command line, run a command, and turn failures into messages and exit codes."""

import argparse
import importlib
import os
import pkgutil
import sys

import duckdb

import duckmbe
from duckmbe.cli import commands
from duckmbe.cli.flags import in_flag_words
from duckmbe.cli.signals import stop_on_signals
from duckmbe.errors import DuckmbeError


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="duckmbe", description=duckmbe.__doc__)
    parser.add_argument("--version", action="version", version=duckmbe.__version__)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
        importlib.import_module(module.name).add_commands(subparsers)
    options = parser.parse_args(arguments)

    with stop_on_signals() as signals:
        try:
            options.run(options)
            sys.stdout.flush()
        except BrokenPipeError:  # the reader, such as `head`, has had enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except BaseException as failure:
            if signals:  # DuckDB reports a signal as one of several errors
                print("\nduckmbe: interrupted", file=sys.stderr)
                return 128 + signals[0]
            if not isinstance(failure, DuckmbeError | duckdb.Error | OSError):
                raise
            message = str(failure).split("duckmbe: ", 1)[-1]
            message = in_flag_words(message) if "file" in options else message
            print(f"duckmbe: {message}", file=sys.stderr)
            return 1
    return 0
