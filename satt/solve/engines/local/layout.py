"""The data layout of the compiled search: a model and an assignment as the kernels see them.

Each variable has one more value than in the model, `unset`, at which it occupies, counts and costs nothing. The search
starts there, so loading an assignment is a move like any other. Broken hard primitives count as *violations*, and so
does each value outside its domain.

A hard tally that more meetings could mend, such as a limit on gaps, is broken only by its *shortfall*: its amount less
what its unset variables would add. So a partial assignment is refused as soon as it cannot be completed, and no sooner.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satt.solve.engines.local.packing import Array

# Where a guard's last test leads.
HOLDS, FAILS = -1, -2
# How a block is measured: by its counter, by a sum over its busy cells, by a table, or term by term.
COUNTER, LINEAR, LOOKUP, TERMS = range(4)
# The kinds of move.
KINDS = range(10)
CHANGE, SWAP, SHORT_CHAIN, LONG_CHAIN, BLOCK_CHAIN, EJECT, CHANGE_RESOURCE, GATHER, CHANGE_SECTION, REINSERT = KINDS
NOBODY = -1
PLACE_WORDS = 7  # that say where a meeting is, for overlaps
NO_COST = 1 << 62
WEIGHTS, WEIGHT_STEP = 1 << 17, 64  # how many constraint weights are kept, and what one rise adds
# Beside a variable's number, these tell a constraint's kind.
OF_ACCOUNT, OF_TIMING, OF_REQUEST, OF_SHORTFALL, FIRST_TABLE = -1, -2, -3, -4, -5
LONGEST_CHAIN = 64
MOST_ASSIGNMENTS = 4 * LONGEST_CHAIN


class Test(NamedTuple):
    """Reads bit `first's value x stride + second's value`, and goes on to another test. A guard starts at its last."""

    first: int
    stride: int
    second: int
    truth: Array
    passed: int
    failed: int


class Word(NamedTuple):
    """A word of a sparse bit set, and how many bits come before it."""

    position: int
    mask: int
    rank: int


class Pair(NamedTuple):
    """An unguarded table, from one side: `amounts[own value x stride + other's value]`."""

    weight: int
    hard: int
    stride: int
    amounts: Array


class Neighbour(NamedTuple):
    variable: int
    pairs: Sequence[Pair]


class GuardedTable(NamedTuple):
    guard: Sequence[Test]
    first: int
    second: int
    pair: Pair
    variables: Sequence[int]  # all that it reads
    number: int


class Event(NamedTuple):
    """An occupant of any number of clashes. Without resources, it must share no cell with its `conflicts`."""

    number: int
    guard: Sequence[Test]
    variable: int
    cells: Sequence[Sequence[int]]
    conflicts: Sequence[Word]


class Grid(NamedTuple):
    """The resources of one field: for each cell, each resource's owner and a bit set of those taken."""

    width: int
    owners: Array
    taken: Array
    demand: Array


class Term(NamedTuple):
    amount: int
    busy: Sequence[Sequence[Word]]
    free: Sequence[Word]


class Block(NamedTuple):
    """Its state is a layer's word `at`: the measure, or for LOOKUP and TERMS the first of a bit set of busy cells."""

    kind: int
    at: int
    weight: int
    low: int
    high: int
    table: Array
    terms: Sequence[Term]


class Cell(NamedTuple):
    """`step` is what its being busy adds to a LINEAR block, or else its bit. Without an account, charge at once."""

    step: int
    account: int
    block: Block


class Entry(NamedTuple):
    cell: int
    amount: int


class Use(NamedTuple):
    """`layer` holds the counters and then the blocks' states. Its cells' accounts count from `first_account`."""

    guard: Sequence[Test]
    variable: int
    entries: Sequence[Sequence[Entry]]
    layer: list[int]
    cells: Sequence[Cell]
    hard: int
    first_account: int
    number: int  # of its layer, below zero
    shortfall: int  # its tally's, or NOBODY


class Switch(NamedTuple):
    """A variable's uses that hold for just one value of a `selector`, such as a meeting's in each shared room."""

    selector: int
    variable: int
    uses: Sequence[Sequence[Use]]


class Axis(NamedTuple):
    """The sum of the blocks' amounts, each times its weight, and the steps by which it is looked up."""

    blocks: Sequence[Block]
    steps: Array


class Account(NamedTuple):
    """Blocks that are charged at the end of a move, because they have a guard, layers or terms, or are combined.

    With `axes` it is a combination, which the first block's weight charges.
    """

    guard: Sequence[Test]
    hard: int
    even: int
    blocks: Sequence[Block]
    layers: Sequence[list[int]]
    axes: Sequence[Axis]
    amounts: Array
    shortfall: int = NOBODY


class Leeway(NamedTuple):
    """What a variable might still make up of a shortfall, while it is unset."""

    shortfall: int
    amount: int


class Tie(NamedTuple):
    """A variable whose value follows from another's: for each of those, its own or NOBODY."""

    variable: int
    values: Sequence[int]


class Hours(NamedTuple):
    """The same minutes on a mask of days."""

    days: int
    start: int
    end: int


class Timing(NamedTuple):
    """A meeting's variables, each with what its values mean. The `room` may be NOBODY."""

    slot: int
    hours: Sequence[Sequence[Hours]]
    week: int
    weeks: Array
    part: int
    parts: Array
    room: int


