"""Starts the dashboard, and uses it in Chromium as a person would."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 120_000))  # A first run compiles.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

# On a busy machine a rerun can take long to begin, and until then the page looks settled.
_WATCH_RERUNS = f"""
const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (bytes) {{
  if (bytes[0] >> 3 == {BackMsg.RERUN_SCRIPT_FIELD_NUMBER}) window.askedAt = performance.now();
  return send.call(this, bytes);
}};
new MutationObserver(() => window.askedAt = undefined)
  .observe(document, {{subtree: true, attributeFilter: ['data-test-script-state']}});
"""


def launch(playwright):
    """None where there is no Chromium."""
    names = [
        os.environ.get("CHROMIUM", ""),
        "chromium",
        "chromium-browser",
        "google-chrome",
        playwright.chromium.executable_path,
    ]
    path = next(filter(None, map(shutil.which, names)), None)
    return path and playwright.chromium.launch(executable_path=path, args=_QUIET)


class Server:
    def __init__(self, command=(sys.executable, "-m", "netdesign_core", "--no-browser"), port_flag="--port"):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        self.command, self.url = [*command, port_flag, str(port)], f"http://localhost:{port}"

    def __enter__(self):
        self.log = tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(
            self.command, stdout=self.log, stderr=self.log, cwd=tempfile.gettempdir()
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                time.sleep(0.1)
        self.process.kill()
        raise RuntimeError(f"The server did not start: {self.output()}")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.log.close()

    def output(self):
        self.log.seek(0)
        return self.log.read()


class Visitor:
    def __init__(self, browser, size=(1920, 1080), **options):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.add_init_script(_WATCH_RERUNS)
        self.page = self.context.new_page()

    def open(self, url):
        self.page.goto(url)
        return self.settle()

    def settle(self):
        """Wait until the script has stayed finished for a moment, and check that it did not crash."""
        self.page.wait_for_function(
            """() => {
              const idle = document.querySelector('[data-test-script-state=notRunning]')
                && document.querySelector('.nd-title, [data-testid=stException]')
                && !(performance.now() - window.askedAt < 5000)
                && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]');
              window.idleFor = idle ? (window.idleFor ?? 0) + 1 : 0;
              return window.idleFor > 4 && !(window.idleFor = 0);
            }""",
            polling=80,
        )
        crashes = self.page.get_by_test_id("stException").all_inner_texts()
        assert not crashes, crashes
        return self

    @property
    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def go(self, name):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=name).first.click()
        self.page.wait_for_function("name => document.title.startsWith(name)", arg=name)
        return self.settle()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).filter(visible=True).first.click()
        return self.settle()

    def unfold(self, label):
        self.page.locator("summary").filter(has_text=label).first.click()
        return self.settle()

    def fill(self, label, value):
        box = self.page.locator(f'input[aria-label*="{label}"]').first
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def pick(self, label, option):
        box = self.page.get_by_test_id("stSelectbox").filter(has_text=label).get_by_role("combobox").first
        box.scroll_into_view_if_needed()
        self.page.wait_for_timeout(200)  # A scroll that is still ending would close the menu.
        box.click()
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def add(self, label, *options):
        """For a menu that takes several."""
        for option in options:
            self.page.get_by_test_id("stMultiSelect").filter(has_text=label).get_by_role("combobox").click()
            self.page.get_by_role("option", name=option, exact=True).click()
            self.page.keyboard.press("Escape")
            self.settle()
        return self

    def file_input(self, label):
        return (
            self.page.get_by_test_id("stFileUploader")
            .filter(has_text=label)
            .locator("input[type=file]")
            .first
        )

    def upload(self, label, name, content=None):
        data = Path(name).read_bytes() if content is None else content
        box = self.file_input(label).element_handle()
        box.set_input_files({"name": Path(name).name, "mimeType": "application/octet-stream", "buffer": data})
        self.page.wait_for_function("box => !box.isConnected", arg=box)  # It empties once the file is read.
        return self.settle()

    def download(self, name, within=None):
        """From the page if the button is there, and otherwise from the menu of downloads."""
        place = self.page.locator(f".st-key-{within}") if within else self.page
        button = place.get_by_role("button", name=re.compile(re.escape(name))).filter(visible=True).first
        is_in_menu = not within and not button.count()
        if is_in_menu:
            self.click("Downloads")
        with self.page.expect_download() as download:
            button.click()
        if is_in_menu:
            self.page.locator(".nd-title").click()
            self.page.get_by_test_id("stPopoverBody").wait_for(state="hidden")
        return download.value.path().read_bytes()

    def clipped(self):
        """Whatever makes the page scroll sideways, or is text that is cut off or overprinted."""
        return self.page.evaluate(Path(__file__).with_name("clipped.js").read_text(encoding="utf-8"))

    def point_at_unit(self, chart, trace=0, click=False):
        box = (
            self.page.locator(f".st-key-chart_{chart} .scatterlayer .trace")
            .nth(trace)
            .locator(".point")
            .first.bounding_box()
        )
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
        self.page.wait_for_selector(f".st-key-chart_{chart} .hovertext")
        if click:
            self.page.mouse.down()
            self.page.mouse.up()
            self.settle()
