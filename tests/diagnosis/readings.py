"""Readings typed from the published table, without the circuit model."""

import csv
import json
import math

from click.testing import CliRunner

from leverframe.cli import leverframe
from leverframe.diagnosis.chain_file import read_chain
from leverframe.diagnosis.judgement import judge

CHAIN = read_chain()

CLEAR = {
    "supply_v": 24,
    "supply_a": 5,
    "tx_v": 48,
    "tx_a": 5,
    "tx_cable_ohm": 0.002,
    "tx_mu_v": 60,
    "tx_mu_cable_ohm": 3,
    "tx_tu_v": 3.5,
    "tx_rail_cable_ohm": 0.003,
    "rail_v": 1.5,
    "rail_a": 0.5,
    "rail_ohm": 11,
    "rx_rail_cable_ohm": 0.003,
    "rx_tu_v": 2,
    "rx_tu_cable_ohm": 3,
    "rx_mu_v": 2,
    "rx_cable_ohm": 0.002,
    "rx_v": 0.4,
    "rx_a": 0.3,
    "drive_v": 50,
    "relay_a": 0.35,
    "loop_tx_cable_ohm": 0.002,
    "loop_mu_v": 60,
    "loop_mu_cable_ohm": 3,
    "loop_ohm": 0.5,
}
_SIGNAL_PATH = (
    *("supply_v", "supply_a", "tx_v", "tx_a", "tx_mu_v", "tx_tu_v", "rail_a", "rail_v"),
    *("rx_tu_v", "rx_mu_v", "rx_v", "rx_a", "drive_v", "relay_a"),
)


def dead_from(column):
    return dict.fromkeys(_SIGNAL_PATH[_SIGNAL_PATH.index(column) :], 0)


TRAIN = CLEAR | dead_from("rail_v") | {"rail_ohm": 0.2, "rail_v": 0.03}
FALSE_FREE = TRAIN | {"relay_a": 0.35}
PUBLISHED = CLEAR | dead_from("supply_v") | {"supply_v": 10, "loop_mu_v": 0, "tx_mu_cable_ohm": 9}


def values(reading):
    return [math.nan if reading[column] is None else reading[column] for column in CHAIN.position]


def judged(reading, **changes):
    return judge(CHAIN, values(reading | changes))


def table(readings):
    """With a header. Unless a reading says otherwise, it is TC1's, a minute after the one before."""
    rows = [
        {"circuit": "TC1", "time": f"2025-03-03 {n // 60:02}:{n % 60:02}"} | reading
        for n, reading in enumerate(readings)
    ]
    return [list(rows[0]), *([row[column] for column in rows[0]] for row in rows)]


def write_log(folder, readings):
    with (folder / "log.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(table(readings))
    return folder / "log.csv"


def run(*arguments):
    return CliRunner().invoke(leverframe, list(map(str, arguments)), catch_exceptions=False)


def report(folder, readings, *options):
    return json.loads(run("diagnose", write_log(folder, readings), "--json", *options).stdout)
