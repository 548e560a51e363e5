import csv
import json
import re

from playwright.sync_api import sync_playwright

from operations.simulation.runs import run, written
from support import ROOT, TABLES, run_cli, tool

NAME = "=</script><b>x"


def test_without_a_scenario_one_train_runs_from_each_boundary():
    result = run_cli("simulate", TABLES / "passing-loop.yaml", "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["verdict"]) == (0, "no-breach")
    assert report["counts"] == {"trains": 2, "finished": 2}


def test_a_breach_gives_status_1_and_bad_input_status_2(tmp_path):
    scenario = written(tmp_path, "s.yaml", "trains: {A: {from: West, to: East}, B: {from: East, to: West}}")
    result = run_cli("simulate", TABLES / "unsafe-loop.yaml", scenario)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, "BREACH OF SAFETY, 2 times.")
    result = run_cli("simulate", TABLES / "airport.yaml", scenario)
    assert (result.returncode, "no section or signal `West`" in result.stderr) == (2, True)


def test_the_output_never_replaces_a_file_of_the_users(tmp_path):
    own = written(tmp_path, "events.csv", "mine")
    result = run_cli("simulate", TABLES / "passing-loop.yaml", "-o", tmp_path)
    assert (result.returncode, own.read_text()) == (2, "mine")


def test_the_manuals_scenario_runs(tmp_path):
    scenario = re.search(r"```yaml\n(.*?)```", (ROOT / "docs/simulation.md").read_text("utf-8"), re.DOTALL)[1]
    outcome = run(tmp_path, "airport.yaml", scenario)
    assert (outcome.verdict, len(outcome.finished)) == ("no-breach", len(outcome.trains))


def test_the_files_repeat_and_the_page_plots_and_replays_the_run_with_names_as_text(tmp_path):
    text = (TABLES / "airport-trains.yaml").read_text("utf-8").replace("  1:", f'  "{NAME}":')
    scenario = written(tmp_path, "s.yaml", text + "disturbances: {dwell: 30}\n")
    for folder in "ab":
        assert run_cli("simulate", TABLES / "airport.yaml", scenario, "-o", tmp_path / folder).returncode == 0
    one, other = ({path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in "ab")
    assert one == other
    delays = list(csv.DictReader(one["delays.csv"].decode().splitlines()))
    assert [(row["train"], row["at"]) for row in delays[:2]] == [(f"'{NAME}", "T1"), (f"'{NAME}", "T6")]
    assert b"07:59:59,28799.0,point,P2,reverse," in one["events.csv"]

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=tool("chromium"), args=quiet).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "a" / "simulation.html").as_uri())

        def covered(how):
            nodes = page.locator(f".paint .{how}[data-covers]")
            return set(nodes.evaluate_all("all => all.map(node => node.dataset.covers)"))

        assert (covered("train"), covered("locked")) == ({"T1", "T10"}, {"P1", "P2", "T6"})
        assert page.locator("#distance .run").count() == page.locator("#speed .run").count() == 2
        page.locator("#slider").fill(str(8 * 3600 + 80))
        assert (page.inner_text("#clock"), covered("train")) == ("08:01:20", {"T6", "T13"})
        assert page.get_attribute(".point-name[data-element=P2]", "data-lies") == "reverse"
        page.select_option("#kind", "Points")
        assert page.get_attribute("#states .moving", "d").count("M") == 2  # P2 and P5
        page.get_by_role("button", name="Previous event").click()
        assert "train 2: arrives" in page.inner_text("#told li")
        assert set(page.locator(".paint text").all_text_contents()) == {NAME, "2"}
        assert (errors, page.locator("b").count()) == ([], 0)
