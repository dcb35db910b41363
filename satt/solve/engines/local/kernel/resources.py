"""Clashes with resources, such as rooms.

No resource is ever shared: a resource variable that finds none goes blank, which may be a violation. A move first
releases the resource of every variable that it disturbs. Those whose resources are still free go back. Each other takes
a free one, or ejects an owner, or moves to a time at which one is free.
"""

from satt.solve.engines.local.kernel.basics import below, change, has, one_of, place_of, put
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.conflict_graph import is_blocked
from satt.solve.engines.local.kernel.packed_types import lowest_bit, without_lowest
from satt.solve.engines.local.layout import MOST_ASSIGNMENTS, NOBODY, State, Variable

_RESOURCES_COMPARED = 6
_RESOURCES_TRIED = 4
_TIMES_TRIED = 6
_MOST_EJECTIONS = 2


@inlined
def blank_of(variable: Variable) -> int:
    return variable.unset - 1


@inlined
def _set_owner(s: State, variable: Variable, cell: int, resource: int, owner: int) -> None:
    grid, at = variable.grid, cell * len(variable.resource_set) + (resource >> 6)
    put(s, grid.owners, cell * grid.width + resource, owner)
    put(s, grid.taken, at, grid.taken[at] ^ 1 << (resource & 63))


@kernel
def _release(s: State, number: int) -> None:
    variable, resource = s.variables[number], s.held[number]
    if resource == NOBODY:
        return
    put(s, s.held, number, NOBODY)
    s.unassigned[s.unassigned_count] = number
    s.unassigned_count += 1
    if resource < blank_of(variable):
        for booking in variable.bookings:
            for cell in booking.cells[s.places[booking.number]]:
                if variable.grid.owners[cell * variable.grid.width + resource] == number:
                    _set_owner(s, variable, cell, resource, NOBODY)


@inlined
def _disturb(s: State, number: int) -> None:
    for resource in s.variables[number].resources:
        _release(s, resource)


@kernel
def _owners_in(s: State, number: int, resource: int) -> int:
    """About how many others hold a resource at the times that a resource variable needs it; exact if none."""
    variable, count, last = s.variables[number], 0, NOBODY
    if resource < blank_of(variable):
        for booking in variable.bookings:
            for cell in booking.cells[place_of(s, booking)]:
                owner = variable.grid.owners[cell * variable.grid.width + resource]
                if owner != NOBODY and owner != last:
                    count, last = count + 1, owner
                s.work += 3
    return count


@kernel
def _claim(s: State, number: int, resource: int) -> None:
    """Give an unassigned variable a resource, ejecting its owners. It goes blank if it is in its own way."""
    variable = s.variables[number]
    while True:
        if s.values[number] != resource:
            change(s, number, resource)
            _disturb(s, number)
        put(s, s.held, number, resource)
        if resource >= blank_of(variable):
            return
        for booking in variable.bookings:
            put(s, s.places, booking.number, place_of(s, booking))
        alone = True
        for booking in variable.bookings:
            for cell in booking.cells[s.places[booking.number]]:
                owner = variable.grid.owners[cell * variable.grid.width + resource]
                if owner == number:
                    alone = False
                    continue
                if owner != NOBODY:
                    _release(s, owner)
                _set_owner(s, variable, cell, resource, number)
        if alone:
            return
        _release(s, number)
        s.unassigned_count -= 1
        resource = blank_of(variable)


@kernel
def _free_resource(s: State, number: int) -> int:
    """A resource of its siblings if one is free, or else a cheap one that few others can use, or else NOBODY."""
    variable, free = s.variables[number], s.free
    words = len(variable.resource_set)
    for word in range(words):
        free[word] = variable.resource_set[word]
    for booking in variable.bookings:
        for cell in booking.cells[place_of(s, booking)]:
            for word in range(words):
                free[word] &= ~variable.grid.taken[cell * words + word]
            s.work += 2 + words
    s.work += 30
    for other in variable.siblings:
        if has(free, s.values[other]):
            return int(s.values[other])
    best, least, left, start = NOBODY, 0.0, _RESOURCES_COMPARED, below(s, variable.unset)
    for step in range(words + 1):
        word = (start >> 6) + step
        word -= words * (word >= words)
        later = -1 << (start & 63)
        resources = free[word] & (later if step == 0 else ~later if step == words else -1)
        while resources and left:
            resource = word * 64 + lowest_bit(resources)
            price = s.cost_weight * variable.prices[resource] + s.penalty * variable.violations[resource]
            if best == NOBODY or price < least or (price == least and _is_in_less_demand(variable, resource, best)):
                best, least = resource, price
            resources, left = without_lowest(resources), left - 1
    return best


