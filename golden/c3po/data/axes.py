"""Which axis is users, which antennas, and which counts channels, subcarriers or paths."""

from itertools import permutations
from typing import NamedTuple

from ..arrays import Complexes
from ..designs.model import MAX_B, MAX_U
from ..errors import InputError, Notify
from . import doubts, paths
from . import layout as layouts
from .asked import Asked
from .evidence import Evidence
from .paths import Paths
from .stack import Stack


class Merit(NamedTuple):
    """What speaks for a layout, the weightiest first."""

    complex: bool
    B_as_asked: bool
    U_as_asked: bool
    suits_the_symbols: bool
    even_antennas: bool
    B_a_multiple: bool
    usual_order: bool
    blocked_users: bool


def choose_layout(stack: Stack, asked: Asked, notify: Notify) -> tuple[Complexes, str]:
    """The stack's values with an axis for each letter, and the letters.

    With `asked.U` there may be more users than that: a pool to draw from.
    """
    if asked.layout:
        values = layouts.fit(stack.values, asked.layout)
        _rank(values, [asked.layout], asked)
        if asked.paths and asked.paths.certain and "P" not in asked.layout:
            notify(f"it holds paths, but --layout {asked.layout} has no P to sum them")
        return values, asked.layout
    if asked.paths and asked.paths.certain:
        return stack.values, _settle_paths(stack.values, asked.paths, asked, notify)
    values, candidates = _candidates(stack, asked)
    ranked = _rank(values, candidates, asked)
    if rivals := _rivals(values, ranked):
        names = [next(iter(ranked)), *rivals][:6]
        if asked.carrier:
            names = [layouts.with_subcarriers(values, name) for name in names]
        raise layouts.left_open(values, names)
    layout = doubts.confirmed(stack.values, values, next(iter(ranked)), asked)
    _announce(values, layout, ranked, notify)
    return values, layout


def _settle_paths(values: Complexes, named: Paths, asked: Asked, notify: Notify) -> str:
    ranked = _rank(values, paths.layouts(named.axes, values.shape[2:], values.shape[1]), asked)
    best = next(iter(ranked.values()))
    layout, *rivals = (name for name, merit in ranked.items() if merit[:3] == best[:3])
    if rivals:
        raise layouts.left_open(values, [layout, *rivals])
    notify(f"read as {layouts.describe(values, layout)}; --layout changes that")
    return layout


def remark_on(values: Complexes, layout: str, of_users: bool, asked: Asked, notify: Notify) -> None:
    """If the channel is real, or has more antennas than are wanted."""
    antennas = layouts.length(values, layout, "B")
    cut = asked.B is not None and antennas > asked.B
    if not values.imag.any() and "C" not in layout:
        advice = _advice_on_parts(values, of_users, asked)
        if cut and advice and not asked.layout:
            raise InputError(f"the channel is real{advice}, and if not, --layout {layout}")
        notify(f"the channel is real{advice}")
    if cut:
        notify(f"took the first {asked.B} of the {antennas} antennas")


def _candidates(stack: Stack, asked: Asked) -> tuple[Complexes, list[str]]:
    full, least = stack.values.shape[2:], 1 if stack.of_users else 2
    if len(full) < least:
        raise InputError(f"the channel has shape {full}; save U x B or N x U x B")
    values = stack.values if len(full) == 2 == least else layouts.squeezed(stack.values, least)
    shape = values.shape[2:]
    candidates = _orders(len(shape), stack.of_users)
    if len(shape) > least and not values.imag.any():
        places = range(len(shape)) if len(shape) > 3 else (0, len(shape) - 1)
        rest = _orders(len(shape) - 1, stack.of_users)
        candidates += [f"{r[:c]}C{r[c:]}" for c in places if shape[c] == 2 for r in rest]
    if stack.of_users and len(full) > 2 and full[1] > 1 and asked.B not in set(full) - {full[1]}:
        # A user's own antennas come first, and then those of the base station.
        candidates = [layout for layout in candidates if layout.index("B") == (full[0] > 1)]
    return values, candidates


def _orders(axes: int, of_users: bool) -> list[str]:
    if of_users:
        return ["N" * b + "B" + "N" * (axes - 1 - b) for b in range(axes)]
    orders = [
        "".join({u: "U", b: "B"}.get(dim, "N") for dim in range(axes))
        for u, b in permutations(range(axes), 2)
        if axes > 3 or abs(u - b) == 1
    ]
    return sorted(orders, key=lambda layout: ("UB" not in layout, layout))


