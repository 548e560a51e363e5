"""What the interlocking does, shown step by step on the generated reference. Each scenario asserts as it goes."""

from bench import Bench


def start_up_grants_nothing_and_moves_nothing():
    bench = Bench("passing-loop", reverse={"P2"}, start=False)
    bench.wait(120)
    bench.do("REVERSE", "P1")
    assert not bench.set("A-C")
    assert bench.lies == {"P1": "normal", "P2": "reverse"}
    bench.wait(1)
    bench.train("T2")  # the point was adopted as it lay, so it need not be free
    assert bench.set("D-East")


def a_point_that_is_not_detected_one_way_at_start_up_is_not_called():
    bench = Bench("passing-loop", start=False)
    everything = set(bench.module.SECTIONS)
    bench.box.scan(bench.module.Inputs(everything, {"P1"}, {"P1"}, ticks=121))
    bench.box.scan(bench.module.Inputs(everything))
    assert (bench.box.ready, bench.box.drive("P1"), bench.box.drive("P2")) == (True, None, None)


def a_route_calls_its_points_and_clears_when_they_are_detected():
    bench = Bench("passing-loop")
    assert bench.locked() == set()
    bench.do("SET", "A-D")
    assert (bench.box.drive("P1"), bench.box.aspect("A"), bench.locked()) == (
        "reverse",
        "red",
        {"T1", "Loop"},
    )
    bench.follow()
    assert (bench.box.drive("P1"), bench.box.aspect("A")) == (None, "yellow")
    bench.lies["P1"] = None
    bench.wait()
    assert bench.box.aspect("A") == "red"
    bench.follow()
    assert bench.box.aspect("A") == "yellow"


def a_point_moves_alone_only_when_it_is_free():
    bench = Bench("passing-loop")
    bench.train("T1")
    bench.do("REVERSE", "P1")
    bench.train()
    assert bench.box.drive("P1") is None
    bench.do("REVERSE", "P1")
    assert bench.box.drive("P1") == "reverse"
    bench.train("T1")
    assert bench.box.drive("P1") is None
    bench.train()
    assert bench.set("A-C")
    bench.do("REVERSE", "P1")
    assert (bench.box.drive("P1"), bench.box.point_locked("P1")) == (None, True)


def a_route_is_refused_while_it_cannot_have_its_points():
    bench = Bench("passing-loop")
    bench.train("T1")
    assert not bench.set("A-D")
    assert bench.box.obstacles("A-D") == [
        "point P1 is not called reverse, and is locked by a route or has its section occupied"
    ]
    assert Bench("passing-loop", start=False).set("A-D") is False


def the_approach_timer_stops_while_another_route_clears_the_signal():
    bench = Bench("twin-routes")
    bench.train("Approach")
    bench.set("One")
    bench.do("CANCEL", "One")
    bench.set("Other")
    bench.wait(500)
    assert not bench.set("One")


def no_timer_runs_in_an_idle_interlocking():
    assert Bench("overlap", start=False).scan(ticks=1)
    bench = Bench("overlap")
    bench.set("A-B")
    bench.do("CANCEL", "A-B")
    assert not bench.scan(ticks=1)


def a_conflict_is_refused_with_its_cause():
    bench = Bench("passing-loop")
    assert bench.set("A-C")
    assert not bench.set("B-F")
    assert bench.box.obstacles("B-F") == ["route A-C locks section Main"]
    assert bench.set("B-E")


def the_signal_is_replaced_and_sections_are_released_behind_the_train():
    bench = Bench("passing-loop")
    bench.train("West")
    bench.set("A-C")
    bench.train("West", "T1")
    assert (bench.box.aspect("A"), bench.box.is_set("A-C")) == ("red", False)
    bench.train("T1")
    assert bench.locked() == {"T1", "Main"}
    bench.train("T1", "Main")
    bench.train("Main")
    assert bench.locked() == {"Main"}
    assert not bench.set("A-C")
    bench.train()
    assert (bench.box.aspect("A"), bench.locked()) == ("red", set())


def approach_locking_holds_a_cancelled_route_until_its_timer_ends():
    bench = Bench("passing-loop")
    bench.train("West")
    bench.set("A-C")
    bench.train("West", "Main")  # at red, but still set: the timer has not started
    bench.wait(500)
    bench.do("CANCEL", "A-C")
    bench.train("West")
    bench.wait(120)
    assert (bench.box.aspect("A"), bench.locked()) == ("red", {"T1", "Main"})
    bench.wait(1)
    assert bench.locked() == set()


def a_route_with_no_train_approaching_is_released_at_once():
    bench = Bench("passing-loop")
    bench.set("A-C")
    bench.do("CANCEL", "A-C")
    assert bench.locked() == set()


def a_route_stays_approach_locked_while_it_is_set():
    bench = Bench("passing-loop")
    bench.set("A-C")
    bench.train("Main")
    bench.train("T1")
    bench.train()
    assert (bench.box.is_set("A-C"), bench.box.aspect("A")) == (False, "red")


