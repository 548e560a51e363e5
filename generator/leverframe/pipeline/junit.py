"""A result's JSON as JUnit XML. It holds no times, so the same result gives the same bytes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from leverframe.common.findings import Finding, Place, Severity
from leverframe.common.wording import counted, one_line

#: What is undecided is an error and is never skipped, since CI servers count a skipped test as no failure.
_TAGS = {"violated": "failure", "rejected": "failure", "unknown": "error"}


class _Case(NamedTuple):
    name: str
    #: `failure`, `error`, or None for a pass.
    tag: str | None
    message: str
    lines: list[str]


def junit_xml(result: Mapping[str, Any], subject: Path) -> bytes:
    cases, name = list(_cases(result)), one_line(result.get("name", subject.name))
    totals = {f"{tag}s": str(sum(case.tag == tag for case in cases)) for tag in ("failure", "error")}
    root = ElementTree.Element("testsuites", {"name": "leverframe", "tests": str(len(cases)), **totals})
    suite = ElementTree.SubElement(root, "testsuite", {**root.attrib, "name": name, "skipped": "0"})
    for case in cases:
        element = ElementTree.SubElement(suite, "testcase", classname=name, name=case.name)
        text = "\n".join(map(one_line, case.lines))
        if case.tag:
            ElementTree.SubElement(element, case.tag, message=one_line(case.message)).text = text
        elif text:
            ElementTree.SubElement(element, "system-out").text = text
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def is_fault(severity: str, result: Mapping[str, Any]) -> bool:
    """Whether a finding fails the run. Under `--strict` a warning does."""
    return severity == Severity.ERROR or (severity == Severity.WARNING and bool(result.get("strict")))


def story_of(property_: Mapping[str, Any]) -> list[str]:
    return [f"{step['step']}. {'; '.join(step['events'])}" for step in property_["trace"]]


def _cases(result: Mapping[str, Any]) -> Iterator[_Case]:
    if "findings" in result:
        findings = [
            Finding(
                f["code"],
                Severity(f["severity"]),
                f["message"],
                f["fix"],
                Place(f["file"], f["line"], f["cell"], f.get("sheet")),
            )
            for f in result["findings"]
        ]
        errors = [finding for finding in findings if is_fault(finding.severity, result)]
        name, tag = ("check", "failure") if "counts" in result else ("run", "error")
        message = f"{counted(len(errors), 'error')}. {errors[0].message}" if errors else ""
        yield _Case(name, tag if errors else None, message, [str(finding) for finding in findings])
    for entry in result.get("properties", ()):
        undecided = f"Not proved. {result['reason'] or 'Another property is violated.'}"
        message = undecided if entry["verdict"] == "unknown" else f"Violated: {entry['statement']}"
        yield _Case(entry["id"], _TAGS.get(entry["verdict"]), message, story_of(entry))
    if run := result.get("cosimulation"):
        yield _Case("cosimulation", "failure" if run["mismatch"] else None, run["mismatch"], [])
    for check in result.get("checks", ()):
        yield _Case(check["id"], _TAGS.get(check["verdict"]), check["detail"], [check["detail"]])
