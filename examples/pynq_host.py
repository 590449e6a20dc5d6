"""Feeds a streaming core from PYNQ, through two AXI DMAs in simple mode.

On a board, with the names of your block design:

    overlay, host = pynq.Overlay("radio.bit"), c3po.Host("chain", 32, 4, mod="qpsk")
    parts = overlay.precoder, overlay.h_dma, overlay.s_dma, pynq.allocate
    for phases in precode_blocks(host, *parts, my_blocks, vectors=256): ...
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

import c3po


def precode_blocks(
    host: c3po.Host,
    core: Any,
    h_dma: Any,
    s_dma: Any,
    allocate: Callable[..., Any],
    blocks: Iterable[tuple[np.ndarray, np.ndarray]],
    vectors: int,
) -> Iterator[np.ndarray]:
    """For each H (U, B) and s (vectors, U), the phases. A block is packed while one runs."""
    sizes = host.channel_bytes, vectors * host.symbol_bytes, vectors * host.phase_bytes
    buffers = [[allocate((size,), np.uint8) for size in sizes] for _ in range(2)]
    host.start(core)

    def checked_phases(received: np.ndarray) -> np.ndarray:
        if flags := host.take_flags(core):
            raise RuntimeError(f"the core flagged {', '.join(flags)}")
        return host.unpack_phases(received)

    on_its_way = None
    for number, (H, s) in enumerate(blocks):
        h_frame, s_frame, received = buffers[number % 2]
        host.pack_channel(H, number, out=h_frame)
        host.pack_symbols(s, out=s_frame)
        # Each direction holds one transfer, so wait for its last before starting its next.
        for channel, frame in (
            (h_dma.sendchannel, h_frame),
            (s_dma.sendchannel, s_frame),
            (s_dma.recvchannel, received),
        ):
            if number:
                channel.wait()
            channel.transfer(frame)
        if on_its_way is not None:
            yield checked_phases(on_its_way)
        on_its_way = received
    if on_its_way is not None:
        s_dma.recvchannel.wait()
        yield checked_phases(on_its_way)
