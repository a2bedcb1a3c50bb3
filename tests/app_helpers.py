"""A browser, the app as a user starts it, and a page that is driven."""

import contextlib
import os
import shutil
import subprocess

from helpers import COMMAND

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, "Install Chromium, or set CHROMIUM to a browser's path."
    with sync_playwright() as playwright:
        yield (launched := playwright.chromium.launch(executable_path=path, args=OFFLINE))
        launched.close()


@contextlib.contextmanager
def served(scratch, *arguments):
    """Its address. All that it writes for itself goes under ``scratch``."""
    command, env = [*COMMAND, "app", "--no-browser", *map(str, arguments)], os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


class Relay:
    """Stands between a page and the app, and can cut the socket as a laptop's sleep does."""

    def __init__(self):
        self.is_cut, self.ends = False, []

    def connect(self, route):
        if self.is_cut:
            route.close()
        else:
            self.ends = [route.connect_to_server(), route]

    def cut(self):
        self.is_cut = True
        for end in self.ends:
            end.close()

    def mend(self):
        self.is_cut = False


def settle(page):
    """Wait until the preview is that of the form."""
    page.wait_for_function("() => isChecked && !document.body.innerText.includes('Reading …')", timeout=240_000)


def fill(page, texts):
    for name, text in texts.items():
        field = page.locator(f'[name="{name}"]')
        field.evaluate(
            "field => { for (let x = field; x; x = x.parentElement) if (x.tagName === 'DETAILS') x.open = true; }"
        )
        (field.select_option if field.evaluate("field => field.tagName") == "SELECT" else field.fill)(text)
    settle(page)
