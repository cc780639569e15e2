import sys

import pytest
from emulated_cupy import EmulatedCupy

from duckmbe.gpu import check, devices


@pytest.fixture
def emulate(monkeypatch):
    """Put emulated devices in cupy's place."""

    def install(warps=4, **options):
        monkeypatch.setitem(sys.modules, "cupy", EmulatedCupy(**options))
        monkeypatch.setattr(devices, "WARPS_PER_SM", warps)
        monkeypatch.setattr(check, "verdicts", {})
        return sys.modules["cupy"]

    return install


@pytest.fixture(params=["emulated", "hardware"])
def gpu(request, emulate):
    if request.param == "emulated":
        return emulate()
    try:
        return devices.find_devices()[0].cupy
    except devices.NoDevice:
        pytest.skip("there is no CUDA device")
