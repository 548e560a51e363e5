import pytest

from leverframe.common.findings import InputError
from leverframe.station.design.layout import End, Joint, Kind, Lie, Port
from leverframe.station.readers import file_kind, read_station
from support import sample

CONFIG = """\
# A double slip, and a crossing with a reversing loop beyond it.
module Tiny
  boards master 0x01 features 0x03:0x14 end other 0x02 end
  segments master  s1 0x00 length 10cm  s2 0x01 length 0.5m  s3 0x02 length 10cm  end
  segments other
    s4 0x00 length 20cm  s5 0x01 length 20cm  s6 0x02 length 20cm  # end
    s7 0x03 length 20cm  s8 0x04 length 20cm  s9 0x05 length 20cm  spare 0x06 length 1cm
  end
  signals other
    entry outA 0x00  distant outB 0x01  composite out signals outA outB end
    block loop 0x02  halt stop 0x03  platformlight lamp 0x04
  end
  points other
    slip 0x00 segment s4 normal 0x01 reverse 0x00 initial normal
    fork 0x01 segment s6
      normal 0x01 reverse 0x00 initial normal
  end
  crossings cross segment s5 end
  platforms
    bay overlap s3 main s2 overlap s1 limit 30km/h trains cargo end reversed
    buffer main s9
  end
  blocks balloon main s7 s8 end
  layout
    bay.up -- slip.down1    slip.up2 -- cross.down1    slip.up1--buffer.down
    cross.up2 -- fork.stem  fork.straight -- balloon.down  fork.side -- balloon.up
    out -- bay.up  outB -- bay.up  balloon.up -- loop  stop -- bay.down
  end
  trains t 0x01 calibration 5 15 end peripherals light bit 4 end end
end
"""
TABLE = """\
interlocking-table:
  - id: 0
    source: outA
    destination: stop
    path: [{id: s4}, {id: s5}, {id: s6}, {id: s7}, {id: s8}, {id: loop}, {id: s6}, {id: s5}, {id: s4},
           {id: s3}, {id: s2}, {id: s1}]
    points: [{id: slip, position: normal}]
    conflicts:
"""


def read(tmp_path, config=CONFIG, table=TABLE, **options):
    (tmp_path / "config.bahn").write_text(config)
    if table:
        (tmp_path / "interlocking_table.yml").write_text(table)
    return read_station(tmp_path / "config.bahn", **options)


def test_the_layout(tmp_path):
    station = read(tmp_path)
    elements = station.layout.elements
    assert station.counts == {"sections": 10, "points": 2, "signals": 3, "routes": 1}
    assert [elements[name].kind for name in ("slip", "cross", "fork")] == [
        Kind.DOUBLE_SLIP,
        Kind.DIAMOND,
        Kind.POINT,
    ]
    assert elements["slip"].links == {
        "a1": Port("s3", "2"),
        "a2": Port("cross", "a1"),
        "b1": End.BUFFER,
        "b2": Port("s9", "1"),
    }
    assert station.layout.signals["loop"].joint == Joint(Port("s8", "2"), Port("fork", "reverse"))
    assert (elements["s1"].length_m, elements["s2"].length_m) == (0.1, 0.5)
    assert [(finding.code, finding.place.line) for finding in station.findings] == [
        ("unread-feature", 20),
        ("segment-unplaced", 7),
    ]
    assert file_kind(tmp_path / "config.bahn") == "station"


def test_the_paths_show_which_way_a_block_runs(tmp_path):
    for options in ({}, {"ignore_table": True}):
        station = read(tmp_path, **options)
        assert station.layout.berth("out") == "s3"
        assert "segments in bay was reversed" in station.derived[0]


def test_the_table_is_kept_as_it_is(tmp_path):
    station = read(tmp_path)
    route = station.routes["0"]
    assert (route.entry, route.exit, route.via, route.points) == (
        "out",
        "stop",
        ("loop",),
        {"slip": Lie.NORMAL},
    )
    assert (len(route.sections), route.place_of("points").line) == (11, 7)
    assert read_station(tmp_path / "interlocking_table.yml") == station


def test_without_the_table_routes_are_derived_with_a_warning(tmp_path):
    station = read(tmp_path, table=None)
    assert "table-missing" in [finding.code for finding in station.findings]
    assert {route.exit for route in station.routes.values() if route.entry == "out"} == {"loop", End.BUFFER}


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ("segment s5", "segment s50", 18),
        ("fork.stem", "fork.toe", 26),
        ("slip.up1--", "slip.up2--", 25),
        ("0.5m", "half", 4),
        ("s9 0x05", "s8 0x05", 7),
        ("end end\nend", "end end", 29),
        ("{id: s7}", "{id: s70}", 5),
    ],
)
def test_a_mistake_is_named_at_its_line(tmp_path, old, new, line):
    with pytest.raises(InputError) as caught:
        read(tmp_path, CONFIG.replace(old, new), TABLE.replace(old, new))
    assert caught.value.findings[0].place.line == line


@pytest.mark.parametrize(("name", "counts"), [("lite", [29, 7, 75]), ("full", [105, 30, 162])])
def test_the_samples(name, counts):
    station = read_station(sample(f"real/swtbahn/{name}/config.bahn"))
    assert [station.counts[key] for key in ("sections", "points", "routes")] == counts
    assert station.derived == ()
