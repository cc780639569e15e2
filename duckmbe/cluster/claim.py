"""Give a folder to one running export at a time.

A claim is an empty file, named by its export and its run. A client writes its own and then looks
for others, so of two that start together at least one sees the other. That needs no lock, which
few stores have. A killed client leaves its claim behind, so the same export may take one over.
"""

import contextlib
import hashlib
import json
import random
import time
import uuid
from collections.abc import Iterator
from typing import NamedTuple

from duckmbe.cluster.folder import Folder
from duckmbe.cluster.manifest import CLAIM, MANIFEST, Manifest
from duckmbe.errors import DuckmbeError

_TRIES = 6
_LONGEST_PAUSE = 0.3


class Claim(NamedTuple):
    folder: Folder
    name: str
    earlier: frozenset[str]

    def take_over(self) -> None:
        """Earlier runs and their workers stop when they next look."""
        self.folder.remove(self.earlier)
        self.check()

    def check(self) -> None:
        if not self.folder.has(self.name):
            raise DuckmbeError(
                f"another export took over {self.folder.url}, or the folder was removed."
                " Run one export at a time in a folder."
            )


@contextlib.contextmanager
def claimed(folder: Folder, identity: Manifest) -> Iterator[Claim]:
    """The caller must read the manifest afresh: another export may have come first."""
    export = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]
    names = [f"_{export}-{uuid.uuid4().hex}{CLAIM}" for _ in range(_TRIES)]
    folder.create()
    try:
        for own in names:  # a rival that saw one try must not take over the next
            before = folder.sizes()
            folder.touch(own)
            after = folder.sizes()
            others = frozenset(name for name in after if name.endswith(CLAIM) and name != own)
            # Once there is a manifest, it tells which export the folder belongs to.
            rivals = [
                name
                for name in others
                if name not in before or not (MANIFEST in after or name.startswith(f"_{export}"))
            ]
            if not rivals:
                yield Claim(folder, own, others)
                return
            folder.remove([own])
            time.sleep(random.SystemRandom().uniform(0, _LONGEST_PAUSE))
        raise DuckmbeError(
            f"another export is starting in {folder.url}. Name a new folder, or if none is running"
            f" any more, remove {min(rivals)} there."
        )
    finally:
        with contextlib.suppress(DuckmbeError):
            folder.remove([own])
