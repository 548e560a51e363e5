import csv
import math
import re
from itertools import product
from pathlib import Path
from random import Random

import pytest

from diagnosis.readings import CHAIN, judged, report
from leverframe.diagnosis import model
from leverframe.diagnosis.model import line
from leverframe.diagnosis.model.cases import Case, Conditions, sound_circuit, with_train
from leverframe.diagnosis.model.faults import CODES, WRONG_SIDE, Fault
from leverframe.diagnosis.model.logs import case_log, example_log
from leverframe.diagnosis.scoring import score, shows
from support import TABLES


def test_the_model_imports_nothing_from_the_diagnosis():
    source = "".join(path.read_text() for path in Path(model.__file__).parent.glob("*.py"))
    imports = re.findall(r"(?:from|import) (leverframe\S*)", source)
    assert imports
    assert all(name.startswith("leverframe.diagnosis.model.") for name in imports)


def test_the_line_agrees_with_a_ladder_of_one_metre_sections():
    hz, ohm = 7700, 0.8
    series = complex(line.RAIL_OHM_PER_KM * 7.7**0.5, math.tau * hz * line.RAIL_H_PER_KM) / 1000
    leakage = complex(1 / 3, math.tau * hz * line.BALLAST_F_PER_KM) / 1000
    for metre in range(300, 0, -1):
        ohm = 1 / (1 / ohm + 1 / 5) if metre == 200 else ohm + 4 if metre == 50 else ohm
        ohm = series / 2 + 1 / (leakage + 1 / (ohm + series / 2))
    track = line.Track(300, 3, train=line.Spot(200, 5), crack=line.Spot(50, 4))
    assert track.two_port(hz).input_ohm(0.8) == pytest.approx(ohm, rel=1e-4)


def test_the_published_example_from_the_model():
    case = Case(sound_circuit(Random(0), Conditions()), (Fault("F1", 0.8), Fault("F5", 0.1)))
    judgement = judged(case.circuit.readings)
    assert (judgement.state, judgement.faults) == ("false-occupied", ["F1", "F5"])


def test_each_single_fault_is_isolated_wherever_it_shows():
    random, never_shown = Random(0), set()
    for code, train, excess in product(CODES, (False, True), (False, True)):
        if excess and code not in ("F1", "F2", *WRONG_SIDE):
            continue
        shown = False
        for severity in (0, 0.2, 0.5, 0.8, 1) * 3:
            circuit = sound_circuit(random, Conditions())
            fault = Fault(code, severity, excess, random.random())
            case = Case(with_train(circuit, random) if train else circuit, (fault,))
            judgement = judged(case.circuit.readings)
            assert judgement.state == case.state
            assert judgement.faults == ([code] if shows(CHAIN, case, fault) else []), (fault, train)
            shown |= bool(judgement.faults)
        if not shown:
            never_shown.add((code, train, excess))
    # A train hides a loss of signal, and only a train shows a signal that will not go away.
    assert never_shown == {(code, train, not train) for code in WRONG_SIDE for train in (False, True)}


@pytest.mark.parametrize("cases", [200, 2000])
def test_seeded_cases_are_diagnosed_correctly_and_no_false_free_is_missed(cases):
    got = score(CHAIN, cases, 1, Conditions())
    assert got.correct >= 0.98 * cases
    assert got.observable > 0.7 * got.faults > cases
    assert got.false_free > 0.02 * cases
    assert got.false_free_missed == 0


def test_the_score_falls_when_the_ballast_leaks_like_a_train():
    got = score(CHAIN, 200, 1, Conditions(ballast_ohm_km=(1, 2)))
    assert got.correct < 180


def test_a_labelled_log_goes_through_the_command(tmp_path):
    rows = list(case_log(60, 1, Conditions()))
    readings = report(tmp_path, rows)["readings"]
    assert [reading["state"] for reading in readings] == [row["simulated_state"] for row in rows]


def test_the_example_log_is_the_models_and_says_so():
    title, *lines = (TABLES / "ti21-m-log.csv").read_text().splitlines()
    assert title.startswith("Simulated")
    assert list(csv.DictReader(lines)) == [{k: str(v) for k, v in row.items()} for row in example_log()]
