"""One step of the queue network: choose, move, be born."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from ..compiled import Kernel, jitable
from ..dice import BIRTH, DESTINATION, DRIVE, INFLOW, ORDER, hashed, stream_of, uniform
from .state import STEP_X, STEP_Y

STAY = -1
MOVES, MOVED_AND_PRESENT, CARS, ARRIVALS, TRIP_SPEED_SUM = range(5)  # columns of the tallies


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
    return junction + STEP_X[way] + net.size * STEP_Y[way]


@jitable
def has_room(net: Network, junction: int) -> Any:
    return net.lengths[junction] + net.joining[junction] < net.places[junction]


@jitable
def weigh_ways(net: Network, routing: Routing, junction: int, weights: Floats) -> None:
    """How strongly the head car here favours each of the four ways."""
    size = net.size
    y, x = divmod(junction, size)
    goal_y, goal_x = divmod(int(net.queues[junction, 0]["destination"]), size)
    can_approach = False
    detours = 0
    for way in range(4):
        weights[way] = 0.0
        if not (0 <= x + STEP_X[way] < size and 0 <= y + STEP_Y[way] < size):
            continue
        there = neighbour(net, junction, way)
        progress = np.sign(STEP_X[way] * (goal_x - x) + STEP_Y[way] * (goal_y - y))
        if routing.method == 3:
            weights[way] = routing.weights[progress + 1, net.lengths[there]]
        elif has_room(net, there):
            if progress > 0:
                weights[way], can_approach = 1.0, True
            else:
                detours |= 1 << way
    if routing.method == 2 and not can_approach:
        for way in range(4):
            weights[way] = detours >> way & 1


@jitable
def pick_way(weights: Floats, draw: float) -> int:
    left = draw * (weights[0] + weights[1] + weights[2] + weights[3])
    picked = STAY
    for way in range(4):
        if weights[way] > 0 and left >= 0:
            picked = way
            left -= weights[way]
    return picked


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


@jitable
def _shuffle(net: Network, stream: Any, order: Ints, turn: Floats, ends: Ints) -> int:
    """Put the occupied junctions in order of their own draws. Returns how many there are.

    The draws are uniform, so sorting into as many buckets as junctions takes linear time.
    """
    sites = len(net.lengths)
    ends[:] = 0
    for junction in range(sites):
        if net.lengths[junction]:
            turn[junction] = uniform(stream, junction)
            ends[int(turn[junction] * sites) + 1] += 1
    for bucket in range(sites):
        ends[bucket + 1] += ends[bucket]
    count = int(ends[sites])
    for junction in range(sites):
        if net.lengths[junction]:
            bucket = int(turn[junction] * sites)
            order[ends[bucket]] = junction
            ends[bucket] += 1
    for i in range(1, count):
        while i and turn[order[i]] < turn[order[i - 1]]:
            order[i], order[i - 1] = order[i - 1], order[i]
            i -= 1
    return count


@jitable
def _choose(net: Network, routing: Routing, junction: int, stream: Any, weights: Floats) -> None:
    car = net.queues[junction, 0]
    weigh_ways(net, routing, junction, weights)
    way = pick_way(weights, uniform(stream, car["luck"]))
    if way != STAY:
        there = neighbour(net, junction, way)
        if not has_room(net, there):
            way = STAY
        elif there != car["destination"]:
            net.joining[there] += 1
    net.ways[junction] = way


@jitable
def _move(net: Network, junction: int, step: int, tally: Floats) -> None:
    way, queue = int(net.ways[junction]), net.queues[junction]
    car, there = queue[0], neighbour(net, junction, way)
    car["last_move"] = step
    car["heading"] = way
    car["distance"] += 1
    tally[MOVES] += 1
    if there == car["destination"]:
        tally[ARRIVALS] += 1
        tally[TRIP_SPEED_SUM] += car["distance"] / (step - car["born"])
    else:
        tally[MOVED_AND_PRESENT] += 1
        net.queues[there, net.lengths[there]] = car
        net.lengths[there] += 1
    net.lengths[junction] -= 1
    for place in range(net.lengths[junction]):
        queue[place] = queue[place + 1]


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
    sites = len(net.lengths)
    order, ends = np.empty(sites, np.int64), np.empty(sites + 1, np.int64)
    turn, weights = np.empty(sites), np.empty(4)
    for row in range(len(tallies)):
        step, tally = first_step + row, tallies[row]
        heads = _shuffle(net, stream_of(seed, step, ORDER), order, turn, ends)
        net.joining[:] = 0
        stream = stream_of(seed, step, DRIVE)
        for i in range(heads):
            _choose(net, routing, int(order[i]), stream, weights)
        for i in range(heads):
            if net.ways[order[i]] != STAY:
                _move(net, int(order[i]), step, tally)
        stream, cars = stream_of(seed, step, INFLOW), 0
        for junction in range(sites):
            if uniform(stream, junction) < inflow and net.lengths[junction] < net.places[junction]:
                car = net.queues[junction, net.lengths[junction]]
                give_birth(car, junction, sites, seed, step, next_number, junction)
                net.lengths[junction] += 1
                next_number += 1
            cars += int(net.lengths[junction])
        tally[CARS] = cars
    return next_number
