import pytest

from leverframe.common.findings import InputError
from operations.traffic.studies import LOOP, RING, invoke, model, written


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("clases: {}", "Did you mean `classes`?"),
        ("classes: {up: {to: East}}", "has no `from`"),
        ("classes: {up: {from: []}}", "is empty"),
        ("classes: {up: {from: A, to: }}", "is empty"),
        ("classes: {up: {from: Wset}}", "Did you mean `West`?"),
        ("classes: {up: {from: Main}}", "Name the signal that the train faces: `C` or `F`."),
        ("classes: {up: {from: [A, West]}}", "names one signal twice"),
        ("classes: {up: {from: A, to: C}}", "There is no section `C`."),
        ("classes: {up: {from: A, trains: 0}}", "at least 1"),
        ("classes: {up: {from: C, trains: 2}}", "List the section under `yards`"),
        ("classes: {up: {from: C}, down: {from: F}}", "More than one train would start in section `Main`."),
        ("classes: [up, down]", "must be a mapping"),
        ("rules: {r: {class: goods, keep_out: Main}}", "There is no class `goods`."),
        ("rules: {r: {at: A}}", "is no clause of a rule"),
        ("rules: {r: {keep_out: Main, at_most: 1}}", "is no clause of a rule"),
        ("rules: {r: {at: A, routes: A-C, no_train_in: East}}", "is no clause of a rule"),
        ("rules: {r: {class: [], keep_out: Main}}", "is empty"),
        ("rules: {r: {routes: A-X, no_train_in: East}}", "There is no route `A-X`."),
        ("rules: {r: [[]]}", "is no clause of a rule"),
        ("rules: {r: }", "says nothing"),
        ("rules: {r: on}", "must be a mapping"),
        ("rules: {r: off}", "There is no rule `r` to leave out."),
        ("expect: {never_in: {goods: Main}}", "There is no class `goods`."),
        ("expect: {home_state: perhaps}", "must be `true`"),
        (
            "{classes: {x: {from: [C, D]}}, rules: {r: {at_most: 1, in: [Main, Loop]}}}",
            "already break rule `r`",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, line, words):
    file = written(tmp_path, f"format: 1\ntraffic:\n  {line}\n", "scenario.yaml")
    with pytest.raises(InputError) as raised:
        model(LOOP, file)
    [finding] = [each for each in raised.value.findings if each.severity == "error"]
    assert words in str(finding)
    assert (finding.place.file, finding.place.line) == (str(file), 3)


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "is empty"), ("trains: []", "no `traffic`"), ("[1, 2]", "no `traffic`"), ("format: 2", "Upgrade")],
)
def test_another_kind_of_file_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        model(LOOP, written(tmp_path, text))


def test_a_section_that_is_not_ahead_is_warned_of(tmp_path):
    file = written(tmp_path, "traffic: {rules: {r: {at: C, no_opposing_in: [East, West]}}}")
    assert "No track leads from signal C to `West`" in model(LOOP, file).scenario.findings[-1].message


def test_a_closed_line_with_no_trains_says_what_to_write(tmp_path):
    text = RING.read_text("utf-8")
    run = invoke("traffic", written(tmp_path, text[: text.index("traffic:")]))
    assert run.exit_code == 2
    assert "No trains are given" in run.stderr and "classes" in run.stderr


def test_leaving_out_an_unknown_rule_lists_the_rules():
    with pytest.raises(InputError, match="`yard-entry`, `platform` and `departure`"):
        model(RING, without=["depature"])


def test_no_output_replaces_the_scenario(tmp_path):
    file = written(tmp_path, "traffic: {rules: {}}")
    assert invoke("traffic", RING, file, "--html", file).exit_code == 2
    assert invoke("export", RING, "--to", "pnml", "--scenario", file, "-o", file).exit_code == 2
    assert file.read_text() == "traffic: {rules: {}}"
