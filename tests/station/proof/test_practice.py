"""Proofs of stations that use the keys of practice, and of stations that are joined."""

import shutil
from dataclasses import replace

import pytest

import leverframe
from bench import hold
from leverframe.station.checks.changes import difference
from leverframe.station.design.layout import Lie
from leverframe.station.design.plan import Plan
from leverframe.station.design.table import Conditional, Flank
from leverframe.station.logic.equations import Equations
from leverframe.station.mutation.run import mutate
from leverframe.station.writers import write_station
from leverframe_proofs.expr import FALSE, TRUE
from stations import codes, edited, example, violated, written
from support import TABLES, run_cli, sample

JOINED = TABLES / "practice" / "joined"


def with_every_function(station):
    timing = replace(station.timing, emergency_release_s=180, point_cutoff_s=30)
    return replace(
        station, timing=timing, working=replace(station.working, reclear=False, blocking=True, set_again=True)
    )


@pytest.mark.parametrize(
    "name", ["passing-loop", "overlap", "call-on", "block-line", "flank", "call-on-head-on", "metro"]
)
def test_a_station_is_proved_with_every_function_on(name):
    station = leverframe.load(sample("stations/metro.yaml")) if name == "metro" else example(name)
    result = leverframe.prove(with_every_function(station))
    assert (result.verdict, result.exit_status) == ("proved", 0)
    assert "route-unusable" not in codes(result, "warning")


