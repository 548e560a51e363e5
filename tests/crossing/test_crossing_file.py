import json
from dataclasses import replace

import pytest
import yaml
from jsonschema import Draft202012Validator

from crossing.samples import APS_EG, DOUBLE, EXAMPLE, crossing_file
from leverframe import api
from leverframe.common.findings import InputError
from leverframe.crossing import readers
from leverframe.crossing.writers import crossing_text
from support import ROOT, run_cli

SCHEMA = Draft202012Validator(
    json.loads((ROOT / "schemas" / "crossing.schema.json").read_text(encoding="utf-8"))
)


def test_check_gives_the_published_figures():
    done = run_cli("check", EXAMPLE, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["verdict"], result["findings"]) == (0, "ok", [])
    assert result["figures"] == {
        "road_clearance_t1_s": 12,
        "warning_time_ti_s": 24,
        "lights_before_train_s": 22,
        "approach_needed_m": 800,
        "approach_length_m": 800,
        "speed_allowed_kmh": 120,
    }


def test_a_short_approach_is_faulted_with_the_length_needed_and_the_speed_allowed(tmp_path):
    path = crossing_file(tmp_path, sections={"outer": 601})
    (finding,) = api.check(path).findings
    assert (
        finding.message == "The approach is 701 m long, and a warning time of 24 s at 120 km/h needs 800 m."
    )
    assert finding.fix == "Make `outer` at least 700 m, or lower `line_speed` to 105.1 km/h."
    assert "outer: 601" in path.read_text().splitlines()[finding.place.line - 1]
    assert not api.check(
        crossing_file(tmp_path, sections={"outer": 601}, trains={"line_speed": 105.1})
    ).findings


@pytest.mark.parametrize(
    ("changes", "code", "status"),
    [
        ({"sections": {"block": 946}}, "block-too-short", 1),
        ({"tracks": 2, "timing": {"least_open": 8}}, "opening-too-short", 1),
        ({"sections": {"block": 890, "sensor_spacing": 10}}, "section-short", 0),
        ({"tracks": 2}, "barriers-turn-back", 0),
        ({"sections": {"outer": 740, "inner": 60}}, "section-short", 0),
        ({"barriers": {"fall": 10.1}}, "barriers-too-late", 1),
        ({"trains": {"turnaround": 24}}, "turnaround-too-short", 0),
        ({"barriers": {"delay": 6}}, "barriers-early", 0),
        ({"trains": {"turnaround": 120}}, "closes-again", 0),
        ({"timing": {"confirm_clear": 3}}, "confirm-clear-raised", 0),
    ],
)
def test_figures_that_do_not_fit_together_are_reported(tmp_path, changes, code, status):
    result = api.check(crossing_file(tmp_path, **changes))
    assert ([finding.code for finding in result.findings], result.exit_status) == ([code], status)


@pytest.mark.parametrize(
    "changes", [{"sections": {"block": 946}}, {"sections": {"block": 1}}, {"timing": {"least_open": 8}}]
)
def test_a_crossing_that_the_model_does_not_fit_is_never_proved(tmp_path, changes):
    result = api.prove(crossing_file(tmp_path, **changes))
    assert (result.verdict, result.exit_status) == ("unknown", 1)
    assert [each.id for each in result.properties if each.verdict == "proved"] == ["warning-time"]
    assert result.to_json()["counts"].items() >= {"sections": 6, "points": 0, "routes": 0}.items()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("  acceleration: 0.6", "", "has no `acceleration`"),
        ("acceleration: 0.6", "acceleration:", "has no `acceleration`"),
        ("acceleration: 0.6", "acceleration: null", "must be a number"),
        ("acceleration: 0.6", "acceleration: -1", "at least 0"),
        ("line_speed: 120", "line_speed: 120 km/h", "no unit"),
        ("line_speed: 120", "linespeed: 120", "Did you mean `line_speed`?"),
        ("{delay: 12, fall: 8, rise: 8}", "null", "is empty"),
        ("{delay: 12, fall: 8, rise: 8}", "8", "must be a mapping"),
        ("{delay: 12, fall: 8, rise: 8}", "[]", "has no `delay`"),
        ("clock: 12", "clock: 12.0001", "multiple of 0.002 MHz"),
        ("clock: 12", "clock: 12000000", "at most 500"),
        ("format: 1", "format: 2", "must be 1"),
        ("format: 1", "tracks: 3", "at most 2"),
        ("format: 1", "outputs: failsafe", "Did you mean `fail-safe`?"),
        ("format: 1", "lamp_proving: sometimes", "must be"),
        ("turnaround: 300", "turnaround: never", "must be a number"),
    ],
)
def test_an_unusable_file_is_refused_with_its_place(tmp_path, old, new, words):
    path = tmp_path / "crossing.yaml"
    path.write_text(EXAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError) as raised:
        api.load(path)
    assert words in str(raised.value)
    assert all(finding.place.line for finding in raised.value.findings)
    assert "multiple" in words or not SCHEMA.is_valid(yaml.safe_load(path.read_text()))


def test_only_figures_that_safety_does_not_rest_on_have_defaults(tmp_path):
    crossing = api.load(crossing_file(tmp_path, timing={"confirm_clear": None}, clock=None))
    assert (crossing.confirm_clear_s, crossing.clock_hz) == (APS_EG.confirm_clear_s, 12_000_000)


def test_the_fixes_of_the_findings_on_a_double_track_work(tmp_path):
    (finding,) = api.check(crossing_file(tmp_path, tracks=2)).findings
    assert finding.fix == "A `block` of 1549.4 m would give 10 s with no turning back."
    changes = {"tracks": 2, "trains": {"turnaround": None}, "timing": {"least_open": 10}}
    result = api.check(crossing_file(tmp_path, sections={"block": 1549.4}, **changes))
    assert (result.findings, result.figures["least_open_s"], result.counts["signals"]) == ((), 10, 4)


@pytest.mark.parametrize("crossing", [APS_EG, DOUBLE], ids=["single", "double"])
def test_a_written_crossing_reads_back_and_fits_the_schema(tmp_path, crossing):
    (path := tmp_path / "again.yaml").write_text(crossing_text(crossing), encoding="utf-8")
    assert replace(api.load(path), sources=()) == replace(crossing, sources=())
    SCHEMA.validate(yaml.safe_load(path.read_text(encoding="utf-8")))


def test_the_schema_has_the_readers_keys_and_limits():
    assert json.loads(run_cli("schema", "crossing").stdout) == SCHEMA.schema
    Draft202012Validator.check_schema(SCHEMA.schema)
    top = SCHEMA.schema["properties"]
    assert top.keys() == set(readers.KEYS)
    for group, numbers in readers.GROUPS.items():
        limits = {key: (each["minimum"], each["maximum"]) for key, each in top[group]["properties"].items()}
        assert limits == {key: (number.least, number.most) for key, number in numbers.items()}
        assert top[group]["required"] == [key for key, number in numbers.items() if number.required]
