"""The part of cupy that duckmbe calls, on emulated devices. It is strict where cupy would fail."""

import contextlib
import ctypes
import functools
import itertools
import os
import subprocess
import tempfile
import threading
import weakref
from pathlib import Path
from types import SimpleNamespace

import numpy as np

_ENTRY = """
extern "C" int launch(unsigned blocks, unsigned threads, void** given, size_t n, unsigned seed) {
  return emulator::launch<%s>(blocks, threads, given, n, seed);
}
"""
_selected = threading.local()


def _current():
    return getattr(_selected, "number", 0)


@contextlib.contextmanager
def _using(allocator):
    assert allocator is None
    _selected.is_pooled = False
    try:
        yield
    finally:
        _selected.is_pooled = True


@functools.cache
def _build(code, name):
    flags = os.environ.get("EMULATOR_FLAGS", "-O2 -ftls-model=initial-exec").split()
    header = Path(__file__).with_name("emulator.h")
    with tempfile.TemporaryDirectory() as folder:
        command = ["g++", "-std=c++17", "-shared", "-fPIC", "-Wall", "-Werror", *flags]
        command += ["-include", header, "-x", "c++", "-", "-o", f"{folder}/kernel.so"]
        subprocess.run(command, input=code + _ENTRY % name, text=True, check=True)
        return ctypes.CDLL(f"{folder}/kernel.so").launch


class DeviceArray:
    def __init__(self, values, device):
        self.values, self.device = values, device

    def __getitem__(self, part):
        assert isinstance(part, slice)
        return DeviceArray(self.values[part], self.device)

    def get(self):
        assert self.device == _current()
        return self.values.copy()

    def set(self, values):
        assert (values.dtype, values.shape) == (self.values.dtype, self.values.shape)
        assert self.device == _current()
        self.values[...] = values


class EmulatedCupy:
    def __init__(self, n_devices=1, free_bytes=1 << 24, after_launch=None):
        self.launches, self.allocated = [0] * n_devices, [0] * n_devices
        self.held = [0] * n_devices  # by arrays or by the pool
        self._after_launch, self._seeds = after_launch, itertools.count()
        self.free_bytes = np.broadcast_to(free_bytes, n_devices).tolist()
        cupy = self

        class Device:
            @property
            def mem_info(self):
                if not (free := cupy.free_bytes[self.number]):
                    raise RuntimeError("cudaErrorMemoryAllocation")
                return free - cupy.held[self.number], 2 * free

            def __init__(self, number):
                assert 0 <= number < n_devices
                self.number, self.attributes = number, {"MultiProcessorCount": 1}

            def __enter__(self):
                self.earlier, _selected.number = _current(), self.number

            def __exit__(self, *_failure):
                _selected.number = self.earlier

        runtime = SimpleNamespace(getDeviceCount=lambda: n_devices)
        self.cuda = SimpleNamespace(Device=Device, runtime=runtime, using_allocator=_using)

    def asarray(self, values):
        self.allocated[_current()] += values.nbytes
        self._hold(_current(), values.nbytes)
        array = DeviceArray(np.array(values), _current())
        if not getattr(_selected, "is_pooled", True):
            weakref.finalize(array.values, self._hold, _current(), -values.nbytes)
        return array

    def _hold(self, device, n_bytes):
        self.held[device] += n_bytes

    def zeros(self, length, dtype):
        return self.asarray(np.zeros(length, dtype))

    def RawModule(self, *, code):
        return SimpleNamespace(
            get_function=lambda name: self._kernel(_build(code, name), _current())
        )

    def _kernel(self, entry, device):
        def launch(grid, block, arguments):
            assert {device, _current(), *(array.device for array in arguments)} == {device}
            assert isinstance(arguments, tuple)
            pointers = (ctypes.c_void_p * len(arguments))(
                *(a.values.ctypes.data for a in arguments)
            )
            count = ctypes.c_size_t(len(arguments))
            if line := entry(*grid, *block, pointers, count, next(self._seeds)):
                raise RuntimeError(f"the lanes fell out of step at line {line}")
            self.launches[device] += 1
            if self._after_launch:
                self._after_launch(self, arguments)

        return launch
