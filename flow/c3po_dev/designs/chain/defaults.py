"""`make chain-defaults`: tunes the table that the chain core's default schedules come from."""

import json

from c3po.atomic import replacing
from c3po.designs.chain.model import ChainModel
from c3po.link.search import search
from c3po.link.simulate import make_link
from c3po.modulation import CONSTELLATIONS
from c3po.precoders.chain_schedule import DEFAULTS, ChainSchedule, default_schedule

from . import chain

SIZES = [(16, 16), (32, 16), (64, 16), (128, 16), (256, 16), (512, 8), (1024, 2)]
COLUMNS = ["B/U", "c of a lone pass", "c of the first", "c of later ones", "their keep"]
SEED, TRIALS = 100, 12_000


def tuned(B: int, U: int, mod: str, passes: int) -> ChainSchedule:
    """On Rayleigh channels with the block receiver, starting from today's table."""
    link = make_link(B, U, mod, TRIALS, SEED, block=100)
    start = default_schedule("chain", B, U, passes, mod)
    found = search(
        link, chain(B, U, passes, mod=mod).model.search_from(start, with_loads=False), None
    )
    assert isinstance(found, ChainModel) and found.plan.schedule
    return found.plan.schedule


def main() -> None:
    tables = []
    for mod in CONSTELLATIONS:
        rows = []
        for B, U in SIZES:
            one, two = (tuned(B, U, mod, passes) for passes in (1, 2))
            rows.append(json.dumps([B // U, *one.c, *two.c, two.keep[1]]))
            print(mod, rows[-1], flush=True)
        tables.append(f'  "{mod}": [\n   ' + ",\n   ".join(rows) + "\n  ]")
    with replacing(DEFAULTS) as draft:
        body = ",\n".join(tables)
        draft.write_text(f'{{\n "columns": {json.dumps(COLUMNS)},\n "rows": {{\n{body}\n }}\n}}\n')


if __name__ == "__main__":
    main()
