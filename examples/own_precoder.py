"""Compares a precoder of your own with C3PO, on the same trials and with a real receiver."""

import numpy as np

import c3po


def regularised_zf_3bit(H: np.ndarray, s: np.ndarray) -> np.ndarray:
    """H is (N, U, B) and s is (N, U). x is (N, B), with |x|^2 = B."""
    U, H_h = H.shape[1], H.conj().swapaxes(1, 2)
    linear = H_h @ np.linalg.solve(H @ H_h + 0.5 * U * np.eye(U), s[..., None])
    return np.exp(1j * np.pi / 4 * np.round(np.angle(linear[..., 0]) / (np.pi / 4)))


precoders = {"mine": regularised_zf_3bit, "reference": "c3po:fixed"}
rates = c3po.ber(64, 8, "qpsk", 10_000, precoders)
print(rates)
for curve in rates:
    print(f"{curve.precoder} reaches 1% BER at {curve.power_at_1pct_db:.1f} dB")
c3po.plot(rates, "own_precoder.png")
