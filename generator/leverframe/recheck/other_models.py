"""Proves that `model.aig` and `model.smv` hold the same system and properties as the obligations."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping

from leverframe.recheck.gates import FALSE, TRUE
from leverframe.recheck.model import Model
from leverframe.recheck.prover import Prover
from leverframe.recheck.result import RejectedError, require_same

_SMV_SECTIONS = re.compile(r"\A\s*(MODULE main\s+)?((VAR|DEFINE|ASSIGN)\s+)*")
_SMV_STATEMENT = re.compile(r"(?:(init|next)\(([\w$]+)\)|(INVARSPEC NAME )?([\w$]+)) := (.*)", re.DOTALL)
_SMV_TOKEN = re.compile(r"command\$\$ = [\w$]+|[\w$]+|\S")


def aiger_is_the_model(model: Model, content: bytes, prover: Prover) -> str:
    stream = io.BytesIO(content)
    magic, *sizes = stream.readline().split()
    _, input_count, latch_count, output_count, gate_count = map(int, sizes)
    if magic != b"aig" or input_count + latch_count + output_count + gate_count > len(content):
        raise RejectedError("It is not binary AIGER.")
    latches = [[*map(int, stream.readline().split())] for _ in range(latch_count)]
    outputs = [int(stream.readline()) for _ in range(output_count)]
    distances = [(_varint(stream), _varint(stream)) for _ in range(gate_count)]
    names = dict(line.split(" ") for line in stream.read().decode().splitlines())
    inputs = [re.sub(r"\[(\d+)\]", r".\1", names[f"i{n}"]) for n in range(input_count)]
    state = [names[f"l{n}"] for n in range(latch_count)]
    require_same(inputs, model.inputs, "Its inputs")
    require_same(state, model.state, "Its state variables")
    nodes = [FALSE, *(model.inputs[name] for name in inputs), *(model.state[name] for name in state)]

    def bit(code: int) -> int:
        if code < 0:
            raise RejectedError("It is not binary AIGER.")
        return -nodes[code // 2] if code % 2 else nodes[code // 2]

    for first, second in distances:
        nodes.append(model.gates.all((bit(2 * len(nodes) - first), bit(2 * len(nodes) - first - second))))
    return _compare(
        model,
        prover,
        {name: bit(latch[1]) if latch[1:] else FALSE for name, latch in zip(state, latches, strict=True)},
        {name: bit(latch[0]) for name, latch in zip(state, latches, strict=True)},
        {names[f"o{n}"]: -bit(code) for n, code in enumerate(outputs)},
    )


def _varint(stream: io.BytesIO) -> int:
    number = shift = 0
    while (byte := stream.read(1)[0]) & 0x80:
        number, shift = number | (byte & 0x7F) << shift, shift + 7
    return number | byte << shift


def smv_is_the_model(model: Model, text: str, prover: Prover) -> str:
    values, variables = {"TRUE": TRUE, "FALSE": FALSE}, {**model.inputs, **model.state}
    found: dict[str, dict[str, int]] = {"init": {}, "next": {}, "INVARSPEC NAME ": {}}
    *statements, rest = re.sub(r"--[^\n]*", "", text).split(";")
    for statement in (_SMV_SECTIONS.sub("", statement) for statement in statements):
        if declared := re.fullmatch(r"([\w$]+) : boolean", statement):
            values[declared[1]] = variables[declared[1].removesuffix("$")]
        elif declared := re.fullmatch(r"command\$\$ : \{none\$\$((, do\$[\w$]+)*)\}", statement):
            for command in declared[1].split(", ")[1:]:
                values[f"command$$ = {command}"] = model.values[f"{command[3:].removesuffix('$')}@0"]
        elif parts := _SMV_STATEMENT.fullmatch(statement):
            kind, name = parts[1] or parts[3], parts[2] or parts[4]
            tokens = [")", *reversed(_SMV_TOKEN.findall(parts[5]))]
            value = _smv_value(model, tokens, values)
            if tokens:
                raise RejectedError(f"The brackets in {name} do not match.")
            if kind:
                found[kind][name.removesuffix("$")] = value
            else:
                values[name] = value
        else:
            raise RejectedError(f"It holds a stray statement: {statement[:80]}")
    if rest.strip():
        raise RejectedError(f"It holds a stray statement: {rest.strip()[:80]}")
    properties = {name.replace("_", "-"): bit for name, bit in found["INVARSPEC NAME "].items()}
    return _compare(model, prover, found["init"], found["next"], properties)


def _smv_value(model: Model, tokens: list[str], values: Mapping[str, int]) -> int:
    """Takes tokens from the end of the list, up to and with the bracket that closes the expression."""
    alternatives: list[list[int]] = [[]]
    while True:
        sign = 1
        while (token := tokens.pop()) == "!":
            sign = -sign
        alternatives[-1].append(sign * (_smv_value(model, tokens, values) if token == "(" else values[token]))
        if (token := tokens.pop()) == ")":
            return model.gates.any([model.gates.all(terms) for terms in alternatives])
        if token == "|":
            alternatives.append([])
        elif token != "&":
            raise RejectedError(f"It holds the operator {token}.")


def _compare(
    model: Model,
    prover: Prover,
    initial: Mapping[str, int],
    following: Mapping[str, int],
    properties: Mapping[str, int],
) -> str:
    same = model.gates.same
    require_same(initial.keys() & following.keys(), model.state, "Its state variables")
    require_same(properties, model.properties, "Its properties")
    theorems = {name: same(following[name], bit) for name, bit in model.next.items()}
    theorems |= {
        f"the start of {n}": same(initial[n], TRUE if is_set else FALSE)
        for n, is_set in model.initial.items()
    }
    theorems |= {name: same(properties[name], bit) for name, bit in model.properties.items()}
    prover.require(theorems, "It differs from the obligations in {}.")
    return "It has the same initial state, step and properties as the obligations."
