"""The testbench under Icarus, and the test plan as a spreadsheet reader sees it."""

import io
import re
from dataclasses import replace

import openpyxl
import pytest

import leverframe
from benches import bench_of, late, mutants, verilog_of
from leverframe.station.workflow import StationWorkflow
from stations import PRACTICES, edited, example
from support import TABLES, run_cli


@pytest.mark.parametrize(
    "name", ["passing-loop", "junction", "line-7", "hostile", "flank-signal", *PRACTICES]
)
def test_it_passes_our_verilog_with_its_outputs_three_cycles_late(tmp_path, name):
    assert bench_of(example(name), tmp_path)(late(verilog_of(example(name)), 3)) == (0, "PASS")


@pytest.mark.parametrize("name", ["fork", "overlap", "flank", "level-crossing", "conditional", "block-line"])
def test_it_fails_an_unsafe_mutant_in_each_column_and_names_the_row(tmp_path, name):
    run, tried = bench_of(example(name), tmp_path), set()
    assert run(verilog_of(example(name))) == (0, "PASS")
    for entry, mutant in mutants(example(name)):
        if entry.column not in tried and leverframe.check(mutant).verdict == "faulty":
            tried.add(entry.column)
            status, line = run(verilog_of(mutant))
            assert (status, line.split(", test")[0]) == (1, f"FAIL row {entry.route}"), entry
    assert len(tried) > 1


@pytest.mark.parametrize(
    ("name", "right", "wrong", "title"),
    [
        ("fork", r"(start_up_ticks_next == 7'd)121", r"\g<1>100", "After a reset"),
        ("fork", r"(timer_ticks_next == 7'd)121", r"\g<1>100", "approach locked"),
        ("fork", r"(timer_ticks_next == 7'd)121", r"\g<1>125", "approach locked"),
        ("fork", r"(_free = .*) & ~point_\w+_locked", r"\1", "points are locked"),
        ("fork", r"(_free =) section_\w+ &", r"\1", "not under a train"),
        ("passing-loop", r"& ~section_Main_clear", "& 1'b0", "section by section"),
        ("overlap", r"(overlap_expired =) .*", r"\1 1'b1;", "section by section"),
        ("blocking", r"(_blocked_next =)[^;]*", r"\1 1'b0", "can be blocked"),
        ("reclear", r"(_dropped_next =)[^;]*", r"\1 1'b0", "only on request"),
        ("set-again", r"(_in_use =)[^;]*", r"\1 ~interlocking_ready | point_P1_locked", "set again"),
        ("point-cutoff", r"(_cutoff_expired =)[^;]*", r"\1 1'b0", "cut off"),
        ("emergency-release", r"(_emergency_expired =)[^;]*", r"\1 1'b0", "emergency release"),
        ("lamp-proving", r"& signal_\w+_lit", "", "must be sound"),
        ("approach-indication", r"~signal_\w+_unapproached", "1'b0", "beyond the boundary"),
        ("link", r"[&|] ~?link_\w+_consented|~link_\w+_consented", "", "must consent"),
    ],
)
def test_it_fails_logic_that_gets_a_rule_wrong(tmp_path, name, right, wrong, title):
    verilog, count = re.subn(right, wrong, verilog_of(example(name)))
    verilog = verilog.replace("= ;", "= 1'b0;")
    status, line = bench_of(example(name), tmp_path)(verilog)
    assert (count > 0, status, title in line) == (True, 1, True), line


def test_logic_whose_outputs_are_unknown_does_not_pass(tmp_path):
    verilog = verilog_of(example("fork")).replace("posedge clk", "posedge 1'b0").replace(" = 1'b0,", ",")
    assert bench_of(example("fork"), tmp_path)(verilog)[0] == 1


def sheets_of(station):
    book = openpyxl.load_workbook(io.BytesIO(StationWorkflow(station).tests("testplan")))
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_plan_has_the_tests_of_the_testbench_with_room_to_sign():
    station = example("passing-loop")
    sheets, bench = sheets_of(station), StationWorkflow(station).tests("testbench").decode()
    heading, *rows = sheets["Tests"]
    assert heading[4:6] == ("Result", "Signed, and date")
    assert [(str(row[0]), row[2]) for row in rows] == re.findall(
        r'(?m)^    test\((\d+), ".*", "(.*)"\);', bench
    )
    steps = next(row[3] for row in rows if row[1:3] == ("A-C", "Section Main must be clear"))
    assert steps.startswith(
        "Occupy Main. Request route A-C. CHECK: A stays at red. Clear Main. Set route A-C."
    )
    assert ("Tested by", None) in sheets["Certificate"]


def test_names_stay_text_in_the_plan():
    station = replace(example("hostile"), name="=1+1 <b> & \x01")
    sheets = sheets_of(station)
    assert sheets["Certificate"][0] == ("Station", "=1+1 <b> & \\x01")
    assert {name for name in station.routes if name.isprintable()} <= {row[1] for row in sheets["Tests"]}


def test_a_row_that_cannot_be_tested_is_named_with_the_reason():
    station = example("fork")
    name, route = next(iter(station.routes.items()))
    both_ways = replace(route.flank, points={point: lie.opposite for point, lie in route.points.items()})
    station = edited(station, name, flank=both_ways)
    assert ("Not tested", f"Row {name}: it calls a point both ways.") in sheets_of(station)["Certificate"]
    assert f"// Not tested. Row {name}".encode() in StationWorkflow(station).tests("testbench")


def test_a_build_writes_what_export_does_whatever_the_number_of_jobs(tmp_path):
    path = TABLES / "junction.yaml"
    assert run_cli("build", path, "-o", tmp_path / "two", "-j", "2").returncode == 0
    leverframe.build(path, tmp_path / "one")
    assert (tmp_path / "one/manifest.json").read_text() == (tmp_path / "two/manifest.json").read_text()
    for kind, name in StationWorkflow.test_files.items():
        assert run_cli("export", path, "--to", kind, "-o", tmp_path / name).returncode == 0
        assert (tmp_path / name).read_bytes() == (tmp_path / "one" / name).read_bytes()
    assert run_cli("export", TABLES / "aps-eg.yaml", "--to", "testplan", "-o", tmp_path / "x").returncode == 2


def test_a_file_that_joins_stations_is_refused_before_it_is_proved(tmp_path):
    said = []
    with pytest.raises(leverframe.InputError, match="joins stations"):
        leverframe.build(TABLES / "practice/joined/single-line.yaml", tmp_path, progress=said.append)
    assert said == ["reading"]
