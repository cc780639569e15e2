"""The flags of a search, derived from its functions' parameters."""

import argparse
import re
from collections.abc import Collection

from duckmbe.errors import DuckmbeError
from duckmbe.interface.functions import FUNCTIONS
from duckmbe.interface.quoting import literal


def add_search_flags(
    parser: argparse.ArgumentParser, *functions: str, without: Collection[str] = ()
) -> None:
    """One flag for each parameter that any of the functions takes."""
    parameters = {p.name: p for name in functions for p in FUNCTIONS[name].parameters}
    names = [name for name in parameters if name not in without]
    group = parser.add_argument_group("search")
    for name in names:
        spellings = [f"-{name}"] * (len(name) == 1) + [_flag(name)]
        if (parameter := parameters[name]).is_nodes:
            group.add_argument(
                *spellings, action="append", help=f"{parameter.help}; may be repeated"
            )
        else:
            group.add_argument(*spellings, help=parameter.help)
    parser.set_defaults(search_flags=names)


def search_parameters(options: argparse.Namespace) -> dict[str, str | list[str]]:
    given = {name: getattr(options, name) for name in options.search_flags}
    return {name: value for name, value in given.items() if value is not None}


def search_arguments(options: argparse.Namespace, **settled: str) -> str:
    """For a call on the table that `load_edges` makes."""
    parameters = search_parameters(options) | settled
    named = [f"{name} := {_in_sql(value)}" for name, value in parameters.items()]
    return ", ".join(["'edges'", *named])


def check_flags(options: argparse.Namespace, function: str, mode: str) -> None:
    """A command's flags serve several functions, and `mode` says how this one was chosen."""
    for name in search_parameters(options):
        if not FUNCTIONS[function].takes(name):
            raise DuckmbeError(f"{_flag(name)} does not apply {mode}. Leave it out.")


def in_flag_words(message: str) -> str:
    """Errors name parameters as SQL writes them."""

    def flag(found: re.Match[str]) -> str:
        return "--input-format " if found[1] == "format" else f"{_flag(found[1])} "

    return re.sub(r"\b([a-z_]+) := ", flag, message)


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _in_sql(value: str | list[str]) -> str:
    return literal(value) if isinstance(value, str) else f"[{', '.join(map(literal, value))}]"
