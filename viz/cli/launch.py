"""`jamlab` with no subcommand: check the input and the system, then open the window."""

import os
import sys
from typing import Annotated

import typer

from jamlab.core.parameters import Choice, Number
from jamlab.core.translation import mark, tr

from .. import system
from .options import Assignments, ModelName, ScenarioName, Seed, scenario_from

_OPENING_SCENE = "phantom-jam"
_THEME = Choice(
    mark("Theme"),
    mark("Light suits a projector"),
    options={"dark": mark("Dark"), "light": mark("Light")},
)
_MEASURE = Number(
    mark("Measure"),
    mark("Play this long, print the frame rate as JSON, and exit"),
    low=0.1,
    high=86_400,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version  # slow to import, and seldom needed

        print("jamlab", version("jamlab"))
        raise typer.Exit


def launch(
    scenario: ScenarioName = None,
    model: ModelName = None,
    assignments: Assignments = None,
    seed: Seed = None,
    theme: Annotated[
        str | None,
        typer.Option(metavar="|".join(map(str, _THEME.options)), help=tr(_THEME.meaning) + "."),
    ] = None,
    measure: Annotated[
        str | None, typer.Option(metavar="SECONDS", help=tr(_MEASURE.meaning) + ".")
    ] = None,
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help=tr("Print the version.")
        ),
    ] = False,
) -> None:
    if scenario is None and model is None:
        scenario = _OPENING_SCENE
    chosen = scenario_from(scenario, model, assignments, seed)
    theme = None if theme is None else str(_THEME.read("--theme", theme))
    seconds = None if measure is None else float(_MEASURE.read("--measure", measure) or 0)
    if problems := _system_problems() or _pygame_problems():
        for problem in problems:
            print("jamlab:", problem, file=sys.stderr)
        raise typer.Exit(2)

    from ..window.app import open_window

    raise typer.Exit(open_window(chosen, theme=theme, measure=seconds))


def _system_problems() -> list[str]:
    problems = []
    x11, display = system.needs_x11(), os.environ.get("DISPLAY")
    if missing := system.missing_packages(x11=x11):
        problems.append(
            tr(
                "The window needs system libraries that are missing. On Debian and Ubuntu:\n"
                "  {command}",
                command=" ".join(["sudo", *system.INSTALL_COMMAND, *missing]),
            )
        )
    way_out = tr("Use a desktop, `ssh -X` or `xvfb-run jamlab`; `jamlab run` needs no display.")
    if x11 and not display:
        problem = tr("There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set.")
        problems.append(f"{problem} {way_out}")
    elif x11 and not missing and not system.x_server_answers():
        problem = tr("The display that DISPLAY names, {name}, does not answer.", name=display)
        problems.append(f"{problem} {way_out}")
    return problems


def _pygame_problems() -> list[str]:
    """The old pygame installs into the same folder as pygame-ce, and either can break the other."""
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # it would greet on standard output
    try:
        from pygame import IS_CE  # noqa: F401
    except ImportError:
        return [
            tr(
                "The window needs pygame-ce, which is missing or hidden by the old pygame. Run:\n"
                "  {pip} uninstall -y pygame pygame-ce\n"
                "  {pip} install pygame-ce",
                pip=f"{sys.executable} -m pip",
            )
        ]
    return []
