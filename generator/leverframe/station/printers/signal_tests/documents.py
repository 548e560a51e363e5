"""Prints the tests as a Verilog testbench and as a workbook."""

from __future__ import annotations

import io
import re
import zipfile

from leverframe.common.templating import render
from leverframe.common.wording import legible, one_line
from leverframe.station.design.layout import Lie
from leverframe.station.logic.equations import Indication
from leverframe.station.logic.logic import DETECTION
from leverframe.station.printers.ports import Ports
from leverframe.station.printers.signal_tests.plan import SignalTests

#: The testbench holds a text in a register of this many bytes.
_TEXT_BYTES = 240
_MOST_CELL_CHARACTERS = 32_000
_WORKBOOK_PARTS = {
    "[Content_Types].xml": "types",
    "_rels/.rels": "package",
    "xl/workbook.xml": "workbook",
    "xl/_rels/workbook.xml.rels": "parts",
    "xl/styles.xml": "styles",
    "xl/worksheets/sheet1.xml": "cover",
    "xl/worksheets/sheet2.xml": "tests",
}


def testbench(tests: SignalTests) -> str:
    bench, logic = tests.bench, tests.bench.logic
    ports, lies = Ports(logic), dict[str, Lie]()
    for name in bench.layout.points:
        lies |= {} if name in lies else bench.layout.ends_lying(name, Lie.NORMAL).items()
    indications = logic.equations.indications
    low = {indications[DETECTION[lie.opposite], name] for name, lie in lies.items()}
    return render(
        "testbench.v.j2",
        bench=bench,
        logic=logic,
        ports=ports,
        tests=tests,
        text=_verilog_text,
        text_bytes=_TEXT_BYTES,
        inputs=list(indications.values()),
        low=low,
        closed={name: indications[Indication.CLOSED, name] for name in logic.may_open},
        free=bench.unshared(None, bench.layout.sections),
        longest_s=sum(sorted({timer.ticks for timer in ports.counters})[-3:]),
        longest_route=max((len(route.sections) for route in bench.routes), default=0),
    )


def testplan(tests: SignalTests) -> bytes:
    """Filled in from templates, since a large station has tens of thousands of lines, and a build must be quick."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as book:
        for name, part in _WORKBOOK_PARTS.items():
            text = render("testplan.xml.j2", part=part, tests=tests, text=_cell_text)
            book.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED, 3)
    return content.getvalue()


def _verilog_text(text: str) -> str:
    """A string literal."""
    shown = legible(one_line(text)).encode()[:_TEXT_BYTES].decode(errors="ignore").encode()
    return '"' + re.sub(rb'[^ -~]|["\\`]', lambda found: b"\\%03o" % found[0][0], shown).decode() + '"'


def _cell_text(text: str) -> str:
    """A workbook reads `_x0041_` as a letter, unless its first character is itself written so."""
    text = one_line(text)
    if len(text) > _MOST_CELL_CHARACTERS:
        text = f"{text[:_MOST_CELL_CHARACTERS]}... (too long for a cell: the testbench has the rest)"
    return re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text) if "_x" in text else text
