#!/usr/bin/env bash
# Install from a wheel and from a git URL, each into a new environment, and run the demo there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git clone --quiet "$checkout" "$work/source"
"${PYTHON:-python3}" -m venv "$work/from-wheel"
"${PYTHON:-python3}" -m venv "$work/from-git"
cd "$work"
from-wheel/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
from-wheel/bin/pip install --quiet wheels/duckmbe-*-py3-none-any.whl
from-git/bin/pip install --quiet "git+file://$checkout"

# Every source file is in the wheel, and the wheel has one top-level name.
from-wheel/bin/python -m zipfile --extract wheels/*.whl unpacked
test "$(ls unpacked | grep -v dist-info)" = duckmbe
diff -r --exclude=udfs --exclude=sql source/duckmbe unpacked/duckmbe
diff -r source/udfs unpacked/duckmbe/udfs
diff -r source/sql unpacked/duckmbe/sql

# Files in the place of the cache folders make the package unwritable, even for root.
find from-wheel/lib/*/site-packages/duckmbe -name __pycache__ -prune \
    -exec rm -r {} \; -exec touch {} \;
export XDG_CACHE_HOME=$work/cache
for environment in from-wheel from-git; do
    "$environment/bin/duckmbe" demo >first.out 2>first.err
    "$environment/bin/duckmbe" demo >second.out 2>second.err
    grep -q "compiling" first.err
    test ! -s second.err
    grep -q "planted" first.out
    cmp first.out second.out
    echo "$environment: the demo ran, and compiled only the first time"
done
