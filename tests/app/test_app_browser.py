"""The app in headless Chromium: make test-browser."""

import http.client
import json
import socket
import subprocess
import zipfile
from urllib.parse import urlsplit

import pytest
from app_helpers import Relay, fill, served, settle
from helpers import CASES, COMMAND, STUDIES, data

from uncertain_ypr.inputs.toml_source import write_toml

pytestmark = pytest.mark.browser
QUICK = {"sampling.n": "200", "advice.n": "256", "sensitivity.method": "none"}
LONG = 400_000
MARKUP = '<img src=x onerror="window.hit = 1">'


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("app")


@pytest.fixture(scope="module")
def address(scratch):
    with served(scratch) as found:
        yield found
    assert list(scratch.iterdir()) == []


@pytest.fixture
def tab(browser, address):
    """Opens pages. Every test also checks that there was no console error, and that no request went elsewhere."""
    context, errors, requests = browser.new_context(viewport={"width": 1280, "height": 800}), [], []
    context.on("console", lambda message: message.type in ("error", "warning") and errors.append(message.text))
    context.on("weberror", lambda error: errors.append(error.error))
    context.on("request", lambda request: requests.append(request.url))

    def new(at=address, relay=None):
        page = context.new_page()
        if relay:
            page.route_web_socket("**/websocket/", relay.connect)
        page.on("websocket", lambda connection: requests.append(connection.url))
        page.goto(at)
        settle(page)
        return page

    yield new
    context.close()
    assert errors == []
    assert {urlsplit(url).hostname for url in requests if not url.startswith("data:")} == {"127.0.0.1"}


def download(page, words, folder):
    with page.expect_download() as started:
        page.get_by_role("link", name=words).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def upload(page, field, name, content):
    page.set_input_files(field, {"name": name, "mimeType": "application/octet-stream", "buffer": content})
    page.wait_for_timeout(100)
    settle(page)


def run(page):
    page.get_by_role("button", name="Run").click()
    page.wait_for_selector("#outcome.running")
    page.wait_for_selector("#outcome.done, #outcome.failed", timeout=LONG)


def test_from_typed_numbers_and_lengths_to_the_advice_of_the_command_line(tab, tmp_path):
    page = tab()
    before = page.inner_html("#charts")
    stock = {"title": MARKUP, "parameters.Linf.value": "50", "parameters.K.value": "0,3", "parameters.M.value": "0,45"}
    fill(page, stock | {"parameters.Lm50.sure": "estimate"} | QUICK)
    assert page.inner_html("#charts") != before and page.locator("#charts svg").count() == 3
    upload(page, "#upload-lengths", "fish.csv", (STUDIES / "catch_lengths.csv").read_bytes())
    assert "22 of 22 rows used" in page.inner_text('[data-sheet="lengths"]')
    assert "times M" in page.inner_text('[data-understood="parameters.F"]')
    run(page)
    advice = page.frame_locator("iframe").locator(".lead dd").inner_text()
    assert page.frame_locator("iframe").locator("h1").inner_text() == MARKUP
    assert advice.split(". ")[0] in download(page, "Download the report", tmp_path).read_text("utf-8").replace(
        "&#39;", "'"
    )
    ours = json.loads(zipfile.ZipFile(download(page, "Download all results", tmp_path)).read("summary.json"))
    zipfile.ZipFile(saved := download(page, "Download the study", tmp_path)).extractall(tmp_path)
    command = [*COMMAND, "run", "study.toml", "--out", "out", "--no-report"]
    assert advice in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert json.loads((tmp_path / "out" / "summary.json").read_text()) == ours

    assert page.is_hidden("#stale")
    fill(page, {"parameters.K.value": "0,31"})
    page.reload()
    settle(page)
    assert page.input_value('[name="parameters.K.value"]') == "0,31"
    assert "22 of 22" in page.inner_text('[data-sheet="lengths"]')
    page.wait_for_selector("#stale")

    other = tab()
    assert other.input_value('[name="parameters.K.value"]') == "0.35" and other.is_hidden("#finished")
    upload(other, "#open", saved.name, saved.read_bytes())
    assert other.input_value('[name="title"]') == MARKUP and other.inner_text("#faults") == ""
    assert other.evaluate("window.hit") is None


def test_a_bad_number_shows_beside_its_field_and_stops_the_run(tab):
    page = tab()
    fill(page, {"parameters.Linf.value": MARKUP, "parameters.K.value": "-1"})
    assert "is not a number" in page.inner_text('[data-fault="parameters.Linf"]')
    assert "must be above 0" in page.inner_text('[data-fault="parameters.K"]')
    page.get_by_role("button", name="Run").press("Enter")
    assert page.evaluate("document.activeElement.name") == "parameters.Linf.value"
    assert page.is_hidden("#progress") and page.evaluate("window.hit") is None


