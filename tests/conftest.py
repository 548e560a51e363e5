import os

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """With LEVERFRAME_NO_SKIPS set, as in CI, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("LEVERFRAME_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"skipped, but LEVERFRAME_NO_SKIPS is set: {report.longrepr}"
    return report
