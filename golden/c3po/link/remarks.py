"""What a user must hear about a run, beside its figures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from ..designs.model import FixedModel
from ..errors import Notify, warn
from ..inputs import check_quantisation, require_representable
from ..precoders import stability
from ..precoders.base import Model
from .channels import GivenChannels, OwnChannels
from .receiver import LEAST_BLOCKS, SHORT_BLOCK
from .results import ErrorRates, listed
from .statistics import has_intervals
from .transmit import host_copy
from .trials import Link, draw

SPARSE_BAND = 1 / 3  # of the bins


def before(link: Link, precoders: Mapping[str, Model], notify: Notify) -> None:
    block = link.receiver.block
    if link.receiver.by_block and not has_intervals(link):
        warn(
            f"too few blocks ({link.blocks}) for an interval or a sound result;"
            f" {LEAST_BLOCKS} take {LEAST_BLOCKS * block} trials"
        )
    if link.receiver.by_block and (fitted := block * link.waveform.subcarriers) < SHORT_BLOCK:
        warn(
            f"a gain that is fitted to {fitted} vectors gives the symbols away; use a longer block"
        )
    if link.blocks < (count := link.channel.count):
        notify(
            f"using {link.blocks} of the {count} channels, evenly spread;"
            f" all take {count * block} trials"
        )
    link.channel.remark(notify)
    used, fft = link.waveform.subcarriers, link.waveform.fft
    if isinstance(link.channel, OwnChannels) and used < SPARSE_BAND * fft:
        notify(
            f"your channels fill only {used} of {fft} bins, which lowers the power that they seem"
            " to need; give the FFT size of your system"
        )
    gets_a_copy = any(one.sends_phases for one in precoders.values())
    if link.channel.normalize != "auto" and not (
        gets_a_copy or isinstance(link.channel, OwnChannels)
    ):
        warn("normalize has no effect: no precoder here needs these channels scaled; leave it out")


def check_formats(link: Link, precoders: Iterable[Model]) -> None:
    """Warns if the first trials show that the formats do not suit the user's channels."""
    first_batch = cache(lambda: draw(link, 0))
    for model in (one for one in precoders if isinstance(one, FixedModel)):
        if isinstance(link.channel, GivenChannels):
            require_representable(model, np.ascontiguousarray(link.channel.H))
        if isinstance(link.channel, OwnChannels):
            batch = first_batch()
            check_quantisation(model, host_copy(model, batch).H, batch.s[:: link.receiver.block])


def after(link: Link, rates: ErrorRates, notify: Notify) -> None:
    by_count = defaultdict(list)
    for curve in rates:
        by_count[curve.unsafe_channels].append(curve.precoder)
    scaled = notify if link.channel.normalize == "auto" else None
    for unsafe in filter(None, by_count):
        stability.report(unsafe, link.blocks, "channel draws", listed(by_count[unsafe]), scaled)
    for name, cause in rates.failures.items():
        warn(f"{name} has no curve: {cause}")
