import os
import pkgutil
from types import SimpleNamespace

import pytest

for setting in ("LEVERFRAME_CACHE", "LEVERFRAME_TRACEBACK"):  # a developer's own must not reach the tests
    os.environ.pop(setting, None)

if not hasattr(pkgutil, "ImpImporter"):  # gone since Python 3.12; SNAKES lists its own modules with it
    pkgutil.ImpImporter = lambda folder: SimpleNamespace(
        iter_modules=lambda prefix: [
            (found.name, found.ispkg) for found in pkgutil.iter_modules([folder], prefix)
        ]
    )


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With LEVERFRAME_NO_SKIPS set, as in CI, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("LEVERFRAME_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, but LEVERFRAME_NO_SKIPS is set: {report.longrepr}"
    return report
