"""The CUDA kernel, driven by the real host code."""

import ctypes
import os
import random
import subprocess
import sys
from importlib.metadata import files

import oracle
import pytest
from graphs import (
    SHARED_DATA,
    bicliques,
    call,
    crown,
    load,
    needs_shared_data,
    one,
    transposed,
    uniform,
    varied,
)

from duckmbe.gpu import devices, searcher

PRESSURES = {
    "none": {},
    "tiny output": {(devices, "MOST_RESULTS"): 20, (devices, "MOST_MEMBERS"): 1},
    "forced splitting": {(searcher, "BOUND_HEIGHT"): 5, (searcher, "BOUND_SIZE"): 0},
    "tiny queue": {
        (searcher, "BOUND_HEIGHT"): 1,
        (searcher, "BOUND_SIZE"): 0,
        (devices, "MOST_QUEUED"): 2,
    },
    "short launches": {(searcher, "FIRST_FUEL"): 1, (searcher, "LAUNCH_SECONDS"): 0},
}


def press(monkeypatch, name):
    for (module, setting), value in PRESSURES[name].items():
        monkeypatch.setattr(module, setting, value)


@pytest.mark.parametrize("architecture", ["sm_75", "sm_80", "sm_90"])
def test_nvrtc_compiles_it(architecture):
    [library] = [file for file in files("nvidia-cuda-nvrtc-cu12") if file.name == "libnvrtc.so.12"]
    nvrtc, program, size = ctypes.CDLL(str(library.locate())), ctypes.c_void_p(), ctypes.c_size_t()
    source = devices.kernel_source().encode()
    assert nvrtc.nvrtcCreateProgram(ctypes.byref(program), source, b"gmbe.cu", 0, None, None) == 0
    options = (ctypes.c_char_p * 1)(f"--gpu-architecture={architecture}".encode())
    status = nvrtc.nvrtcCompileProgram(program, 1, options)
    nvrtc.nvrtcGetProgramLogSize(program, ctypes.byref(size))
    nvrtc.nvrtcGetProgramLog(program, log := ctypes.create_string_buffer(size.value))
    assert (status, log.value) == (0, b"")
    nvrtc.nvrtcGetCUBINSize(program, ctypes.byref(size))
    assert size.value > 1000


@pytest.mark.parametrize("seed", range(25))
def test_random_graphs(con, gpu, monkeypatch, seed):
    press(monkeypatch, list(PRESSURES)[seed // 5])
    edges, draw = varied(seed), random.Random(seed)
    load(con, edges)
    expected = oracle.maximal_bicliques(edges)
    assert bicliques(con, device="gpu") == expected
    sizes = {"min_left": draw.choice([1, 2, 3, 30]), "min_right": draw.choice([1, 2, 4])}
    assert bicliques(con, algorithm="gmbe", **sizes) == oracle.at_least(expected, **sizes)


@pytest.mark.parametrize("size", [31, 32, 33, 63, 64, 65, 129])
def test_sides_at_word_boundaries(con, emulate, size):
    emulate(warps=1)  # its buffers then end where their allocations do
    edges = uniform(size, size, 7, 0.8) + [(left, 8) for left in range(size)]
    for turn in list, transposed:
        load(con, turn(edges))
        assert bicliques(con, device="gpu") == oracle.maximal_bicliques(turn(edges))


def test_a_path_deeper_than_the_marks_of_covered_rows(con, gpu):
    load(con, crown(80))
    found = con.execute(
        f"SELECT left_size + right_size FROM {call('maximal_bicliques', device='gpu')} LIMIT 3000"
    )
    assert found.fetchall() == [(80,)] * 3000


def test_ids_nodes_and_shares(con, gpu):
    load(con, varied(4))
    for parameters in {}, {"with_left": [0]}, {"with_left": [-1]}:
        on_cpu = con.execute(
            f"FROM {call('maximal_bicliques', device='cpu', **parameters)}"
        ).fetchall()
        shares = [
            call("maximal_bicliques", device="gpu", part=part, parts=3, **parameters)
            for part in range(3)
        ]
        assert sorted(
            row for share in shares for row in con.execute(f"FROM {share}").fetchall()
        ) == sorted(on_cpu)


@needs_shared_data
@pytest.mark.parametrize("pressure", ["tiny output", "forced splitting", "tiny queue"])
@pytest.mark.slow
def test_ucforum(con, gpu, monkeypatch, pressure):
    press(monkeypatch, pressure)
    source = call("maximal_bicliques", SHARED_DATA / "ucforum.parquet", device="gpu")
    totals = "count(*), count(DISTINCT biclique_id), sum(left_size), sum(right_size)"
    found = con.execute(f"SELECT {totals} FROM {source}").fetchone()
    assert found == (16_261, 16_261, 61_161, 58_952)


@needs_shared_data
def test_two_devices_share_the_roots(con, emulate):
    cupy = emulate(n_devices=2)
    source = call("biclique_counts", SHARED_DATA / "ucforum.parquet", device="gpu")
    assert one(con, f"SELECT sum(bicliques) FROM {source}") == 16_261
    assert all(cupy.launches)


@pytest.mark.slow
def test_the_address_sanitizer_finds_nothing():
    libraries = [
        subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    ]
    sanitized = os.environ | {
        "LD_PRELOAD": " ".join(libraries),
        "ASAN_OPTIONS": "detect_leaks=0",
        "EMULATOR_FLAGS": "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all",
    }
    chosen = [f"random_graphs[emulated-{seed}]" for seed in (2, 5, 7, 12, 17, 22)]
    chosen += [f"sides_at_word_boundaries[{size}]" for size in (32, 64, 65)]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        *(f"{__file__}::test_{name}" for name in chosen),
    ]
    ran = subprocess.run(command, env=sanitized, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr
