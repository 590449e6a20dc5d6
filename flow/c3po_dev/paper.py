"""Table I of the paper (arXiv 1803.00558): Vivado on a Virtex-7 XC7VX690T, for U = 16."""

from typing import NamedTuple


class Result(NamedTuple):
    luts: int
    ffs: int
    dsps: int
    mhz: int


TABLE = {
    "c3po": {
        32: Result(29_034, 11_611, 136, 202),
        64: Result(56_799, 24_357, 272, 175),
        128: Result(113_948, 49_893, 544, 174),
        256: Result(224_420, 101_026, 1_088, 157),
    },
    "c2po": {
        32: Result(10_817, 5_677, 136, 222),
        64: Result(21_920, 12_461, 272, 206),
        128: Result(43_710, 26_083, 544, 208),
        256: Result(85_323, 53_409, 1_088, 193),
    },
    "mrtq2": {
        32: Result(7_842, 5_711, 0, 412),
        64: Result(15_617, 11_419, 0, 410),
        128: Result(32_476, 21_902, 0, 388),
        256: Result(64_446, 42_764, 0, 359),
    },
}
