"""`make figures`: the paper's three plots, redrawn from our models, and our own."""

import sys
from pathlib import Path

import c3po
from c3po.designs.core.hardware import CoreHardware
from c3po.designs.core.model import CoreModel
from c3po.link import plots
from c3po.link.simulate import Execution, make_link, simulate
from c3po.options import Settings
from c3po.registry import FLOATING, WIDEBAND

from . import comparison, paper

PRECODERS = "zf,mrt,zfq,mrtq,c2po,c3po,c2po:fixed,c3po:fixed"
COLORS = {32: "#0072b2", 64: "#009e73", 128: "#d55e00", 256: "#cc79a7"}
ITERATIONS = (1, 2, 3, 4, 5, 6, 9)
U = 16


def tradeoff(target: Path, trials: int) -> None:
    axes = plots.new_axes()
    axes.grid(alpha=0.25)
    axes.set(
        title="U = 16, BPSK, fixed point, vector receiver; numbers are iterations",
        xlabel="transmit power for 1% BER (dB)",
        ylabel="Msymbols/s at the paper's Virtex-7 clock rates",
    )
    styles = {"c3po": "o-", "c2po": "s--"}
    for B, color in COLORS.items():
        precoders = {
            f"{a} {n}": CoreModel(B, U, a, iterations=n) for a in styles for n in ITERATIONS
        }
        link = make_link(B, U, "bpsk", trials, seed=1, receiver="vector")
        rates = simulate(link, Settings(), precoders | {"zf": FLOATING["zf"]}, Execution())
        axes.axvline(rates["zf"].power_at_1pct_db or float("nan"), color=color, linestyle=":")
        for algo, style in styles.items():
            one_iteration = (
                U
                * paper.TABLE[algo][B].mhz
                / CoreHardware(CoreModel(B, U, algo)).cycles_per_iteration
            )
            powers = {n: rates[f"{algo} {n}"].power_at_1pct_db for n in ITERATIONS}
            points = {
                n: (power, one_iteration / n) for n, power in powers.items() if power is not None
            }
            axes.plot(*zip(*points.values(), strict=True), style, color=color, markersize=4)
            for n, point in points.items():
                # Beside the pair of lines, and clear of ZF's.
                offset = (-9, 1) if style == "o-" or n == 1 else (5, -5)
                axes.annotate(str(n), point, offset, textcoords="offset points", fontsize=7)
    for B, color in COLORS.items():
        axes.plot([], [], color=color, label=f"B = {B}")
    for name, style in (styles | {"zf": ":"}).items():
        axes.plot([], [], style, color="black", markersize=4, label=FLOATING[name].label)
    axes.legend(fontsize="small", loc="upper right")
    axes.set_ylim(bottom=0)
    plots.save(axes, target)


def wideband(folder: Path, trials: int) -> None:
    rates = c3po.ber(
        64, 8, "16qam", trials, list(WIDEBAND), power_db=range(-4, 17), delay_spread=300e-9, seed=2
    )
    for kind in ("ber", "spectrum", "constellation"):
        c3po.plot(rates, folder / f"ofdm_{kind}.png", kind=kind, force=True)


def main(folder: Path, trials: int = 10_000) -> None:
    for B, mod in ((32, "bpsk"), (256, "16qam")):
        rates = c3po.ber(B, U, mod, trials, PRECODERS, power_db=range(-8, 17), receiver="vector")
        c3po.plot(rates, folder / f"ber_{B}x{U}_{mod}.png", force=True)
    wideband(folder, trials // 50)
    tradeoff(folder / "tradeoff.png", trials)
    comparison.draw(folder / "designs.png", 256 * trials // 100)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
