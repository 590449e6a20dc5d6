"""`ber` and `tune`: link simulations from Python."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import registry
from ..atomic import require_writable_file
from ..errors import InputError, warn
from ..link import remarks, simulate, tuning
from ..link.channels import ChannelModel
from ..link.receiver import DEFAULT_BLOCK, Receiver
from ..link.results import ErrorRates
from ..link.tdl import TdlChannels
from ..modulation import modulation_name
from ..options import Settings, taking
from ..precoders.own import OwnPrecoder, PrecoderFunction, name_of
from ..waveform import DEFAULT_FFT, FLAT, Carrier, Waveform
from .defaults import DefaultCount, DefaultText, if_given
from .own_channels import Channels, subcarriers_of, with_channels

Choice = str | PrecoderFunction
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]


_TRIALS, _BLOCK = DefaultCount(simulate.DEFAULT_TRIALS), DefaultCount(DEFAULT_BLOCK)
_RECEIVER, _TUNING_TRIALS = DefaultText("vector"), DefaultCount(tuning.DEFAULT_TRIALS)


@taking(registry.EVERY_OPTION)
def ber(
    B: int,
    U: int,
    mod: str = "bpsk",
    trials: int = _TRIALS,
    precoders: Choices | None = None,
    *,
    power_db: Iterable[float] | None = None,
    correlation: float = 0.0,
    csi_error: float = 0.0,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoints: str | os.PathLike[str] | None = None,
    progress: Callable[[int], None] | None = None,
    channels: Channels | None = None,
    normalize: str = "auto",
    receiver: str = _RECEIVER,
    block: int = _BLOCK,
    fft: int | None = None,
    subcarriers: int | None = None,
    spacing: float | None = None,
    bins: Sequence[int] | None = None,
    profile: str | None = None,
    delay_spread: float | None = None,
    **options: Any,
) -> ErrorRates:
    """Error rates against transmit power. Every precoder sees the same trials.

    A precoder is a name such as "zf" or "c3po:fixed", or a function f(H, s) -> x, for H (N, U, B),
    s (N, U) and x (N, B) with a mean |x|^2 of B. A dict gives them names of your choice.
    `channels` is an array (N, U, B), or a function f(rng, N) that draws one. The "vector" receiver
    is told the gain of every vector; the "block" receiver has one for `block` vectors.

    Any of the last six keywords makes the link OFDM: `subcarriers` (default 9/16 of the bins) of
    `fft` bins (512), `spacing` Hz apart (30e3), around the carrier or in the `bins` that you list.
    The channels are then 3GPP's `profile` "tdl-a", "tdl-b" or "tdl-c" (the default) with an rms
    `delay_spread` in seconds (100e-9), or your `channels`, (N, K, U, B). A trial is one OFDM symbol
    (default 200), and a channel and each user's gain last for `block` of them (default 1). Your own
    precoder gets H (N, K, U, B) and s (N, K, U), and returns the samples (N, fft, B).

    `scheduler` is the address of a Dask scheduler. With a folder in `checkpoints`, an interrupted
    call goes on where it stopped. `progress` is called with the number of finished trials.
    """
    model = ChannelModel(correlation, csi_error, normalize)
    carrier, delay_line = Carrier(fft, subcarriers, spacing, bins), (profile, delay_spread)
    trials, model, users, waveform = _on_a_carrier(
        carrier, delay_line, channels, trials, model, receiver, block
    )
    link = simulate.make_link(B, U, mod, trials, seed, power_db, model, users, waveform)
    settings = replace(Settings.of(registry.EVERY_OPTION, options, link.mod), waveform=waveform)
    choices = _by_name(precoders, settings)
    builtins = {name: one if isinstance(one, str) else None for name, one in choices.items()}
    chosen = {
        name: registry.precoder(one, link.B, link.U, settings)
        if isinstance(one, str)
        else OwnPrecoder(name, one)
        for name, one in choices.items()
    }
    registry.require_effect(settings, chosen)
    link = with_channels(link, channels)
    remarks.check_formats(link, chosen.values())
    if callable(channels) or None in builtins.values():
        # A function may keep state, and nothing shows whether it is the one that ran before.
        workers = 1 if workers is None and scheduler is None else workers
        if checkpoints is not None:
            warn("a run with a function of yours is neither saved nor resumed; drop checkpoints")
            checkpoints = None
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {progress!r}; give a function that takes the trials done")
    if checkpoints is not None and (
        not isinstance(checkpoints, str | os.PathLike) or Path(checkpoints).is_file()
    ):
        raise InputError(f"checkpoints is {checkpoints!r}; give a folder's path")
    folder = None if checkpoints is None else Path(checkpoints)
    how = simulate.Execution(workers, scheduler, folder, progress)
    return simulate.simulate(link, settings, chosen, how, builtins)


def _on_a_carrier(
    carrier: Carrier,
    delay_line: tuple[str | None, float | None],
    channels: Channels | None,
    trials: int,
    model: ChannelModel,
    receiver: str,
    block: int,
) -> tuple[int, ChannelModel, Receiver, Waveform]:
    """The link is OFDM if the caller has said anything of the first two, with other defaults."""
    has_delay_line = any(value is not None for value in delay_line)
    if not (carrier.is_given or has_delay_line):
        return trials, model, Receiver.named(receiver, block), FLAT
    waveform = carrier.waveform(subcarriers_of(channels, carrier))
    users = Receiver.for_ofdm(if_given(receiver), if_given(block))
    if channels is None:
        model = TdlChannels.of(model, waveform, *delay_line)
    elif has_delay_line:
        raise InputError("your channels have their own delays; drop profile and delay_spread")
    return (
        simulate.DEFAULT_OFDM_TRIALS if if_given(trials) is None else trials,
        model,
        users,
        waveform,
    )


def _by_name(precoders: Choices | None, settings: Settings) -> dict[str, Choice]:
    if precoders is None or isinstance(precoders, str):
        return {name: name for name in simulate.names(precoders, settings)}
    named: dict[str, Choice] = {}
    pairs: Iterable[tuple[object, object]]
    if isinstance(precoders, Mapping):
        pairs = precoders.items()
    elif isinstance(precoders, Iterable) and not callable(precoders):
        pairs = ((None, one) for one in precoders if not isinstance(one, str) or one.strip())
    else:
        pairs = [(None, precoders)]
    for name, one in pairs:
        if not isinstance(one, str) and not callable(one):
            raise InputError(f"a precoder is {one!r}; give a name or a function f(H, s)")
        choice = one.strip() if isinstance(one, str) else one
        if name is None:
            name = choice if isinstance(choice, str) else name_of(choice)
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"a precoder is called {name!r}; give it some text as its name")
        if named.setdefault(name, choice) != choice:
            raise InputError(f"two precoders are called {name}; name them in a dict")
    if not named:
        raise InputError("no precoder is named; give a list such as ['c3po', 'zf']")
    return named


@taking(registry.TUNING_OPTIONS)
def tune(
    B: int,
    U: int,
    mod: str = "bpsk",
    trials: int = _TUNING_TRIALS,
    *,
    output: str | os.PathLike[str],
    top: str | None = None,
    algo: str | None = None,
    correlation: float = 0.0,
    csi_error: float = 0.0,
    seed: int = 1,
    workers: int | None = None,
    channels: Channels | None = None,
    normalize: str = "auto",
    receiver: str = _RECEIVER,
    block: int = _BLOCK,
    fft: int | None = None,
    subcarriers: int | None = None,
    spacing: float | None = None,
    profile: str | None = None,
    delay_spread: float | None = None,
    **options: Any,
) -> ErrorRates:
    """Searches a schedule for the top "axis", "chain" or "ofdm", and writes it to `output`.

    Give that file to a precoder as `schedule=`.
    `algo="steered"` tunes the chain core with a steering matrix.
    Returns its error rates and those of untuned settings, on trials that the search did not
    see. It starts from `schedule` if there is one. The link is described as for `ber`.
    """
    if not isinstance(output, str | os.PathLike) or Path(output).suffix.lower() != ".json":
        raise InputError(f"output is {output!r}; give a file ending in .json")
    require_writable_file(Path(output))
    model = ChannelModel(correlation, csi_error, normalize)
    settings = Settings.of(registry.TUNING_OPTIONS, options, modulation_name(mod))
    carrier, delay_line = Carrier(fft, subcarriers, spacing), (profile, delay_spread)
    if fft is None and registry.tunable_class(top, algo, settings).WIDEBAND:
        carrier = replace(carrier, fft=DEFAULT_FFT)
    trials, model, users, waveform = _on_a_carrier(
        carrier, delay_line, channels, trials, model, receiver, block
    )
    link = simulate.make_link(B, U, mod, trials, seed, None, model, users, waveform)
    how = simulate.Execution(1 if workers is None and callable(channels) else workers)
    link = with_channels(link, channels)
    return tuning.tune(link, top, algo, settings, Path(output), how).rates
