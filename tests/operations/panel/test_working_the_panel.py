import http.client
import json
import subprocess
import sys
import threading

import pytest
from playwright.sync_api import expect, sync_playwright

from leverframe.common.findings import InputError
from leverframe.operations.panel.server import PanelServer
from leverframe.operations.panel.signal_box import SignalBox
from operations.simulation.runs import example, loop_text, workflow_of
from support import TABLES, tool

GREEN, PINK, RED = "rgb(31, 174, 84)", "rgb(255, 143, 203)", "rgb(214, 43, 32)"


class Signaller:
    """Works a signal box whose clock moves only when told to."""

    def __init__(self, station="passing-loop.yaml"):
        self.now_s = 0
        self.box = SignalBox(example(station) if isinstance(station, str) else station, lambda: self.now_s)

    def do(self, verb, **words):
        return self.box.do({"do": verb, **words})["message"]

    def wait(self, seconds):
        for _ in range(seconds):
            self.now_s += 1
            state = self.box.state()
        return state


def loop_with(folder, keys):
    return workflow_of(folder, loop_text(keys))


@pytest.fixture(scope="module")
def server():
    with PanelServer(SignalBox(example("passing-loop.yaml")), 0) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def ask(server, method="POST", path="/command", body='{"do": "set", "route": "A-C"}', **headers):
    connection = http.client.HTTPConnection(*server.server_address, timeout=10)
    headers = {"Content-Type": "application/json"} | {key.replace("_", "-"): v for key, v in headers.items()}
    connection.request(method, path, body if method == "POST" else None, headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_a_signaller_sets_a_route_in_the_browser_and_sees_a_conflicting_one_refused():
    command = [sys.executable, "-m", "leverframe", "panel", TABLES / "passing-loop.yaml"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as panel,
        sync_playwright() as playwright,
    ):
        try:
            quiet = ["--disable-background-networking", "--disable-component-update"]
            page = playwright.chromium.launch(executable_path=tool("chromium"), args=quiet).new_page()
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(panel.stdout.readline().split()[-1])
            message = page.locator("#message")

            def press(*signals):
                for name in signals:
                    page.click(f".signal[data-signal={name}] .ring")

            def painted(how, element):
                return page.locator(f".paint .{how}[data-covers={element}]").first

            press("A", "C")
            expect(message).to_have_text("A-C is set.")
            expect(painted("locked", "Main")).to_have_css("stroke", GREEN)
            expect(page.locator(".signal[data-signal=A]")).to_have_attribute("data-aspect", "yellow")

            press("B", "F")
            expect(message).to_have_text("B-F is refused. Route A-C locks section Main.")
            expect(page.locator(".signal[data-signal=B]")).to_have_attribute("data-aspect", "red")

            page.check("#wait")
            press("B", "F")
            expect(painted("rival", "P2")).to_have_css("stroke", PINK)
            page.locator("#routes li", has_text="A-C is set").get_by_role("button", name="Cancel").click()
            expect(page.locator(".signal[data-signal=B]")).to_have_attribute("data-aspect", "yellow")

            page.click("text[data-section=Main]")
            page.get_by_role("button", name="Fail occupied").click()
            expect(painted("occupied", "Main")).to_have_css("stroke", RED)
            expect(page.locator(".signal[data-signal=B]")).to_have_attribute("data-aspect", "red")

            page.click("#send")
            expect(painted("train", "West")).to_have_css("stroke", RED)
            panel.terminate()
            expect(message).to_contain_text("this picture is out of date")
            assert errors == []
        finally:
            panel.terminate()


def test_a_track_circuit_fails_under_a_route_and_the_signaller_recovers_in_the_browser(tmp_path):
    signaller = Signaller(loop_with(tmp_path, "timing: {emergency_release: 180}"))
    with PanelServer(signaller.box, 0) as server, sync_playwright() as playwright:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            quiet = ["--disable-background-networking", "--disable-component-update"]
            page = playwright.chromium.launch(executable_path=tool("chromium"), args=quiet).new_page()
            errors = []
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(server.url)
            message, routes = page.locator("#message"), page.locator("#routes")

            def press(*signals):
                for name in signals:
                    page.click(f".signal[data-signal={name}] .ring")

            def wait(seconds):
                with server.lock:
                    signaller.wait(seconds)

            press("A", "C")
            expect(message).to_have_text("A-C is set.")
            page.click("text[data-section=Main]")
            page.get_by_role("button", name="Fail occupied").click()
            expect(routes).to_contain_text("A-C is set, but section Main shows occupied")
            routes.get_by_role("button", name="Cancel").click()
            expect(message).to_contain_text("A-C is cancelled")
            wait(600)
            press("B", "F")
            expect(message).to_have_text("B-F is refused. Route A-C locks section Main.")

            routes.get_by_role("button", name="Emergency release").click()
            expect(message).to_have_text("A-C will be released in 180 s.")
            wait(179)
            expect(routes).to_contain_text("A-C: the emergency release is running")
            expect(page.locator(".paint .locked[data-covers=Main]")).to_have_count(1)
            wait(3)
            expect(page.locator(".paint .locked")).to_have_count(0)
            press("B", "F")
            expect(message).to_have_text("B-F is set. Section Main shows occupied.")
            routes.get_by_role("button", name="Mend").click()
            expect(page.locator(".signal[data-signal=B]")).to_have_attribute("data-aspect", "yellow")
            assert errors == []
        finally:
            server.shutdown()


def test_the_signaller_blocks_jams_fails_a_lamp_and_restarts(tmp_path):
    keys = "timing: {point_cutoff: 30}\nblocking: true\nlamp_proving: true"
    signaller = Signaller(loop_with(tmp_path, keys))
    assert signaller.do("block", route="A-C", on=True) == "A-C is blocked."
    assert signaller.do("set", route="A-C") == "A-C is refused. Route A-C is blocked."
    signaller.do("fault", fault="jammed", name="P1", on=True)
    signaller.do("fault", fault="lamp-out", name="D", on=True)
    signaller.do("set", route="A-D")
    state = signaller.wait(35)
    assert [state["picture"][key] for key in ("blocked", "cut_off", "lamps_out")] == [["A"], ["P1"], ["D"]]
    assert state["at_red"] == [
        [
            "A-D",
            "route A-D is set, but point P1 is cut off, and not detected reverse and the red lamp of D is out",
        ]
    ]
    signaller.do("fault", fault="jammed", name="P1", on=False)
    signaller.do("fault", fault="lamp-out", name="D", on=False)
    assert signaller.wait(20)["repeatable"] == ["A-D"]
    assert signaller.do("set", route="A-D") == "A-D is set."
    assert signaller.wait(2)["picture"]["signals"]["A"] == "yellow"
    signaller.do("restart")
    assert len(signaller.wait(119)["picture"]["locked"]) == 6
    assert signaller.wait(3)["picture"]["locked"] == []


def test_a_train_that_is_sent_waits_for_its_routes_and_reverses_when_told():
    signaller = Signaller()
    signaller.do("send", section="West")
    assert signaller.wait(100)["trains"] == [["1", "stands in West, for signal A: no route is set from it"]]
    signaller.do("set", entry="A", exit="D")
    assert signaller.wait(13)["picture"]["points"]["P1"] == "moving"
    assert signaller.wait(100)["picture"]["occupied"] == ["Loop"]
    assert signaller.do("reverse", train="1") == "Train 1 has reversed. Set its routes."
    assert signaller.do("set", entry="E", exit="West") == "E-West is set."
    assert (signaller.wait(200)["trains"], signaller.wait(1)["picture"]["locked"]) == ([], [])


def test_a_train_that_is_given_a_destination_gets_its_own_routes():
    signaller = Signaller("airport.yaml")
    signaller.do("send", signal="E1", to="T17")
    assert signaller.wait(150)["trains"] == [["1", "arrived in T17"]]
    assert (
        signaller.do("send", signal="E21", to="T1")
        == "No routes of the table take train `2` from `E21` to `T1`."
    )
    signaller.do("send", signal="E17")
    assert signaller.wait(1)["trains"][1] == ["2", "waits for room to start at E17"]
    for train in "21":
        signaller.do("withdraw", train=train)
    assert (signaller.wait(1)["trains"], signaller.wait(1)["picture"]["occupied"]) == ([], [])


def test_a_refusal_names_the_lock():
    signaller = Signaller()
    signaller.do("send", signal="A")
    signaller.do("pace", pace="0")
    signaller.do("set", route="A-C")
    assert (
        signaller.do("move", point="P1", lie="reverse") == "P1 cannot move. Route A-C locks point P1 normal."
    )
    assert signaller.do("set", entry="A", exit="B") == (
        "A to B is refused. There is no such route. Valid from A: A-C and A-D."
    )
    assert (
        signaller.do("cancel", route="A-C") == "A-C is cancelled. Approach locking holds it for about 120 s."
    )
    assert "route A-C locks point P1 normal" in signaller.do("set", route="A-D")


def test_the_clock_stands_while_no_page_is_looking():
    signaller = Signaller()
    signaller.now_s = 3600
    assert signaller.box.state()["clock"] == "00:00:02"


def test_the_server_listens_on_loopback_and_answers_only_its_own_page(server):
    host, port = server.server_address
    assert host == "127.0.0.1"
    for headers in ({"Origin": "http://other.test"}, {"Origin": "null"}, {"Host": f"other.test:{port}"}):
        assert [ask(server, *call, **headers)[0] for call in ((), ("GET", "/"), ("GET", "/state"))] == [
            403
        ] * 3
    assert ask(server, Origin=f"http://{host}:{port + 1}")[0] == 403
    assert ask(server, Content_Type="text/plain")[0] == 415
    assert json.loads(ask(server, "GET", "/state")[1])["set"] == []
    status, answer = ask(server, Host=f"localhost:{port}", Origin=f"http://localhost:{port}")
    assert (status, json.loads(answer)["state"]["set"]) == (200, ["A-C"])


@pytest.mark.parametrize("body", ["", "[]", "[" * 5000, '{"do": []}', '{"do": "set", "route": "Z"}'], ids=len)
def test_a_bad_command_is_refused(server, body):
    assert ask(server, body=body)[0] == 400


def test_a_port_that_is_taken_is_explained(server):
    with pytest.raises(InputError, match="cannot be used"):
        PanelServer(server.box, server.server_address[1])
