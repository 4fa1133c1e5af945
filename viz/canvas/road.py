"""The canvas for cars in cells on a road, shown as a ring or cut open."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from jamlab.core.arrays import Bools
from jamlab.core.model import Traffic
from jamlab.core.ring.jams import JAM_HISTORY, Jam, follow_jams
from jamlab.core.ring.model import RingModel
from jamlab.core.ring.state import Ring

from ..look import BRAKE_LIGHT, Look
from ..pen import Pen
from ..session import Session
from . import readouts, road_picture
from .feed import Feed
from .ink import Ink
from .road_marks import RoadMarks
from .road_picture import DOTS_FROM
from .road_tools import ROAD_TOOLS
from .road_view import RoadView
from .track import Stadium, Track

_MOST_CARS_FOR_JAMS = 1500
_FASTEST_JAM_LABELS = 60  # steps a second


class RoadCanvas(RoadView):
    tools = ROAD_TOOLS

    def __init__(self, session: Session, look: Look, side: int) -> None:
        super().__init__(session, look, side)
        self._jam_feed = Feed()
        self._jams: list[Jam] = []
        self._before: list[Jam] = []  # a step earlier
        self._arrived: Traffic | None = None  # what `_jams` were found in

    def draw(self, ink: Ink) -> None:
        track, ring, top_speed = self.track, self.ring, self.world.model.top_speed
        road_picture.draw_road(ink, self.theme, track, ring)
        if track.cell_pixels < DOTS_FROM:
            road_picture.draw_averages(ink, self.theme, track, ring, top_speed)
            return
        seen, places = track.on_screen(self.places())
        speeds, braking = ring.speed[seen], self._slowed()[seen]
        road_picture.draw_cars(ink, self.theme, track, places, speeds, braking, top_speed)

    def _slowed(self) -> Bools:
        """Which cars show their brake lights."""
        world, ring = self.world, self.ring
        if world.step > world.laid_out_at and self.session.player.speed <= _FASTEST_JAM_LABELS:
            before = self.timeline.at(world.step - 1).traffic
            if isinstance(before, Ring) and before.number is ring.number:
                return ring.speed < before.speed
        return np.zeros(ring.count, bool)

    @property
    def jams(self) -> list[Jam]:
        player = self.session.player
        too_fast = player.playing and player.speed > _FASTEST_JAM_LABELS
        if too_fast or not self.view.label_jams or self.ring.count > _MOST_CARS_FOR_JAMS:
            return []
        afresh, worlds = self._jam_feed.take(self.timeline, JAM_HISTORY)
        if afresh:
            self._jams = []
        for world in worlds:
            self._before, self._arrived = (
                self._jams if world.step > world.laid_out_at + 1 else [],
                world.traffic,
            )
            if isinstance(world.traffic, Ring):
                self._jams = follow_jams(self._before, world.traffic, world.model.top_speed)
        if self.world.step == self.world.laid_out_at:  # cars that have yet to start are no jam
            return []
        if self.ring is self._arrived:
            return self._jams
        return follow_jams(self._before, self.ring, self.world.model.top_speed)  # after an edit

    def letter(self, pen: Pen) -> None:
        track, ring, world = self.track, self.ring, self.world
        marks = RoadMarks(pen, self.look, track)
        inside = self._inside(track)
        if inside and isinstance(model := world.model, RingModel):
            used = readouts.paint_in_ring(
                pen, self.look, inside, self.readouts, model.road, model.top_speed
            )
            for area in used:
                marks.keep_clear(area)
        for feature in ring.features:
            marks.feature(feature, world.step, ring)
        marks.jams(self.jams)
        marks.cell_numbers()
        marks.crashes(ring, world.step)
        for car in ring.braking | ring.held:
            self.circle_car(pen, car, BRAKE_LIGHT, "mdi6.hand-back-right" * (car in ring.held))
        if (place := self.shown_place(self.view.car)) is not None:
            centre = track.points(place)
            self.tag_car(pen, centre, self.halo, tuple(track.points(place, 1) - centre))
        if pointed := self.pointed_at:
            place = (
                self.shown_place(pointed.car)
                if pointed.cell is None
                else track.shown(pointed.cell + 0.5)
            )
            if place is not None:
                centre = track.points(place)
                inward = track.points(place, -1) - centre
                pen.point_at(centre, inward, self.halo + 3, self.theme.accent, self.sizes.line + 1)
        if not inside:
            slim = self.cramped and not self.view.straight
            readouts.paint_strip(pen, self.look, QRectF(self.rect()), self.readouts, slim=slim)
        self.letter_tool(pen)

    def _inside(self, track: Track) -> QRectF | None:
        """The room for the readouts inside the ring, if it is all on the screen."""
        if self.view.straight or self.view.camera.zoom > 1 or not isinstance(track, Stadium):
            return None
        if self.cramped or track.radius > self.frame.height() / 2:
            return None
        radius = track.radius - track.width / 2 - self.sizes.small * 1.6
        tall = min(0.72 + 0.3 * track.straight / track.radius, 0.9)
        inside = QRectF(0, 0, track.straight * 0.8 + radius * 1.8, 2 * radius * tall)
        inside.moveCenter(QPointF(*track.centre))
        return inside if inside.width() > self.sizes.label * 9 else None
