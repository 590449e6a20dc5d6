"""Exporting the C driver, and calling it from Python."""

import ctypes

from c3po_flow.cli import main
from support import shell

STRICT_C = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-O1", "-fPIC"]
OK, WRONG_CORE, STILL_BUSY, BAD_INPUT, SMALL_INPUT = range(5)


def export_and_compile(folder, *words):
    assert main(["export", "--ordinary", "--cases=1", *words, "-o", str(folder)]) == 0
    done = shell("gcc", *STRICT_C, "-c", *folder.glob("driver/*.c"), cwd=folder / "driver")
    assert done.returncode == 0, done.stderr
    return sorted(folder.glob("driver/*.o"))


def exported_library(folder, *words):
    objects = export_and_compile(folder / "bundle", *words)
    assert shell("g++", "-shared", "-o", folder / "driver.so", *objects).returncode == 0
    return ctypes.CDLL(folder / "driver.so")


def device(words, writes):
    """Registers that hold these words, whatever is written."""
    word, bus = ctypes.c_uint32, ctypes.c_void_p
    read = ctypes.CFUNCTYPE(word, bus, word)(lambda _, at: words.get(at, 0))
    write = ctypes.CFUNCTYPE(None, bus, word, word)(lambda _, *pair: writes.append(pair))
    fields = [("read", type(read)), ("write", type(write)), ("bus", bus)]
    return ctypes.pointer(type("Device", (ctypes.Structure,), {"_fields_": fields})(read, write))
