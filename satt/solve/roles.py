"""Which engines run in which worker."""

from satt.solve.schedule import Role

_RC2 = "satt.solve.exact.rc2:solve_exactly"
_RELAXED = "satt.solve.exact.relaxed:solve_relaxed_first"
_LP = "satt.solve.bounds.lp:bound_by_lp"
_SEARCH = "satt.solve.search.engine:anneal"

# What a small problem gets, in the calling process.
DIRECT = (Role(_RC2),)


def roles_for(engine: str, workers: int) -> list[tuple[Role, ...]]:
    """The roles of each worker. A second search takes over a prover's core once the provers have no more to give."""
    if engine == "rc2":
        return [(Role(_RELAXED),)]
    if workers == 1:
        return [(Role(_LP), Role(_RELAXED), Role(_SEARCH, share=2))]
    prover = (Role(_LP), Role(_RELAXED), Role(_SEARCH, after=1, seed=1))
    return [prover, (Role(_SEARCH),), *((Role(_SEARCH, seed=seed),) for seed in range(2, workers))]
