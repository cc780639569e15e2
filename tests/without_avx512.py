"""Run a command with kernels compiled as for a processor that lacks AVX-512.

python tests/without_avx512.py COMMAND...
"""

import os
import sys
from pathlib import Path

from llvmlite import binding

_CACHE = Path(__file__).parents[1] / "build" / "numba-without-avx512"


def environment():
    features = binding.get_host_cpu_features()
    if not features.get("avx512f"):
        return {}
    for name in features:
        features[name] &= not name.startswith(("avx512", "avx10", "amx", "evex512"))
    is_amd = binding.get_host_cpu_name().startswith("znver")
    return {
        "NUMBA_CPU_NAME": "znver3" if is_amd else "alderlake",
        "NUMBA_CPU_FEATURES": features.flatten(),
        "NUMBA_CACHE_DIR": str(_CACHE),
    }


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    os.execvpe(sys.argv[1], sys.argv[1:], os.environ | environment())
