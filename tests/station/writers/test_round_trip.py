import json
from dataclasses import replace

import pytest
import yaml
from hypothesis import example, given, settings
from hypothesis import strategies as st

from leverframe.common.findings import InputError
from leverframe.station.readers import read_station
from leverframe.station.writers import write_station

AWKWARD = [
    *("NO", "null", "~", "010", "10", "1.10", "1:30", "<<", "=1+1", "'=a", "-", "none", "[]", "a, b", "a;b"),
    *('"q"', '("q")', "(a)", "a", "b", "a b", "aN", "a:N", " a", "a\n", "a\r\nb", "\x00", "\u2028", "route"),
    *("#x", "_x0041_", "\\", '="a"', "a\xa0b", "é", "e\u0301", "🚂", "x" * 1500, "\ufeffa", 'a"', "sep=;"),
]
NAMES = st.lists(
    st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=4), min_size=6, max_size=6, unique=True
)


def everything(a, b, c, d, e, f):
    """A station that uses every key, with each name in every name space."""
    row = {"entry": a, "exit": b, "sections": [b, c, a], "points": {b: "N", c: "R", d: "N"}}
    return {
        "name": f,
        "timing": {"point_throw": 5.5, "release_delay": 2, "detection_loss": 1},
        "flank": "required",
        "traffic": {"trains": [{"name": a, "every": 90.5}], "seed": None},
        "tracks": {
            a: {
                "ends": ["boundary", b],
                "length": 0.1,
                "speed": 80,
                "gradient": -2,
                "curve": 1e20,
                "at": [1, 2],
            },
            e: {"ends": [{"element": c, "port": "normal"}, c], "foul": [a]},
        },
        "slips": {b: {"a": [a, c], "b": [d, f], "type": "single", "paired": c, "foul": {"reverse": [e]}}},
        "points": {c: {"toe": b, "normal": e, "reverse": e}},
        "derailers": {d: {"ends": [b, "buffer"], "section": b}},
        "diamonds": {f: {"a": [b, "boundary"], "b": ["boundary", "buffer"]}},
        "level_crossings": {a: {"section": e}},
        "signals": {
            a: {"from": a, "to": b, "aspects": 4, "overlap": 50},
            b: {"from": e, "to": {"element": c, "port": "reverse"}, "automatic": True},
            c: {"from": "boundary", "to": {"element": f, "port": "b1"}, "aspects": 2},
        },
        "routes": {
            a: {**row, "conflicts": [b, c, d, e, f], "approach": [], "class": "shunt", "via": [c]},
            b: {
                **row,
                "flank": {"points": {d: "R"}, "signals": [b], "sections": [f]},
                "level_crossings": [a],
            },
            c: {**row, "exit": "buffer", "overlap": {"sections": [e], "points": {c: "N"}}, "approach": [e]},
            **{name: {"entry": c, "exit": "boundary", "sections": []} for name in (d, e, f)},
        },
    }


def read(folder, data):
    (folder / "source.json").write_text(json.dumps(data), encoding="utf-8")
    return read_station(folder / "source.json")


@settings(max_examples=60, derandomize=True, deadline=None)
@given(NAMES)
@example(["a", "aN", "a:N", "(a)", "none", "[]"])
@example(["a", "b", "a b", "a, b", "010", "10"])
def test_every_field_and_name_reads_back(tmp_path_factory, names):
    folder, data = tmp_path_factory.mktemp("round"), everything(*names)
    station = read(folder, data)
    write_station(station, folder / "out.yaml")
    assert read_station(folder / "out.yaml") == station
    assert yaml.safe_load((folder / "out.yaml").read_bytes())["traffic"] == data["traffic"]
    for table in ("out.csv", "out.XLSX"):
        write_station(station, folder / table)
        again = read(folder, {**data, "routes": table})
        assert (again, again.findings) == (station, ())


def test_a_station_file_is_tidy_and_says_what_was_derived(tmp_path):
    data = {
        "name": "Halt",
        "tracks": {"W": {"ends": ["boundary", "010"]}, "010": {"ends": ["W", "buffer"], "length": 90}},
        "signals": {"A": {"from": "W", "to": "010", "aspects": 2}},
        "routes": {"A-1": {"entry": "A", "exit": "buffer", "sections": ["010"]}},
    }
    write_station(replace(read(tmp_path, data), derived=("Something\nwas derived.",)), tmp_path / "out.yml")
    assert (tmp_path / "out.yml").read_text().split("\n\n") == [
        "# Something was derived.\nformat: 1\nname: Halt\naspects: 2",
        'tracks:\n  W: {ends: [boundary, "010"]}\n  "010": {ends: [W, buffer], length: 90}',
        'signals:\n  A: {from: W, to: "010"}',
        'routes:\n  A-1:\n    entry: A\n    exit: buffer\n    sections: ["010"]\n    points: {}\n'
        "    approach: [W]\n    conflicts: []\n",
    ]


def test_an_unknown_suffix_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=r"\.yaml"):
        write_station(read(tmp_path, everything(*"abcdef")), tmp_path / "out.txt")
    assert not (tmp_path / "out.txt").exists()
