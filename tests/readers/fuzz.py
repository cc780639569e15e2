"""Feed the readers damaged files: python tests/readers/fuzz.py [--seconds 600] [--seed 0]

Each must give edges or a DuckmbeError, soon and in little memory. A case depends on its seed
alone, so `--seed N --cases 1` repeats it.
"""

import argparse
import faulthandler
import io
import itertools
import random
import resource
import sys
import tarfile
import time
import traceback

import pytest
from reading import read_data, use_small_blocks
from sketches import Graph
from writers import LAYOUTS, saved

from duckmbe.errors import DuckmbeError

_MOST_SECONDS = 5  # of the processor, for one case
_MOST_BYTES = 1 << 30
_TOKENS = [
    *(b"\n", b"\r", b",", b";", b"\t", b" ", b"|", b"::", b'"', b"'", b'""', b"\\", b"\0", b"\x1e"),
    *(b"#", b"%", b"@", b"*", b"{", b"}", b"[", b"]", b"<", b">", b"&a;", b":", b"=", b"-1", b"0"),
    *(b"NA", b"null", b"true", b"Total", b"1e999", b"nan", b"9" * 18, b"9" * 30, b"9" * 5000),
    *(b"\xff", b"\xef\xbb\xbf", b"\xc2\xa0", "²".encode(), "٣".encode(), "İ".encode(), b"\\ud800"),
    *(b"*Matrix\n", b"*Vertices 3\n", b"*Edges\n", b"@ITEM=1=", b"@data\n", b"<!DOCTYPE a>"),
    *(b"sep=;\n", b"[]", b"{}", b'"nodes":', b'"data":', b"symmetric", b"array", b"0,1,2\n"),
]
_OPTIONS = {
    "format": ["edges", "baskets", "matrix", "attributes", "cxt", "gmt", "spmf", "json"],
    "header": [True, False],
    "row_names": [True, False],
    "totals": [True, False],
    "delimiter": [",", "tab", "space", "::", "\\", "]", "§"],
    "quote": ["", "'"],
    "comment": ["", "#", "//", "u", " ", "é"],
    "encoding": ["utf-16", "cp932", "latin-1", "utf-7"],
    "skip": [1, 3, 10**30],
    "left_col": [1, 2, 3, "user"],
    "right_col": [1, 2, 5, "item"],
    "time_col": [1, 3],
}


def damaged(rng, data):
    for _ in range(rng.choice([0, 1, 1, 2, 4, 12])):
        start = rng.randint(0, len(data) if rng.random() < 0.6 else min(len(data), 60))
        stop = start + rng.choice([0, 0, 1, 1, 3, 20, 200])
        lines = data.split(b"\n")
        data = rng.choice(
            [
                *[data[:start] + rng.choice(_TOKENS) + data[stop:]] * 4,
                data[:start] + rng.randbytes(stop - start) + data[stop:],
                data[:start] + data[stop:],
                data[:start],
                data[:start] + rng.choice([data[start:stop], *_TOKENS])[:20] * 1500 + data[start:],
                data.replace(data[start : start + 1] or b",", rng.choice(_TOKENS)[:30]),
                b"\n".join(rng.sample(lines, rng.randint(1, min(len(lines), 6)))),
            ]
        )[:200_000]
    return data


def run_case(seed):
    """Raises whatever the readers should not have."""
    rng = random.Random(seed)
    written = rng.choice(LAYOUTS)(Graph(rng))
    if isinstance(written.data, bytes) or rng.random() < 0.1:
        data = damaged(rng, _maybe_in_tar(rng, saved(rng, written)))
    elif rng.random() < 0.1:
        data = b"".join(rng.choices([*_TOKENS[:12], b"a", b"1", *_TOKENS], k=rng.randrange(30)))
    else:
        data = damaged(rng, written.data.encode())
    options = written.options if rng.random() < 0.3 else {}
    for name in rng.sample(list(_OPTIONS), rng.choice([0, 0, 0, 1, 1, 2, 3])):
        options = options | {name: rng.choice(_OPTIONS[name])}
    with pytest.MonkeyPatch.context() as monkeypatch:
        if len(data) < 5000 and rng.random() < 0.3:
            use_small_blocks(monkeypatch)
        try:
            edges, _ = read_data(data, written.name, **options)
        except DuckmbeError:
            return
    edges.left.validate(full=True)
    edges.right.validate(full=True)
    assert len(edges.left) == len(edges.right)
    assert not edges.left.null_count + edges.right.null_count


def _maybe_in_tar(rng, data):
    if rng.random() < 0.8:
        return data
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        entry = tarfile.TarInfo("graph/out.graph")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return packed.getvalue()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cases", type=int)
    options = parser.parse_args()
    deadline, faults, n_cases = time.monotonic() + options.seconds, {}, 0
    for seed in itertools.islice(itertools.count(options.seed), options.cases):
        if time.monotonic() > deadline:
            break
        faulthandler.dump_traceback_later(10 * _MOST_SECONDS, exit=True)
        began, n_cases = time.process_time(), n_cases + 1
        try:
            run_case(seed)
            assert time.process_time() - began < _MOST_SECONDS, "too slow"
        except Exception as fault:
            place = traceback.extract_tb(fault.__traceback__)[-1][:2]
            if faults.setdefault(place, seed) == seed:
                print(f"seed {seed}:", *traceback.format_exception(fault, limit=-3), flush=True)
        if (peak := _peak_bytes()) > _MOST_BYTES:
            sys.exit(f"seed {seed}: {peak >> 20} MB")
    print(f"{n_cases:,} cases, {len(faults)} faults, at most {_peak_bytes() >> 20} MB")
    sys.exit(bool(faults))


def _peak_bytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak << 10


if __name__ == "__main__":
    main()
