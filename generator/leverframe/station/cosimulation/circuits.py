"""The proved logic, the emitted Verilog and the emitted Amaranth, each as gates over the same variables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from leverframe.recheck.gates import Gates, Word, constant, resized
from leverframe.recheck.result import RejectedError, require_same
from leverframe.recheck.verilog import Circuit
from leverframe.recheck.verilog_syntax import parse_verilog
from leverframe.station.logic.equations import Equations, Timer
from leverframe.station.printers.ports import Ports
from leverframe_proofs.expr import Expr, Op


class _FlatGates(Gates):
    """An AND of ANDs becomes one gate, so that expressions that differ only in their brackets are one node."""

    def all(self, bits: Iterable[int]) -> int:
        flat: list[int] = []
        for bit in bits:
            if bit > 0 and (inner := self.operands[bit]):
                flat += inner
            else:
                flat.append(bit)
        return Gates.all(self, flat)


@dataclass
class Machine:
    """By name, what each register and counter powers up as, and what it takes at a clock edge."""

    initial: dict[str, Word] = field(default_factory=dict)
    following: dict[str, Word] = field(default_factory=dict)


class Circuits:
    """An HDL that cannot be read, or has other ports or registers than the logic, raises `RejectedError`."""

    def __init__(self, equations: Equations, ports: Ports) -> None:
        self._equations, self._ports = equations, ports
        self.gates = gates = _FlatGates()
        self.inputs = {name: gates.word(width) for name, width in {"rst": 1, **ports.inputs}.items()}
        self.state = {bit.old.name: gates.word(1) for bit in equations.registers}
        self.state |= {timer.counter: gates.word(width) for timer, width in ports.counters.items()}

    def logic(self) -> Machine:
        """What the proof is about, with a counter for each timer and a decoder for the commands."""
        gates, equations, inputs, machine = self.gates, self._equations, self.inputs, Machine()
        known = {var: inputs[var.name][0] for var in equations.indications.values()}
        known |= {bit.old: self.state[bit.old.name][0] for bit in equations.registers}
        for key, var in equations.commands.items():
            target = self._is(inputs["target"], self._ports.targets[key])
            known[var] = gates.all((self._is(inputs["command"], key[0]), target))

        def value(expr: Expr) -> int:
            if expr in known or expr.op is Op.VAR:
                return known[expr]
            if expr.op is Op.NOT:
                return -value(expr.args[0])
            return (gates.all if expr.op is Op.AND else gates.any)(map(value, expr.args))

        for step in (step for block in equations.blocks for step in block.steps):
            if isinstance(step, Timer):
                count = self.state[step.counter]
                one = resized([gates.all((inputs["tick"][0], -self._is(count, step.ticks)))], len(count))
                following = gates.select(value(step.running), gates.sum(count, one), constant(0, len(count)))
                known[step.expired] = self._is(following, step.ticks)
                self._register(machine, step.counter, 0, following)
            else:
                known[step.target] = value(step.value)
        for bit in equations.registers:
            self._register(machine, bit.old.name, bit.initial, [known[bit.new]])
        return machine

    def verilog(self, text: str) -> Machine:
        """Read by the reader that `recheck` has, which shares nothing with the printer."""
        circuit = Circuit(parse_verilog(text), "interlocking", self.gates)
        require_same([".".join(net) for net in circuit.registers], self.state, "Its registers")
        require_same(circuit.top.outputs, [bit.old.name for bit in self._ports.outputs], "Its outputs")
        _, following = circuit.step(self.inputs, {(name,): word for name, word in self.state.items()})
        return Machine(
            {name: circuit.initial((name,)) for name in self.state},
            {name: following[name,] for name in self.state},
        )

    def amaranth(self, design: Any) -> Machine:
        """The statements that Amaranth itself elaborates the component to."""
        from amaranth.hdl import Fragment  # slow to import

        fragment, machine = Fragment.get(design, None), Machine()
        if fragment.subfragments or fragment.domains or not fragment.statements.keys() <= {"comb", "sync"}:
            raise RejectedError("It is not one module in one clock domain.")
        ports = [f"In {name}" for name in self._ports.inputs]
        ports += [f"Out {bit.old.name}" for bit in self._ports.outputs]
        members = design.signature.members.items()
        require_same([f"{member.flow.name} {name}" for name, member in members], ports, "Its ports")
        words = {name: word for name, word in (self.inputs | self.state).items() if name != "rst"}
        signals: dict[str, Any] = {name: getattr(design, name, ()) for name in words}
        if wrong := [name for name, word in words.items() if len(signals[name]) != len(word)]:
            raise RejectedError(f"It lacks {wrong[0]}, or gives it the wrong width.")
        values = _Values(self.gates, {id(signals[name]): word for name, word in words.items()})
        for statement in fragment.statements.get("comb", ()):
            if id(statement.lhs) in values.of_signals:
                raise RejectedError(f"{statement.lhs!r} has two drivers.")
            values.of_signals[id(statement.lhs)] = values.assigned(statement)
        names = {id(signals[name]): name for name in self.state if not signals[name].reset_less}
        for statement in fragment.statements.get("sync", ()):
            name = names.get(id(statement.lhs), repr(statement.lhs))
            self._register(machine, name, statement.lhs.init, values.assigned(statement))
        require_same(machine.following, self.state, "Its registers that take the reset")
        return machine

    def _register(self, machine: Machine, name: str, start: int, following: Word) -> None:
        machine.initial[name] = initial = constant(start, len(following))
        machine.following[name] = self.gates.select(self.inputs["rst"][0], initial, following)

    def _is(self, word: Word, number: int) -> int:
        return self.gates.equal(word, constant(number, max(len(word), number.bit_length())))


class _Values:
    """Amaranth's unsigned expressions as words. A signal must have been assigned before it is read."""

    def __init__(self, gates: Gates, of_signals: dict[int, Word]) -> None:
        self._gates, self.of_signals = gates, of_signals

    def assigned(self, statement: Any) -> Word:
        if type(statement.lhs).__name__ != "Signal" or statement.lhs.shape().signed:
            raise RejectedError(f"It assigns to {statement.lhs!r}, which is no unsigned signal.")
        return resized(self._of(statement.rhs), len(statement.lhs))

    def _of(self, value: Any) -> Word:
        if known := self.of_signals.get(id(value)):
            return known
        match type(value).__name__:
            case "Operator":
                return self._operation(value.operator, [self._of(operand) for operand in value.operands])
            case "Concat":
                return [bit for part in value.parts for bit in self._of(part)]
            case "Const" if not value.shape().signed:
                return constant(value.value, len(value))
            case "SwitchValue" if [patterns for patterns, _ in value.cases] == [("0",), None]:  # a Mux
                otherwise, then = (resized(self._of(each), len(value)) for _, each in value.cases)
                return self._gates.select(self._of(value.test)[0], then, otherwise)
        raise RejectedError(f"It reads {value!r:.80}, which has no value yet or is not known here.")

    def _operation(self, operator: str, words: list[Word]) -> Word:
        gates = self._gates
        match operator, words:
            case "~", [word]:
                return [-bit for bit in word]
            case "&" | "|", [[one], [other]]:
                return [(gates.all if operator == "&" else gates.any)((one, other))]
            case "r&" | "r|", [word]:
                return [(gates.all if operator == "r&" else gates.any)(word)]
            case "==" | "!=", [one, other]:
                return [gates.equal(one, other) * (1 if operator == "==" else -1)]
            case "+", [one, other]:
                width = max(len(one), len(other)) + 1
                return gates.sum(resized(one, width), resized(other, width))
        raise RejectedError(f"It uses the operator {operator} in a way that is not known here.")
