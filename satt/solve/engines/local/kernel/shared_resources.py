"""Resources that several meetings share up to a limit, such as exams' rooms. A move chooses them anew."""

from satt.solve.engines.local.kernel.basics import below, change, has
from satt.solve.engines.local.kernel.compiling import inlined, kernel
from satt.solve.engines.local.kernel.tallies import count_move, excess
from satt.solve.engines.local.layout import COUNTER, LINEAR, NOBODY, State, Switch

_RESOURCES_COMPARED = 16


@inlined
def _price(s: State, switch: Switch, resource: int, is_there: int) -> float:
    """What the meeting adds in a resource. Only blocks that are sums are counted."""
    selector = s.variables[switch.selector]
    price: float = s.cost_weight * selector.prices[resource] + s.penalty * selector.violations[resource]
    for use in switch.uses[resource]:
        for entry in use.entries[s.values[switch.variable]]:
            cell, others = use.cells[entry.cell], use.layer[entry.cell] - is_there * entry.amount
            block, without, added = cell.block, others, entry.amount
            if block.kind == LINEAR and not others:
                without, added = use.layer[block.at] - is_there * cell.step, cell.step
            elif block.kind != COUNTER:
                continue
            if cell.account == NOBODY:
                rise = block.weight * (excess(block, without + added) - excess(block, without))
                price += rise * (s.penalty if use.hard else s.cost_weight)
    s.work += 15
    return price


@inlined
def _cheapest(s: State, switch: Switch) -> int:
    domain, best = s.variables[switch.selector].domain, int(s.values[switch.selector])
    least, at = _price(s, switch, best, 1), below(s, len(domain))
    for _ in range(min(len(domain), _RESOURCES_COMPARED)):
        if least <= 0:
            break
        at = at + 1 if at + 1 < len(domain) else 0
        price = least if domain[at] == s.values[switch.selector] else _price(s, switch, domain[at], 0)
        if price < least:
            best, least = domain[at], price
    return best


@kernel
def choose_shared_resources(s: State) -> bool:
    """Add to a move that has been counted a cheaper resource for each of its meetings. Says whether there was any."""
    count = s.moved_count
    for index in range(count):
        for switch in s.variables[s.moved[index]].switches:
            selector = s.variables[switch.selector]
            is_in_the_way = len(selector.events) or len(selector.resources) or len(selector.requests)
            if not is_in_the_way and not has(s.moved_set, switch.selector):
                resource = _cheapest(s, switch)
                if resource != s.values[switch.selector]:
                    change(s, switch.selector, resource)
                    count_move(s)
    return bool(s.moved_count > count)
