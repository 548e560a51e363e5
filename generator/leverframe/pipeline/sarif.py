"""A result's JSON as SARIF 2.1.0, which puts each finding on its line in a code review."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from leverframe.common import VERSION
from leverframe.pipeline.junit import story_of

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"


def sarif_json(result: Mapping[str, Any], subject: Path) -> bytes:
    results = list(_results(result, subject))
    rules = [{"id": rule} for rule in dict.fromkeys(entry["ruleId"] for entry in results)]
    run = {
        "tool": {"driver": {"name": "Leverframe", "version": VERSION, "rules": rules}},
        "invocations": [{"executionSuccessful": "counts" in result}],
        "results": results,
    }
    return (json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n").encode()


def _results(result: Mapping[str, Any], subject: Path) -> Iterator[dict[str, Any]]:
    def entry(rule: str, level: str, text: str, place: Mapping[str, Any]) -> dict[str, Any]:
        location = {
            "artifactLocation": {"uri": _uri(Path(place.get("file") or subject))},
            "region": {"startLine": place.get("line") or 1},
        }
        # In a SARIF message, `[text](address)` is a link, and braces make a placeholder.
        unlinked = re.sub(r"\[([^][]*)\]\(", r"\\[\1\\](", text)
        message = {"text": unlinked.replace("{", "{{").replace("}", "}}")}
        return {
            "ruleId": rule,
            "level": level,
            "message": message,
            "locations": [{"physicalLocation": location}],
        }

    for finding in result["findings"]:
        cell = f"Cell {finding['cell']}: " if finding["cell"] else ""
        text = f"{cell}{finding['message']} {finding['fix']}".rstrip()
        yield entry(finding["code"], finding["severity"], text, finding)
    errors = [finding for finding in result["findings"] if finding["severity"] == "error"]
    for property_ in result.get("properties", ()):
        if property_["verdict"] == "violated":
            row: Mapping[str, Any] = next(
                (error for error in errors if set(error["routes"]) & set(property_["routes"])), {}
            )
            text = "\n".join([f"Violated: {property_['statement']}", *story_of(property_)])
            yield entry(property_["id"], "error", text, row)
        elif property_["verdict"] == result["verdict"] == "unknown":
            yield entry(
                property_["id"], "error", f"Not proved: {property_['statement']} {result['reason']}", {}
            )
    if (run := result.get("cosimulation")) and run["mismatch"]:
        yield entry("cosimulation", "error", run["mismatch"], {})


def _uri(path: Path) -> str:
    """Relative to the working folder if it is inside it, as code-review tools expect."""
    path, here = path.resolve(), Path.cwd().resolve()
    if path.is_relative_to(here):
        return quote(path.relative_to(here).as_posix(), errors="surrogateescape")
    return path.as_uri()
