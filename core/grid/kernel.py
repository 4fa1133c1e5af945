"""One step of the queue network: choose, move, be born."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, Keys
from ..compiled import Kernel, jitable
from ..dice import (
    BIRTH,
    DESTINATION,
    DRIVE,
    INFLOW,
    ORDER,
    comes_up,
    hashed,
    roll_places,
    stream_of,
    uniform,
)
from .state import STEP_X, STEP_Y

STAY = -1
MOVES, MOVED_AND_PRESENT, CARS, ARRIVALS, TRIP_SPEED_SUM = range(5)  # columns of the tallies

_STEPS = np.array([STEP_X, STEP_Y])  # a tuple would be indexed by branching
_WAYS_IN = [[way for way in range(4) if bits >> way & 1] or [STAY] for bits in range(16)]
_HOW_MANY = np.array([len(ways) for ways in _WAYS_IN], float)
_NTH_WAY = np.array([(ways + 3 * ways[-1:])[:4] for ways in _WAYS_IN])  # or else the last
_BUCKETS_A_JUNCTION = 4  # so that few junctions share one


@jitable
def _index(number: Any) -> Any:
    """Unsigned, so that numba need not ask whether it counts from the end."""
    return np.uint32(number)


class Network(NamedTuple):
    """The queues as a kernel works on them."""

    size: int
    queues: NDArray[np.void]  # a row a junction, the head first
    lengths: Ints
    places: Ints
    joining: Ints  # cars that have chosen each junction in this step, and will stay in it
    ways: Ints  # what each head car chose


class Routing(NamedTuple):
    method: int
    weights: Floats  # for method 3: by progress + 1 (row) and length of the queue (column)


@jitable
def neighbour(net: Network, junction: int, way: int) -> int:
    return junction + int(_STEPS[0, way]) + net.size * int(_STEPS[1, way])


@jitable
def has_room(net: Network, junction: Any) -> Any:
    at = _index(junction)
    return net.lengths[at] + net.joining[at] < net.places[at]


@jitable
def _coordinates(net: Network, junction: Any) -> tuple[int, int]:
    y = int(_index(junction) // _index(net.size))
    return int(junction) - y * net.size, y


@jitable
def _bearings(net: Network, junction: Any) -> tuple[int, int, int]:
    """The ways that stay on the grid, lead toward the head car's goal, and lead away from it.

    Which they are is as good as random, so they are bits, one a way, and never branches.
    """
    x, y = _coordinates(net, junction)
    goal_x, goal_y = _coordinates(net, net.queues[_index(junction), 0]["destination"])
    edge = net.size - 1
    on_grid = int(x < edge) | int(y < edge) << 1 | int(x > 0) << 2 | int(y > 0) << 3
    nearer = int(goal_x > x) | int(goal_y > y) << 1 | int(goal_x < x) << 2 | int(goal_y < y) << 3
    return on_grid, nearer, (nearer << 2 | nearer >> 2) & 15


@jitable
def _fair_ways(net: Network, method: int, junction: int, on_grid: int, nearer: int) -> int:
    """The ways among which routings 1 and 2 choose evenly."""
    free, last = 0, len(net.lengths) - 1
    for way in range(4):  # off the grid any junction will do, since that way is then masked
        there = min(_index(neighbour(net, junction, way) & 0xFFFFFFFF), _index(last))
        free |= int(has_room(net, there)) << way
    return free & on_grid if method == 2 and not free & nearer else free & nearer


@jitable
def weigh_ways(net: Network, routing: Routing, junction: int, weights: Floats) -> None:
    """How strongly the head car here favours each of the four ways."""
    on_grid, nearer, farther = _bearings(net, junction)
    if routing.method != 3:
        fair = _fair_ways(net, routing.method, junction, on_grid, nearer)
        for way in range(4):
            weights[way] = fair >> way & 1
        return
    for way in range(4):
        weights[way] = 0.0
        if on_grid >> way & 1:
            progress = (nearer >> way & 1) - (farther >> way & 1)
            queue = net.lengths[_index(neighbour(net, junction, way))]
            weights[way] = routing.weights[_index(progress + 1), _index(queue)]


@jitable
def pick_way(weights: Floats, draw: float) -> int:
    """The last way with any weight that the draw reaches."""
    left = draw * (weights[0] + weights[1] + weights[2] + weights[3])
    reached = 0
    for way in range(4):
        reached |= int((weights[way] > 0) & (left >= 0)) << way
        left -= weights[way]
    return int(_NTH_WAY[reached, 3])


@jitable
def give_birth(
    car: Any, junction: Any, sites: int, seed: int, step: int, number: Any, key: Any
) -> None:
    """Fill in one new car, or an array of them. `key` tells apart the births of one step."""
    other = np.int64(uniform(stream_of(seed, step, DESTINATION), key) * (sites - 1))
    car["number"] = number
    car["luck"] = hashed(stream_of(seed, step, BIRTH), key)
    car["born"] = step
    car["last_move"] = step
    car["origin"] = junction
    car["destination"] = other + (other >= junction)
    car["distance"] = 0
    car["heading"] = junction % 4


_HEAD = np.dtype(
    [
        ("turn", np.float64),
        ("draw", np.float64),
        ("junction", np.int32),
        ("destination", np.int32),
        ("on_grid", np.int32),
        ("nearer", np.int32),
    ]
)


class _Turns(NamedTuple):
    """Room to put the head cars in order, and to note their moves."""

    heads: NDArray[np.void]  # all that choosing needs, side by side in the cache
    order: Ints
    ends: Ints
    sources: Ints
    targets: Ints


@jitable
def _find_heads(net: Network, seed: int, step: int, turns: _Turns) -> int:
    """Returns how many there are."""
    count = 0
    for junction in range(len(net.lengths)):
        turns.order[_index(count)] = junction
        count += int(net.lengths[junction] > 0)
    ordering, driving = stream_of(seed, step, ORDER), stream_of(seed, step, DRIVE)
    for i in range(count):
        junction = turns.order[i]
        head, car = turns.heads[i], net.queues[_index(junction), 0]
        head["turn"], head["draw"] = uniform(ordering, junction), uniform(driving, car["luck"])
        head["junction"], head["destination"] = junction, car["destination"]
        head["on_grid"], head["nearer"], _ = _bearings(net, junction)
    return count


@jitable
def _shuffle(turns: _Turns, count: int) -> None:
    """Order the heads by their turns, which are uniform: buckets do it in linear time."""
    heads, order, ends = turns.heads, turns.order, turns.ends
    buckets, total = _BUCKETS_A_JUNCTION * count, 0
    for bucket in range(buckets + 1):
        ends[bucket] = 0
    for i in range(count):
        ends[_index(int(heads[i]["turn"] * buckets) + 1)] += 1
    for bucket in range(buckets):
        total += int(ends[bucket])
        ends[bucket] = total
    for i in range(count):
        end = _index(int(heads[i]["turn"] * buckets))
        order[_index(ends[end])] = i
        ends[end] += 1
    for i in range(1, count):
        while i and heads[_index(order[i])]["turn"] < heads[_index(order[i - 1])]["turn"]:
            order[i], order[i - 1] = order[i - 1], order[i]
            i -= 1


@jitable
def _choose(net: Network, routing: Routing, head: Any, weights: Floats) -> int:
    junction = int(head["junction"])
    if routing.method != 3:  # as `pick_way` would, with equal weights
        fair = _fair_ways(net, routing.method, junction, int(head["on_grid"]), int(head["nearer"]))
        return int(_NTH_WAY[_index(fair), _index(int(head["draw"] * _HOW_MANY[_index(fair)]))])
    weigh_ways(net, routing, junction, weights)
    way = pick_way(weights, head["draw"])
    return way if way != STAY and has_room(net, neighbour(net, junction, way)) else STAY


@jitable
def _move(net: Network, here: Any, there: Any, step: int, tally: Floats) -> None:
    car = net.queues[here, 0]
    if there == car["destination"]:
        tally[ARRIVALS] += 1
        tally[TRIP_SPEED_SUM] += (car["distance"] + 1) / (step - car["born"])
    else:
        place = _index(net.lengths[there])
        net.queues[there, place] = car
        moved = net.queues[there, place]
        moved["last_move"] = step
        moved["heading"] = net.ways[here]
        moved["distance"] = car["distance"] + 1
        net.lengths[there] += 1
    net.lengths[here] -= 1
    for place in range(net.lengths[here]):
        net.queues[here, place] = net.queues[here, place + 1]


@jitable
def _take_step(
    net: Network, routing: Routing, seed: int, step: int, turns: _Turns, weights: Floats, tally: Any
) -> None:
    count, moves = _find_heads(net, seed, step, turns), 0
    _shuffle(turns, count)
    for junction in range(len(net.joining)):
        net.joining[junction] = 0
    for i in range(count):
        head = turns.heads[_index(turns.order[i])]
        way = net.ways[_index(head["junction"])] = _choose(net, routing, head, weights)
        if way != STAY:
            there = neighbour(net, int(head["junction"]), way)
            net.joining[_index(there)] += there != head["destination"]
            turns.sources[_index(moves)], turns.targets[_index(moves)] = head["junction"], there
            moves += 1
    for i in range(moves):
        _move(net, _index(turns.sources[i]), _index(turns.targets[i]), step, tally)
    tally[MOVES], tally[MOVED_AND_PRESENT] = moves, moves - tally[ARRIVALS]


@jitable
def _let_in(net: Network, inflow: float, seed: int, step: int, number: int, draws: Keys) -> int:
    sites = len(net.lengths)
    roll_places(stream_of(seed, step, INFLOW), draws)
    for junction in range(sites):
        if comes_up(draws[junction], inflow) and net.lengths[junction] < net.places[junction]:
            car = net.queues[junction, net.lengths[junction]]
            give_birth(car, junction, sites, seed, step, number, junction)
            net.lengths[junction] += 1
            number += 1
    return number


@Kernel
def drive(
    net: Network,
    routing: Routing,
    inflow: float,
    seed: int,
    first_step: int,
    next_number: int,
    tallies: Floats,
) -> int:
    """Take a step for each row of `tallies`. Returns the next unused car number."""
    sites, cars = len(net.lengths), 0
    turns = _Turns(
        np.empty(sites, _HEAD),
        np.empty(sites, np.int32),
        np.empty(_BUCKETS_A_JUNCTION * sites + 1, np.int32),
        np.empty(sites, np.int32),
        np.empty(sites, np.int32),
    )
    weights, inflow_draws = np.empty(4), np.empty(sites, np.uint64)
    for junction in range(sites):
        cars += int(net.lengths[junction])
    for row in range(len(tallies)):
        step, tally, first_born = first_step + row, tallies[row], next_number
        _take_step(net, routing, seed, step, turns, weights, tally)
        next_number = _let_in(net, inflow, seed, step, next_number, inflow_draws)
        cars += next_number - first_born - int(tally[ARRIVALS])
        tally[CARS] = cars
    return next_number
