"""The reset, and the functions that come with a key, step by step. Each takes the kind of bench to run on."""

from dataclasses import replace

from leverframe.station.design.layout import Lie
from leverframe.station.design.table import Conditional, Flank
from stations import edited, example


def every_section_shows_locked_from_a_reset_until_it_is_ready(make):
    bench = make("passing-loop", start=False)
    everything = set(bench.module.SECTIONS)
    assert bench.locked() == everything
    bench.wait(120)
    assert bench.locked() == everything
    bench.wait(1)
    assert bench.locked() == set()


def an_empty_station_takes_a_route_in_the_scan_after_it_is_ready(make):
    bench = make("level-crossing", start=False)
    bench.scan(ticks=121)
    bench.scan(bench.module.Command(bench.module.Action.SET, "A-East"))
    assert bench.box.is_set("A-East")
    bench.scan(bench.module.Command(bench.module.Action.CANCEL, "A-East"))
    bench.scan()
    assert bench.locked() == {"Road", "Far", "East"}  # from then on, one to a scan


def a_train_between_signals_at_a_reset_keeps_what_is_ahead_of_it(make):
    bench = make("level-crossing")
    bench.closed.add("Mill Lane")
    bench.set("A-East")
    bench.train("Near")
    bench.reset()
    bench.wait(1000)
    assert (bench.box.ready, bench.box.may_open("Mill Lane")) == (True, False)
    assert bench.locked() >= {"Near", "Road", "Far"}
    for sections in (("Near", "Road"), ("Road", "Far"), ("Far",)):
        bench.train(*sections)
    assert bench.box.may_open("Mill Lane")


def a_reset_keeps_only_the_routes_that_the_points_allow(make):
    bench = make("passing-loop", start=False)
    bench.train("West")
    assert "route A-C locks section T1" in bench.box.obstacles("A-D")
    assert not [why for why in bench.box.obstacles("A-C") if "A-D" in why]
    assert not bench.box.state.route_A_D_approach_locked
    bench.train("T1")
    bench.wait(121)
    assert bench.locked() == {"T1", "Main"}


def a_reset_keeps_the_overlap_that_the_points_allow(make):
    for reverse, locked in (((), {"Platform", "Beyond", "T1"}), ({"P1"}, {"Platform"})):
        bench = make(edited(example("overlap"), "A-B", overlap_release_s=200), reverse=reverse, start=False)
        bench.train("Platform")
        bench.wait(121)
        assert bench.locked() == locked


def a_train_at_a_signal_is_not_shut_in_by_the_flanks_that_a_reset_leaves(make):
    bench = make("long-approach", start=False)
    bench.train("Berth")
    bench.wait(121)
    assert bench.locked() == {"Berth", "Line"}
    assert bench.set("A-Down")
    bench = make("long-approach")
    bench.set("B-Line")
    assert bench.box.point_locked("P2")
    for sections in (("T1",), ("T1", "Berth"), ("Berth",)):
        bench.train(*sections)
    assert bench.box.point_locked("P2")  # a route that was set holds them until its train is in
    bench.train("Line")
    assert not bench.box.point_locked("P2")


def cancelled(bench, route, *occupied):
    """What stays locked when a route that has cleared is cancelled with trains in these sections."""
    bench.set(route)
    bench.train(*occupied)
    bench.do("CANCEL", route)
    return bench.box.point_locked("P1")


def approach_locking_looks_back_only_for_a_train_that_can_come(make):
    def bench(*routes, reverse=()):
        made = make("look-back", reverse=reverse)
        assert all(made.set(route) for route in routes)
        return made

    assert cancelled(bench(), "A-Main", "Line")
    assert not cancelled(bench(reverse={"P0"}), "A-Main", "Line")
    assert not cancelled(bench(), "A-Main", "Far")
    assert cancelled(bench("S-A"), "A-Main", "Far")
    assert not cancelled(bench("S-Side"), "A-Main", "Far")


def a_route_has_its_own_time(make):
    bench = make("route-times")
    assert cancelled(bench, "A-Main", "Line")
    bench.wait(150)
    assert bench.box.point_locked("P1")
    bench.wait(1)
    assert not bench.box.point_locked("P1")


def a_call_on_waits_for_a_train_that_is_running_in_from_the_other_side(make):
    bench = make("call-on-head-on")
    bench.train("West", "Platform")
    assert (bench.set("A-on"), bench.box.aspect("A")) == (True, "on sight")
    bench = make("call-on-head-on")
    bench.set("B-D")
    for sections in (("West", "T2"), ("West", "T2", "Platform"), ("West", "Platform")):
        bench.train(*sections)
    assert bench.set("A-on")
    bench.wait(60)
    assert bench.box.aspect("A") == "red"
    bench.wait(1)
    assert bench.box.aspect("A") == "on sight"


