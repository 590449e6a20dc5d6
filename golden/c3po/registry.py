"""Every precoder and every design, by name."""

import pkgutil
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from .designs.base import Design
from .errors import InputError, require_choice, warn
from .precoders.base import Algorithm, ScheduleSource, Settings
from .precoders.own import OwnPrecoder
from .precoders.schedule_format import may_be

# Each has a folder of its name in designs/. Where several would do, the first is taken.
DESIGN_NAMES = ("core", "mrtq", "axis", "chain")

DESIGNS: dict[str, type[Design]] = {
    name: import_module(f"c3po.designs.{name}.design").DESIGN for name in DESIGN_NAMES
}
FLOATING: dict[str, Algorithm] = {
    algorithm.name: algorithm
    for file in pkgutil.iter_modules([str(Path(__file__).with_name("precoders"))])
    for algorithm in getattr(import_module(f"c3po.precoders.{file.name}"), "PRECODERS", ())
}
BIT_ACCURATE = {name: design for design in DESIGNS.values() for name in design.PRECODERS}
TUNABLE = {name: design for name, design in DESIGNS.items() if design.SCHEDULE_KIND}
ALGOS = list(dict.fromkeys(name.partition(":")[0] for name in [*BIT_ACCURATE, *FLOATING]))
MODELS = list(dict.fromkeys(["fixed", "float", *(n.partition(":")[2] for n in BIT_ACCURATE)]))
HARDWARE_ALGOS = list(dict.fromkeys(algo for design in DESIGNS.values() for algo in design.ALGOS))


def precoder(name: str, B: int, U: int, settings: Settings) -> Algorithm | Design:
    """`name` is ALGO or ALGO:MODEL."""
    algo, _, model = name.lower().partition(":")
    require_choice("a precoder", algo, ALGOS)
    require_choice(f"the model in {name!r}", model or "float", MODELS)
    if design := BIT_ACCURATE.get(f"{algo}:{model}"):
        return design.configure(B, U, algo, settings)
    if algo in FLOATING and model in ("", "float"):
        return FLOATING[algo].configured(B, U, settings)
    known = [other for other in [*FLOATING, *BIT_ACCURATE] if other.partition(":")[0] == algo]
    kind = "fixed-point" if model == "fixed" else model or "float"
    raise InputError(f"{algo} has no {kind} model; use {' or '.join(known)}")


def following(schedule: ScheduleSource | None) -> list[str]:
    """The bit-accurate precoders that this schedule may be for."""
    return [
        name
        for name, design in BIT_ACCURATE.items()
        if schedule is not None and design.SCHEDULE_KIND and may_be(design.SCHEDULE_KIND, schedule)
    ]


def design_class(
    top: str | None,
    algo: str | None,
    settings: Settings | None = None,
    among: Mapping[str, type[Design]] = DESIGNS,
) -> type[Design]:
    """The first with this name and algorithm, where None is any, that takes the settings."""
    require_choice("top", top or next(iter(among)), among)
    named = [design for design in among.values() if top in (None, design.NAME, design.TOP)]
    fitting = [design for design in named if algo in (None, *design.ALGOS)]
    if not fitting:
        algos = ", ".join(name for design in named for name in design.ALGOS)
        raise InputError(f"the top {top} runs {algos} only; choose another top for {algo}")
    return next(
        (design for design in fitting if _takes(design, settings or Settings())), fitting[0]
    )


def _takes(design: type[Design], settings: Settings) -> bool:
    return (
        set(settings.given) <= set(design.SETTINGS)
        and settings.formats.changed <= set(design.FORMATS)
        and (settings.schedule is None or design.PRECODERS[0] in following(settings.schedule))
    )


def design(top: str | None, algo: str | None, B: int, U: int, settings: Settings) -> Design:
    kind = design_class(top, algo, settings)
    chosen = kind.configure(B, U, algo or kind.ALGOS[0], settings)
    require_obeyed(settings, {str(chosen): chosen})
    return chosen


def require_obeyed(
    settings: Settings, chosen: Mapping[str, Algorithm | Design | OwnPrecoder]
) -> None:
    """Each setting must have an effect on at least one of the chosen precoders.

    From Python a spare one is only warned of, because programs pass one set to every model.
    """
    for name in settings.given:
        if name == "formats":
            changed = settings.formats.changed
            designs = [one for one in chosen.values() if isinstance(one, Design)]
            if designs and not changed.difference(*(d.obeyed_formats(changed) for d in designs)):
                continue
        elif any(precoder.obeys(name, settings) for precoder in chosen.values()):
            continue
        problem = f"{'--' * (name in settings.typed)}{name} has no effect on {', '.join(chosen)}"
        if name == "schedule":
            takers = following(settings.schedule)
            tops = " or ".join(BIT_ACCURATE[taker].NAME for taker in takers)
            only = f"only {' or '.join(takers)} follows it"
            problem += f", since {only}; choose that precoder, or for hardware use --top {tops}"
        elif name == "formats":
            problem += "; change only formats that a precoder has, or add one like c3po:fixed"
        elif settings.schedule is not None and name in ("iterations", "rho"):
            problem += ": a schedule sets the iterations and rho itself; leave those options out"
        else:
            problem += "; leave it out"
        if settings.typed or settings.schedule is not None:
            raise InputError(problem)
        warn(problem)


def serves_idle_users(algo: str) -> bool:
    return any(design.IDLE_USERS for design in DESIGNS.values() if algo in design.ALGOS)
