"""Runs the Numba kernel on a batch, across threads."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...arrays import Complexes, Ints, to_pairs
from ...fixedpoint.overflow import Overflows
from ..axis import model as stream
from ..base import Config
from . import kernel
from .model import SYMBOLS


def is_narrow(config: Config) -> bool:
    """Whether Hbar and -tau x fit 16 bits, and every product, sum and shifted value fits 32."""
    f, terms = config.formats, (config.B + 2).bit_length()
    widths = [
        f.h.bits + max(f.tau_x.bits, f.w.bits) + 1,
        max(f.h.bits + f.tau_x.bits - f.w_drop, f.tree.bits) + terms,
        max(f.h.bits + f.w.bits - f.z_drop, f.mac_z.bits) + (config.U + 2).bit_length(),
        f.h.bits + 16,
        f.tau_x.bits + 17,
        f.proj.bits + 6,
        f.w.bits + 6,
        f.x.bits + 3 + max(f.h.frac - f.x.frac - 2, 0),
        f.proj.frac + 2 + max(f.x.frac - f.proj.frac - 1, 0),
    ]
    moves = [(f.x, f.tau_x), (f.x, f.mac_z), (f.mac_w, f.tree), (f.tree, f.w), (f.mac_z, f.proj)]
    moves.append((f.mac_z, f.x))
    widths += [source.bits + target.frac - source.frac for source, target in moves]
    return max(widths) <= 32 and f.x.frac + config.tau_shift - f.tau_x.frac < 32


def precode(
    config: Config, H: Complexes, s: Complexes, iterations: int, threads: int = 1
) -> tuple[Ints, Overflows]:
    """The same as `fixed.precode`."""
    N, overflows = len(s), Overflows(config.formats, len(s))
    symbols = SYMBOLS.nearest(to_pairs(s))
    steps, first_x, order = [config.step] * iterations, -1, np.arange(config.B)
    if config.schedule:
        steps, first_x = config.schedule.steps(config.tau_shift), config.schedule.first_x_code
        symbols = stream.first_w(config, stream.SYMBOLS.nearest(to_pairs(s)), overflows)
        order = stream.array_order(config)
        H = np.take(H, order, axis=2)
    channels = np.ascontiguousarray(H).view(np.float64)
    symbols = np.ascontiguousarray(symbols.swapaxes(1, 2))
    table = np.array([(value.bits, value.frac) for _, value in config.formats.items()])
    codes = np.array(steps, np.int64).reshape(-1, 3)
    constants = SYMBOLS.frac, table, config.tau_shift, config.phase_bits, codes, config.rho_code
    short, lane = (np.int16, np.int32) if is_narrow(config) else (np.int64, np.int64)
    phases = np.empty((N, config.B), lane)
    counts = np.zeros((N, 2, len(table)), np.int64)

    def run(thread: int) -> None:
        part = slice(N * thread // threads, N * (thread + 1) // threads)
        mine = channels if len(channels) == 1 else channels[part]
        out = np.empty(0, short), phases[part], counts[part]
        kernel.precode(mine, symbols[part], *constants, first_x, *out)

    if threads == 1:
        run(0)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run, range(threads)))
    overflows.table += counts.transpose(1, 2, 0)
    if config.schedule:
        phases = np.take(phases, np.argsort(order), axis=1)
    return phases.astype(np.int64), overflows
