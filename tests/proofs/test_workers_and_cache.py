import multiprocessing
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import Executor, Future, wait
from dataclasses import replace
from pathlib import Path

import pytest

import leverframe
from leverframe.station.workflow import StationWorkflow
from leverframe_proofs import pulse
from leverframe_proofs.engine import prove
from leverframe_proofs.problem import Claim, Options, OutOfTimeError, Problem, SolverName, Status
from leverframe_proofs.processes import own_processes
from stations import edited, example
from support import sample
from systems import counter, random_problem, truly_safe


def outcome_of(station, **options):
    return prove(StationWorkflow(station).problem(), Options(**options))


def test_after_an_edit_of_one_row_only_its_neighbourhood_is_proved_again(tmp_path):
    line = example("line-2")
    first = outcome_of(line, cache=tmp_path)
    assert first.windows_cached == 0
    name, route = next(iter(line.routes.items()))
    again = outcome_of(edited(line, name, approach=(*route.approach, route.sections[-1])), cache=tmp_path)
    assert set(again.status.values()) == {Status.PROVED}
    assert 1 <= again.windows_solved <= 3 <= again.windows_cached


def test_a_conflict_between_routes_far_apart_loses_no_lemma_and_takes_one_round():
    line = example("line-2")
    plain = outcome_of(line)
    routes = StationWorkflow(line)._problem.claims.route
    one, other = (routes[pick(routes, key=lambda claim: claim.group)] for pick in (min, max))
    for name, listed in ((one, other), (other, one)):
        line = edited(line, name, conflicts=(*line.routes[name].conflicts, listed))
    far = outcome_of(line)
    assert (far.windows_solved, set(far.status.values())) == (plain.windows_solved, {Status.PROVED})
    assert len(far.invariant) >= len(plain.invariant)


def test_the_search_starts_at_the_first_group_with_a_failed_goal_and_no_later_claim_goes_unchecked():
    system, bits = counter(3, 3)
    claims = [Claim("goal", ~bits[0], property="safe"), Claim("true", ~bits[2], group=1)]
    close = {group: {0, 1, 2} for group in range(3)}
    outcome = prove(Problem(system, ["safe"], claims, close), Options())
    assert (outcome.status["safe"], outcome.windows_solved) == (Status.VIOLATED, 1)
    for seed in range(150):
        problem = replace(random_problem(random.Random(seed)), neighbours=close)
        problem = replace(problem, claims=problem.claims[::-1])
        assert (prove(problem, Options()).status["safe"] is Status.PROVED) == truly_safe(problem)


def test_a_long_search_says_how_far_it_has_come_after_the_findings(monkeypatch):
    monkeypatch.setattr(pulse, "_EVERY_S", 0)
    said = []
    leverframe.prove(example("unsafe-loop"), progress=said.append)
    assert said[0].startswith("the check found") and said[0].result.findings
    assert any(message.startswith("searching step 3 of at most") for message in said)


def test_a_warm_cache_does_not_hide_a_fault_or_answer_for_another_solver(tmp_path):
    outcome_of(example("passing-loop"), cache=tmp_path)
    assert outcome_of(example("passing-loop"), cache=tmp_path).windows_solved == 0
    assert outcome_of(example("passing-loop"), cache=tmp_path, solver=SolverName.CADICAL).windows_cached == 0
    assert Status.VIOLATED in outcome_of(example("unsafe-loop"), cache=tmp_path).status.values()


def test_systems_with_the_same_names_can_share_a_cache(tmp_path):
    for seed in range(100):
        problem = random_problem(random.Random(seed))
        assert (prove(problem, Options(cache=tmp_path)).status["safe"] is Status.PROVED) == truly_safe(
            problem
        )


@pytest.mark.parametrize("damage", ["emptied", "noise", "all-held", "swapped", "folder"])
def test_a_damaged_cache_changes_no_verdict(tmp_path, damage):
    outcome_of(example("passing-loop"), cache=tmp_path)
    (good,) = [path.read_bytes() for path in tmp_path.iterdir()]
    outcome_of(example("unsafe-loop"), cache=tmp_path)
    for path in tmp_path.iterdir():
        seal = path.read_bytes().split()[0]
        path.unlink()
        if damage == "folder":
            path.mkdir()
        else:
            path.write_bytes(
                {"emptied": b"", "noise": b"\xff" * 80, "all-held": seal + b" []", "swapped": good}[damage]
            )
    assert Status.VIOLATED in outcome_of(example("unsafe-loop"), cache=tmp_path).status.values()
    assert set(outcome_of(example("passing-loop"), cache=tmp_path).status.values()) == {Status.PROVED}


def test_a_dask_cluster_proves_and_refutes():
    from distributed import Client, LocalCluster

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        executor = client.get_executor()
        assert leverframe.prove(example("line-2"), executor=executor, jobs=2).verdict == "proved"
        assert leverframe.prove(example("unsafe-loop"), executor=executor).verdict == "violated"
        assert all(client.run(lambda: "leverframe_proofs.windows" in sys.modules).values())


def test_an_executor_that_loses_the_work_is_an_error():
    class Losing(Executor):
        def submit(self, *arguments):
            future = Future()
            future.set_exception(RuntimeError("worker lost"))
            return future

    with pytest.raises(leverframe.ToolError, match="worker lost"):
        leverframe.prove(example("passing-loop"), executor=Losing())


def start(*options):
    command = [
        sys.executable,
        "-m",
        "leverframe",
        "prove",
        sample("stations/yard-6.yaml"),
        "--jobs",
        "2",
        *options,
    ]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    )


def workers_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    if not children.exists():
        pytest.skip("the system does not list a process's children")
    while len(workers := children.read_text().split()) < 3:  # the first runs the witnesses
        assert process.poll() is None
        time.sleep(0.02)
    return [int(worker) for worker in workers[1:]]


def assert_group_is_gone(process):
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_killed_worker_is_an_error_and_never_a_proof():
    process = start()
    os.kill(workers_of(process)[0], signal.SIGKILL)
    out, err = process.communicate()
    assert (process.returncode, "PROVED" in out, "Nothing is proved" in err) == (4, False, True)
    assert_group_is_gone(process)


def test_a_time_out_is_unknown_and_leaves_no_process():
    process = start("--timeout", "0.5", "--json")
    out, _ = process.communicate()
    assert (process.returncode, '"verdict": "proved"' in out, "The time ran out" in out) == (3, False, True)
    assert_group_is_gone(process)


def test_a_time_out_ends_workers_that_are_busy():
    """Whatever the machine's speed: the workers are still at work when the deadline passes."""
    with pytest.raises(OutOfTimeError), own_processes(2) as pool:
        wait([pool.submit(time.sleep, 600) for _ in range(2)], timeout=0.3)
        workers = multiprocessing.active_children()
        raise OutOfTimeError
    assert len(workers) == 2
    assert not any(worker.is_alive() for worker in workers)
