from importlib.metadata import version
from pathlib import Path

import pytest

from jamlab import model_names, preset_names


def test_series_is_csv(jamlab):
    assert jamlab("run --model rule184 --set pattern=11000 --steps 2") == (
        0,
        "step,cars,density,flux,mean_speed,share_0,share_1\n1,2,0.4,0.2,0.5,0.5,0.5\n2,2,0.4,0.4,1,0,1\n",
        "",
    )


def test_text_is_bare_lines(jamlab):
    line = "run --model rule184 --set pattern=1100 --steps 1 --output text"
    assert jamlab(line).out == "1100\n1010\n"


def test_a_steady_mean_is_printed_without_rounding_noise(jamlab):
    line = "run --model mnasch --set density=0.04 --warmup 500 --steps 4321 --output summary"
    assert jamlab(line).out.splitlines()[1] == "4,0.04,0.24,6,0,0,0,0,0,0,1"


def test_an_empty_road_has_empty_fields(jamlab):
    assert jamlab("run --model rule184 --set cars=0 --steps 1").out.splitlines()[1] == "1,0,0,0,,,"


@pytest.mark.parametrize(
    ("line", "header"),
    [
        ("--model nasch --output cars", "step,car,position,speed"),
        ("--model queue --output cars", "step,car,x,y,speed"),
        ("red-light --output detectors", "step,detector,position,count,flux,mean_speed,density"),
    ],
)
def test_the_header_comes_once(jamlab, line, header):
    first, *rows = jamlab(f"run {line} --steps 30").out.splitlines()
    assert first == header and len(rows) >= 3 and all(row[0].isdigit() for row in rows)


@pytest.mark.parametrize(
    ("assignments", "cars"),
    [
        ("cars=7 density=0.5", 50),
        ("density=0.5 cars=7", 7),
        ("cars=7 density=0.5 cars=9", 9),
        ("cars=7 pattern=0.0.", 2),
        ("pattern=0.0. density=0.75", 75),
    ],
)
def test_the_last_of_cars_density_and_pattern_wins(jamlab, assignments, cars):
    options = " ".join(f"--set {each}" for each in assignments.split())
    assert f"\n1,{cars}," in jamlab(f"run --model nasch {options} --steps 1").out


def test_a_file_gets_what_would_be_printed(jamlab):
    assert jamlab("run real-brakes -o out.csv") == (0, "", "")
    assert Path("out.csv").read_text(encoding="utf-8") == jamlab("run real-brakes").out


def test_a_cue_that_fails_on_the_way_leaves_no_file(jamlab):
    text = 'format = 1\nmodel = "nasch"\ncue = [{ step = 1500, brake = 99 }]'
    Path("late.toml").write_text(text, encoding="utf-8")
    status, _, err = jamlab("run late.toml --steps 2000 -o out.csv")
    assert status == 2 and "step 1500" in err and "no car 99" in err
    assert [path.name for path in Path().iterdir()] == ["late.toml"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run --model nash", ["`nash`", "Did you mean `nasch`", "rule184"]),
        ("run --model nasch --set p=1.5", ["`p`", "0 to 1", "`1.5`"]),
        ("run --model nasch --set density=abc", ["`density`", "0 to 1", "`abc`"]),
        ("run --model mnasch --set pacc=0.5", ["`pacc`", "Did you mean `p_acc`"]),
        ("run --model nasch --set cars=101", ["`cars`", "0 to 100"]),
        ("run --model nasch --set start=evn", ["`start`", "random, even, jam"]),
        ("run --model queue --set fill=6", ["`fill`", "0 to 5"]),
        ("run --model mnasch --set safe_speed=9**9**9", ["`safe_speed`", "too large"]),
        ("run --model nasch --set p", ["KEY=VALUE"]),
        ("run --model nasch --set p=\x1b[2J", ["\\x1b[2J"]),
        ("run --model nasch --steps -1", ["`steps`", "whole number"]),
        ("run --model nasch --seed x", ["`seed`", "whole number"]),
        ("run --model nasch --output csv", ["`csv`", "series, summary"]),
        ("run --model nasch --step 3", ["--steps"]),
        ("run --model nasch -o absent/out.csv", ["Cannot write", "out.csv"]),
        ("run red-light --set length=20", ["light", "0 to 19"]),
        ("run red-light --model nasch", ["either"]),
        ("run", ["either"]),
        ("run absent.toml", ["absent.toml", "no such file"]),
        ("rn --model nasch", ["Did you mean `run`"]),
        ("list preset", ["Did you mean `presets`"]),
        ("--model nasch --set p=2", ["`p`", "0 to 1"]),
        ("--theme blue", ["`--theme`", "dark, light"]),
        ("--measure 0", ["`--measure`", "0.1"]),
        ("phantom", ["Did you mean `phantom-jam`"]),
    ],
)
def test_a_mistake_gets_status_2_and_says_what_is_allowed(jamlab, line, words):
    status, out, err = jamlab(line)
    assert (status, out) == (2, "")
    assert [each for each in words if each not in err] == []


@pytest.mark.parametrize(("what", "names"), [("models", model_names), ("presets", preset_names)])
def test_lists_have_the_name_first(jamlab, what, names):
    assert [line.split()[0] for line in jamlab(f"list {what}").out.splitlines()] == names()
    both = jamlab("list").out
    assert all(name in both for name in names())


def test_version_and_help(jamlab):
    assert jamlab("--version") == (0, f"jamlab {version('jamlab')}\n", "")
    assert "jamlab run" in jamlab("--help").out and "--warmup" in jamlab("run --help").out
