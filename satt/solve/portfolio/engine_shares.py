"""Which engines run in which worker."""

from importlib.util import find_spec
from math import inf

from satt.solve.portfolio.scheduler import EngineShare

_RC2 = "satt.solve.engines.maxsat.whole_model:solve_exactly"
_RELAXED = "satt.solve.engines.maxsat.relaxed_first:solve_relaxed_first"
_PARTS = "satt.solve.engines.maxsat.bounds_by_parts:bound_by_parts"
_NEIGHBOURHOODS = "satt.solve.engines.maxsat.large_neighbourhoods:improve_neighbourhoods"
_LP = "satt.solve.engines.linear.bounds:bound_by_lp"
_SEARCH = "satt.solve.engines.local.annealing:anneal"

_LP_WAITS = 5  # seconds at most for a first timetable, as setting up a program holds up the search

# What a small problem gets, in the calling process.
DIRECT = (EngineShare(_RC2),)


def can_search() -> bool:
    """Numba is not built for every computer."""
    return find_spec("numba") is not None


def is_search_compiled() -> bool:
    """Until another worker has compiled it, a search would only hold up the engines that it takes turns with."""
    from satt.solve.engines.local.machine_code import needs_compiling

    return not needs_compiling()


def engine_shares(engine: str, workers: int) -> list[tuple[EngineShare, ...]]:
    """The engines of each worker. One core is RC2's and one the search's, for as long as RC2 is getting somewhere."""
    if engine == "rc2":
        return [(EngineShare(_RELAXED),)]
    lp, relaxed = (
        EngineShare(_LP, 2, expendable=True, waits=_LP_WAITS),
        EngineShare(_RELAXED, 4, expendable=True, is_exact=True),
    )
    parts = EngineShare(_PARTS, 2, after=0.08, expendable=True, waits=inf)
    neighbourhoods = EngineShare(_NEIGHBOURHOODS, after=0.15, expendable=True, waits=inf)
    if not can_search():
        # Nothing would take over from a prover that was ended for its memory.
        lasting = relaxed._replace(expendable=False)
        return [(lasting, lp, parts, neighbourhoods)] if workers == 1 else [(lasting,), (lp, parts, neighbourhoods)]
    search = EngineShare(_SEARCH, 2, finds_first=True)
    if workers == 1:
        return [(search._replace(share=5), lp, relaxed, parts._replace(share=1), neighbourhoods._replace(share=0.5))]
    spare = search._replace(share=1, after=0.15, seed=1, is_ready=is_search_compiled)
    if workers == 2:
        return [(search, lp), (relaxed, spare, parts, neighbourhoods)]
    others = ((search._replace(seed=seed),) for seed in range(3, workers))
    return [(search, lp), (relaxed, spare), (search._replace(seed=2), parts, neighbourhoods), *others]
