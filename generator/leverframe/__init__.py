"""Leverframe: from a railway station's layout and control table to a proved interlocking.

The names in `__all__` are the public interface. Submodules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from leverframe.common import VERSION

if TYPE_CHECKING:
    from leverframe.api import build, check, derive, load, prove
    from leverframe.common.findings import Finding, InputError, LeverframeError, Severity, ToolError
    from leverframe.common.results import (
        BuildResult,
        CheckResult,
        CheckVerdict,
        ProofResult,
        PropertyResult,
        Verdict,
    )
    from leverframe.station.design.station import Station

__version__ = VERSION

__all__ = [
    "BuildResult",
    "CheckResult",
    "CheckVerdict",
    "Finding",
    "InputError",
    "LeverframeError",
    "ProofResult",
    "PropertyResult",
    "Severity",
    "Station",
    "ToolError",
    "Verdict",
    "build",
    "check",
    "derive",
    "load",
    "prove",
]


def __getattr__(name: str) -> Any:
    """Imports on first use, so that the command starts quickly."""
    if name in __all__:
        for home in ("common.findings", "common.results", "station.design.station", "api"):
            if hasattr(module := import_module(f"leverframe.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'leverframe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
