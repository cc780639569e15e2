import sys

import pytest
from emulated_cupy import EmulatedCupy

from duckmbe.gpu import devices, offload


@pytest.fixture
def emulate(monkeypatch):
    """Put emulated devices in cupy's place."""

    def install(warps=4, **options):
        monkeypatch.setitem(sys.modules, "cupy", EmulatedCupy(**options))
        monkeypatch.setattr(devices, "WARPS_PER_SM", warps)
        offload._fault_in_this_process.cache_clear()
        return sys.modules["cupy"]

    yield install
    offload._fault_in_this_process.cache_clear()


@pytest.fixture(params=["emulated", "hardware"])
def gpu(request, emulate):
    if request.param == "emulated":
        return emulate()
    try:
        return devices.find_devices()[0].cupy
    except devices.NoDevice:
        pytest.skip("there is no CUDA device")
