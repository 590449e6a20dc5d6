"""How the PEs' registers hold the model's values."""

from c3po.formats import Formats


def operand_padding(f: Formats) -> dict[str, int]:
    """The zeros appended to tau x and to w, so that both products drop the same number of bits."""
    drops = {
        "tau_x": f.h.frac + f.tau_x.frac - f.mac_w.frac,
        "w": f.h.frac + f.w.frac - f.mac_z.frac,
    }
    return {name: max(1, *drops.values()) - drop for name, drop in drops.items()}


def operand_bits(f: Formats) -> int:
    return max(int(getattr(f, name).bits) + pad for name, pad in operand_padding(f).items())


def acc_bits(f: Formats) -> int:
    return max(f.mac_w.bits, f.mac_z.bits)