def _rank(values: Complexes, candidates: list[str], asked: Asked) -> dict[str, Merit]:
    """The possible layouts, the best first."""
    sizes = {name: [layouts.length(values, name, letter) for letter in "UB"] for name in candidates}
    possible = {
        layout: (asked.U or users, asked.B or antennas)
        for layout, (users, antennas) in sizes.items()
        if (asked.U or users) <= min(users, asked.B or antennas, MAX_U)
        and (asked.B or antennas) <= min(antennas, MAX_B)
    }
    if not possible:
        shape = " x ".join(str(n) for i, n in enumerate(values.shape) if i > 1 or n > 1)
        if candidates and "U" not in candidates[0] and not asked.U:
            raise InputError(
                f"{shape} is a pool of {values.shape[1]} users, one to a file or cell;"
                " draw some of them with -U"
            )
        flags = "".join(f" with -{flag} {n}" for flag, n in (("B", asked.B), ("U", asked.U)) if n)
        raise InputError(
            f"{shape} is no channel{flags} of U <= {MAX_U} users and U <= B <= {MAX_B} antennas;"
            f" check --layout, {'give a smaller' if asked.U else 'draw some of the users with'} -U,"
            " or take the first antennas with -B"
        )
    evidence, contested = Evidence(values), len(possible) > 1
    uneven = evidence.uneven(possible) if contested else set()

    def merit(layout: str) -> Merit:
        (users, antennas), (U, B) = sizes[layout], possible[layout]
        return Merit(
            "C" in layout,
            antennas == asked.B,
            users == asked.U,
            U in asked.symbols,
            layout not in uneven,
            B % U == 0,
            "UB" in layout and (len(layout) > 2 or users == antennas),
            contested and evidence.has_blocked_users(layout),
        )

    merits = {layout: merit(layout) for layout in possible}
    return dict(sorted(merits.items(), key=lambda pair: pair[1], reverse=True))


def _announce(values: Complexes, layout: str, ranked: dict[str, Merit], notify: Notify) -> None:
    (_, best), *others = ranked.items()

    def remains(merit: Merit) -> bool:
        as_likely = merit[1:4] == best[1:4] and merit.B_a_multiple >= best.B_a_multiple
        better_somehow = any(its > ours for its, ours in zip(merit, best, strict=True))
        return as_likely or (merit.B_as_asked == best.B_as_asked and better_somehow)

    second = [name for name, merit in others if remains(merit)][:1]
    if layout != "UB" or second or values.shape[1] > 1:
        moved = ", transposed but not conjugated" * (layout.find("B") < layout.find("U"))
        change = (
            f"it can also be {layouts.options(values, second)}"
            if second
            else "--layout changes that"
        )
        notify(f"read as {layouts.describe(values, layout)}{moved}; {change}")
    U, pool = layouts.length(values, layout, "U"), layouts.swapped(layout)
    evidence = Evidence(values)
    unseen = "U" in layout and U > 1 and pool not in ranked
    if unseen and (evidence.looks_transposed(layout) or evidence.has_blocked_users(pool)):
        notify(f"the antennas differ in power as users do; if so, give --layout {pool} -U {U}")


def _rivals(values: Complexes, ranked: dict[str, Merit]) -> list[str]:
    """The layouts that are too good to be passed over for the first."""
    (layout, best), *others = ranked.items()
    ties = [name for name, merit in others if merit == best]
    if len(layout.replace("C", "")) <= 3:
        return ties
    # Among the many readings of four axes, one often has the usual order by chance.
    sizes = {name: [layouts.length(values, name, letter) for letter in "UB"] for name in ranked}
    ties += [
        name for name, merit in others if merit[:6] == best[:6] and sizes[name] != sizes[layout]
    ]
    settled = layout.find("U") < layout.find("B")
    return [] if settled and not ties else [name for name, merit in others if merit[:3] == best[:3]]


def _advice_on_parts(values: Complexes, of_users: bool, asked: Asked) -> str:
    """The layouts that would read a real array's last axis as both parts."""
    if values.shape[-1] % 2 or values.shape[-1] == 2:
        return ""
    pairs = values.reshape(*values.shape[:-1], -1, 2)
    candidates = [f"{rest}C" for rest in _orders(values.ndim - 2, of_users)]
    try:
        best = next(iter(_rank(pairs, candidates, asked)))
    except InputError:
        return ""
    return (
        f"; if its columns are real and imaginary parts in turn, give --layout {best}"
        f" ({best[:-2]}C{best[-2]} if all real parts come first)"
    )
