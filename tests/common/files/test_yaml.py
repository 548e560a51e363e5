import json

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from leverframe.common.files import yaml_tree
from leverframe.common.files.problems import Problems
from leverframe.common.files.yaml_values import parse_value
from leverframe.common.files.yaml_writing import block
from leverframe.common.findings import InputError


@pytest.fixture(params=["libyaml", "python"])
def parse(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(yaml_tree, "_LOADER", yaml.BaseLoader)
    return lambda text: parse_value(text, request.param, Problems())


def errors(parse, text):
    with pytest.raises(InputError) as caught:
        parse(text).problems.stop_on_errors()
    return [(finding.code, finding.place.line) for finding in caught.value.findings]


def test_scalars_stay_as_typed(parse):
    names = ["NO", "on", "010", "1.10", "1:30", "null", "~", "1e3", "0x1F", "2020-01-01", "Up Main"]
    document = parse("".join(f"{name}: [{name}]\n" for name in names))
    assert {key: value.items()[0].text() for key, value in document.entries().items()} == {
        n: n for n in names
    }
    assert document["1:30"].place.line == 5


def test_json_may_have_tabs_escapes_and_nulls(parse):
    data = {"name": "🚂 \\ud83d\u2028", "section": None, "list": ["null"]}
    for ascii_only in (True, False):
        document = parse(json.dumps(data, indent="\t", ensure_ascii=ascii_only))
        assert document["name"].text() == data["name"]
        assert document["section"].text("default") == "default"
        assert document["list"].place.line == 4


def test_own_keys_beat_merged_ones(parse):
    document = parse("a: &a {x: 1, y: 2}\nb: &b {y: 3, z: 4}\nc: {x: 5, <<: [*a, *b]}")
    assert {key: value.number() for key, value in document["c"].entries().items()} == {"x": 5, "y": 2, "z": 4}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: 1\nb: 2\n'a': 3\nb: 4", [("duplicate-key", 3), ("duplicate-key", 4)]),
        ("a:\n\tb: 1", [("yaml-syntax", 2)]),
        ("a: 1\n---\nb: 2", [("yaml-syntax", 3)]),
        ("a: &a [*a]", [("yaml-syntax", 1)]),
        ("a: 1\nb: \x1b", [("yaml-syntax", 2)]),
        ("[a]: 1", [("yaml-syntax", 1)]),
        ("a: !!python/name:os.getcwd x", [("yaml-tag", 1)]),
        ("[" * 100 + "]" * 100, [("nested-too-deeply", 1)]),
        (
            "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(12)),
            [("too-many-values", 8)],
        ),
    ],
)
def test_bad_yaml_is_refused_at_its_line(parse, text, expected):
    assert errors(parse, text) == expected


def test_accessors_report_every_problem_in_one_run():
    document = parse_value(
        "lenght: 1\nspeed: .inf\nlie: NORMAL\nside: lfet\ncount: 2.5\nlow: 0", "f", Problems()
    )
    document.fields(["length", "speed", "lie", "side", "count", "low", "name"], required=["name"])
    assert document["speed"].number(7) == 7
    assert document["lie"].keyword({"normal": 1}, None) == 1
    assert document["side"].keyword({"left": 1, "right": 2}, None) is None
    assert document["count"].integer(3) == 3
    assert document["low"].number(above=0) is None
    assert [f"{finding.message} {finding.fix}" for finding in document.problems.findings] == [
        "`lenght` is no key of the file. Did you mean `length`?",
        "The file has no `name`. Add it.",
        "`speed` must be a number, not `.inf`. Write it with a decimal point and no unit, like 12.5.",
        "`side` must be `left` or `right`, not `lfet`. Did you mean `left`?",
        "`count` must be a whole number, not `2.5`. Correct it.",
        "`low` must be above 0, not `0`. Correct it.",
    ]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.text() | st.text("01.:-_eExX<# ", max_size=5) | st.sampled_from(["NO", "null", "<<", "é" * 2000]))
def test_written_text_is_text_to_pyyaml_too(name):
    data = {name: {name: {name: [name]}}}
    assert yaml.safe_load("\n".join(block(data, 2))) == data