def aspects_follow_the_next_signal_and_the_points():
    bench = Bench("passing-loop")
    bench.set("A-C")
    assert bench.aspects("A", "C") == ["yellow", "red"]
    bench.set("C-East")
    assert bench.aspects("A", "C") == ["green", "yellow"]
    bench = Bench("passing-loop")
    bench.set("A-D")
    bench.set("D-East")
    assert bench.aspects("A", "D") == ["yellow", "yellow"]


def a_flank_signal_and_its_route_keep_each_other_at_stop():
    bench = Bench("flank-signal")
    assert bench.set("Up")
    assert bench.set("Down")
    assert bench.aspects("U", "D") == ["yellow", "red"]
    bench.do("CANCEL", "Up")
    assert bench.aspects("U", "D") == ["red", "yellow"]
    assert not bench.set("Up")
    # Granted in the very scan in which the flank signal clears, it must wait for that signal's release.
    bench = Bench("flank-signal")
    bench.train("D1")
    for route in ("Down", "Up"):
        bench.scan(bench.module.Command(bench.module.Action.SET, route))
    bench.wait()
    assert bench.aspects("U", "D") == ["red", "red"]


def block_signals_work_themselves_through_four_aspects():
    bench = Bench("block-line")
    assert bench.aspects("S1", "S2", "S3") == ["double yellow", "yellow", "red"]
    bench.set("S3-S5")
    assert bench.aspects("S1", "S2", "S3", "S4", "S5") == [
        "green",
        "green",
        "green",
        "double yellow",
        "yellow",
    ]
    bench.train("T6")
    assert bench.aspects("S3", "S4") == ["red", "red"]
    bench.train("T2")
    assert bench.box.aspect("S1") == "red"
    bench.train()
    assert bench.box.aspect("S1") != "red"


def an_overlap_is_timed_out_once_the_train_is_in():
    bench = Bench("overlap")
    bench.train("Approach")
    bench.scan(bench.module.Command(bench.module.Action.SET, "A-B"))
    assert bench.locked() == {"Platform", "Beyond", "T1"}
    bench.wait(500)
    bench.train("Approach", "Platform")
    bench.train("Platform")
    bench.wait(60)
    assert not bench.set("D-Trunk")
    bench.wait(1)
    assert bench.set("D-Trunk")


def an_overlap_is_handed_over_to_the_onward_route():
    bench = Bench("overlap")
    bench.train("Approach")
    assert bench.set("A-B")
    assert bench.set("B-Trunk")
    for sections in (
        ("Approach", "Platform"),
        ("Platform", "Beyond"),
        ("Beyond", "T1"),
        ("T1", "Trunk"),
        ("Trunk",),
    ):
        bench.train(*sections)
    assert bench.locked() == {"Trunk"}


def a_crossing_closes_for_a_route_and_opens_behind_the_train():
    bench = Bench("level-crossing", start=False)
    bench.wait()
    assert not bench.box.may_open("Mill Lane")
    bench.wait(121)
    bench.train("Road")
    assert not bench.box.may_open("Mill Lane")
    bench.train("West")
    assert bench.box.may_open("Mill Lane")
    bench.set("A-East")
    assert (bench.box.may_open("Mill Lane"), bench.box.aspect("A")) == (False, "red")
    bench.closed.add("Mill Lane")
    bench.wait()
    assert bench.box.aspect("A") == "yellow"
    for sections in (("West", "Near"), ("Near", "Road"), ("Road", "Far")):
        bench.train(*sections)
        assert not bench.box.may_open("Mill Lane")
    bench.train("Far")
    assert bench.box.may_open("Mill Lane")


def a_second_train_is_called_on_only_into_an_occupied_platform():
    bench = Bench("call-on")
    bench.set("A-call-on")
    assert bench.box.aspect("A") == "red"
    bench.do("CANCEL", "A-call-on")
    bench.set("A-main")
    for sections in (("Line", "Throat"), ("Throat", "T1"), ("T1", "Platform"), ("Platform",)):
        bench.train(*sections)
    assert bench.set("A-call-on")
    assert bench.box.aspect("A") == "on sight"


def paired_ends_move_together_and_each_is_detected():
    bench = Bench("paired-points")
    bench.do("SET", "A-DownEast")
    assert [bench.box.drive(end) for end in ("P1A", "P1B")] == ["reverse", "reverse"]
    bench.lies["P1A"] = "reverse"
    bench.wait()
    assert bench.box.aspect("A") == "red"
    bench.follow()
    assert bench.box.aspect("A") == "yellow"


def a_momentary_loss_of_detection_releases_nothing():
    bench = Bench("detection-loss")
    bench.set("A-Main")
    assert bench.box.aspect("A") == "yellow"
    bench.train("T1")
    bench.train()
    bench.wait(5)
    assert bench.box.point_locked("P1")
    bench.wait(1)
    assert not bench.box.point_locked("P1")


SCENARIOS = [
    value
    for name, value in list(globals().items())
    if getattr(value, "__module__", "") == __name__ and name.islower()
]
