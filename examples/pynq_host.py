"""Feeds a core with streams from PYNQ, through two AXI DMAs in simple mode.

Put this file into a copy of the bundle's driver/, and build the library as c3po_host.py says.
Then, with the names of your block design:

    overlay, driver = pynq.Overlay("radio.bit"), c3po_host.Driver("qpsk")
    parts = overlay.precoder, overlay.h_dma, overlay.s_dma, pynq.allocate
    for phases in precode_blocks(driver, *parts, my_blocks, vectors=256): ...
"""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
from c3po_host import Driver


def precode_blocks(
    driver: Driver,
    core: Any,
    h_dma: Any,
    s_dma: Any,
    allocate: Callable[..., Any],
    blocks: Iterable[tuple[np.ndarray, np.ndarray]],
    vectors: int,
    timeout: float = 1.0,
) -> Iterator[np.ndarray]:
    """For each H and its s of so many vectors or OFDM symbols, the phases.

    A block is packed while one runs. A transfer may take `timeout` seconds.
    """
    # The first frame of phases is as long as any, because it begins with the longer prefix.
    sizes = driver.channel_bytes, vectors * driver.symbol_bytes, driver.phase_frame_bytes(vectors)
    buffers = [[allocate((size,), np.uint8) for size in sizes] for _ in range(2)]
    channels = h_dma.sendchannel, s_dma.sendchannel, s_dma.recvchannel
    driver.start(core)

    def wait(channel: Any) -> None:
        """PYNQ's own wait has no time-out, and after a lost H it would never end."""
        deadline = time.monotonic() + timeout
        while not channel.idle:
            if time.monotonic() > deadline:
                flags = ", ".join(driver.take_flags(core)) or "nothing"
                raise TimeoutError(f"a transfer did not end, and the core flagged {flags}")
        channel.wait()

    def phases_of(number: int, size: int) -> np.ndarray:
        if flags := driver.take_flags(core):
            raise RuntimeError(f"the core flagged {', '.join(flags)}")
        return driver.unpack_phases(buffers[number % 2][2][:size], first=number * vectors)

    number = None
    for number, (H, s) in enumerate(blocks):
        h_frame, s_frame, _ = frames = buffers[number % 2]
        driver.pack_channel(H, number, out=h_frame)
        driver.pack_symbols(s, out=s_frame)
        # Each direction holds one transfer, so wait for its last before starting its next.
        for channel, frame in zip(channels, frames, strict=True):
            if number:
                wait(channel)
            channel.transfer(frame)
        if number:
            yield phases_of(number - 1, s_dma.recvchannel.transferred)
    if number is not None:
        wait(s_dma.recvchannel)
        yield phases_of(number, s_dma.recvchannel.transferred)