@pytest.mark.parametrize(
    ("path", "rule", "operand", "value", "told"),
    [
        ("emergency-release", "emergency_released", "approach_locked", FALSE, "emergency release"),
        ("call-on-head-on", "train_stands", "timed_out", TRUE, "collide in Platform"),
        ("short-approach", "train_can_come", "way_set", FALSE, "with a train on its way"),
        ("lamp-proving", "signal_permitted", "red_ahead_sound", TRUE, "red lamp of B is out"),
        ("joined/single-line", "link_agreed", "timed_out", TRUE, "head-on"),
        ("joined/single-line", "link_consents", "routes_locked", FALSE, "head-on"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_proof_catches_the_loss_of_a_safeguard(monkeypatch, path, rule, operand, value, told):
    station = example(path)
    assert leverframe.prove(station).verdict == "proved"
    hold(monkeypatch, rule, operand, value)
    result = leverframe.prove(station, timeout=60)
    assert any(
        told in event for entry in violated(result).values() for step in entry.trace for event in step.events
    )


def test_the_proof_has_a_reset_at_any_step(monkeypatch):
    """With no lock held after a reset, the road opens in front of a train that was between signals."""
    register = Equations.register
    monkeypatch.setattr(
        Equations,
        "register",
        lambda *arguments, **options: register(*arguments, **options | {"initial": False}),
    )
    trace = violated(leverframe.prove(example("reset-mid-route"), timeout=60))["crossing-closed"].trace
    assert "the interlocking is reset" in [event for step in trace for event in step.events]


def test_two_stations_are_proved_together_and_collide_head_on_without_a_link():
    result = leverframe.prove(JOINED / "single-line.yaml", strict=True)
    assert (result.exit_status, len(result.witnesses)) == (0, 4)
    result = leverframe.prove(JOINED / "single-line-unsafe.yaml")
    assert codes(result) == ["link-missing"]
    assert "collide head-on" in violated(result)["no-head-on"].trace[-1].events[-1]


def joined(tmp_path, stations, boundaries):
    for name in ("passing-loop", "practice/link"):
        shutil.copy(TABLES / f"{name}.yaml", tmp_path)
    with (tmp_path / "passing-loop.yaml").open("a") as file:
        file.write("\nlinks: {W: {at: West}, E: {at: East, delay: 10}}\n")
    return written(tmp_path, f"join:\n  stations: {stations}\n  boundaries: {boundaries}\n")


def test_a_link_keeps_a_following_train_back(tmp_path, monkeypatch):
    station = joined(tmp_path, "{A: passing-loop.yaml, B: link.yaml}", "[{A: East, B: Line}]")
    hold(monkeypatch, "link_consents", "line_clear", TRUE)
    assert "one-train-per-section" in violated(leverframe.prove(station, timeout=60))


def with_home_on_the_boundary(tmp_path, keys):
    """Joined to the terminus of link.yaml, whose home signal stands 3 km in."""
    (tmp_path / "half.yaml").write_text(
        "tracks: {Platform: {ends: [buffer, Throat]}, Throat: {ends: [Platform, boundary]}}\n"
        "links: {L: {at: Throat}}\n"
        f"signals: {{Start: {{from: Platform, to: Throat}}, Home: {{from: boundary, to: Throat}}}}\n{keys}"
    )
    return joined(tmp_path, "{A: half.yaml, B: link.yaml}", "[{A: Throat, B: Line}]")


def test_a_train_that_an_emergency_release_leaves_at_the_boundary_withholds_the_consent(
    tmp_path, monkeypatch
):
    station = with_home_on_the_boundary(tmp_path, "timing: {emergency_release: 60}")
    assert leverframe.prove(station, timeout=60, strict=True).exit_status == 0
    monkeypatch.setattr(Plan, "clear_to_consent", Plan.line_of)
    assert "no-head-on" in violated(leverframe.prove(station, timeout=60))


def test_check_names_an_overlap_that_the_far_side_cannot_lock(tmp_path):
    assert codes(leverframe.check(with_home_on_the_boundary(tmp_path, "overlap: 50"))) == ["overlap-unproved"]


def test_flanks_are_proved_in_the_one_station_that_requires_them(tmp_path):
    result = leverframe.prove(with_home_on_the_boundary(tmp_path, "flank: required"))
    assert ("flank-protected", "proved") in [(each.id, each.verdict) for each in result.properties]


def test_a_line_of_three_stations_is_proved_and_can_be_mutated(tmp_path):
    station = joined(
        tmp_path,
        "{A: link.yaml, B: passing-loop.yaml, C: link.yaml}",
        "[{A: Line, B: West}, {B: East, C: Line}]",
    )
    assert leverframe.prove(station, timeout=60, strict=True).exit_status == 0
    needs = {str(each.entry): each.need for each in mutate(station, ["A.Out"]).entries}
    assert needs["sections: A.Line"] == "needed"


@pytest.mark.parametrize(
    ("stations", "boundaries", "said"),
    [
        ("{A: link.yaml, B: lnik.yaml}", "[{A: Line, B: Line}]", "no such file"),
        ("{A: link.yaml, B: station.yaml}", "[{A: Line, B: Line}]", "joins stations itself"),
        ("{A: link.yaml, B: link.yaml}", "[{A: Line, C: Line}]", "no station `C`"),
        ("{A: link.yaml, B: link.yaml}", "[{A: Line}]", "must name two"),
        ("{A: link.yaml, B: link.yaml}", "[{A: Line, B: Throat}]", "does not end at a boundary"),
        ("{A: link.yaml, B: link.yaml}", "[{A: Line, B: Line}, {B: Line, A: Line}]", "joined already"),
        ("{A: link.yaml, B: link.yaml}", "[]", "is empty"),
    ],
)
def test_a_bad_join_is_refused(tmp_path, stations, boundaries, said):
    with pytest.raises(leverframe.InputError, match=said):
        joined(tmp_path, stations, boundaries)


@pytest.mark.parametrize("command", ["build", "derive", "import", "export --to python"])
def test_what_needs_one_interlocking_says_so_for_a_join(tmp_path, command):
    run = run_cli(*command.split(), JOINED / "single-line.yaml", "-o", tmp_path / "out.yaml")
    assert (run.returncode, "joins stations" in run.stderr) == (2, True)


FLANKED = """
flank: required
tracks:
  West: {ends: [boundary, P1]}
  East: {ends: [P1, boundary]}
  Spur: {ends: [P2, buffer]}
  Trap: {ends: [P3, buffer]}
  Yard: {ends: [buffer, P3]}
points:
  P1: {toe: West, normal: East, reverse: P2}
  P2: {toe: P3, normal: Spur, reverse: P1}
  P3: {toe: Yard, normal: Trap, reverse: P2}
signals:
  A: {from: West, to: P1}
  B: {from: East, to: P1}
  Y: {from: Yard, to: P3}
routes:
  Up: {entry: A, exit: boundary, sections: [P1, East], points: {P1: normal}}
"""


@pytest.mark.parametrize(
    ("when", "lie", "safe"),
    [("reverse", "normal", True), ("normal", "normal", False), ("reverse", "reverse", False)],
)
def test_a_conditional_point_protects_a_flank_or_is_caught(tmp_path, when, lie, safe):
    entry = Conditional({"P2": Lie(when)}, points={"P3": Lie(lie)})
    result = leverframe.prove(edited(written(tmp_path, FLANKED), "Up", conditional=(entry,)))
    assert (list(violated(result)), codes(result)) == (
        ([], []) if safe else (["flank-protected"], ["flank-gap"])
    )


def test_a_flank_is_excused_only_as_the_file_says(tmp_path):
    shunt = FLANKED.replace("{P1: normal}}", "{P1: normal}, class: shunt}")
    for text, verdict in (
        (shunt, "violated"),
        (shunt.replace("required", "main"), "proved"),
        (FLANKED.replace("required", "main"), "violated"),
        (FLANKED.replace("reverse: P2}", "reverse: P2, flank_waived: normal}", 1), "proved"),
        (FLANKED.replace("reverse: P2}", "reverse: P2, flank_waived: reverse}", 1), "violated"),
    ):
        result = leverframe.prove(written(tmp_path, text))
        assert (result.verdict, bool(codes(result))) == (verdict, verdict == "violated")


def test_derive_makes_a_foul_section_conditional_and_gives_an_opposed_pair_six_routes():
    row = leverframe.derive(example("conditional")).routes["A-East"]
    assert (row.conditional, row.flank) == ((Conditional({"P2": "reverse"}, ("T2",)),), Flank())
    assert len(leverframe.derive(example("opposite-pair")).routes) == 6


@pytest.mark.parametrize("name", ["every-key", "conditional", "route-times"])
def test_every_key_is_written_and_read_again(tmp_path, name):
    write_station(example(name), tmp_path / "again.yaml")
    assert leverframe.load(tmp_path / "again.yaml") == example(name)


def test_a_row_that_passes_one_shunt_signal_twice_is_faulted_and_not_a_crash():
    station = edited(example("shunt-signal-passed"), "A-East", via=("X", "X"))
    assert "via-wrong" in codes(leverframe.prove(station, timeout=60))


def test_a_routes_own_time_is_checked_by_both(tmp_path):
    result = leverframe.prove(example("route-times-unsafe"))
    assert (result.verdict, result.exit_status, codes(result)) == ("unknown", 1, ["approach-time-short"])
    assert result.findings[0].routes == ("A-Main",)


def test_diff_tells_each_change_of_practice():
    def told(old, new):
        return [f"{change.effect}: {change.message}" for change in difference(old, new).changes]

    assert told(example("route-times"), example("route-times-unsafe")) == [
        "loosens: Route A-Main: its approach release was 150 s, and is 70 s."
    ]
    assert told(example("conditional"), example("conditional-unsafe")) == [
        "loosens: Route A-East: T2 when P2 reverse removed from its conditional entries."
    ]
    changes = told(example("passing-loop"), with_every_function(example("passing-loop")))
    assert [each.split(":")[0] for each in changes] == ["loosens", "loosens", "alters", "alters", "tightens"]
    link = example("link")
    assert told(link, replace(link, layout=replace(link.layout, links={}))) == [
        "loosens: Link Line is removed."
    ]


def test_mutate_tries_conditional_entries_and_counts_a_refuted_condition_as_a_need():
    needs = {str(each.entry): each.need for each in mutate(example("conditional"), ["A-East"]).entries}
    assert needs["conditional sections: T2"] == "needed"
    needs = {str(each.entry): each.need for each in mutate(example("route-times"), ["A-Main"]).entries}
    assert needs["approach: Line"] == "needed"
