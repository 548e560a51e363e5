import inspect
from functools import partial

import pytest

import leverframe
from bench import Bench, hold
from leverframe.station.logic import rules
from leverframe_proofs.expr import FALSE, TRUE
from practice_scenarios import PRACTICE_SCENARIOS
from scenarios import SCENARIOS
from stations import example, reference


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda scenario: scenario.__name__)
def test_behaviour(scenario):
    scenario()


@pytest.mark.parametrize("scenario", PRACTICE_SCENARIOS, ids=lambda scenario: scenario.__name__)
def test_behaviour_with_a_key_or_a_reset(scenario):
    scenario(Bench)


#: The last to have noticed a removal comes first, since it is the likeliest to notice the next.
ALL = [*SCENARIOS, *(partial(scenario, Bench) for scenario in PRACTICE_SCENARIOS)]


def removals():
    """Every operand of every rule, held true and held false; a list of obstacles is emptied."""
    for name, rule in inspect.getmembers(rules, inspect.isfunction):
        for operand, parameter in inspect.signature(rule).parameters.items():
            values = (
                {"none": []} if parameter.annotation.startswith("list") else {"true": TRUE, "false": FALSE}
            )
            for label, value in values.items():
                yield pytest.param(name, operand, value, id=f"{name}-{operand}-{label}")


def fails(scenario):
    try:
        scenario()
    except (AssertionError, AttributeError):  # the second, if an obstacle has become a constant with no name
        ALL.insert(0, ALL.pop(ALL.index(scenario)))
        return True
    return False


@pytest.mark.parametrize(("name", "operand", "value"), list(removals()))
def test_removing_any_part_of_any_rule_is_noticed(monkeypatch, name, operand, value):
    hold(monkeypatch, name, operand, value)
    assert any(map(fails, ALL)) or any(
        leverframe.prove(example(station), timeout=20).verdict == "violated"
        for station in ("overlap", "detection-loss")
    )


@pytest.mark.parametrize(
    ("station", "name", "operand", "value"),
    [
        ("passing-loop", "point_free", "locked", FALSE),
        ("ladder", "point_driven", "section_clear", TRUE),
        ("passing-loop", "route_obstacles", "conflicts", []),
        ("passing-loop", "signal_clears", "sections", TRUE),
        ("passing-loop", "signal_clears", "points", TRUE),
        ("passing-loop", "approach_locked", "was_locked", FALSE),
        ("passing-loop", "section_locked", "was_locked", FALSE),
        ("passing-loop", "section_locked", "lock_before", FALSE),
        ("passing-loop", "aspect_steps_up", "next_signal", TRUE),
        ("overlap", "overlap_locked", "was_locked", FALSE),
        ("overlap", "overlap_timer_runs", "train_coming", FALSE),
        ("level-crossing", "signal_clears", "crossings", TRUE),
        ("level-crossing", "crossing_may_open", "locked", FALSE),
        ("detection-loss", "section_clear", "delay_has_run", TRUE),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_proof_itself_catches_the_loss_of_a_safety_rule(monkeypatch, station, name, operand, value):
    assert leverframe.prove(example(station)).verdict == "proved"
    hold(monkeypatch, name, operand, value)
    assert leverframe.prove(example(station)).verdict == "violated"


def test_the_reference_refuses_a_name_that_it_does_not_know():
    module = reference(example("passing-loop"))
    with pytest.raises(ValueError, match="nothing called 'A-Z'"):
        module.Interlocking().scan(module.Inputs(command=module.Command(module.Action.SET, "A-Z")))
    with pytest.raises(ValueError, match="collections of names"):
        module.Interlocking().scan(module.Inputs(clear="Main Loop"))
