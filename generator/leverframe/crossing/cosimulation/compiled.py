"""Runs the Verilog of the logic at full speed, compiled by Verilator."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from leverframe.common.findings import ToolError
from leverframe.common.templating import render
from leverframe.crossing.cosimulation.history import History
from leverframe.crossing.cosimulation.imitator import Stimulus
from leverframe.crossing.logic.wires import ports
from leverframe.pipeline.verilog import to_verilog
from leverframe_hdl.apseg.settings import Settings


@dataclass(frozen=True)
class CompiledLogic:
    program: Path
    settings: Settings

    @classmethod
    def of(cls, logic: Any, folder: Path) -> CompiledLogic:
        """Compiles an instance of the HDL's `Logic` in a scratch folder."""
        if not shutil.which("verilator"):
            raise ToolError("Verilator is not installed. Install it, with a C++ compiler and make.")
        (folder / "logic.v").write_text(to_verilog(logic, "crossing_logic"), encoding="utf-8")
        settings = Settings(**vars(logic.settings))
        inputs, outputs = ({n: len(getattr(logic, n)) for n in kind._fields} for kind in ports(settings))
        for name in ("harness.v", "harness.cpp"):
            text = render(f"crossing/{name}.j2", inputs=inputs, outputs=outputs)
            (folder / name).write_text(text, encoding="utf-8")
        options = "--cc --exe --build -O3 -Wno-fatal -Wno-lint --prefix Vlogic --top-module harness"
        _run(
            [
                "verilator",
                *options.split(),
                "-MAKEFLAGS",
                "OPT_FAST=-O1 OPT_GLOBAL=-O0",
                "logic.v",
                "harness.v",
                "harness.cpp",
            ],
            folder,
        )
        return cls(folder / "obj_dir" / "Vlogic", settings)

    def run(self, stimuli: Sequence[Stimulus]) -> list[History]:
        words = []
        for stimulus in stimuli:
            words.append(f"{stimulus.scans} {len(stimulus.changes)}")
            words += [f"{scan} {_levels(inputs)}" for scan, inputs in stimulus.changes]
        outputs = ports(self.settings)[1]
        step = 1 + len(outputs._fields)
        histories = []
        for line in _run([str(self.program)], self.program.parent, "\n".join(words)).splitlines():
            numbers = list(map(int, line.split()))
            starts = range(0, len(numbers), step)
            histories.append([(numbers[n], outputs._make(numbers[n + 1 : n + step])) for n in starts])
        return histories


@cache
def _levels(inputs: tuple[int, ...]) -> str:
    return " ".join(f"{level:d}" for level in inputs)


def _run(command: list[str], folder: Path, text: str = "") -> str:
    done = subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ToolError(f"{Path(command[0]).name} failed with status {done.returncode}: {done.stderr[-500:]}")
    return done.stdout
