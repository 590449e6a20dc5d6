"""Numba code that belongs to no one design. Nothing else in c3po touches Numba's private parts."""
