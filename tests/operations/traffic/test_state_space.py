import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leverframe.common.petri.net import Net, Transition
from leverframe.operations.traffic.states import StateSpace

NODES = st.integers(0, 7)


@settings(max_examples=150, deadline=None)
@given(st.lists(st.tuples(NODES, NODES), max_size=16))
def test_components_and_paths_agree_with_brute_force(edges):
    """One token walks a random graph."""
    net = Net.of("walk", [Transition(f"{a}{b}", {str(a): 1}, {str(b): 1}) for a, b in edges], {"0": 1})
    space = StateSpace(net, {}, 100)
    node = [int(*space.marking(state)) for state in range(len(space))]
    distance = {start: {start: 0} for start in range(8)}
    for found in distance.values():
        for steps in range(8):
            found |= {b: steps + 1 for a, b in edges if found.get(a) == steps and b not in found}
    assert {node[state]: len(space.path_to(state)) for state in range(len(space))} == distance[0]
    earlier = set()
    for members in space.components():
        first, nodes = node[members[0]], {node[state] for state in members}
        assert nodes == {other for other in distance[first] if first in distance[other]}
        assert set(distance[first]) <= earlier | nodes
        earlier |= nodes
    assert earlier == set(distance[0])


def test_tokens_are_counted_and_an_overflow_is_never_silent():
    net = Net.of("pour", [Transition("pour", {"a": 2}, {"b": 1})], {"a": 7})
    space = StateSpace(net, {"a": 7, "b": 3}, 100)
    assert (len(space), space.marking(3)) == (4, {"a": 1, "b": 3})
    with pytest.raises(ValueError, match="overfills"):
        StateSpace(net, {"a": 7}, 100)
