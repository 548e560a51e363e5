"""The report as a reader meets it, in a browser."""

import hashlib
import json
import re
import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

import leverframe
from leverframe.common.findings import InputError
from leverframe.common.results import BuildResult, Cosimulation, ProofResult, PropertyResult, Step, Verdict
from leverframe.crossing.proof.properties import STATEMENTS as CROSSING_STATEMENTS
from leverframe.crossing.report import HAZARDS as CROSSING_HAZARDS
from leverframe.kinds import open_workflow
from leverframe.pipeline.report import documents
from leverframe.station.diagram import draw
from leverframe.station.proof.properties import STATEMENTS
from leverframe.station.report import hazards
from support import ROOT, TABLES, sample, tool

LOOP, UNSAFE = TABLES / "passing-loop.yaml", TABLES / "unsafe-loop.yaml"
WITH_OVERLAP = """
format: 1
tracks:
  West: {ends: [boundary, Mid]}
  Mid: {ends: [West, P]}
  Main: {ends: [P, buffer]}
  Spur: {ends: [P, buffer]}
points:
  P: {toe: Mid, normal: Main, reverse: Spur}
signals:
  A: {from: West, to: Mid}
  B: {from: Mid, to: P}
routes:
  A-B: {entry: A, exit: B, sections: [Mid], overlap: {sections: [P], points: {P: reverse}}}
  B-Main: {entry: B, exit: buffer, sections: [P], points: {P: normal}}
"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=tool("chromium"), args=quiet)


@pytest.fixture
def opened(browser):
    """Opens a folder's report. The test fails on any console message, dialog or further request."""
    page, trouble, own = browser.new_page(), [], []
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda what: trouble.append(what))
    page.on("request", lambda request: request.url in own or trouble.append(request.url))

    def open_(folder):
        own.append((folder / "report.html").as_uri())
        page.goto(own[-1])
        return page

    yield open_
    page.close()
    assert trouble == []


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert leverframe.build(LOOP, folder).built
    return folder


def build_text(tmp_path, text):
    (tmp_path / "station.yaml").write_text(text, encoding="utf-8")
    leverframe.build(tmp_path / "station.yaml", tmp_path / "out")
    return tmp_path / "out"


def report_of(folder, path, properties, cosimulation=None, reason=""):
    """The reports of an outcome that is given, and not proved."""
    workflow = open_workflow(leverframe.load(path))
    result = BuildResult(ProofResult(workflow.check(), tuple(properties), reason=reason), cosimulation)
    for name, data in documents.reports(result, workflow, workflow.figures(), {}).items():
        (folder / name).write_bytes(data)
    return folder


def covered(place, how):
    return set(
        place.locator(f".paint .{how}[data-covers]").evaluate_all("all => all.map(n => n.dataset.covers)")
    )


def aspect(place, signal):
    return place.locator(f".signal[data-signal={signal}]").get_attribute("data-aspect")


