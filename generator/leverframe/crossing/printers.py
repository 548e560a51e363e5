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
_REFERENCE = ("wires", "detector", "tracker", "reference")
_HDL = ("detection", "booking", "approach", "track", "road", "protection", "channel", "controller")
_STANDARD_LIBRARY_FIRST = (
    *("__future__", "collections", "collections.abc", "dataclasses"),
    *("enum", "functools", "operator", "typing"),
)


def python_source(crossing: Crossing) -> str:
    modules = [f"leverframe.crossing.logic.{name}" for name in _REFERENCE]
    return _joined("crossing/reference.py.j2", crossing, [_SETTINGS, *modules])


def amaranth_source(crossing: Crossing) -> str:
    modules = [f"leverframe_hdl.apseg.{name}" for name in _HDL]
    return _joined("crossing/hdl.py.j2", crossing, [_SETTINGS, "leverframe_hdl.sampling", *modules])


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
    tables = {name: settings.pop(name) for name in ("delays", "block_delays")}
    return render(
        template,
        crossing=crossing,
        imports={module: sorted(names) for module, names in imports.items() if names},
        parts=parts,
        tables={name: textwrap.wrap(" ".join(f"{n}," for n in table), 100) for name, table in tables.items()},
        timers=settings,
    )
