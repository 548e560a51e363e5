"""Loads emitted Python source, and turns emitted Amaranth into Verilog."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from types import ModuleType
from typing import Any

from leverframe.common.findings import ToolError

_LOADED = count()
_PIECE_CHARACTERS = 300_000
_YOSYS_CHOICE = "AMARANTH_USE_YOSYS"


def load_source(source: str) -> ModuleType:
    """Runs source that Leverframe has just emitted, so that what is tested is the text that ships."""
    module = ModuleType(f"leverframe_emitted_{next(_LOADED)}")
    sys.modules[module.__name__] = module  # dataclasses look their module up while it loads
    try:
        for piece in _pieces(source):
            exec(compile(piece, f"<{module.__name__}>", "exec", dont_inherit=True), module.__dict__)
    finally:
        del sys.modules[module.__name__]
    return module


def _pieces(source: str) -> Iterator[str]:
    """Cut between functions, since Python needs 40 bytes to compile each byte. The lines keep their numbers."""
    start = 0
    while start < len(source):
        end = source.find("\n\n\ndef ", start + _PIECE_CHARACTERS)
        end = len(source) if end < 0 else end
        yield "\n" * source.count("\n", 0, start) + source[start:end]
        start = end


@contextmanager
def _own_yosys() -> Iterator[None]:
    """Amaranth prefers a Yosys on the path to its own, and each version writes other bytes."""
    chosen = _YOSYS_CHOICE in os.environ
    os.environ.setdefault(_YOSYS_CHOICE, "builtin")
    try:
        yield
    finally:
        if not chosen:
            os.environ.pop(_YOSYS_CHOICE, None)


def to_verilog(component: Any, name: str) -> str:
    """The text holds no paths, so that it is the same wherever it is made."""
    from amaranth._toolchain.yosys import YosysError
    from amaranth.back import verilog

    try:
        with _own_yosys():
            return str(verilog.convert(component, name=name, emit_src=False, strip_internal_attrs=True))
    except YosysError as error:
        raise ToolError(f"Yosys could not write the Verilog: {error}") from error


def verilog_with_channels_apart(component: Any, name: str) -> str:
    """Unless told to keep them whole, a synthesiser finds that two channels are alike, and builds one."""
    return re.sub(
        r"(?m)^(?=module \S*\.channel_[ab] )", "(* keep_hierarchy *)\n", to_verilog(component, name)
    )
