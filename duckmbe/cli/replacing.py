"""Write a file whole or not at all."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from duckmbe.errors import DuckmbeError


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Give a path to write to, which replaces the target only if the block succeeds."""
    target = target.resolve()
    if not target.parent.is_dir():
        raise DuckmbeError(f"there is no folder {target.parent}. Create it first.")
    if target.is_dir():
        raise DuckmbeError(f"{target} is a folder. Name a file.")
    with tempfile.TemporaryDirectory(prefix=".duckmbe-", dir=target.parent) as folder:
        draft = Path(folder, target.name)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
