"""Helpers that any test may import: `from support import ...`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
TABLES = ROOT / "tables"
SAMPLES = Path(os.environ.get("LEVERFRAME_SAMPLES", ROOT.parent / "shared"))


def sample(relative):
    """A file from the samples that are kept outside the repository. Skips the test where they are absent."""
    path = SAMPLES / relative
    if not path.exists():
        pytest.skip(f"sample {relative} is not part of the repository; set LEVERFRAME_SAMPLES to its folder")
    return path


def tool(name):
    """The path of an outside program. Skips the test where it is not installed."""
    folders = [str(Path(sys.executable).parent), str(ROOT / ".tools" / "bin"), os.environ.get("PATH", "")]
    return shutil.which(name, path=os.pathsep.join(folders)) or pytest.skip(f"{name} is not installed")


def run_cli(*arguments, cwd=None):
    """Runs the command as users do, in a process of its own."""
    command = [sys.executable, "-m", "leverframe", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, encoding="utf-8", cwd=cwd, check=False)
