"""The XML files inside a zipped workbook. Namespaces are dropped, since they differ between dialects."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element | None) -> dict[str, str]:
    return {} if element is None else {local(name): value for name, value in element.items()}


def elements(archive: zipfile.ZipFile, name: str) -> Iterator[Element]:
    """Each element as it ends, and so the root last. A caller may clear those that it has done with."""
    with archive.open(name) as part:
        next(
            iterparse(part, ("start",), forbid_dtd=True)
        )  # with no DTD before the root, the fast parser is safe
        part.seek(0)
        for _, element in ElementTree.iterparse(part):
            element.tag = local(element.tag)
            yield element


def tree(archive: zipfile.ZipFile, name: str) -> Element:
    *_, root = elements(archive, name)
    return root
