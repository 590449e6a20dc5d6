"""Compiling with Numba."""

from typing import Any

import numba


def cached_kernel(function: Any) -> Any:
    """Cached on disk where a folder is writable. It releases the GIL, so threads share the work."""
    try:
        return numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:
        return numba.njit(nogil=True, error_model="numpy")(function)
