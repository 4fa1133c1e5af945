"""Which canvas shows which kind of space. The window never asks which model it has."""

from collections.abc import Iterable
from typing import Any

from jamlab.core.fluid.state import Fluid
from jamlab.core.following.state import Platoon, Stream
from jamlab.core.grid.state import Grid
from jamlab.core.model import Traffic
from jamlab.core.ring.state import Ring
from jamlab.core.torus.state import Torus

from ..canvas.fluid import FluidCanvas
from ..canvas.grid import GridCanvas
from ..canvas.road import RoadCanvas
from ..canvas.stream import PlatoonCanvas, StreamCanvas
from ..canvas.tool import Tool
from ..canvas.torus import TorusCanvas
from ..canvas.traffic import TrafficCanvas

CANVASES: dict[type[Traffic], type[TrafficCanvas]] = {
    Ring: RoadCanvas,
    Grid: GridCanvas,
    Torus: TorusCanvas,
    Stream: StreamCanvas,
    Platoon: PlatoonCanvas,
    Fluid: FluidCanvas,
}


def tools_for(spaces: Iterable[type[Traffic]]) -> dict[str, type[Tool[Any]]]:
    """Tools of one name share a button and a key; each canvas uses its own."""
    by_name: dict[str, type[Tool[Any]]] = {}
    for space in sorted(spaces, key=list(CANVASES).index):
        for tool in CANVASES[space].tools:
            by_name.setdefault(tool.name, tool)
    return by_name
