from playwright.sync_api import sync_playwright

from operations.traffic.studies import RING, written
from support import run_cli, tool

NAME = "</script><b>x"


def test_the_page_plays_the_deadlock_and_keeps_names_as_text(tmp_path):
    text = RING.read_text("utf-8").replace("express", f'"{NAME}"')
    run = run_cli(
        "traffic", written(tmp_path, text), "--without", "departure", "--html", tmp_path / "ring.html"
    )
    assert run.returncode == 1, run.stderr
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        page = playwright.chromium.launch(executable_path=tool("chromium"), args=quiet).new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "ring.html").as_uri())

        def covered(how):
            return set(
                page.eval_on_selector_all(
                    f".paint .{how}[data-covers]", "all => all.map(n => n.dataset.covers)"
                )
            )

        assert covered("train") == {"s3", "s4"}
        assert f"blocked by {NAME} in s4" in page.inner_text("[aria-current]")
        assert set(page.locator(".paint text").all_text_contents()) == {"normal", NAME}
        page.get_by_role("button", name="Back").click()
        assert (covered("train"), covered("locked") >= {"P4", "s4"}) == ({"s3", "s5"}, True)
        assert page.get_attribute(".signal[data-signal=A5]", "data-aspect") == "yellow"
        assert (errors, page.locator("b").count()) == ([], 0)