def an_emergency_release_frees_what_a_failed_track_circuit_holds(make):
    bench = make("emergency-release")
    assert not bench.box.is_releasing("A-B")
    bench.do("RELEASE", "A-B")
    assert not bench.box.is_releasing("A-B")  # it holds nothing
    bench.set("A-B")
    bench.train("Main")
    bench.do("RELEASE", "A-B")
    assert not bench.box.is_releasing("A-B")  # it is still set
    bench.do("CANCEL", "A-B")
    bench.wait(200)
    bench.do("RELEASE", "A-B")
    bench.wait(180)
    assert (bench.box.is_releasing("A-B"), bench.locked()) == (True, {"Main"})
    bench.wait(1)
    assert (bench.box.is_releasing("A-B"), bench.locked()) == (False, set())


def an_emergency_release_frees_no_point_under_a_train_and_no_approach_lock(make):
    bench = make("emergency-release")
    bench.train("T1")
    assert not bench.box.point_locked("P1")
    bench.train()
    bench.set("A-B")
    bench.train("T1")
    bench.do("RELEASE", "A-B")
    bench.wait(181)
    bench.do("REVERSE", "P1")
    assert (bench.locked(), bench.box.point_locked("P1"), bench.box.drive("P1")) == (set(), True, None)
    bench.train()
    assert not bench.box.point_locked("P1")
    bench = make(edited(example("emergency-release"), "A-B", approach_release_s=200))
    assert cancelled(bench, "A-B", "West")
    bench.do("RELEASE", "A-B")
    bench.train("West", "Main")
    bench.wait(190)
    assert (bench.box.is_releasing("A-B"), bench.locked()) == (True, {"T1", "Main"})
    bench.wait(11)
    assert bench.locked() == set()


def a_blocked_route_is_refused_and_a_blocked_automatic_signal_goes_to_stop(make):
    bench = make("blocking")
    bench.do("BLOCK", "A-B")
    assert (bench.set("A-B"), bench.box.is_blocked("A-B")) == (False, True)
    assert bench.box.obstacles("A-B") == ["route A-B is blocked"]
    bench.do("UNBLOCK", "A-B")
    assert bench.set("A-B")
    bench.train("Main")
    assert bench.box.aspect("B") == "yellow"
    bench.do("BLOCK", "B-East")
    bench.wait(120)
    assert (bench.box.aspect("B"), bench.box.section_locked("East")) == ("red", True)
    bench.wait(1)
    assert not bench.box.section_locked("East")
    bench.do("UNBLOCK", "B-East")
    assert bench.box.aspect("B") == "yellow"


def a_signal_that_has_dropped_waits_for_a_new_request(make):
    bench = make("reclear")
    for again in (("SET",), ("CANCEL", "SET")):
        bench.train("Main")
        bench.set("A-B")
        bench.train()
        assert bench.box.aspect("A") == "yellow"
        bench.train("Main")
        bench.train()
        bench.wait(5)
        assert (bench.box.aspect("A"), bench.box.is_set("A-B")) == ("red", True)
        for action in again:
            bench.do(action, "A-B")
        assert bench.box.aspect("A") == "yellow"
        bench.do("CANCEL", "A-B")
        assert not bench.box.state.route_A_B_dropped


def a_jammed_point_is_cut_off_until_it_is_called_again(make):
    bench = make("point-cutoff")
    bench.wait(100)
    assert not bench.box.point_failed("P1")
    bench.lies["P1"] = None
    bench.wait(20)
    bench.do("SET", "A-Branch")  # the other way, for which the time starts anew
    for again in (("SET", "A-Branch"), ("REVERSE", "P1"), None):
        bench.wait(30)
        assert (bench.box.drive("P1"), bench.box.point_failed("P1")) == ("reverse", False)
        bench.wait(1)
        bench.wait(5)
        assert (bench.box.drive("P1"), bench.box.point_failed("P1")) == (None, True)
        if again:
            bench.do(*again)
    bench.lies["P1"] = "reverse"
    bench.wait()
    assert (bench.box.point_failed("P1"), bench.box.aspect("A")) == (False, "yellow")


def a_red_lamp_that_is_out_holds_the_signal_behind_it(make):
    bench = make("lamp-proving")
    bench.set("A-B")
    assert bench.box.aspect("A") == "red"
    bench.further["lit"] = {"B"}
    bench.wait()
    assert bench.box.aspect("A") == "yellow"


