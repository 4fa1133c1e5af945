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
_HIGHEST_BIT = np.array([bits.bit_length() - 1 for bits in range(16)])  # STAY if there is none
_BUCKETS_A_JUNCTION = 4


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
def has_room(net: Network, junction: int) -> Any:
    at = _index(junction)
    return net.lengths[at] + net.joining[at] < net.places[at]


@jitable
def _coordinates(net: Network, junction: Any) -> tuple[int, int]:
    y = int(_index(junction) // _index(net.size))
    return int(junction) - y * net.size, y


@jitable
def weigh_ways(net: Network, routing: Routing, junction: int, weights: Floats) -> None:
    """How strongly the head car here favours each of the four ways.

    Which ways are open is as good as random, so they are bits here, and never branches.
    """
    x, y = _coordinates(net, junction)
    goal_x, goal_y = _coordinates(net, net.queues[_index(junction), 0]["destination"])
    free = nearer = 0
    for way in range(4):
        dx, dy = int(_STEPS[0, way]), int(_STEPS[1, way])
        on_grid = (min(x + dx, y + dy) >= 0) & (max(x + dx, y + dy) < net.size)
        there = neighbour(net, junction, way) if on_grid else junction
        progress = dx * (goal_x - x) + dy * (goal_y - y)
        if routing.method == 3:
            row = _index(int(progress > 0) + int(progress >= 0))
            weights[way] = routing.weights[row, _index(net.lengths[_index(there)])] * on_grid
        free |= int(on_grid & has_room(net, there)) << way
        nearer |= int(progress > 0) << way
    if routing.method != 3:
        ways = free if (routing.method == 2) & (free & nearer == 0) else free & nearer
        for way in range(4):
            weights[way] = ways >> way & 1


@jitable
def pick_way(weights: Floats, draw: float) -> int:
    """The last way with any weight that the draw reaches."""
    left = draw * (weights[0] + weights[1] + weights[2] + weights[3])
    reached = 0
    for way in range(4):
        reached |= int((weights[way] > 0) & (left >= 0)) << way
        left -= weights[way]
    return int(_HIGHEST_BIT[reached])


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


class _Turns(NamedTuple):
    """The occupied junctions, and room to put them in order."""

    occupied: Ints
    order: Ints
    turn: Floats  # by place in `occupied`
    sorted_turn: Floats  # by place in `order`
    ends: Ints
    draws: Floats  # of each junction's head car


@jitable
def _shuffle(net: Network, seed: int, step: int, turns: _Turns) -> int:
    """Put the occupied junctions in order of their own draws. Returns how many there are.

    The draws are uniform, so sorting them into a few buckets a junction takes linear time.
    """
    occupied, order, turn, sorted_turn, ends, draws = turns
    count = 0
    for junction in range(len(net.lengths)):
        occupied[_index(count)] = junction
        count += int(net.lengths[junction] > 0)
    buckets = _BUCKETS_A_JUNCTION * count
    for bucket in range(buckets + 1):
        ends[bucket] = 0
    ordering, driving = stream_of(seed, step, ORDER), stream_of(seed, step, DRIVE)
    for i in range(count):
        at = _index(occupied[i])
        draws[at] = uniform(driving, net.queues[at, 0]["luck"])  # early, to fetch many cars at once
        turn[i] = uniform(ordering, at)
        ends[_index(int(turn[i] * buckets) + 1)] += 1
    total = 0
    for bucket in range(buckets):
        total += int(ends[bucket])
        ends[bucket] = total
    for i in range(count):
        end = _index(int(turn[i] * buckets))
        order[_index(ends[end])], sorted_turn[_index(ends[end])] = occupied[i], turn[i]
        ends[end] += 1
    for i in range(1, count):
        while i and sorted_turn[_index(i)] < sorted_turn[_index(i - 1)]:
            order[i], order[i - 1] = order[i - 1], order[i]
            sorted_turn[i], sorted_turn[i - 1] = sorted_turn[i - 1], sorted_turn[i]
            i -= 1
    return count


@jitable
def _choose(net: Network, routing: Routing, junction: int, draw: float, weights: Floats) -> None:
    weigh_ways(net, routing, junction, weights)
    way = pick_way(weights, draw)
    if way != STAY:
        there = neighbour(net, junction, way)
        if not has_room(net, there):
            way = STAY
        elif there != net.queues[_index(junction), 0]["destination"]:
            net.joining[_index(there)] += 1
    net.ways[_index(junction)] = way


@jitable
def _move(net: Network, junction: int, step: int, tally: Floats) -> None:
    here = _index(junction)
    way, car = int(net.ways[here]), net.queues[here, 0]
    there = _index(neighbour(net, junction, way))
    if there == car["destination"]:
        tally[ARRIVALS] += 1
        tally[TRIP_SPEED_SUM] += (car["distance"] + 1) / (step - car["born"])
    else:
        place = _index(net.lengths[there])
        net.queues[there, place] = car
        moved = net.queues[there, place]
        moved["last_move"] = step
        moved["heading"] = way
        moved["distance"] += 1
        net.lengths[there] += 1
    net.lengths[here] -= 1
    for place in range(net.lengths[here]):
        net.queues[here, place] = net.queues[here, place + 1]


@jitable
def _take_step(
    net: Network, routing: Routing, seed: int, step: int, turns: _Turns, weights: Floats, tally: Any
) -> None:
    heads, moves = _shuffle(net, seed, step, turns), 0
    for junction in range(len(net.joining)):
        net.joining[junction] = 0
    for i in range(heads):
        junction = int(turns.order[i])
        _choose(net, routing, junction, turns.draws[_index(junction)], weights)
        turns.order[_index(moves)] = junction
        moves += int(net.ways[_index(junction)] != STAY)
    for i in range(moves):
        _move(net, int(turns.order[i]), step, tally)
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
        np.empty(sites, np.int32),
        np.empty(sites, np.int32),
        np.empty(sites),
        np.empty(sites),
        np.empty(_BUCKETS_A_JUNCTION * sites + 1, np.int32),
        np.empty(sites),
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
