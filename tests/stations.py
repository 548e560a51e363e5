"""Loads the examples, edits their rows, and makes their generated reference."""

from dataclasses import replace
from functools import cache

import leverframe
from leverframe.pipeline.verilog import load_source
from leverframe.station.workflow import StationWorkflow
from support import ROOT, TABLES

PRACTICES = sorted(path.stem for path in (TABLES / "practice").glob("*.yaml") if "unsafe" not in path.stem)


@cache
def example(name):
    folders = (
        TABLES,
        TABLES / "practice",
        ROOT / "tests" / "layouts",
        ROOT / "tests" / "station" / "checks" / "cases",
    )
    return leverframe.load(next(path for folder in folders if (path := folder / f"{name}.yaml").exists()))


def edited(station, name, /, **entries):
    return replace(station, routes={**station.routes, name: replace(station.routes[name], **entries)})


def without_conflict(station, one, other):
    return edited(
        station, one, conflicts=tuple(name for name in station.routes[one].conflicts if name != other)
    )


def written(tmp_path, text):
    path = tmp_path / "station.yaml"
    path.write_text(text, encoding="utf-8")
    return leverframe.load(path)


def codes(result, severity="error"):
    return [finding.code for finding in result.findings if finding.severity == severity]


def violated(result):
    return {entry.id: entry for entry in result.properties if entry.verdict == "violated"}


def reference(station):
    return load_source(StationWorkflow(station).python())
