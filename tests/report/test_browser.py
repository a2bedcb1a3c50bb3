"""The report in headless Chromium: make test-browser."""

import pandas as pd
import pytest
from helpers import STUDIES

from uncertain_ypr import load_study, run

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    run(load_study(STUDIES / "sirm.toml"), out=(folder := tmp_path_factory.mktemp("sirm")))
    return folder


@pytest.fixture
def page(browser, folder):
    """Every test also checks that there was no console error and no request."""
    page, errors, requests = browser.new_page(offline=True), [], []
    page.on("console", lambda message: message.type in ("error", "warning") and errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
    page.goto(address := (folder / "report.html").as_uri())
    yield page
    page.close()
    assert errors == []
    assert requests == [address]


def readings(page):
    names = ("effort-value", "gear-value", "show-ypr", "show-loss", "show-spr", "show-risk", "show-safe")
    return [page.inner_text(f"#{name}") for name in names]


def test_the_sliders_agree_with_the_table_of_options(page):
    rows = "#option-table tbody tr, #other-options tbody tr"
    keys = page.eval_on_selector_all(rows, "rows => rows.map(row => row.dataset.key)")
    assert len(keys) == 6
    for key in keys:
        page.click(f'button[data-key="{key}"]')
        effort, F, *rest = (
            page.locator("#option-table, #other-options").locator(f'tr[data-key="{key}"] td.n span').all_inner_texts()
        )
        assert readings(page) == [effort, *rest]
        assert f"F = {F} per year" in page.inner_text("#effort-note")


@pytest.mark.parametrize(("i", "j"), [(0, 0), (12, 7), (25, 3), (34, 20)])
def test_the_sliders_agree_with_the_stored_surface(page, folder, i, j):
    surface = pd.read_csv(folder / "tables" / "advice_surface.csv")
    row = surface.iloc[j * surface["effort"].nunique() + i]
    page.fill("#effort", str(i))
    page.fill("#gear", str(j))
    *numbers, safe = readings(page)
    shown = [float(text.strip("<>%").replace("−", "-")) for text in numbers]
    assert shown[:2] == pytest.approx([row["effort"], row["Lc"]], rel=0.01, abs=0.01)  # effort is in whole percents
    percents = [100 * row[key] for key in ("yield_change_q50", "p_loss", "median_spr", "risk")]
    assert shown[2:] == pytest.approx(percents, abs=1)  # whole percents
    assert safe == ("yes" if row["safe"] else "no")


def test_the_first_screen_fits_a_desktop_screen(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.evaluate("document.querySelector('header').getBoundingClientRect().bottom") <= 800


@pytest.mark.parametrize("width", [360, 1280])
def test_every_figure_loads_and_nothing_is_wider_than_the_screen(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


@pytest.mark.parametrize("name", ["msy", "mixed"])
def test_the_richest_first_screens_fit_and_their_sliders_move(browser, tmp_path, name):
    lighter = [
        "sampling.n=200",
        "advice.n=256",
        "sensitivity.method=none",
        "regression.order=0",
        'analysis.outputs=["spr"]',
    ]
    found = run(load_study(STUDIES / f"{name}.toml", settings=lighter), out=tmp_path)
    page = browser.new_page(offline=True, viewport={"width": 1280, "height": 800})
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.querySelector('header').getBoundingClientRect().bottom") <= 800
    for key, safe in (("current", "no"), ("recommended", "yes")):
        page.click(f'button[data-key="{key}"]')
        assert float(page.inner_text("#effort-value")) == pytest.approx(
            found.summary["advice"][key]["effort"], abs=0.0099
        )
        assert page.inner_text("#show-safe") == safe
    page.set_viewport_size({"width": 360, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.close()


def test_the_sliders_move_the_gear_of_the_readers_choice(browser, tmp_path):
    lighter = ["sampling.n=200", "advice.n=256", "sensitivity.method=none", "regression.order=0"]
    surfaces = run(load_study(STUDIES / "gears.toml", settings=lighter), out=tmp_path).tables["gear_surfaces"]
    page = browser.new_page(offline=True, viewport={"width": 360, "height": 800})
    page.goto((tmp_path / "report.html").as_uri())
    for gear in ("Trawl", "Gillnet"):
        own = surfaces[surfaces["gear"] == gear]
        row = own.iloc[3 * own["effort"].nunique() + 5]
        page.select_option("#moved", label=gear)
        page.fill("#effort", "5")
        page.fill("#gear", "3")
        assert gear in page.inner_text("#effort-label")
        assert float(page.inner_text("#show-spr").strip("%")) == pytest.approx(100 * row["median_spr"], abs=1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.close()
