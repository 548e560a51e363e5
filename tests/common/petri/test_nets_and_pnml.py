from xml.etree import ElementTree

import pytest

from leverframe.common.petri.net import Net, Transition
from leverframe.common.petri.pnml import to_pnml

READERS_AND_WRITER = Net.of(
    "Readers and a writer",
    [
        Transition("start reading", {"lock": 1, "power": 1}, {"reading": 1, "power": 1}),
        Transition("stop reading", {"reading": 1}, {"lock": 1}),
        Transition("start writing", {"lock": 3}, {"writing": 1}),
        Transition("stop writing", {"writing": 1}, {"lock": 3}),
    ],
    {"lock": 3, "power": 1},
)


def test_firing_moves_tokens_by_the_weights_of_the_arcs():
    net = READERS_AND_WRITER
    after = net.transitions[0].fired(net.initial)
    assert after == {"lock": 2, "reading": 1, "power": 1}
    assert [transition.name for transition in net.enabled(after)] == ["start reading", "stop reading"]
    with pytest.raises(ValueError, match="not enabled"):
        net.transitions[2].fired(after)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_snakes_loads_the_net_and_finds_its_markings():
    import snakes.nets
    import snakes.pnml

    graph = snakes.nets.StateGraph(snakes.pnml.loads(to_pnml(READERS_AND_WRITER)))
    graph.build()
    assert len(graph) == 5  # none to three readers, or the writer


def test_any_name_stays_a_label():
    net = Net.of("<a & b>", [Transition('"go"\x01', {"Ч 1": 1}, {"</place>": 1})], {"Ч 1": 1})
    labels = [name[0].text for name in ElementTree.fromstring(to_pnml(net)).iterfind(".//{*}name")]
    assert labels == ["<a & b>", "Ч 1", "</place>", '"go"\\x01']


@pytest.mark.parametrize(("places", "initial"), [(("a", "a"), {}), (("a",), {"b": 1}), (("a",), {"a": 0})])
def test_a_malformed_net_is_refused(places, initial):
    with pytest.raises(ValueError, match="place"):
        Net("net", places, (), initial)