def a_cancelled_route_is_set_again_while_it_is_approach_locked(make):
    bench = make("set-again")
    assert cancelled(bench, "A-B", "West")
    assert not bench.set("A-Branch")
    assert (bench.set("A-B"), bench.box.aspect("A")) == (True, "yellow")
    assert bench.box.obstacles("A-B") == ["route A-B is set, or still locked for a train"]
    bench.train("T1")
    assert not bench.set("A-B")


def the_neighbours_indication_spares_the_wait_at_a_boundary(make):
    bench = make("approach-indication")
    assert cancelled(bench, "A-B")
    bench.further["unapproached"] = {"A"}
    bench.wait()
    assert not bench.box.point_locked("P1")


def a_conditional_section_counts_unless_its_point_lies_the_other_way(make):
    bench = make("conditional")
    bench.train("T2")
    assert (bench.set("A-East"), bench.box.aspect("A")) == (True, "yellow")
    bench.lies["P2"] = None
    bench.wait()
    assert bench.box.aspect("A") == "red"
    bench.lies["P2"] = "normal"
    bench.train()
    bench.do("REVERSE", "P2")
    assert bench.box.aspect("A") == "yellow"
    bench.train("T2")  # still detected normal, but called away
    assert bench.box.aspect("A") == "red"


def conditional_points_and_conflicts_apply_or_their_point_is_locked(make):
    entry = Conditional({"P2": Lie.REVERSE}, points={"P1": Lie.REVERSE}, conflicts=("B-E",))
    station = edited(
        example("passing-loop"), "A-D", points={}, flank=Flank(), conflicts=(), conditional=(entry,)
    )
    station = replace(
        station, routes={name: replace(row, conflicts=()) for name, row in station.routes.items()}
    )
    bench = make(station)
    assert (bench.set("A-D"), bench.lies["P1"], bench.box.aspect("A")) == (True, "normal", "yellow")
    assert [bench.box.point_locked(point) for point in ("P1", "P2")] == [False, True]
    bench.do("CANCEL", "A-D")
    assert bench.set("B-E")
    assert not bench.set("A-D")
    assert bench.box.obstacles("A-D") == ["route A-D cannot have what it needs when P2 lies reverse"]
    bench.do("CANCEL", "B-E")
    assert (bench.set("A-D"), bench.lies["P1"], bench.box.aspect("A")) == (True, "reverse", "yellow")
    assert [bench.box.point_locked(point) for point in ("P1", "P2")] == [True, False]
    bench.train("T1")
    bench.reset()
    bench.wait(121)
    assert [bench.box.point_locked(point) for point in ("P1", "P2")] == [True, False]


def opposed_ends_move_opposite_ways(make):
    bench = make("opposite-pair", reverse={"P2"})
    bench.do("REVERSE", "P1")
    assert [bench.box.drive(end) for end in ("P1", "P2")] == ["reverse", "normal"]
    bench.follow()
    assert (bench.set("D-DW"), bench.lies) == (True, {"P1": "normal", "P2": "reverse"})


def a_road_over_two_tracks_opens_when_both_are_done(make):
    bench = make("two-track-crossing")
    bench.set("Up")
    bench.train("DX")
    bench.do("CANCEL", "Up")
    assert not bench.box.may_open("Road")
    bench.train()
    assert bench.box.may_open("Road")


def a_train_is_sent_over_a_link_only_on_a_consent_that_is_not_stale(make):
    bench = make("link", start=False)
    bench.wait(100)
    assert not bench.box.consents("Line")
    bench.wait(21)
    assert (bench.box.consents("Line"), bench.set("Out")) == (True, False)
    assert bench.box.obstacles("Out") == ["the neighbour does not consent on link Line"]
    bench.further["consented"] = {"Line"}
    bench.train("Line")
    assert not bench.box.consents("Line")
    bench.train()
    bench.wait(10)
    for occupied in ((), ("Line",)):
        bench.train(*occupied)
        bench.set("Out")
        bench.wait(10 * len(occupied))
        bench.train()
        bench.wait(2)
        assert (bench.box.consents("Line"), bench.box.aspect("Start")) == (False, "red")
        bench.wait(1)
        assert bench.box.aspect("Start") == "yellow"
    bench.further["consented"] = set()
    bench.wait()
    assert bench.box.aspect("Start") == "red"


PRACTICE_SCENARIOS = [
    value
    for name, value in list(globals().items())
    if getattr(value, "__module__", "") == __name__ and name != "cancelled"
]
