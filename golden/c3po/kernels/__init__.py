"""What the Numba kernels share. Nothing else in c3po touches Numba's private parts."""
