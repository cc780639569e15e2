#!/usr/bin/env bash
# Run tests under emulated ARM processors, with and without SVE. Arguments go to pytest.
# Needs Debian with qemu-user. It installs nothing: an arm64 Python is unpacked under build/.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}
work=$PWD/build/arm
root=$work/root

if ! command -v qemu-aarch64 >/dev/null; then
    echo "qemu-aarch64 is missing. Install it with: apt-get install qemu-user" >&2
    exit 1
fi

if [ ! -e "$work/unpacked" ] || [ pyproject.toml -nt "$work/unpacked" ]; then
    rm -rf "$work"
    mkdir -p "$root" "$work"/apt/{lists,archives}/partial
    touch "$work/apt/status"
    apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true
        -o Dir::State="$work/apt" -o Dir::State::status="$work/apt/status"
        -o Dir::Cache="$work/apt")
    "${apt[@]}" update
    # The download alone: these packages are for the emulator, not for this machine.
    "${apt[@]}" --download-only --no-install-recommends install python3 libstdc++6
    for package in "$work"/apt/archives/*.deb; do
        dpkg-deb --extract "$package" "$root"
    done
    [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
    version=$(readlink "$root/usr/bin/python3")
    "$python" -c 'import tomllib
print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' \
        >"$work/requirements.txt"
    "$python" -m pip install --quiet --target "$work/packages" --only-binary :all: \
        --python-version "${version#python}" \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
        --requirement "$work/requirements.txt" pytest
    touch "$work/unpacked"
fi

if [ $# -eq 0 ]; then
    set -- tests/test_lanes.py tests/test_small_counts.py
fi
# LLVM would read the features of this machine from /proc/cpuinfo, so they are named here.
emulate() {
    echo "== $2 ($3)"
    NUMBA_CPU_NAME=$2 NUMBA_CPU_FEATURES=$3 NUMBA_CACHE_DIR=$work/cache PYTHONPATH=$work/packages \
        qemu-aarch64 -L "$root" -cpu "$1" "$root/usr/bin/python3" -m pytest -q "${@:4}"
}
emulate max,sve256=on,pauth=off neoverse-v1 +neon,+sve "$@"
emulate neoverse-n1 neoverse-n1 +neon,-sve "$@"