class Overlaps(NamedTuple):
    """Each meeting has the pairs from its start to the next one's: the other meeting, and the factors that they share.

    `mirrors` lead to the same pair from the other side. `travel` is a square of `rooms`, and `longest` its largest.
    """

    weight: int
    hard: int
    timings: Sequence[Timing]
    places: Array
    starts: Array
    others: Array
    shared: Array
    mirrors: Array
    travel: Array
    rooms: int
    longest: int


class TimingOf(NamedTuple):
    overlaps: int
    meeting: int


class Choice(NamedTuple):
    variable: int
    ways: Sequence[Sequence[int]]


class Request(NamedTuple):
    """The choice at one `place` among an attendee's, who is also at some `meetings` whatever is chosen."""

    overlaps: int
    factor: int
    meetings: Sequence[int]
    choices: Sequence[Choice]
    place: int


class Variable(NamedTuple):
    """A variable with all that reads it.

    `prices` and `violations` are what each value would cost in unguarded tables, given the other variables' values.
    `resources` are the resource variables whose `bookings`, the events in their resource, depend on this one.
    `siblings` are the other variables of its course and field, and `peers` all those of its field, or of its choice.
    """

    unset: int
    domain: Sequence[int]
    prices: Array
    violations: Array
    events: Sequence[Event]
    resources: Sequence[int]
    uses: Sequence[Use]
    switches: Sequence[Switch]
    accounts: Sequence[int]
    leeways: Sequence[Leeway]
    ties: Sequence[Tie]
    tables: Sequence[GuardedTable]
    timings: Sequence[TimingOf]
    requests: Sequence[Request]
    neighbours: Sequence[Neighbour]
    neighbour_set: Sequence[Word]
    bookings: Sequence[Event]
    domain_set: Array
    resource_set: Array  # the domain without the blank
    grid: Grid
    siblings: Sequence[int]
    peers: Sequence[int]


@dataclass
class State:
    variables: Sequence[Variable]
    accounts: Sequence[Account]
    all_overlaps: Sequence[Overlaps]
    choices: Sequence[Sequence[int]]  # for each kind of move, the variables that can start one
    hardest_first: Sequence[int]
    # The assignment with the move under way, as the tallies have it, without the move, and at its best.
    values: Array
    counted: Array
    before: Array
    best: Array
    # Clashes: each event's variable and the value at which it lies; for each cell, a bit set of events.
    event_variables: Array
    places: Array
    present: Array
    event_words: int
    held: Array  # the resource that each resource variable holds, or NOBODY
    conflict_weights: Array  # how long each constraint has been broken
    variable_weights: Array  # how long each variable has overlapped others, which adds to all its overlaps
    # Each variable's weighted violations when it was last looked at: in overlaps and unguarded tables, and elsewhere.
    pair_violations: Array
    other_violations: Array
    rests: Array  # how many of its turns each variable is to miss
    charges: Array  # of the accounts
    shortfalls: Array
    estimates: Array  # for reinsertion: what each value of one variable is thought to cost
    noises: Array  # and the part of that which is random
    # Lists of variables or accounts, each with a bit set of its members and a count below.
    moved: Array
    moved_set: Array
    dirty: Array
    dirty_set: Array
    conflicted: Array
    conflicted_set: Array
    unassigned: Array
    free: Array  # a bit set of resources
    trail: Array  # the address and old content of each word that the move has written
    # For each kind of move: its work in a turn, how far it overran its last, its tries, and those that raised the cost.
    shares: Array
    overruns: Array
    tries: Array
    uphill: Array
    exponentials: Sequence[float]  # where the tail of that distribution starts, and then its other quantiles
    has_resources: int
    has_switches: int
    cost: int
    violations: int
    random: int
    moved_count: int = 0
    dirty_count: int = 0
    conflicted_count: int = 0
    unassigned_count: int = 0
    trail_count: int = 0
    overlaps: int = 0  # the violations that are pairs of events
    table_cost: int = 0  # what the move changes in unguarded tables
    table_violations: int = 0
    weight_change: int = 0  # what it changes in the weighted violations, other than in unguarded tables
    table_weight_change: int = 0
    cost_before: int = 0
    violations_before: int = 0
    overlaps_before: int = 0
    best_cost: int = NO_COST
    # A run's settings. A move is accepted if its change in
    # cost x cost_weight + violations x penalty + weight_change x weighting is within the limit.
    temperature: float = 0.0
    penalty: float = 0.0
    cost_weight: float = 1.0
    weighting: float = 0.0
    slack: float = 1.0
    limit: float = 0.0
    goal: int = 0
    rises: int = 0
    unit_weight: int = 1  # the weight that counts for as much as a violation
    is_ejecting: int = 0
    is_screened: int = 0  # whether this move is refused as soon as unguarded tables alone pass the limit
    keeps_offsets: int = 0  # whether this move's chain shifts all by one distance
    loading: int = 0
    focus: int = 0  # the percentage of moves that start from a violation, while there is one
    # What a run counts. Work is in about nanoseconds.
    work: int = 0
    moves: int = 0
    review_at: int = 0  # when to look at every variable for violations again
    valid_moves: int = 0