def test_bad_files_are_named_and_pasted_columns_can_be_picked(tab):
    page = tab()
    upload(page, "#upload-lengths", "photo.csv", b"\x89PNG\r\n\x1a\n" + bytes(range(256)))
    assert "photo.csv" in page.inner_text('[data-fault="lengths"]')
    upload(page, "#upload-lengths", "huge.csv", bytes(25_000_001))
    assert "limit is 25 MB" in page.inner_text('[data-place="lengths"]')
    upload(page, "#open", "broken.toml", b"[model")
    assert "not valid TOML" in page.inner_text('[data-place="top"]')
    rows = "".join(f"{i}\t{18 + i * i % 17},5\t{100 + i}\n" for i in range(200))
    fill(page, {"paste.lengths": f"tag\t{MARKUP}\tdepth\n{rows}"})
    page.get_by_role("button", name="Use the pasted lengths").click()
    page.wait_for_selector('[data-sheet="lengths"] table')
    fill(page, {"lengths.columns.length": MARKUP})
    assert "200 of 200 rows used" in page.inner_text('[data-sheet="lengths"]')
    assert page.inner_text("#faults") == "" and page.evaluate("window.hit") is None


def test_a_misread_shows_beside_the_sheet_and_groups_can_be_chosen(tab):
    page, sheet = tab(), '[data-sheet="lengths"]'
    upload(page, "#upload-lengths", "fish.csv", (CASES / "sheets" / "longitud.csv").read_bytes())
    assert page.locator(f"{sheet} .histogram rect").count() > 10 and "misread" not in page.inner_text(sheet)
    fill(page, {"lengths.columns.length": "LONGITUD", "parameters.Linf.value": "50", "parameters.M.value": "0.4"})
    assert "sign of a misread" in page.inner_text(sheet)
    upload(page, "#upload-lengths", "stocks.csv", (CASES / "sheets" / "two_stocks.csv").read_bytes())
    assert "bream_north" in page.inner_text('[data-fault="lengths"]')
    for value, fish in (("bream_north", "500 fish"), ("bream_north; bream_south", "1,000 fish")):
        fill(page, {"where.column": "Stock", "where.value": value})
        assert fish in page.inner_text(f"{sheet} figcaption")


def test_a_run_is_cancelled_and_a_failed_one_loses_nothing(tab):
    page = tab()
    fill(page, {"sampling.n": "2000000"})
    page.get_by_role("button", name="Run").click()
    page.wait_for_function("() => document.querySelector('#stage').textContent.startsWith('Draws')", timeout=LONG)
    fill(page, {"parameters.K.value": "0,5"})
    page.wait_for_function("() => document.querySelector('#time').textContent.startsWith('about')", timeout=LONG)
    box = page.locator("#progress").bounding_box()
    assert box["y"] > 0 and box["y"] + box["height"] <= 800
    page.get_by_role("button", name="Cancel").click()
    page.wait_for_selector("#outcome.cancelled")
    fill(page, QUICK)
    page.evaluate("ask('run', {document: {...typed(), texts: {'parameters.K.value': '-1'}}})")  # past the page's check
    page.wait_for_selector("#outcome.failed", timeout=LONG)
    assert "must be above 0" in page.inner_text("#outcome")
    assert page.input_value('[name="parameters.K.value"]') == "0,5"


def test_a_mix_is_put_together_and_run(tab, tmp_path):
    page = tab()
    fill(page, QUICK | {"title": "First"})
    saved = download(page, "Download the study", tmp_path)
    fill(page, {"title": "Second", "parameters.tc.value": "17"})
    page.get_by_role("button", name="A mix of species").click()
    page.wait_for_selector("#add-stock")
    upload(page, "#add-species", saved.name, saved.read_bytes())
    page.click("#add-stock")
    page.wait_for_selector('[name="species.1.catch.value"]')
    fill(page, {"mesh": "4", "species.0.catch.value": "100", "species.1.catch.value": "50"})
    run(page)
    report = page.frame_locator("iframe")
    report.locator("#species-table").get_by_role("link", name="Second").click()
    report.locator("h1", has_text="Second").wait_for()
    page.get_by_role("button", name="One stock", exact=True).click()
    assert page.input_value('[name="parameters.tc.value"]') == "17"


