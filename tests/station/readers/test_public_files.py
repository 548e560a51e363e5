"""The smaller public files keep the verdicts that docs/formats.md gives, and import loses nothing of any."""

import pytest

import leverframe
from leverframe.station.readers import read_station
from leverframe.station.writers import write_station
from support import sample

PROVED = [
    "robustrails/mini.xml",
    "ts2/drain.json",
    "railml2/eidsvoll.railml",
    "swtbahn/lite/config.bahn",
    "railjson/tiny_infra.json",
    "railjson/small_infra.json",
    "railjson/overlapping_routes.json",
]
SIMPLE_EXAMPLE = "railml3/railML_SimpleExample_v11_railML3-1_04.xml"


@pytest.mark.parametrize(
    "name",
    [
        *PROVED,
        "railml2/asker.railml",
        "swtbahn/full/config.bahn",
        "ts2/liverpool-st.json",
        SIMPLE_EXAMPLE,
        "planpro/Kr-Sample.ppxml",
    ],
)
def test_import_gives_the_same_station(tmp_path, name):
    station = read_station(sample(f"real/{name}"))
    write_station(station, tmp_path / "station.yaml")
    assert read_station(tmp_path / "station.yaml") == station


@pytest.mark.parametrize("name", PROVED)
def test_proved(name):
    assert leverframe.prove(sample(f"real/{name}")).exit_status == 0


def test_the_unlisted_pairs_of_swtbahn_full_are_errors():
    findings = leverframe.check(sample("real/swtbahn/full/config.bahn")).findings
    pairs = {
        tuple(sorted(map(int, f.routes)))
        for f in findings
        if (f.code, f.severity) == ("conflict-missing", "error")
    }
    assert pairs == {(n, 160) for n in (2, 14, 21, 78, 100, 121, 127, 156)} | {
        (n, 161) for n in (24, 53, 73, 99)
    }


def test_asker_lacks_only_signals_at_eight_ends():
    findings = leverframe.check(sample("real/railml2/asker.railml")).findings
    assert [finding.code for finding in findings if finding.severity == "error"] == ["signal-missing"] * 8


def test_the_counterexample_of_swtbahn_full_has_one_of_its_faulty_routes():
    result = leverframe.prove(sample("real/swtbahn/full/config.bahn"))
    violated = [entry for entry in result.properties if entry.verdict == "violated"]
    assert {"160", "161"} & set(violated[0].routes)


def test_the_simple_example_releases_an_overlap_before_its_train_can_have_stopped():
    findings = leverframe.check(sample(f"real/{SIMPLE_EXAMPLE}")).findings
    assert [(f.code, f.routes) for f in findings if f.severity == "error"] == [
        ("overlap-time-short", ("rt_sig02_sig04",))
    ]
