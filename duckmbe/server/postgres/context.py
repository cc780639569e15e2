"""What one statement is compiled against, and what compiling it finds out."""

import itertools
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from duckmbe.server.catalog import Catalog
from duckmbe.server.postgres.values import Parameter
from duckmbe.server.settings import Settings


@dataclass
class Context:
    catalog: Catalog
    settings: Settings
    process_id: int
    parameters: Mapping[int, Parameter]
    describe: Callable[[str], list[tuple[str, str]]]  # DuckDB's names and types for a query
    is_lenient: bool = False  # only parameters' types are wanted, so errors are passed over
    changes: list[tuple[str, str | None, bool]] = field(default_factory=list)  # by set_config
    _numbers: Iterator[int] = field(default_factory=lambda: itertools.count(1))

    def new_alias(self) -> str:
        return f"t_{next(self._numbers)}"

    @property
    def path(self) -> list[str]:
        return self.catalog.existing(self.settings.search_path)

    @property
    def path_text(self) -> str:
        return json.dumps(self.path)
