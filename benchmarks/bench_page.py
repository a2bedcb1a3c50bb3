"""The app's preview, from a keystroke to the new curves in Chromium."""

import statistics
import tempfile

from app_helpers import chromium, served, settle
from common import Row, command

from uncertain_ypr.app.views import EXAMPLE

TYPE = """text => new Promise(resolve => {
  const start = performance.now(), field = form.elements["parameters.K.value"];
  new MutationObserver(() => resolve(performance.now() - start)).observe(one("#charts"), { childList: true });
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
})"""


ROWS = (PREVIEW,) = (Row("The app's preview, against a run of its example", most=0.05),)


def rows():
    with tempfile.TemporaryDirectory() as scratch, served(scratch) as address, chromium() as browser:
        page = browser.new_page()
        page.goto(address)
        settle(page)
        follows = statistics.median(page.evaluate(TYPE, f"0.{i}") / 1000 for i in range(30, 39))
    yield PREVIEW.cost(follows, command(EXAMPLE)[0])
