"""Nothing a user does, in any order, raises. JAMLAB_ACTIONS=5000 makes a longer search."""

import inspect
import os
import random

import pytest
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from ..driver import LEFT, RIGHT

ACTIONS = int(os.environ.get("JAMLAB_ACTIONS", "70"))
KEYS = [
    *"1234567IBHAXOLZDFUJVCWR+-",
    *("Space", "Left", "Right", "Home", "End", "Esc", "Tab", "Return", "Del"),
    *("Ctrl+Z", "Ctrl+Y", "Ctrl+=", "Ctrl+-", "Shift+Right", "Shift+Up"),
]
TEXTS = ["0", "1", "2", "30", "0.5", "-1", "", "abc", "1e99", "gap", "9**9**9"]


def act(app, dice):
    def point(widget):
        return dice.uniform(0, widget.width() - 1), dice.uniform(0, widget.height() - 1)

    def on_traffic(canvas):
        if hasattr(type(canvas), "track") and canvas.suits(canvas.world):
            seen = [sum(part) / 2 for part in canvas.track.stretches] or [0]
            x, y = canvas.track.points(dice.choice(seen) + dice.randint(-9, 9))
            if canvas.rect().contains(int(x), int(y)):
                return x, y
        return point(canvas)

    window, roll = app.window, dice.random()
    canvas = dice.choice(app.canvases or [window])
    if roll < 0.35:
        app.press(dice.choice(KEYS))
    elif roll < 0.5:
        app.click(canvas, on_traffic(canvas), dice.choice([LEFT, LEFT, RIGHT]))
    elif roll < 0.65:
        app.click(window, point(window), double=dice.random() < 0.15)
    elif roll < 0.72:
        app.drag(canvas, *(on_traffic(canvas) for _ in range(3)), seconds=0.1)
    elif roll < 0.78:
        app.drag(window, *(point(window) for _ in range(3)), seconds=0.1)
    elif roll < 0.85:
        app.wheel(
            target := dice.choice([canvas, window]), dice.choice([-8, -1, 1, 4, 12]), point(target)
        )
    elif roll < 0.89:
        app.hover(window, point(window))
    elif roll < 0.93:
        window.setFocus()  # entering one field may replace the others
        app.frame()
        if fields := [each for each in window.findChildren(QLineEdit) if each.isVisible()]:
            app.type(dice.choice(fields), dice.choice(TEXTS))
    elif roll < 0.96:
        name = dice.choice(["response", "gaps", "detectors", "cars", "spacetime"])
        app.workspace.commands.actions[f"panel {name}"].trigger()
    elif roll < 0.97:
        app.resize(dice.randint(1000, 1900), dice.randint(620, 1060))
    else:
        app.frame(0.1)
    if popup := app.popup:
        app.click(popup, point(popup))
    while other := app.popup or QApplication.activeModalWidget():
        other.close()
    if window.isVisible():  # unless it found Quit
        app.activate()


@pytest.mark.parametrize("preset", ["red-light", "real-brakes", "rush-hour"])
def test_random_use_raises_nothing(lab, preset):
    app, dice = lab(preset=preset), random.Random(preset)
    for _ in range(ACTIONS):
        app.auto_frame = dice.random() < 0.7  # two inputs can fall within one frame
        act(app, dice)
        if not app.window.isVisible():
            app = lab(preset=preset)
    assert app.session.attempts


def test_a_fault_while_painting_reaches_the_hook_and_not_the_process(lab, qtbot, monkeypatch):
    app = lab()
    assert not [
        kind
        for kind in {type(widget) for widget in app.window.findChildren(QWidget)}
        if inspect.isfunction(kind.event)  # see EventFilter
    ]
    monkeypatch.setattr(type(app.canvas), "draw", lambda *_: int(float("nan")))
    with qtbot.captureExceptions() as caught:
        app.press("Right")
    assert {kind for kind, _, _ in caught} == {ValueError}