def test_an_uploaded_study_runs_no_code_and_reads_no_other_file(tab, tmp_path):
    (tmp_path / "m.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    (tmp_path / "own.csv").write_text("K\n" + "0.3\n" * 20)
    page = tab()
    for study, words in (
        (data(model=f"{tmp_path / 'm.py'}:M"), "runs no other code"),
        (
            data({"K": None}, draws=[{"file": str(tmp_path / "own.csv"), "columns": {"K": "K"}}]),
            "not among the uploaded",
        ),
    ):
        upload(page, "#open", "s.toml", write_toml(study).encode())
        assert words in page.inner_text("#faults")
        page.evaluate("base => ask('run', {document: {base}})", json.dumps(study))
        page.wait_for_selector("#outcome.running")
        page.wait_for_selector("#outcome.failed", timeout=LONG)
        assert words in page.inner_text("#outcome")
    assert not (tmp_path / "ran").exists()


def status(address, path="/", method="GET", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc)
    connection.request(method, path, headers={key.replace("_", "-"): x for key, x in headers.items()})
    return connection.getresponse().status


def test_a_foreign_host_or_origin_is_refused(address):
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec_WebSocket_Version": "13"}
    upgrade["Sec_WebSocket_Key"] = "AAAAAAAAAAAAAAAAAAAAAA=="
    assert (status(address), status(address, "/websocket/", Origin=address[:-1], **upgrade)) == (200, 101)
    for foreign in ({"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}):
        assert (status(address, **foreign), status(address, "/websocket/", **foreign, **upgrade)) == (403, 403)
    assert (status(address, method="POST"), status(address, "/results/x/y/report.html")) == (405, 404)


def test_it_listens_on_loopback_alone_and_names_a_port_in_use(address):
    port = urlsplit(address).port
    with socket.create_server(("127.0.0.2", port)):  # it could not be bound if the app had taken every address
        done = subprocess.run(
            [*COMMAND, "app", "--no-browser", "--port", str(port)], capture_output=True, text=True, check=False
        )
    assert done.returncode == 2 and f"port {port} cannot be used" in done.stderr


def test_a_sleep_during_a_run_costs_nothing(tab, tmp_path):
    relay = Relay()
    page = tab(relay=relay)
    fill(page, {"parameters.Linf.value": "50", "parameters.K.value": "0,3"} | QUICK)
    upload(page, "#upload-lengths", "fish.csv", (STUDIES / "catch_lengths.csv").read_bytes())
    page.get_by_role("button", name="Run").click()
    page.wait_for_selector("#outcome.running")
    relay.cut()
    page.wait_for_selector("#lost")
    page.wait_for_timeout(18_000)
    relay.mend()
    page.wait_for_selector("#outcome.done", timeout=LONG)
    assert page.frame_locator("iframe").locator(".lead dd").inner_text()
    assert "22 of 22 rows used" in page.inner_text('[data-sheet="lengths"]')
    assert page.is_hidden("#lost") and page.is_hidden("#gone") and page.is_hidden("#stale")
    assert zipfile.ZipFile(download(page, "Download all results", tmp_path)).read("inputs/fish.csv")

    relay.cut()  # an upload while the connection is down waits for it
    page.wait_for_selector("#lost")
    page.set_input_files("#upload-lengths", CASES / "sheets" / "sparse_top.csv")
    relay.mend()
    page.get_by_text("668 fish").wait_for()
    page.close()


def test_a_tab_is_told_when_its_files_are_gone(tab):
    page = tab()
    page.evaluate("state.token = 'of an earlier start'; keep()")
    page.reload()
    assert "Upload and run again" in page.wait_for_selector("#gone").inner_text()


def test_a_named_study_opens_with_what_is_kept_and_fits_a_phone(tab, tmp_path):
    with served(tmp_path, STUDIES / "lengths.toml") as address:
        page = tab(address)
        assert "correlations" in page.inner_text("#kept") and page.inner_text("#faults") == ""
        page.set_viewport_size({"width": 360, "height": 800})
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        unnamed = "xs => xs.filter(x => x.type !== 'hidden' && !x.labels.length && !x.ariaLabel).map(x => x.name)"
        assert page.eval_on_selector_all("input, select, textarea", unnamed) == []
        page.close()


def test_two_gears_are_typed_from_one_sheet_and_each_is_advised(tab):
    page = tab()
    fill(page, {"parameters.Linf.value": "50", "parameters.K.value": "0,3", "parameters.M.value": "0,45"} | QUICK)
    upload(page, "#upload-lengths", "fish.csv", (STUDIES / "gear_lengths.csv").read_bytes())
    fill(page, {"where.column": "gear", "where.value": "OTB", "model.gear": "trawl"})
    page.click("#add-gear")
    page.wait_for_selector('[name="gears.1.name"]')
    settle(page)
    fill(page, {"gears.0.name": "Trawl", "gears.0.share.value": "60", "gears.1.name": "Nets"})
    fill(page, {"gears.1.gear": "gillnet", "gears.1.share.value": "40", "gears.1.where.value": "GN"})
    assert page.inner_text("#faults") == ""
    assert all(name in page.inner_text("#charts") for name in ("Trawl", "Nets"))
    run(page)
    assert "Nets lands 40%" in page.frame_locator("iframe").locator("header").inner_text()


def test_growth_and_maturity_come_from_one_uploaded_sheet(tab):
    page = tab()
    page.click("#fold-own-fish > summary")
    upload(page, "#upload-growth", "fish.csv", (STUDIES / "survey_fish.csv").read_bytes())
    fill(page, {"parameters.Lm50.sure": "fit"})
    assert "List those that are mature" in page.inner_text('[data-fault="maturity.mature"]')
    fill(page, {"maturity.mature": "III, IV, V"} | QUICK)
    assert page.inner_text("#faults") == "" and page.is_hidden('[name="parameters.K.value"]')
    assert "fitted to the lengths of 2,400 fish" in page.inner_text('[data-understood="parameters.K"]')
    run(page)
    assert "Growth: ok" in page.frame_locator("iframe").locator("#fit-table").inner_text()
