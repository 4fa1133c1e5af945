"""Other simulators, each used as its own documentation teaches."""

import importlib
import subprocess
import tempfile
from collections import Counter
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .jobs import Contender, Job, Missing

_CARS = 1000
_CELL = 7.5  # metres


def _imported(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        raise Missing(name) from None


def _mesa(world):
    mesa, spaces = _imported("mesa"), _imported("mesa.discrete_space")
    ring, vmax, p = world.traffic, world.values["vmax"], world.values["p"]

    class Car(spaces.CellAgent):
        def choose(self):
            wanted, self.speed, self.goal = min(self.speed + 1, vmax), 0, self.cell
            behind = self.goal
            while self.speed < wanted and (ahead := self.goal.connections[(1,)]).is_empty:
                self.speed, self.goal, behind = self.speed + 1, ahead, self.goal
            if self.speed and self.random.random() < p:
                self.speed, self.goal = self.speed - 1, behind

        def move(self):
            if self.speed:
                self.cell = self.goal

    model = mesa.Model(rng=0)
    road = spaces.OrthogonalVonNeumannGrid((ring.length,), torus=True, random=model.random)
    for cell, speed in zip(ring.position.tolist(), ring.speed.tolist(), strict=True):
        car = Car(model)
        car.cell, car.speed = road[(cell,)], speed
    collector = mesa.DataCollector({"counts": lambda model: Counter(model.agents.get("speed"))})

    def drive(steps):
        for _ in range(steps):
            model.agents.do("choose")
            model.agents.do("move")
            collector.collect(model)
        rows = collector.model_vars["counts"]
        return sum(v * cars for row in rows for v, cars in row.items()) / steps / ring.length

    return drive


def _cellpylib(world):
    cpl = _imported("cellpylib")
    cells = np.zeros((1, world.traffic.length), np.int32)
    cells[0, world.traffic.position] = 1

    def drive(steps):
        rows = cpl.evolve(cells, steps + 1, lambda near, *_: cpl.nks_rule(near, 184), memoize=True)
        return float((rows[1:] > rows[:-1]).mean())

    return drive


def _sumo_files(world, folder):
    """A ring of two edges. Krauss drivers with no noise and perfect brakes are NaSch at p = 0."""
    ring, top = world.traffic, world.model.top_speed * _CELL
    half = ring.length // 2
    edges = (
        f'<edge id="e{n}" from="n{n}" to="n{1 - n}" speed="{top}" length="{cells * _CELL}"/>'
        for n, cells in enumerate((half, ring.length - half))
    )
    routes = (f'<route id="r{n}" edges="e{n} e{1 - n}" repeat="100"/>' for n in (0, 1))
    cars = (
        f'<vehicle id="{i}" type="car" route="r{cell >= half:d}" depart="0" insertionChecks="none" '
        f'departPos="{(cell - half * (cell >= half) + 0.5) * _CELL}" departSpeed="{v * _CELL}"/>'
        for i, (cell, v) in enumerate(zip(ring.position, ring.speed, strict=True))
    )
    files = {
        "nodes": '<node id="n0" x="0" y="0"/><node id="n1" x="1000" y="0"/>',
        "edges": "".join(edges),
        "routes": f'<vType id="car" length="{_CELL}" minGap="0" accel="{_CELL}" decel="1000" '
        f'emergencyDecel="1000" sigma="0" tau="1" maxSpeed="{top}" speedDev="0"/>'
        + "".join((*routes, *cars)),
    }
    for name, text in files.items():
        (folder / f"{name}.xml").write_text(f"<{name}>{text}</{name}>", encoding="utf-8")
    netconvert = Path(_imported("sumo").SUMO_HOME) / "bin" / "netconvert"
    options = "-n nodes.xml -e edges.xml -o net.xml -X never --no-internal-links"
    options += " --junctions.limit-turn-speed -1"
    subprocess.run([netconvert, *options.split()], cwd=folder, check=True, capture_output=True)
    return ["-n", str(folder / "net.xml"), "-r", str(folder / "routes.xml")]


def _sumo(world):
    libsumo = _imported("libsumo")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = ["-X", "never", "--xml-validation.routes", "never", "--no-step-log", "-W"]
        libsumo.start(["sumo", *_sumo_files(world, Path(folder)), *options])
        libsumo.simulationStep()  # which only places the cars

    def drive(steps):
        metres, edge = 0.0, libsumo.edge
        for _ in range(steps):
            libsumo.simulationStep()
            for name in ("e0", "e1"):
                metres += edge.getLastStepMeanSpeed(name) * edge.getLastStepVehicleNumber(name)
        return metres / _CELL / steps / world.traffic.length

    return drive


class Peer(NamedTuple):
    contender: Contender
    package: str
    job: Job
    task: str

    @property
    def release(self):
        return f"{self.contender.name} {version(self.package)}"


PEERS = (
    Peer(Contender("Mesa", _mesa, 5e4), "mesa", Job.road("nasch", _CARS), "NaSch"),
    Peer(
        Contender("CellPyLib", _cellpylib, 1e5), "cellpylib", Job.road("rule184", _CARS), "Rule 184"
    ),
    Peer(Contender("SUMO", _sumo, 1e5), "libsumo", Job.road("nasch", _CARS, p=0), "NaSch, p = 0"),
)
