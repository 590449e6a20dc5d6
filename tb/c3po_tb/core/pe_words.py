"""How the PEs' registers hold the model's values."""

from c3po.fixedpoint.formats import Formats


def _drop(f: Formats) -> int:
    return max(f.w_drop, f.z_drop, 1)


def operand_padding(f: Formats) -> dict[str, int]:
    """The zeros appended to tau x and to w, so that both products drop the same number of bits."""
    return {"tau_x": _drop(f) - f.w_drop, "w": _drop(f) - f.z_drop}


def operand_bits(f: Formats) -> int:
    return max(int(getattr(f, name).bits) + pad for name, pad in operand_padding(f).items())


def acc_bits(f: Formats, U: int) -> int:
    """With the guard bits: enough for x and U+1 terms."""
    term = max(f.h.bits + operand_bits(f) - _drop(f), f.mac_w.bits, f.mac_z.bits)
    return term + (U + 1).bit_length()
