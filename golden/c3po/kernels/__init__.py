"""Numba code that belongs to no one design. Nothing else in c3po touches Numba's private parts."""


def are_compiled() -> bool:
    """Not so under NUMBA_DISABLE_JIT, where kernels with vector code of their own cannot run."""
    from numba import config

    return not config.DISABLE_JIT
