"""The grammar of the statements that are not queries."""

import re

from duckmbe.server.postgres.constants import normal_text
from duckmbe.server.types import INTERVAL

_NAME = r'("(?:[^"]|"")+"|[\w.$]+)'
_SETTING = r'(transaction isolation level|time zone|session authorization|"?[\w.]+"?)'
# A space stands for any white space. Each command has the Runner's method of its name.
_GRAMMAR = {
    "begin": "(?:begin|start transaction)(?: .*)?",
    "savepoint": f"(savepoint|release|rollback(?: work| transaction)? to) (?:savepoint )?{_NAME}",
    "end": "(commit|end|rollback|abort)(?: work| transaction)?",
    "ignore": "(set(?= (?:session characteristics as |local )?transaction )|unlisten) .*",
    "set": rf"set (?:(local) |session (?!authorization))?{_SETTING}\s*(?:=|to\b)?\s*(.+)",
    "reset": f"reset {_SETTING}",
    "show": f"show (?!(?:tables|databases|schemas)$){_SETTING}",
    "discard": "discard all",
    "deallocate": f"deallocate (?:prepare )?{_NAME}",
    "declare": rf"declare {_NAME} ((?:\w+ ){{0,4}})cursor (with hold )?(?:without hold )?for (.*)",
    "fetch": rf"fetch (?:forward |next )?(?:(all|\d{{1,18}}) )?(?:from |in )?{_NAME}",
    "close": f"close {_NAME}",
    "copy": r"(copy\b.*)",
    "explain": "explain (?!analy[sz]e)(.*)",
}
COMMANDS = {
    name: re.compile(rule.replace(" ", r"\s++"), re.IGNORECASE | re.DOTALL)
    for name, rule in _GRAMMAR.items()
}


def setting_name(text: str) -> str:
    return " ".join(text.strip('"').split())


def hours_in(interval: str) -> float:
    return int(normal_text(INTERVAL, interval).split()[-2]) / 3.6e9


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.lower()
