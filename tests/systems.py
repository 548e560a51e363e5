"""Small transition systems, and an explicit-state checker that shares nothing with the engine."""

import itertools

from leverframe_proofs.expr import TRUE, Op, all_of, any_of, choose, variable
from leverframe_proofs.problem import Claim, Problem
from leverframe_proofs.system import System


def evaluate(expr, values):
    if expr.op is Op.VAR:
        return values[expr]
    results = [evaluate(arg, values) for arg in expr.args]
    return not results[0] if expr.op is Op.NOT else all(results) if expr.op is Op.AND else any(results)


def counter(width, wraps_at):
    system = System()
    count = system.input(variable("count"))
    bits = [system.latch(variable(f"bit{n}")) for n in range(width)]
    wraps, carry = all_of(bit if wraps_at >> n & 1 else ~bit for n, bit in enumerate(bits)), TRUE
    for bit in bits:
        system.update(bit, choose(count, ~wraps & choose(carry, ~bit, bit), bit))
        carry &= bit
    return system, bits


def random_problem(rng):
    system = System()
    inputs = [system.input(variable(f"input{n}"), exclusive=n > 0) for n in range(4)]
    latches = [system.latch(variable(f"latch{n}"), initial=rng.random() < 0.3) for n in range(6)]

    def literals(variables, count):
        return [var if rng.random() < 0.5 else ~var for var in rng.sample(variables, count)]

    for latch in latches:
        system.update(latch, any_of(all_of(literals(inputs + latches, 3)) for _ in range(rng.randint(1, 2))))
    claims = [Claim(f"lemma{n}", any_of(literals(latches, 2)), group=rng.randrange(3)) for n in range(6)]
    return Problem(system, ["safe"], [*claims, Claim("goal", any_of(literals(latches, 4)), property="safe")])


def truly_safe(problem):
    system = problem.system
    states = [tuple(system.initial.values())]
    for state in states:
        values = dict(zip(system.initial, state, strict=True))
        if not all(evaluate(goal.holds, values) for goal in problem.goals):
            return False
        for inputs in itertools.product([False, True], repeat=len(system.inputs)):
            values.update(zip(system.inputs, inputs, strict=True))
            following = tuple(evaluate(system.next[latch], values) for latch in system.initial)
            if sum(values[var] for var in system.exclusive) <= 1 and following not in states:
                states.append(following)
    return True
