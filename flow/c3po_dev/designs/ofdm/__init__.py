from itertools import product
from typing import Any

from c3po.designs.ofdm.hardware import OfdmHardware
from c3po.fixedpoint.formats import Formats
from c3po.registry import settings_for
from c3po.waveform import Carrier
from c3po_tb.ofdm.bins import bins_for
from dataclasses import replace

from ...checks import Checks, Proof, leading
from ..streaming import HANDSHAKES

def ofdm(B: int, U: int, fft: int, subcarriers: int, engines: int, passes: int = 2, **settings: Any) -> OfdmHardware:
    asked = settings_for(engines=engines, passes=passes, **settings)
    waveform = Carrier(fft, subcarriers).waveform()
    return OfdmHardware.configure(B, U, "ofdm", replace(asked, waveform=waveform))

SMALL = [ofdm(2,2,64,5,1,1)]
CHECKS = Checks(small=SMALL, other_sizes=[], extreme=[], linted=[], control=(), proofs=[], bins=set(), refusals=[])
