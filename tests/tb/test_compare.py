import numpy as np
import pytest

from c3po_tb.compare import Mismatch, Signal

SIGNAL = Signal("x", 4, "PE {}".format, frac=2)
EXPECTED = np.array([[1, -1], [0, 2]])


def test_a_difference_names_place_part_and_both_values():
    SIGNAL.check("0010" + "0000" + "1111" + "0001", EXPECTED)
    with pytest.raises(Mismatch, match=r"PE 0, x.im: expected -1 \(-0.25\), actual -2 \(-0.5\)"):
        SIGNAL.check("0010" + "0000" + "1110" + "0001", EXPECTED)


@pytest.mark.parametrize("unknown", "XZ")
def test_an_unknown_bit_never_passes_as_zero(unknown):
    text = f"0010000{unknown}11110001"
    with pytest.raises(Mismatch, match=r"PE 1, x.re: expected 0 \(0\), actual X"):
        SIGNAL.check(text, EXPECTED)
    SIGNAL.check(text, EXPECTED, known=np.array([[True], [False]]))


def test_padding_bits_must_be_zero():
    padded = Signal("w", 4, "PE {}".format, frac=0, padding=1, swapped=True)
    padded.check("0010" + "0100", np.array([[1, 2]]))
    with pytest.raises(Mismatch, match=r"w.im: expected 2 \(2\), actual 2.5"):
        padded.check("0010" + "0101", np.array([[1, 2]]))


def test_a_word_of_the_wrong_width_fails():
    with pytest.raises(Mismatch, match="12 bits, not 16"):
        SIGNAL.check("0" * 12, EXPECTED)
