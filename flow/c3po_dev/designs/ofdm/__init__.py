import re
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any

from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.fixedpoint.formats import Formats
from c3po.registry import settings_for
from c3po.waveform import Carrier
from c3po_tb.ofdm.bins import bins_for
from c3po_tb.ofdm.values import bound_bins

from ...checks import Checks, Proof, leading, sizes_by_cost
from ..streaming import HANDSHAKES

CONTROL = ["ofdm", "ofdm_symbols", "ofdm_channels", "ofdm_samples", "ring", "prefix", "band"]
CONTROL += ["ring_time", "occupancy", "queue", "pointer"]
# Each value has as few bits as it can, so that it fills them. D is longer than its source.
SHORT = Formats.parse("hr=6/4,hz=5/3,r=8/4,f=5/4,ifft=6/4,fft=7/4,d=9/3,twiddle=6/5")
# The terms are longer than a step of the gain, and f is finer than R.
LONG = Formats.parse("hr=12/6,hz=4/3,r=14/3,f=10/5,ifft=14/7,fft=16/8,d=16/4,twiddle=12/10")
# A term drops all the bits of h, and at N = 512 both transforms reach the top bit of their result.
COARSE = Formats.parse("hr=6/5,hz=5/3,r=9/2,f=5/4,ifft=8/4,fft=10/7,d=7/3")


def ofdm(
    B: int, U: int, fft: int, subcarriers: int, engines: int, passes: int = 2, **settings: Any
) -> OfdmHardware:
    asked = settings_for(engines=engines, passes=passes, **settings)
    waveform = Carrier(fft, subcarriers).waveform()
    return OfdmHardware.configure(B, U, "ofdm", replace(asked, waveform=waveform))


# The first is quick enough for whole sweeps of its buses. The others have 2, 3 and 5 steps a round.
SMALL = [
    ofdm(2, 2, 64, 5, 1, 1),
    ofdm(4, 2, 64, 64, 2, 2, formats=SHORT),
    ofdm(6, 3, 128, 7, 2, 3),
    ofdm(10, 2, 64, 12, 2, 4, formats=LONG),
]

# Rings of many shapes, the cheapest first: each has so many engines, steps in a round and passes.
RINGS = [
    ofdm(B, 2 + B % 2, 64, 9, engines, passes)
    for engines, steps, passes in sorted(product(range(1, 5), (2, 3, 4, 6), range(1, 5)), key=prod)
    for B in [engines * steps]
]


def _lengths(formats: str) -> dict[str, int]:
    """From text such as "hr=6/4,d=9/3" to the RTL's parameters, whether it is legal or not."""
    parts = (re.split("[=/]", one.upper()) for one in formats.split(","))
    return {
        f"{name}_{suffix}": int(number)
        for name, *numbers in parts
        for suffix, number in zip(("BITS", "FRAC"), numbers, strict=True)
    }


# Each of these is just within some rules for the formats, and each of the next just beyond one.
AT_THE_LIMITS = [
    _lengths("hr=6/5,hz=10/9,f=10/7,twiddle=12/4"),
    _lengths("ifft=16/7,fft=16/13,d=16/5,r=6/5,twiddle=11/10,hr=10/8"),
    _lengths("ifft=6/5,fft=6/3,d=4/2,r=12/6,twiddle=7/6"),
    _lengths("hr=10/9,hz=6/3,fft=16/9,d=9/8,r=20/16"),
    _lengths("d=8/6,hr=8/7,r=12/5"),
]
BEYOND = {
    refusal: list(map(_lengths, formats.split()))
    for refusal, formats in {
        "HR_and_HZ": "hr=11/5 hr=5/4,hz=11/3 f=11/5 ifft=17/6 fft=17/7 d=17/4 twiddle=13/6",
        "each_FRAC": "hr=8/8 hz=6/6 r=5/5 f=6/6 ifft=9/9 fft=11/9 d=8/8 twiddle=6/6",
        "R_F_IFFT": "hr=10/9,fft=16/10,d=10/9,r=20/17 f=9/8 ifft=9/8 d=8/7,r=12/7 r=12/9",
        "TWIDDLE_FRAC_must": "twiddle=7/3 twiddle=12/11,ifft=12/6 twiddle=12/10"
        " twiddle=12/10,ifft=12/6,fft=9/6",
        "R_FRAC_must": "d=8/6,hr=8/7,r=12/4",
    }.items()
}

CHECKS = Checks(
    small=list(SMALL),
    other_sizes=[
        *(ofdm(B, U, 64, 9, 1) for B, U in sizes_by_cost()[:2]),
        *RINGS,
        ofdm(4, 2, 64, 31, 2),  # its first range is only just above a power of two
        *(ofdm(B, U, 64, 9, 1) for B, U in sizes_by_cost()[2:]),
        *(ofdm(B, U, 64, 36, B // 2) for B, U in sizes_by_cost() if B % 2 == 0),
        *(ofdm(4, 2, 2**n, 3, 2) for n in range(7, 13)),
    ],
    extreme=[ofdm(32, 32, 64, 2, 16), ofdm(4, 2, 4096, 4096, 1), ofdm(1024, 2, 64, 3, 4, 1)],
    linted=[ofdm(64, 8, 512, 288, 8), ofdm(20, 5, 128, 75, 4), ofdm(32, 32, 64, 2, 16)],
    control=tuple(f"c3po_{name}" for name in CONTROL),
    proofs=[Proof(HANDSHAKES, SMALL[0], 20), Proof(HANDSHAKES, SMALL[1])],
    bins={
        *bins_for(SMALL[0].timing),
        *bound_bins(SMALL[0]),
        *(f"only format {name} saturates" for name in ("r", "fft", "d")),
        *leading({"ofdm h": 8, "ofdm w": 6, "R": SMALL[0].model.words.r.bits}),
        *(f"bit {bit} leads a + ofdm gain" for bit in range(17)),
    },
    refusals=[
        ({"FFT": 64, "SUBCARRIERS": 64, "PASSES": 4}, ""),
        ({"FFT": 4096, "SUBCARRIERS": 2, "PASSES": 1}, ""),
        *(({"FFT": n}, "FFT_must") for n in (0, 32, 96, 8192)),
        *(({"FFT": 64, "SUBCARRIERS": n}, "SUBCARRIERS_must") for n in (1, 65)),
        ({"B": 4, "ENGINES": 2, "FFT": 64}, ""),
        *(({"B": 10, "ENGINES": n, "FFT": 64}, "ENGINES_must") for n in (0, 3, 10)),
        *(({"PASSES": n, "FFT": 64}, "PASSES_must") for n in (0, 5)),
        *(({"FFT": 64} | accepted, "") for accepted in AT_THE_LIMITS),
        *(({"FFT": 64} | beyond, name) for name, all_of in BEYOND.items() for beyond in all_of),
        ({"R_BITS": 25}, "formats_need"),
    ],
    sampled_cases=("qpsk_0", "extremes", "back_pressure", "open_frames", "ordered_resets"),
    for_top_bits=[ofdm(2, 2, 512, 288, 1, formats=COARSE)],
    too_slow_for_icarus=list(SMALL[1:]),
    free_in_proofs=(
        *("c3po_residual", "c3po_pass_start", "c3po_ring", "c3po_ofdm_symbols"),
        *("c3po_deep_memory", "c3po_queue", "c3po_prefix"),
    ),
)
