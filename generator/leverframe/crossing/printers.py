"""The standalone files: the modules that we test, joined into one, with a crossing's settings."""

from __future__ import annotations

import ast
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path

from leverframe.common.templating import render
from leverframe.crossing.design.crossing import Crossing
from leverframe.crossing.design.timing import settings_of

_SETTINGS = "leverframe_hdl.apseg.settings"
_HDL = ("sampling", "apseg.detection", "apseg.approach", "apseg.road", "apseg.channel", "apseg.controller")
_STANDARD_LIBRARY_FIRST = ("__future__", "collections.abc", "dataclasses", "enum", "typing")


def python_source(crossing: Crossing) -> str:
    return _joined("crossing/reference.py.j2", crossing, [_SETTINGS, "leverframe.crossing.logic.reference"])


def amaranth_source(crossing: Crossing) -> str:
    return _joined("crossing/hdl.py.j2", crossing, [_SETTINGS, *(f"leverframe_hdl.{name}" for name in _HDL)])


def _joined(template: str, crossing: Crossing, modules: Sequence[str]) -> str:
    imports: dict[str, set[str]] = {name: set() for name in _STANDARD_LIBRARY_FIRST}
    parts = []
    for module in modules:
        spec = find_spec(module)
        text = Path(str(spec and spec.origin)).read_text(encoding="utf-8")
        tree = ast.parse(text)
        statements = [node for node in tree.body if isinstance(node, ast.ImportFrom)]
        for node in statements:
            if node.module not in modules:
                imports.setdefault(str(node.module), set()).update(alias.name for alias in node.names)
        body = "\n".join(text.splitlines()[statements[-1].end_lineno :]).strip()
        parts.append((str(ast.get_docstring(tree)).splitlines(), body))
    settings = asdict(settings_of(crossing))
    return render(
        template,
        crossing=crossing,
        imports={module: sorted(names) for module, names in imports.items() if names},
        parts=parts,
        delays=textwrap.wrap(" ".join(f"{delay}," for delay in settings.pop("delays")), 100),
        timers=settings,
    )