def test_the_verdict_comes_first_and_the_evidence_follows(opened, built):
    page, facts = opened(built), json.loads((built / "report.json").read_text("utf-8"))
    assert page.locator("main > *").first.inner_text().startswith("Proved and built")
    assert page.locator(".assumptions li .text").all_inner_texts() == [
        each["text"].replace("`", "") for each in facts["assumptions"]
    ]
    assert page.locator(".hazards .badge").all_inner_texts() == ["proved"] * len(facts["properties"])
    text = page.inner_text("main")
    for words in ("False-clear detection", "Lamps", "Wiring", "8 of 8 runs", "amaranth"):
        assert words in text
    assert f"{facts['cosimulation']['cycles']:,} cycles" in text
    hashes = dict(row.split("\t") for row in page.locator(".hashes tbody tr").all_inner_texts())
    files = [LOOP, *(built / name for name in facts["files"] if not name.startswith(("report.", "timings.")))]
    assert hashes == {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def test_choosing_a_route_lights_its_path_points_and_conflicts(opened, built):
    page = opened(built)
    board = page.locator(".board")
    page.get_by_role("button", name="A-D", exact=True).click()
    assert covered(board, "path") == {"P1", "Loop"}
    assert covered(board, "rival") == {"West", "P1", "Main", "Loop", "P2"}
    assert (aspect(board, "A"), aspect(board, "D"), aspect(board, "B")) == ("proceed", "red", "")
    assert board.locator(".point-name.called").get_attribute("data-lies") == "reverse"
    assert page.locator("tr.conflict button").all_inner_texts() == ["A-C", "B-E", "E-West", "F-West"]
    board.locator("text[data-signal=B]").click()
    assert page.inner_text("tr.chosen button") == "B-F"
    board.locator("select").select_option("")
    assert board.locator(".paint > *").count() == 0


def test_an_overlap_and_an_omitted_section_are_told_from_the_path(opened, tmp_path):
    page = opened(build_text(tmp_path, WITH_OVERLAP))
    board = page.locator(".board")
    board.locator("select").select_option(label="A-B")
    assert (covered(board, "path"), covered(board, "overlap")) == ({"Mid"}, {"P"})
    board.locator("select").select_option(label="B-Main")
    assert (covered(board, "path"), covered(board, "unlisted")) == ({"P"}, {"Main"})
    assert page.inner_text("#route-1 td.faulty") == "P"


def column(page, heading):
    headings = page.locator("#station thead th").all_text_contents()
    return page.locator(f"#station tbody tr > :nth-child({headings.index(heading) + 1})")


def test_each_row_names_its_source_and_what_was_not_read_is_listed(opened, tmp_path):
    rows = ["Route,Entry,Exit,Sections,Points,Conflicts,Checked by", "", "A-B,A,B,Mid,,,JS"]
    (tmp_path / "table.csv").write_text("\n".join(rows), encoding="utf-8")
    folder = build_text(tmp_path, WITH_OVERLAP.split("routes:")[0] + "routes: table.csv")
    page = opened(folder)
    assert column(page, "Source").all_inner_texts() == ["table.csv:3"]
    assert column(page, "Sections").get_attribute("title") == "cell D3"
    assert page.locator("#station [data-added]").all_inner_texts() == ["West"], "the default approach"
    assert "Checked by" in page.inner_text("section:has(#unread) li")
    assert "Checked by" in (folder / "report.md").read_text("utf-8").split("## Left unread")[1].split("##")[0]


def test_a_derived_row_does_not_pass_for_the_engineers(opened, tmp_path):
    page = opened(build_text(tmp_path, WITH_OVERLAP.split("routes:")[0]))
    assert column(page, "Source").all_inner_texts() == ["derived"] * 3
    assert page.locator("section:has(#unread) li").count() == 0


def test_a_rows_own_times_and_conditional_entries_are_shown(opened, tmp_path):
    entries = (
        "approach_release: 240, conditional: [{when: {P: normal}, sections: [Main], conflicts: [B-Main]}]"
    )
    page = opened(
        build_text(tmp_path, WITH_OVERLAP.replace("sections: [Mid],", f"sections: [Mid], {entries},"))
    )
    assert column(page, "Approach release").all_inner_texts() == ["240 s", ""]
    assert column(page, "Conditional").first.inner_text() == "if P:N: clear Main; conflicts B-Main"
    assert column(page, "Source").all_inner_texts() == ["station.yaml:14", "station.yaml:15"]


def test_the_player_steps_through_a_collision(opened, tmp_path):
    result = leverframe.build(UNSAFE, tmp_path)
    trace = next(each.trace for each in result.properties if each.id == "one-train-per-section")
    page = opened(tmp_path)
    assert page.inner_text("#verdict").startswith("Violated")
    story = page.locator(".violation", has_text="one-train-per-section")
    assert story.locator(".accident").count() == 1
    story.get_by_role("button", name="First").click()
    assert story.locator(".accident").count() == 0
    for step in trace:
        assert story.locator("[aria-current]").text_content() == "; ".join(step.events) + "."
        assert covered(story, "train") == {p["element"] for t in step.state["trains"] for p in t["passages"]}
        assert ("Main" in covered(story, "locked")) == ("Main" in step.state["locked"])
        assert aspect(story, "A") == step.state["signals"].get("A", "red")
        page.keyboard.press("ArrowRight")
    assert story.get_by_role("button", name="Next").is_disabled()
    assert sorted(story.locator("tr.faulty a").all_inner_texts()) == ["A-C", "B-F"]
    assert story.locator("td.faulty").count() == 2
    assert "Add each to the other's conflicts." in story.locator(".fix").inner_text()


def test_names_that_hold_markup_stay_text(opened, tmp_path):
    names = {
        "Main": "<img src=x onerror=alert(1)>",
        "A-C": "</script><script>alert(2)</script>",
        "P1": "\"'><b id=x>&amp;<!--",
        "T1": "__proto__",
        "West": "two\nlines",
    }
    text = (
        UNSAFE.read_text("utf-8").replace("-West", "-W").replace("name: Passing", "name: </title><b> Passing")
    )
    text = re.sub(r"(?m)^#.*", "", text)
    page = opened(
        build_text(tmp_path, re.sub("|".join(names), lambda found: json.dumps(names[found[0]]), text))
    )
    assert page.locator("img, b").count() == 0
    assert page.locator("script").count() == 1
    assert page.title().startswith("</title><b>")
    page.get_by_role("button", name=names["A-C"]).click()
    assert covered(page.locator(".board"), "path") == {names["Main"], names["P1"]}
    assert names["West"] in covered(page.locator(".violation").last, "train")
    assert {names["Main"], names["P1"]} <= set(page.locator(".board text").all_text_contents())


def test_warnings_do_not_bury_the_error(opened, tmp_path):
    path = sample("stations/unsafe/metro-point-missing.yaml")
    page = opened(
        report_of(tmp_path, path, [PropertyResult("points-locked", "")], reason="The time ran out.")
    )
    assert page.inner_text("#verdict").startswith("Unknown")
    assert page.locator(".remarks li").count() > 50
    assert ["[point-missing]" in text for text in page.locator(".remarks li:visible").all_inner_texts()] == [
        True
    ]
    markdown = (tmp_path / "report.md").read_text("utf-8")
    assert markdown.index("point-missing\\]") < markdown.index("flank-gap")
    assert markdown.count("flank-gap") < 10


def test_no_name_overlaps_another_in_real_type(opened, tmp_path):
    layout = leverframe.load(sample("real/swtbahn/full/config.bahn")).layout
    (tmp_path / "report.html").write_text(f'<link rel="icon" href="data:,">{draw(layout)}', encoding="utf-8")
    overlaps = (
        opened(tmp_path)
        .locator("text")
        .evaluate_all(
            """all => {
          const boxes = all.map(node => node.getBoundingClientRect());
          return boxes.flatMap((a, n) => boxes.slice(0, n).filter(b =>
            a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom)).length;
        }"""
        )
    )
    assert overlaps == 0


def test_a_large_station_opens_whole_and_is_searched_zoomed_and_dragged(opened, tmp_path):
    path = sample("real/ts2/liverpool-st.json")
    page = opened(
        report_of(tmp_path, path, [PropertyResult("points-locked", "")], reason="The time ran out.")
    )
    board = page.locator(".board")
    pane, picture, search = board.locator(".pane"), board.locator("svg"), board.get_by_role("searchbox")

    def in_view(locator):
        inner, outer = locator.bounding_box(), pane.bounding_box()
        return all(
            outer[start] <= inner[start] and inner[start] + inner[size] <= outer[start] + outer[size]
            for start, size in (("x", "width"), ("y", "height"))
        )

    name = board.locator("text[data-signal='221']")
    assert in_view(picture) and not name.is_visible()
    search.fill("221")
    assert board.locator("output").inner_text().startswith("Signal 221")
    assert in_view(name) and in_view(board.locator(".found")) and name.bounding_box()["height"] >= 11

    pane.scroll_into_view_if_needed()
    before = name.bounding_box()
    page.mouse.move(before["x"] + 5, before["y"] + 5)
    page.mouse.down()
    page.mouse.move(before["x"] + 105, before["y"] + 5, steps=2)
    page.mouse.up()
    assert name.bounding_box()["x"] == pytest.approx(before["x"] + 100, abs=1)
    assert page.locator("tr.chosen").count() == 0, "a drag is no click"

    board.get_by_role("button", name="Larger").click()
    assert name.bounding_box()["width"] == pytest.approx(1.5 * before["width"], abs=1)
    search.fill("Kings Cross")
    assert (board.locator("output").inner_text(), board.locator(".found").count()) == ("No such name", 0)
    board.get_by_role("button", name="Fit").click()
    assert in_view(picture)


def test_paper_gets_the_whole_table_and_no_controls(opened, built):
    page = opened(built)
    page.emulate_media(media="print")
    assert page.locator(".control button:visible").count() == 8
    assert page.locator("select:visible, nav:visible").count() == 0
    assert page.pdf().startswith(b"%PDF")


def test_a_mismatch_is_never_called_built(opened, tmp_path):
    proved = PropertyResult("points-locked", "", Verdict.PROVED)
    page = opened(report_of(tmp_path, LOOP, [proved], Cosimulation(3, {}, "In cycle 3, they differ.")))
    assert page.inner_text("#verdict.bad").startswith("Not built")


def test_a_crossing_has_its_figures_and_its_own_player(opened, tmp_path):
    first = Step(1, ("a train reaches RCA2",), state={"side1": "none", "side2": "block", "lights": False})
    second = replace(first, step=2, state={"side1": "none", "side2": "inner", "lights": True, "sals": True})
    violated = PropertyResult("road-closed", "", Verdict.VIOLATED, trace=(first, second))
    page = opened(report_of(tmp_path, TABLES / "aps-eg.yaml", [violated]))
    assert page.locator("figure svg").count() == 3
    assert page.get_attribute("[data-side=side2] .here", "data-front") == "inner"
    assert "The brake is commanded." in page.inner_text(".violation .legend")
    page.get_by_role("button", name="Back").click()
    assert (page.get_attribute(".here", "data-front"), page.locator(".lit").count()) == ("block", 0)


def test_unusable_input_replaces_the_page_of_the_earlier_build(opened, built, tmp_path):
    shutil.copytree(built, tmp_path / "out")
    with pytest.raises(InputError):
        build_text(tmp_path, "format: 1\ntracks: {A: {ends: [boundary, '<b>']}}")
    page = opened(tmp_path / "out")
    assert page.inner_text("#verdict").startswith("Nothing is proved")
    assert "<b>" in page.inner_text(".remarks")


def test_the_page_does_not_depend_on_where_it_was_built(tmp_path):
    pages = set()
    for folder in (tmp_path / "one", tmp_path / "other place"):
        folder.mkdir()
        pages.add((build_text(folder, UNSAFE.read_text("utf-8")) / "report.html").read_bytes())
    assert len(pages) == 1


def test_every_property_has_a_hazard_that_names_real_columns():
    assert hazards.HAZARDS.keys() == STATEMENTS.keys()
    assert CROSSING_HAZARDS.keys() == CROSSING_STATEMENTS.keys()
    columns = open_workflow(leverframe.load(LOOP)).page_values([])["table"].rows["A-C"].cells
    assert {column for hazard in hazards.HAZARDS.values() for column in hazard.rests_on} <= columns.keys()


def test_the_picture_in_the_manual_is_what_export_draws():
    picture = (ROOT / "docs/images/passing-loop.svg").read_text("utf-8")
    assert picture == open_workflow(leverframe.load(LOOP)).svg()
