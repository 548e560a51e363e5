"""Hands a station's plain data to Leverframe as a file, and takes back what it makes of it."""

import importlib.util
import json
import subprocess
import types
from pathlib import Path

import yaml

import leverframe
from leverframe.kinds import open_workflow
from leverframe.pipeline.export import export
from leverframe.station.writers import write_station


def loaded(data, folder):
    """The data is one station's, or that of a pair."""
    if "stations" in data:
        for name, part in data["stations"].items():
            (folder / f"{name}.json").write_text(json.dumps(part))
        data = {
            "join": {"stations": {name: f"{name}.json" for name in data["at"]}, "boundaries": [data["at"]]}
        }
    path = folder / "station.json"
    path.write_text(json.dumps(data))
    return leverframe.load(path)


def with_derived_table(layout, folder):
    path = folder / "derived.yaml"
    write_station(loaded(layout, folder), path)
    return {
        **layout,
        "routes": yaml.load(path.read_text(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))["routes"],
    }


def reference_of(station):
    """The generated Python interlocking, as a module."""
    module = types.ModuleType("reference")
    exec(export(open_workflow(station), "python"), vars(module))
    return module


def abc_program():
    """Berkeley ABC, as the pyosys wheel ships it; None without that wheel."""
    spec = importlib.util.find_spec("pyosys")
    return spec and Path(spec.origin).with_name("yosys-abc")


def abc_verdict(station, folder, timeout_s):
    """What ABC's `pdr` says of the AIGER export."""
    (folder / "model.aig").write_bytes(export(open_workflow(station), "aiger"))
    command = [abc_program(), "-c", f"read model.aig; fold; orpos; scorr; dc2; pdr -T {timeout_s}"]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    if "Property proved" in output:
        return "proved"
    return "violated" if "was asserted in frame" in output else "unknown"
