import json
from random import Random

import pytest

from diagnosis.readings import CHAIN, CLEAR, FALSE_FREE, PUBLISHED, TRAIN, run, values
from leverframe.common.findings import InputError
from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.judgement import judge
from leverframe.diagnosis.looks import occupancy_of, relay_of, sightings
from leverframe.diagnosis.net import diagnostic_net, reads
from support import TABLES

DC_CIRCUIT = """\
kind: track-circuit
name: DC
train: {impedance: track_ohm}
relay: coil_ma
parts:
  Feed: {signals: {feed_v: {unit: V, from: 1.5, to: 3}}}
  Lead: {resistances: {lead_ohm: {to: 0.5, warning_to: 1}}}
  Track: {resistances: {track_ohm: {from: 2, to: 30}}}
  Relay: {signals: {coil_ma: {unit: mA, from: 80, with_train: {below: 50}}}}
"""


def test_another_type_of_circuit_needs_only_a_file(tmp_path):
    (tmp_path / "dc.yaml").write_text(DC_CIRCUIT)
    rows = ["circuit,time,feed_v,lead_ohm,track_ohm,coil_ma", "A,1,0,0.7,9,0", "A,2,2,0.1,0.1,90 mA"]
    (tmp_path / "log.csv").write_text("\n".join(rows))
    result = run(
        "diagnose", tmp_path / "log.csv", "--chain", tmp_path / "dc.yaml", "--json", "--html", tmp_path / "p"
    )
    assert [(r["state"], r["faults"], r["warnings"]) for r in json.loads(result.stdout)["readings"]] == [
        ("false-occupied", ["Feed"], ["NLead"]),
        ("false-free", ["Relay"], []),
    ]
    assert 'data-part="Track"' in (tmp_path / "p").read_text()


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("track-circuit", "crossing", 1, "does not say `kind: track-circuit`"),
        ("name: DC", "format: 2", 2, "must be 1"),
        ("impedance: track_ohm", "impedance: feed_v", 3, "must name a resistance"),
        ("relay: coil_ma", "relay: coil_a", 4, "Did you mean `coil_ma`?"),
        ("below: 50", "to: 80", 4, "both energised and right under a train"),
        ("from: 1.5, to: 3", "from: 3, to: 1.5", 6, "must be above 3"),
        (", from: 1.5, to: 3", "", 6, "has no limit"),
        ("to: 3}", "upto: 3}", 6, "`upto` is no key"),
        ("Feed: {", "Feed: {fed_by: Relay, ", 6, "must name a part above it"),
        ("warning_to: 1", "warning_to: 0.4", 7, "must be above 0.5"),
        ("lead_ohm", "Feed V", 7, "same heading as `feed_v`"),
        ("Track:", "NLead:", 8, "code of the warning"),
    ],
)
def test_a_mistake_in_a_chain_file_is_explained(tmp_path, old, new, line, words):
    (tmp_path / "dc.yaml").write_text(DC_CIRCUIT.replace(old, new))
    with pytest.raises(InputError) as raised:
        read_chain(tmp_path / "dc.yaml")
    [finding] = raised.value.findings
    assert finding.place.line == line
    assert words in str(finding)


def test_the_net_gives_the_same_answers_as_the_diagnosis():
    net, random = diagnostic_net(CHAIN), Random(0)
    using = {place: [t for t in net.transitions if place in t.takes] for place in net.places}
    for base in [CLEAR, TRAIN, PUBLISHED, FALSE_FREE] * 15:
        changes = {
            column: random.choice([None, 0, 0.004, 6, 30, 200]) for column in random.sample([*CLEAR], 4)
        }
        reading = values(base | changes)
        occupancy = occupancy_of(CHAIN, reading)
        given = [reads(code, seen.look) for code, seen in sightings(CHAIN, reading, occupancy).items()]
        marking = dict.fromkeys([*given, occupancy, relay_of(CHAIN, reading), net.places[0]], 1)
        for place in (*given, occupancy):
            [transition] = [each for each in using[place] if each.enabled(marking)]
            marking = transition.fired(marking)
        judgement = judge(CHAIN, reading)
        answers = [f"{code} is: {outcome}" for code, outcome in judgement.outcomes.items()]
        assert set(marking) == {*answers, f"state: {judgement.state}"}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_snakes_runs_the_exported_net_to_a_healthy_free_circuit(tmp_path):
    import snakes.pnml

    assert run("export", TABLES / "ti21-m.yaml", "--to", "pnml", "-o", tmp_path / "net.pnml").exit_code == 0
    theirs = snakes.pnml.loads((tmp_path / "net.pnml").read_text())
    for number in range(len(theirs.transition())):  # each part's transitions come after its feed's
        for mode in theirs.transition(f"t{number}").modes():
            theirs.transition(f"t{number}").fire(mode)
    places = diagnostic_net(CHAIN).places
    marked = {places[int(place[1:])] for place in theirs.get_marking()}
    assert marked == {"state: free", *(f"F{number} is: healthy" for number in range(1, 20))}


def test_a_chain_has_no_other_export(tmp_path):
    result = run("export", TABLES / "ti21-m.yaml", "--to", "smv", "-o", tmp_path / "out")
    assert (result.exit_code, "Use --to pnml" in result.stderr) == (2, True)
