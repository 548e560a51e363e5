"""A result's JSON as SARIF 2.1.0, which puts each finding on its line in a code review."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from leverframe.common import VERSION
from leverframe.common.files.problems import Problems
from leverframe.common.files.yaml_values import read_yaml
from leverframe.common.findings import Place
from leverframe.common.resources import TEMPLATES
from leverframe.pipeline.junit import is_fault, story_of

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_PROPERTY_HELP = (
    "A violation comes with the steps that lead to it, and is marked on the row at fault if the check found one. "
    "A property that is undecided needs a longer --timeout."
)


class _Result(NamedTuple):
    rule: str
    level: str
    text: str
    place: Mapping[str, Any]
    #: The rule's description and help, unless `rules.yaml` has them.
    about: tuple[str, str]


def sarif_json(result: Mapping[str, Any], subject: Path) -> bytes:
    results = list(_results(result))
    known, rules = described_rules(), {}
    for each in results:
        if each.rule not in rules:
            description, advice = known.get(each.rule, each.about)
            rules[each.rule] = {
                "id": each.rule,
                "shortDescription": _message(description),
                "fullDescription": _message(description),
                "help": _message(advice),
            }
    run = {
        "tool": {"driver": {"name": "Leverframe", "version": VERSION, "rules": list(rules.values())}},
        "invocations": [{"executionSuccessful": "counts" in result}],
        "results": [_entry(each, subject) for each in results],
    }
    return (json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n").encode()


@cache
def described_rules() -> dict[str, tuple[str, str]]:
    rules = read_yaml(TEMPLATES / "rules.yaml", Problems())[0].entries()
    return {code: value.text().partition(" | ")[::2] for code, value in rules.items()}


def _results(result: Mapping[str, Any]) -> Iterator[_Result]:
    for finding in result["findings"]:
        within = Place(cell=finding["cell"], sheet=finding.get("sheet")).within_file
        text = f"{within[:1].upper()}{within[1:]}: " * bool(within) + f"{finding['message']} {finding['fix']}"
        about = finding["message"], finding["fix"] or "Check that this is what the file means to say."
        level = "error" if is_fault(finding["severity"], result) else finding["severity"]
        yield _Result(finding["code"], level, text.rstrip(), finding, about)
    errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
    for property_ in result.get("properties", ()):
        about = property_["statement"], _PROPERTY_HELP
        if property_["verdict"] == "violated":
            row: Mapping[str, Any] = next(
                (error for error in errors if set(error["routes"]) & set(property_["routes"])), {}
            )
            text = "\n".join([f"Violated: {property_['statement']}", *story_of(property_)])
            yield _Result(property_["id"], "error", text, row, about)
        elif property_["verdict"] == result["verdict"] == "unknown":
            text = f"Not proved: {property_['statement']} {result['reason']}"
            yield _Result(property_["id"], "error", text, {}, about)
    if (run := result.get("cosimulation")) and run["mismatch"]:
        yield _Result("cosimulation", "error", run["mismatch"], {}, described_rules()["cosimulation"])


def _entry(result: _Result, subject: Path) -> dict[str, Any]:
    location = {
        "artifactLocation": {"uri": _uri(Path(result.place.get("file") or subject))},
        "region": {"startLine": result.place.get("line") or 1},
    }
    return {
        "ruleId": result.rule,
        "level": result.level,
        "message": _message(result.text),
        "locations": [{"physicalLocation": location}],
    }


def _message(text: str) -> dict[str, str]:
    """In a SARIF message, `[text](address)` is a link, and braces make a placeholder."""
    unlinked = re.sub(r"\[([^][]*)\]\(", r"\\[\1\\](", text)
    return {"text": unlinked.replace("{", "{{").replace("}", "}}")}


def _uri(path: Path) -> str:
    """Relative to the working folder if it is inside it, as code-review tools expect."""
    path, here = path.resolve(), Path.cwd().resolve()
    if path.is_relative_to(here):
        return quote(path.relative_to(here).as_posix(), errors="surrogateescape")
    return path.as_uri()
