"""A bundle's C driver, from Python 3.10 or later. It needs only numpy.

Copy this folder to the board, and build the library there:

    cc -O2 -shared -fPIC *.c -lm -o libc3po.so

`Driver` has the methods of `c3po.Driver`. For the OFDM core, read "OFDM symbol" for "vector".
"""

import json
from collections.abc import Callable
from ctypes import (
    CDLL,
    CFUNCTYPE,
    Structure,
    byref,
    c_double,
    c_size_t,
    c_uint32,
    c_uint64,
    c_ulong,
    c_void_p,
)
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Buffer = NDArray[Any]
BUILD = "cc -O2 -shared -fPIC *.c -lm -o libc3po.so"
POLLS = 1000  # reads of STATUS, while the vectors of an earlier run leave
_STILL_BUSY = 2
_READ, _WRITE = CFUNCTYPE(c_uint32, c_void_p, c_uint32), CFUNCTYPE(None, c_void_p, *[c_uint32] * 2)


class _Device(Structure):
    _fields_ = (("read", _READ), ("write", _WRITE), ("bus", c_void_p))


class Driver:
    """For the core of this bundle. Bad input raises ValueError, and leaves `out` as it was."""

    def __init__(
        self, mod: str, energy: float | None = None, folder: str | Path = Path(__file__).parent
    ) -> None:
        """`energy` is the mean of |s|^2, if s is scaled. `folder` holds the built library."""
        self._config = config = json.loads(Path(folder, "c3po_config.json").read_bytes())
        library = Path(folder, "libc3po.so").resolve()
        self._library = CDLL(str(library)) if library.exists() else None
        if not self._library or self._c("export_id", c_uint32)() != config["export_id"]:
            raise RuntimeError(f"{library} is missing or stale; in its folder, run: {BUILD}")
        if mod not in config["modulations"]:
            raise ValueError(f"this export is for {', '.join(config['modulations'])}, not {mod!r}")
        self._mod, self._unscaled_energy = config["modulations"][mod]
        self._energy = c_double(self._unscaled_energy if energy is None else energy)
        self.channel_bytes: int = config["channel_bytes"]
        self.symbol_bytes: int = config["symbol_bytes"]
        self.phase_bytes: int = config["phase_bytes"]

    def start(self, registers: Any) -> None:
        """After each reset. `registers` has read(offset) and write(offset, value), like MMIO."""
        error = self._on_the_bus(registers, "identify")
        error = error or self._on_the_bus(registers, "start_ordered", c_ulong(POLLS))
        if error == _STILL_BUSY:
            raise RuntimeError("the core still holds vectors; receive their phases, or reset it")
        if error:
            raise RuntimeError("the core is not this bundle's; check the bitstream and the address")

    def take_flags(self, registers: Any) -> list[str]:
        """The names of those that are set in STATUS. It clears just these."""
        word = self._on_the_bus(registers, "take_flags")
        return [name for name, mask in self._config["flags"].items() if word & mask]

    def pack_channel(
        self, H: ArrayLike, number: int, frames: int = 1, out: Buffer | None = None
    ) -> Buffer:
        """Channel `number`, from 0, serves so many frames of s. H is (U, B) or (K, U, B)."""
        H, shape = np.ascontiguousarray(H, np.complex128), tuple(self._config["h_shape"])
        if H.shape != shape:
            raise ValueError(f"H has shape {H.shape}; give {shape}")
        if number < 0 or not 0 <= frames <= 0xFFFF:
            raise ValueError("give a number from 0, and from 0 to 65,535 frames")
        frame = _frame(self.channel_bytes, out)
        room = np.empty(self._c("channel_size", c_size_t)() // 8 + 1)
        given = H.ctypes, self._mod, self._energy, c_ulong(number & 0xFFFF), c_ulong(frames)
        if self._c("prepare_ordered")(*given, room.ctypes, frame.ctypes):
            raise ValueError(
                "the core cannot take this H: it is not finite, has a row of zeros,"
                " or needs a gain beyond the core's; check H and energy"
            )
        return frame

    def pack_symbols(self, s: ArrayLike, out: Buffer | None = None) -> Buffer:
        """s is (vectors, U) or (OFDM symbols, K, U). One of them needs no first axis."""
        s = np.ascontiguousarray(s, np.complex128)
        count = self._count("s", s)
        frame = _frame(count.value * self.symbol_bytes, out)
        if self._c("check_symbols")(s.ctypes, count, self._mod, self._energy):
            raise ValueError(f"s cannot have the energy {self._energy.value:g}; give its own")
        if self._c("pack_symbols")(s.ctypes, count, frame.ctypes):
            raise ValueError("a part of s is not finite, or is 8 or more in magnitude; scale s")
        return frame

    def pack_indices(self, indices: ArrayLike, out: Buffer | None = None) -> Buffer:
        """The same from each symbol's index in the Gray mapping, for the unscaled constellation."""
        if self._energy.value != self._unscaled_energy:
            raise ValueError("indices stand for unscaled symbols; give Driver no energy")
        small = np.ascontiguousarray(indices).astype(np.uint8)
        count, are_bytes = self._count("indices", small), np.array_equal(small, indices)
        frame = _frame(count.value * self.symbol_bytes, out)
        if not are_bytes or self._c("pack_indices")(small.ctypes, self._mod, count, frame.ctypes):
            raise ValueError("an index is no whole number that the constellation has; check mod")
        return frame

    def phase_frame_bytes(self, count: int, first: int = 0) -> int:
        """The size of the answer to `count` vectors, after `first` others since `start`."""
        if count < 0 or first < 0:
            raise ValueError("count and first cannot be negative")
        return int(self._c("phase_frame_bytes", c_size_t)(c_uint64(first), c_size_t(count)))

    def unpack_phases(self, frame: Buffer, first: int = 0) -> NDArray[np.uint8]:
        """From just the bytes that the DMA reports to (vectors, B) or (OFDM symbols, fft, B)."""
        frame = np.ascontiguousarray(frame)
        count = frame.nbytes // self.phase_bytes
        while self.phase_frame_bytes(count, first) > frame.nbytes:  # by the prefixes
            count -= 1
        phases = np.empty((count, *self._config["phases_shape"]), np.uint8)
        given = frame.ctypes, c_size_t(frame.nbytes), c_uint64(first), c_size_t(count)
        if not count or self._c("unpack_samples")(*given, phases.ctypes):
            raise ValueError("the frame is not whole phases; check its size, and `first`")
        return phases

    def _count(self, name: str, values: Buffer) -> c_size_t:
        shape = tuple(self._config["h_shape"][:-1])
        if shape not in (values.shape, values.shape[1:]) or not values.size:
            raise ValueError(f"{name} has shape {values.shape}; give one or more of {shape}")
        return c_size_t(values.size // int(np.prod(shape)))

    def _c(self, name: str, result: type | None = None) -> Callable[..., int]:
        function = getattr(self._library, self._config["prefix"] + name)
        function.restype = result or function.restype
        return function

    def _on_the_bus(self, registers: Any, name: str, *more: object) -> int:
        errors: list[BaseException] = []

        def guarded(access: Callable[..., Any]) -> Callable[..., int]:
            """ctypes would print an exception and go on, so it is kept for later."""

            def call(_: object, *words: int) -> int:
                try:
                    return 0 if errors else int(access(*words) or 0)
                except BaseException as error:
                    errors.append(error)
                    return 0

            return call

        device = _Device(_READ(guarded(registers.read)), _WRITE(guarded(registers.write)))
        result = self._c(name)(byref(device), *more)
        if errors:
            raise errors[0]
        return result


def _frame(size: int, out: Buffer | None) -> Buffer:
    if out is None:
        return np.empty(size, np.uint8)
    is_plain = isinstance(out, np.ndarray) and not out.dtype.hasobject
    if not (is_plain and out.flags.c_contiguous and out.flags.writeable and out.nbytes == size):
        raise ValueError(f"out must be a writable, contiguous array of just {size} bytes")
    return out
