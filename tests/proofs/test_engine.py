import itertools
import random
import time
from dataclasses import replace
from functools import partial

import pytest

from leverframe_proofs import bounded, engine, induction, windows
from leverframe_proofs.cache import Cache
from leverframe_proofs.engine import prove
from leverframe_proofs.expr import FALSE, TRUE, all_of, any_of, same, two_of, variable
from leverframe_proofs.netlist import Compiler
from leverframe_proofs.problem import Claim, Focus, Options, Problem, SolverName, Status
from leverframe_proofs.simulate import Simulator
from leverframe_proofs.system import System
from systems import counter, evaluate, random_problem, truly_safe


def test_an_expression_refuses_to_be_a_bool():
    with pytest.raises(TypeError, match="no truth value"):
        bool(variable("a") & variable("b"))


def test_two_of_counts():
    terms = [variable(f"v{n}") for n in range(4)]
    for values in itertools.product([False, True], repeat=4):
        assert evaluate(two_of(terms), dict(zip(terms, values, strict=True))) == (sum(values) >= 2)


def test_a_malformed_system_is_refused():
    system = System()
    a, b, latch = variable("a"), variable("b"), system.latch(variable("latch"))
    with pytest.raises(ValueError, match="no next value"):
        Compiler(system)
    system.update(latch, system.define(a, b & latch))
    with pytest.raises(ValueError, match="not declared"):
        Compiler(system)
    system.define(b, ~a)
    with pytest.raises(ValueError, match="cycle"):
        Compiler(system)
    with pytest.raises(ValueError, match="name is taken"):
        system.input(variable("a"))


def test_a_claim_may_not_read_an_input_or_name_an_unlisted_property():
    system = System()
    free = system.input(variable("free"))
    with pytest.raises(ValueError, match="reads an input"):
        prove(Problem(system, ["p"], [Claim("c", free, property="p")]), Options())
    with pytest.raises(ValueError, match="not listed"):
        Problem(system, ["p"], [Claim("c", TRUE, property="q")])


def test_a_long_chain_needs_no_recursion():
    system = System()
    value = free = system.input(variable("free"))
    latch = system.latch(variable("latch"))
    for _ in range(5_000):
        value = ~(~value | latch) & free
    system.update(latch, value & latch)
    assert (
        prove(Problem(system, ["p"], [Claim("c", ~latch, property="p")]), Options()).status["p"]
        is Status.PROVED
    )


@pytest.mark.parametrize("solver", list(SolverName))
def test_verdicts_agree_with_trying_every_state(solver):
    """The lemmas are random, so most are false: they must be dropped, not believed."""
    seen = set()
    for seed in range(25 if solver is SolverName.Z3 else 150):
        problem = random_problem(random.Random(seed))
        status = prove(problem, Options(solver)).status["safe"]
        assert status is (Status.PROVED if truly_safe(problem) else Status.VIOLATED), seed
        seen.add(status)
    assert len(seen) == 2


def test_however_a_group_is_cut_up_the_same_claims_are_dropped(monkeypatch, tmp_path):
    """Claims are marked basic, or made goals, at random: a wrong hint may cost time and nothing else."""

    def standing(problem, dense, family, cache=None):
        monkeypatch.setattr(induction, "_DENSE_CLAUSES", dense)
        monkeypatch.setattr(windows, "_LEAST_FAMILY", family)
        run = engine.over_groups(problem, {0}, Options(cache=cache), Compiler(problem.system))
        list(run.rounds())
        return [claim.name for claim in run.standing]

    sizes = set()
    for seed in range(150):
        problem = random_problem(rng := random.Random(seed))
        latches = list(problem.system.initial)
        pairs = [~a | ~b for a, b in itertools.combinations(latches, 2)]
        claims = [Claim(f"lemma{n}", all_of(rng.sample(pairs, 2))) for n in range(8)]
        problem = replace(problem, claims=claims, mode=rng.choice(latches))
        plain = standing(problem, 1000, 1000)
        for _ in range(3):
            hints = (rng.choice([{}, {"basic": True}, {"property": "safe"}]) for _ in claims)
            hinted = [replace(claim, **hint) for claim, hint in zip(claims, hints, strict=True)]
            assert standing(replace(problem, claims=hinted), 0, 2, tmp_path) == plain, seed
        sizes.add(len(plain))
    assert len(sizes) > 2


def test_a_goal_does_not_outlive_the_basic_lemma_that_it_was_given(monkeypatch, tmp_path):
    monkeypatch.setattr(induction, "_DENSE_CLAUSES", 0)
    system = System()
    mode, one, other = (system.latch(variable(name), initial=name == "mode") for name in ("mode", "a", "b"))
    for latch in (mode, one, other):
        system.update(latch, mode)
    claims = [Claim("lemma", ~one, basic=True), Claim("goal", ~other, property="p")]
    for cache in (None, tmp_path, tmp_path):
        outcome = prove(Problem(system, ["p"], claims, mode=mode), Options(cache=cache))
        assert outcome.status["p"] is Status.VIOLATED


