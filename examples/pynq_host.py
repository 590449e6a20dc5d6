"""Feeds a streaming core from PYNQ, through two AXI DMAs in simple mode.

On a board, with the names of your block design:

    overlay, driver = pynq.Overlay("radio.bit"), c3po.Driver("chain", 32, 4, mod="qpsk")
    parts = overlay.precoder, overlay.h_dma, overlay.s_dma, pynq.allocate
    for phases in precode_blocks(driver, *parts, my_blocks, vectors=256): ...
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

import c3po


def precode_blocks(
    driver: c3po.Driver,
    core: Any,
    h_dma: Any,
    s_dma: Any,
    allocate: Callable[..., Any],
    blocks: Iterable[tuple[np.ndarray, np.ndarray]],
    vectors: int,
) -> Iterator[np.ndarray]:
    """For each H (U, B) and s (vectors, U), the phases. A block is packed while one runs."""
    sizes = driver.channel_bytes, vectors * driver.symbol_bytes, vectors * driver.phase_bytes
    buffers = [[allocate((size,), np.uint8) for size in sizes] for _ in range(2)]
    driver.start(core)

    def checked_phases(received: np.ndarray) -> np.ndarray:
        if flags := driver.take_flags(core):
            raise RuntimeError(f"the core flagged {', '.join(flags)}")
        return driver.unpack_phases(received)

    on_its_way = None
    for number, (H, s) in enumerate(blocks):
        h_frame, s_frame, received = buffers[number % 2]
        driver.pack_channel(H, number, out=h_frame)
        driver.pack_symbols(s, out=s_frame)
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
