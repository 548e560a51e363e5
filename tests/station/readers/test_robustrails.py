import re

import pytest

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Joint, Lie, Port
from leverframe.station.design.table import Flank
from leverframe.station.readers import read_station
from support import sample

FORK = """<interlocking id="fork"><network id="n">
<trackSection id="083" length="90" type="linear"><neighbor ref="p" side="up"/></trackSection>
<trackSection id="p" type="point">
  <neighbor ref="083" side="stem"/><neighbor ref="a" side="plus"/><neighbor ref="q" side="minus"/>
</trackSection>
<trackSection id="q" type="point"><neighbor ref="p" side="minus"/></trackSection>
<trackSection id="a" type="linear"><neighbor ref="p" side="down"/></trackSection>
<markerboard id="in" track="083" mounted="up"/>
<markerboard id="out" track="a" mounted="up"/>
<markerboard id="back" track="a" mounted="down"/>
</network><routetable>
<route id="r" source="in" destination="out">
  <condition type="point" val="plus" ref="p"/><condition type="point" val="plus" ref="q"/>
  <condition type="signal" ref="back"/>
  <condition type="trackvacancy" ref="p"/><condition type="trackvacancy" ref="a"/>
</route>
</routetable></interlocking>"""


def read(tmp_path, text):
    (tmp_path / "fork.dat").write_text(text)
    return read_station(tmp_path / "fork.dat")


def test_a_point_off_the_path_is_a_flank_point(tmp_path):
    station = read(tmp_path, FORK)
    route = station.routes["r"]
    assert (route.sections, route.points, route.approach) == (("p", "a"), {"p": Lie.NORMAL}, ("083",))
    assert route.flank == Flank({"q": Lie.NORMAL}, ("back",))
    assert route.place_of("flank signals").line == 14
    assert station.layout.signals["out"].joint == Joint(Port("a", "2"), End.BOUNDARY)


def test_a_point_on_the_path_stays_there_though_its_section_is_missing(tmp_path):
    route = read(tmp_path, FORK.replace('<condition type="trackvacancy" ref="p"/>', "")).routes["r"]
    assert (route.sections, route.points) == (("a",), {"p": Lie.NORMAL})


def test_an_empty_table_is_derived(tmp_path):
    station = read(tmp_path, re.sub(r"(?s)<route .*</route>", "", FORK))
    assert ("p", "a") in [route.sections for route in station.routes.values()]
    assert station.derived


def test_every_dangling_reference_is_named_at_its_line(tmp_path):
    text = (
        FORK.replace('ref="back"', 'ref="gone"')
        .replace('track="083"', 'track="83"')
        .replace('val="plus"', "", 1)
    )
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert sorted(finding.place.line for finding in caught.value.findings) == [8, 13, 14]


def test_the_sample():
    station = read_station(sample("real/robustrails/mini.xml"))
    assert station.counts == {"sections": 8, "points": 2, "signals": 8, "routes": 12}
    assert station.routes["r_1a"].flank.points == {"t13": Lie.REVERSE}
    assert (station.derived, station.findings) == ((), ())
