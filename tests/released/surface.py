"""Describes what programs can depend on, as sets of facts. A later release may add facts, and lose none.

`python -m released.surface FOLDER`, run in `tests/` under a release, prints that release's `surface.json` for
the input files in FOLDER.
"""

import dataclasses
import enum
import inspect
import json
import re
import sys
import tempfile
import types
from pathlib import Path

import click
from amaranth.hdl import Fragment
from click.testing import CliRunner

import leverframe
from leverframe.cli import leverframe as command_line

DESIGNS = (
    *("passing-loop", "junction", "aps-eg", "block-line", "call-on", "detection-loss", "flank"),
    *("level-crossing", "overlap", "paired-points", "slips"),
)
#: `{0}` is the folder of inputs, and `{1}` an empty one.
CALLS = (
    "new --list",
    "new passing-loop -o {1}/new",
    "check {0}/unsafe-loop.yaml",
    "check {0}/aps-eg.yaml",
    "check {0}/absent.yaml",
    "prove {0}/passing-loop.yaml -j 1",
    "prove {0}/unsafe-loop.yaml -j 1",
    "prove {0}/passing-loop.yaml -j 1 --timeout 0",
    "build {0}/passing-loop.yaml -j 1 -o {1}/built",
    "recheck {1}/built",
    "derive {0}/junction.yaml -o {1}/derived.xlsx",
    "import {0}/junction.yaml -o {1}/imported.yaml",
    "export {0}/junction.yaml --to smv -o {1}/model.smv",
    "diff {0}/passing-loop.yaml {0}/unsafe-loop.yaml",
    "mutate {0}/junction.yaml -j 1",
    "traffic {0}/ring.yaml",
    "simulate {0}/airport.yaml {0}/airport-trains.yaml",
    "diagnose {0}/ti21-m-log.csv --chain {0}/ti21-m.yaml",
)


def python_calls():
    return {fact for name in leverframe.__all__ for fact in _described(name, getattr(leverframe, name))}


def flags():
    facts, context = set(), click.Context(command_line)
    for name in command_line.list_commands(context):
        parameters = command_line.get_command(context, name).params
        arguments = [each for each in parameters if isinstance(each, click.Argument)]
        facts.add(f"{name} needs {[each.opts[-1] for each in parameters if each.required]}")
        facts |= {f"{name} takes {count} arguments" for count in range(1, len(arguments) + 1)}
        for each in parameters:
            for flag in each.opts if isinstance(each, click.Option) else ():
                facts.add(f"{name} {flag}{'' if each.is_flag else ' VALUE'}")
            facts |= {f"{name} {each.opts[0]} {choice}" for choice in getattr(each.type, "choices", ())}
    return facts


def json_keys(inputs):
    facts = set()
    with tempfile.TemporaryDirectory() as scratch:
        for call in CALLS:
            run = CliRunner().invoke(
                command_line, [*(w.format(inputs, scratch) for w in call.split()), "--json"]
            )
            facts.add(f"{call}: status {run.exit_code}")
            facts |= {f"{call}: {key}" for key in _keys(json.loads(run.stdout), "")}
        built = Path(scratch, "built")
        facts |= {f"build writes {path.name}" for path in built.iterdir()}
        facts |= {f"report.json: {key}" for key in _keys(json.loads((built / "report.json").read_text()), "")}
    return facts


def generated(inputs, design):
    """The ports of the Verilog and of the Amaranth, and the names in the Python."""
    texts = {}
    with tempfile.TemporaryDirectory() as scratch:
        for kind in ("verilog", "amaranth", "python"):
            call = ["export", f"{inputs}/{design}.yaml", "--to", kind, "-o", f"{scratch}/{kind}"]
            assert CliRunner().invoke(command_line, call).exit_code == 0
            texts[kind] = Path(scratch, kind).read_text(encoding="utf-8")
    hdl, reference = _loaded(texts["amaranth"]), _loaded(texts["python"])
    if design == "aps-eg":
        top, component = "crossing", hdl.Controller(hdl.SETTINGS, hdl.CLOCK_HZ)
        facts = {
            f"{name}.{field}" for name in ("Inputs", "Outputs") for field in getattr(reference, name)._fields
        }
        facts.add(f"Crossing(SETTINGS).run: {callable(reference.Crossing(reference.SETTINGS).run)}")
    else:
        top, component = "interlocking", hdl.Interlocking()
        names = ("Action", "Command", "Inputs", "Interlocking")
        facts = {fact for name in names for fact in _described(name, getattr(reference, name))}
        facts |= {
            f"{name} = {list(getattr(reference, name))}"
            for name in ("SECTIONS", "POINTS", "SIGNALS", "ROUTES")
        }
    Fragment.get(component, None)  # or Amaranth warns that it is unused
    for name, member in component.signature.members.items():
        facts.add(f"amaranth {member.flow.name.lower()}put {name} {len(getattr(component, name))}")
    module = re.search(rf"(?ms)^module {top}\b.*?^endmodule", re.sub("//.*", "", texts["verilog"]))[0]
    ports = re.findall(r"(?m)^\s*(input|output)\s+(?:wire\s+|reg\s+)?(?:\[(\d+):0\]\s*)?(\w+)", module)
    return facts | {f"verilog {way} {name} {int(top or 0) + 1}" for way, top, name in ports}


def _described(name, thing):
    yield name
    if inspect.isfunction(thing):
        parameters = inspect.signature(thing).parameters.values()
        yield f"{name} needs {[each.name for each in parameters if each.default is each.empty]}"
        for position, each in enumerate(parameters):
            yield f"{name}({'*' if each.kind is each.KEYWORD_ONLY else position}: {each.name})"
            if isinstance(each.default, str | int | None):
                yield f"{name}({each.name}={each.default!r})"
    elif issubclass(thing, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value!r}" for member in thing)
    else:
        yield from (f"{name} is a {base.__name__}" for base in thing.__mro__[1:])
        fields = [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        yield from (f"{name}({n}: {field})" for n, field in enumerate(getattr(thing, "_fields", fields)))
        for member, value in vars(thing).items():
            if not member.startswith("_"):
                yield from (
                    _described(f"{name}.{member}", value)
                    if inspect.isfunction(value)
                    else [f"{name}.{member}"]
                )


def _keys(value, path):
    """Keys that are the design's own names, or prose, are passed over."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if re.fullmatch("[a-z_0-9]+", key):
                yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, f"{path}[]")
    kind = "number" if type(value) in (int, float) else type(value).__name__
    yield path if value is None else f"{path} is a {kind}"
    yield path


def _loaded(source):
    module = sys.modules["generated"] = types.ModuleType("generated")
    exec(compile(source, "<generated>", "exec"), module.__dict__)
    return sys.modules.pop("generated")


if __name__ == "__main__":
    parts = {"python": python_calls(), "flags": flags(), "json": json_keys(sys.argv[1])}
    parts |= {design: generated(sys.argv[1], design) for design in DESIGNS}
    print(json.dumps({part: sorted(facts) for part, facts in parts.items()}, indent=0))
