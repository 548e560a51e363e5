"""`--junit` and `--sarif`: a command's result in the files that CI servers show."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from leverframe.cli.arguments import OUTPUT_FILE
from leverframe.cli.common import failure_json
from leverframe.common.findings import InputError, Place

junit_option = click.option(
    "--junit", type=OUTPUT_FILE, metavar="FILE", help="Also write the result as JUnit XML."
)
sarif_option = click.option(
    "--sarif", type=OUTPUT_FILE, metavar="FILE", help="Also write the result as SARIF."
)

_HEAD_BYTES = 400


@contextmanager
def publishing(
    subject: Path, junit: Path | None, sarif: Path | None = None
) -> Iterator[Callable[[Mapping[str, Any]], None]]:
    """Gives the function that writes a result's JSON. An error is written too, so that no old pass stays."""
    if junit and sarif and junit.resolve() == sarif.resolve():
        raise InputError.at(
            Place(str(junit)), "bad-option", "--junit and --sarif name one file.", "Name two."
        )
    _refuse_other_file(junit, "JUnit XML", b"<testsuite")
    _refuse_other_file(sarif, "SARIF", b"sarif-")

    def publish(result: Mapping[str, Any]) -> None:
        from leverframe.common.files.output import write_atomically

        if junit:
            from leverframe.pipeline.junit import junit_xml

            write_atomically(junit, junit_xml(result, subject))
        if sarif:
            from leverframe.pipeline.sarif import sarif_json

            write_atomically(sarif, sarif_json(result, subject))

    try:
        yield publish
    except Exception as error:
        with suppress(InputError):
            publish(failure_json(error))
        raise


def _refuse_other_file(path: Path | None, kind: str, mark: bytes) -> None:
    """A slip such as `--junit station.xml` must not cost the station."""
    if path and path.is_file():
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if head and mark not in head:
            message = f"This file is not {kind}, and the output would replace it."
            raise InputError.at(Place(str(path)), "output-in-the-way", message, "Choose another name.")