@inlined
def _is_in_less_demand(variable: Variable, resource: int, other: int) -> bool:
    return bool(variable.grid.demand[resource] < variable.grid.demand[other])


@inlined
def _least_held(s: State, number: int) -> int:
    """Of a few resources, the one with the fewest owners to eject."""
    best, fewest = NOBODY, 0
    for _ in range(_RESOURCES_TRIED):
        resource = one_of(s, s.variables[number].domain)
        owners = _owners_in(s, number, resource)
        if best == NOBODY or owners < fewest:
            best, fewest = resource, owners
        if owners == 1:
            break
    return best


@inlined
def _resource_at_another_time(s: State, number: int) -> int:
    """Move a resource variable's meeting to where a resource is free, if a few tries find such a time."""
    time = s.variables[number].bookings[0].variable
    if has(s.moved_set, time) or len(s.variables[time].bookings):
        return NOBODY
    variable, old = s.variables[time], s.values[time]
    spare = s.limit - s.cost_weight * (s.cost + s.table_cost - s.cost_before) - s.penalty * s.table_violations
    for attempt in range(_TIMES_TRIED):
        value = one_of(s, variable.domain) if attempt else s.before[s.moved[0]]
        if value >= variable.unset or value == old or variable.violations[value]:
            continue
        if s.cost_weight * (variable.prices[value] - variable.prices[old]) > spare:
            continue
        s.values[time] = value
        resource = NOBODY if is_blocked(s, time) else _free_resource(s, number)
        s.values[time] = old
        if resource != NOBODY:
            change(s, time, value)
            _disturb(s, time)
            return resource
    return NOBODY


@inlined
def _resource_by_ejection(s: State, number: int) -> int:
    """A meeting that is being placed takes a resource from others. One that then finds no other is unset."""
    variable = s.variables[number]
    time = variable.bookings[0].variable
    if has(variable.domain_set, blank_of(variable)) or len(s.variables[time].bookings):
        return NOBODY
    if has(s.moved_set, time):
        return _least_held(s, number)
    change(s, time, s.variables[time].unset)
    _disturb(s, time)
    return _free_resource(s, number)


@kernel
def keep_resources(s: State, forced: int) -> None:
    """Release all that the move disturbs, and put back those whose resources are free.

    The first `forced` of the moved get the resources that they ask for, free or not.
    """
    s.unassigned_count = 0
    for index in range(s.moved_count):
        _disturb(s, s.moved[index])
    for index in range(forced):
        number = s.moved[index]
        if s.held[number] == NOBODY:
            _claim(s, number, s.values[number])
    for index in range(s.unassigned_count):
        number = s.unassigned[index]
        resource = s.values[number]
        variable = s.variables[number]
        # A blank that costs something looks for a resource at its new time.
        content = resource < blank_of(variable) or s.loading or not variable.prices[resource]
        if (
            content
            and has(variable.domain_set, resource)
            and s.held[number] == NOBODY
            and not _owners_in(s, number, resource)
        ):
            _claim(s, number, resource)


@kernel
def find_resources(s: State) -> bool:
    """Assign the rest. Fails if they keep disturbing one another, as guards that read resources can make them."""
    patience = MOST_ASSIGNMENTS + s.loading * len(s.values)
    ejections = 0 if s.loading or s.is_ejecting else below(s, _MOST_EJECTIONS + 1)
    while s.unassigned_count:
        s.unassigned_count -= 1
        number = s.unassigned[s.unassigned_count]
        if s.held[number] != NOBODY:
            continue
        if not patience:
            return False
        patience -= 1
        resource = _free_resource(s, number)
        if resource == NOBODY and s.is_ejecting:
            resource = _resource_by_ejection(s, number)
        elif resource == NOBODY and not s.loading:
            resource = _resource_at_another_time(s, number)
        if resource == NOBODY and ejections > 0:
            resource, ejections = _least_held(s, number), ejections - 1
        _claim(s, number, blank_of(s.variables[number]) if resource == NOBODY else resource)
    return True
