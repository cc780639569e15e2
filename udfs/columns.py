"""Whether the columns that a call reads are the ones that its author meant."""

from dataclasses import dataclass

from duckmbe.errors import DuckmbeError

_NAME_BOTH = "Name both columns: left_col := '...', right_col := '...'."
_RESHAPE = (
    "If each row is a basket or record, as in a one-hot table, search the rows of"
    " table_edges('...', format := 'matrix')."
)


@dataclass(frozen=True)
class Columns:
    """The columns of the user's table, and which of them the call named."""

    names: list[str]
    left: str | None
    right: str | None
    time: str | None = None

    def __post_init__(self) -> None:
        if len(self.names) < 2:
            raise DuckmbeError(
                f'the edges have one column, "{self.names[0]}". Give a table with a column'
                " for each end of an edge; for a file, check its delimiter."
            )
        # Bytes, because DuckDB ignores the case of ASCII letters only.
        known = [column.encode().lower() for column in self.names]
        for name in self.left, self.right, self.time:
            if name is not None and name.encode().lower() not in known:
                raise DuckmbeError(
                    f'the edges have no column named "{name}".'
                    f" Name one of: {', '.join(self.names)}."
                )
        first, second = (name.lower() for name in self.names[:2])
        left, right = (self.left or first).lower(), (self.right or second).lower()
        if left == right and self.left and self.right:
            raise DuckmbeError(f'left_col and right_col both name "{left}". Name two columns.')
        if left == right and len(self.names) > 2:
            raise DuckmbeError(f'it is unclear which column pairs with "{left}". {_NAME_BOTH}')
        if self.time and (self.time.lower() in (left, right) or len(self.names) == 2):
            raise DuckmbeError(
                f'"{self.time}" would be both the time and a node. Give three columns. {_NAME_BOTH}'
            )

    @property
    def are_guessed(self) -> bool:
        return len(self.names) > 2 and not self.left and not self.right

    def refuse_row_ids(self) -> DuckmbeError:
        return self._refusal(
            f'the first column, "{self.names[0]}", differs in every row, so it is probably a row id'
        )

    def refuse_flags(self) -> DuckmbeError:
        first, second = self.names[:2]
        return self._refusal(f'"{first}" and "{second}" would give nodes like true, 0 and 1')

    def _refusal(self, cause: str) -> DuckmbeError:
        shown = ", ".join(self.names[:30]) + ", ..." * (len(self.names) > 30)
        return DuckmbeError(f"{cause}. {_NAME_BOTH} The columns are: {shown}. {_RESHAPE}")