def test_the_cache_tells_a_window_from_one_that_was_given_more(tmp_path):
    system, bits = counter(3, 7)
    compiler = Compiler(system)
    low, high = (compiler.literal(~bit) for bit in bits[:2])
    cache = Cache(tmp_path, compiler.netlist, SolverName.GLUCOSE)
    for more in ({"given": (high,)}, {"spare": (high,)}):
        cache.store(helped := windows.Window((low,), (low,), **more), [])
        assert (cache.recall(helped), cache.recall(windows.Window((low,), (low,)))) == ([], None)


def test_a_large_system_is_searched_where_it_is_suspected_before_any_induction(monkeypatch):
    system, bits = counter(3, 3)
    for holds, status, size, solved in (
        (~bits[1], Status.VIOLATED, 0, False),
        (~bits[1], Status.VIOLATED, 1000, True),
        (~bits[2], Status.PROVED, 0, True),
    ):
        monkeypatch.setattr(engine, "_LARGE_SYSTEM", size)
        goals = [Claim("goal", holds, property="p")]
        suspected = partial(list, [Focus(system.inputs, goals, 5)])
        outcome = prove(Problem(system, ["p"], goals, suspected=suspected), Options())
        assert (outcome.status["p"], outcome.windows_solved > 0) == (status, solved)


def test_the_search_for_further_violations_has_a_budget_and_the_first_has_none(monkeypatch):
    system, bits = counter(3, 7)
    goals = [Claim("two", ~bits[1], property="early"), Claim("four", ~bits[2], property="late")]
    problem = Problem(system, ["early", "late"], goals)
    assert list(prove(problem, Options()).counterexamples) == ["early", "late"]
    monkeypatch.setattr(bounded, "_FURTHER_WORK", 0)
    assert prove(problem, Options()).status == {"early": Status.VIOLATED, "late": Status.UNKNOWN}


def test_pdr_proves_what_no_lemma_gives():
    system, bits = counter(4, wraps_at=10)
    outcome = prove(Problem(system, ["p"], [Claim("not_15", ~all_of(bits), property="p")]), Options())
    assert outcome.status["p"] is Status.PROVED
    assert any(claim.name.startswith("found_by_pdr") for claim in outcome.invariant)


def test_a_violation_beyond_the_bounded_search_is_still_found():
    system, bits = counter(6, wraps_at=63)
    outcome = prove(
        Problem(system, ["p"], [Claim("below_48", ~(bits[5] & bits[4]), property="p")]), Options()
    )
    assert outcome.counterexamples["p"].trace == (frozenset({"count"}),) * 48


def test_a_goal_that_is_false_at_the_start_has_an_empty_trace():
    system, bits = counter(2, wraps_at=3)
    assert (
        prove(Problem(system, ["p"], [Claim("c", bits[0], property="p")]), Options())
        .counterexamples["p"]
        .trace
        == ()
    )


def test_a_claim_that_leaned_on_a_dropped_one_is_checked_again_in_every_group():
    system, previous, claims = System(), TRUE, []
    for n in range(12):
        latch = system.latch(variable(f"stage{n}"))
        system.update(latch, previous)
        claims.append(Claim(f"low{n}", ~latch, property="p" if n == 11 else None, group=n))
        previous = latch
    neighbours = {n: {max(n - 1, 0)} for n in range(12)}
    assert len(prove(Problem(system, ["p"], claims, neighbours), Options()).counterexamples["p"].trace) == 12


@pytest.mark.parametrize(("exclusive", "status"), [(True, Status.PROVED), (False, Status.VIOLATED)])
def test_exclusive_inputs_never_come_together(exclusive, status):
    system = System()
    both = system.latch(variable("both"))
    system.update(both, two_of([system.input(variable(f"i{n}"), exclusive=exclusive) for n in range(5)]))
    assert prove(Problem(system, ["p"], [Claim("c", ~both, property="p")]), Options()).status["p"] is status


def test_a_passed_deadline_proves_nothing():
    system, _ = counter(2, wraps_at=3)
    outcome = prove(
        Problem(system, ["p"], [Claim("c", ~FALSE, property="p")]), Options(deadline=time.time() - 1)
    )
    assert (outcome.status["p"], outcome.timed_out) == (Status.UNKNOWN, True)


def test_lanes_run_side_by_side():
    system, bits = counter(3, wraps_at=7)
    compiler = Compiler(system)
    literals = [compiler.literal(expr) for expr in (*bits, any_of([same(bits[0], bits[1])]))]
    simulator = Simulator(compiler.netlist)
    for step in range(5):  # lane n counts n times
        simulator.apply({"count": sum(1 << lane for lane in range(6) if lane > step)})
        simulator.advance()
    lanes = simulator.reader()
    assert [sum((lanes(literals[b]) >> lane & 1) << b for b in range(3)) for lane in range(6)] == [
        0,
        1,
        2,
        3,
        4,
        5,
    ]
    assert [lanes(literals[3]) >> lane & 1 for lane in range(6)] == [1, 0, 0, 1, 1, 0]
