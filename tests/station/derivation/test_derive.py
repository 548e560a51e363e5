import pytest

import leverframe
from leverframe.station.design.layout import Lie
from stations import example, written
from support import TABLES, sample


def rows(station):
    ways = {
        name: (r.entry, r.exit, r.sections, frozenset(r.points.items())) for name, r in station.routes.items()
    }
    return {
        ways[name]: (r.approach, {ways[other] for other in r.conflicts}) for name, r in station.routes.items()
    }


@pytest.mark.parametrize("name", ["yard-2", "yard-4", "metro"])
def test_it_gives_the_samples_own_routes_and_conflicts(name):
    path = sample(f"stations/{name}.yaml")
    assert rows(leverframe.derive(path)) == rows(leverframe.load(path))


def test_it_gives_the_routes_of_the_lean_sample():
    path = sample("stations/yard-4-lean.yaml")
    assert rows(leverframe.derive(path)).keys() == rows(leverframe.load(path)).keys()


def test_it_ignores_a_wrong_table_and_says_that_it_derived_one():
    for source in (TABLES / "unsafe-loop.yaml", example("unsafe-loop")):
        result = leverframe.prove(leverframe.derive(source))
        assert result.verdict == "proved"
        assert "derived from the layout" in result.to_json()["derived"][0]


@pytest.mark.parametrize(
    ("name", "routes"),
    [
        ("balloon", {"In-FromBack", "In-FromOut", "FromOut-Line", "FromBack-Line"}),
        ("circle", {"SA-SC", "SC-SA", "SD-SA", "Back-Depot"}),
        ("junction", {"U1-UpMain", "U1-UpBranch", "D2-DownExit", "D4-DownExit"}),
    ],
)
def test_loops_rings_and_diamonds(name, routes):
    station = leverframe.derive(example(name))
    result = leverframe.prove(station)
    assert (set(station.routes), result.verdict, result.findings) == (routes, "proved", ())


def test_flank_protection_uses_derailers_and_trap_points():
    route = leverframe.derive(example("flank")).routes["A-East"]
    assert route.flank.points == {"D1": Lie.NORMAL, "P3": Lie.NORMAL}


def test_an_overlap_conflicts_with_all_but_the_onward_route():
    route = leverframe.derive(example("overlap")).routes["A-B"]
    assert (route.overlap.sections, route.overlap.points) == (("Beyond", "T1"), {"P1": Lie.NORMAL})
    assert set(route.conflicts) == {"D-Trunk", "E-G", "E-F"}


def test_a_layout_with_too_many_paths_is_refused(tmp_path):
    lines = [
        "tracks: {W: {ends: [boundary, F0]}, E: {ends: [T39, buffer]}}",
        "signals: {A: {from: W, to: F0}}",
        "points:",
    ]
    for n in range(40):
        behind, beyond = f"T{n - 1}" if n else "W", f"F{n + 1}" if n < 39 else "E"
        for name, toe, other in ((f"F{n}", behind, f"T{n}"), (f"T{n}", beyond, f"F{n}")):
            legs = ", ".join(f"{leg}: {{element: {other}, port: {leg}}}" for leg in ("normal", "reverse"))
            lines.append(f"  {name}: {{toe: {toe}, {legs}}}")
    with pytest.raises(leverframe.InputError, match="more than 20,000 paths"):
        written(tmp_path, "\n".join(lines))
