"""Local pages in a real browser: Debian's chromium, driven by playwright, and its Firefox."""

import json
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

DESKTOP, PHONE = (1280, 900), (375, 740)
FLAGS = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-gpu-compositing",  # a simulated graphics card is slow, so only WebGL gets it
    "--disable-gpu-rasterization",
    "--webgl-antialiasing-mode=none",
    "--use-angle=swiftshader",  # WebGL without a graphics card
    "--enable-unsafe-swiftshader",
]
LOCAL = ("file:", "data:", "blob:")
TIME_LIMIT_MS = 120_000
PROBE = """<script>
const errors = [];
addEventListener("error", (event) => errors.push(event.message));
addEventListener("load", () => {
  let value = null;
  try { value = (%s)(); } catch (error) { errors.push(String(error)); }
  dump(`\\nPROBE ${JSON.stringify({ errors, value })}\\n`);
});
</script>"""


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "chromium is not on the PATH. Install it, as ./test.sh does."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=FLAGS, timeout=TIME_LIMIT_MS
        )
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def opened(browser, file, viewport=DESKTOP, **options):
    """A playwright page showing `file`. Leaving fails on any error or use of the network.

    `options` go to playwright's `new_context`, such as `java_script_enabled=False`.
    """
    faults = []

    def on_console(message):
        if message.type == "error":
            faults.append(f"console: {message.text}")

    def on_request(request):
        if not request.url.startswith(LOCAL):
            faults.append(f"request: {request.url}")

    size = dict(zip(("width", "height"), viewport, strict=True))
    with browser.new_context(viewport=size, offline=True, **options) as context:
        context.set_default_timeout(TIME_LIMIT_MS)
        context.on("request", on_request)
        page = context.new_page()
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(f"script: {error}"))
        page.on("websocket", lambda socket: faults.append(f"request: {socket.url}"))
        page.goto(Path(file).absolute().as_uri())
        try:
            yield page
        finally:  # an error in the page explains a wait that timed out
            assert not faults, faults


def in_firefox(file, function, viewport=DESKTOP):
    """Return what a JavaScript function gives once Firefox has loaded a page without errors.

    Playwright cannot drive Debian's build, so a copy of the page prints the answer itself.
    """
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "Firefox is not on the PATH. Install it, as ./test.sh does."
    html = (
        Path(file).read_text(encoding="utf-8").replace("<title>", f"{PROBE % function}<title>", 1)
    )
    with tempfile.TemporaryDirectory() as profile:
        Path(profile, "user.js").write_text('user_pref("browser.dom.window.dump.enabled", true);')
        (page := Path(profile, "page.html")).write_text(html, encoding="utf-8")
        flags = ["--offline", "--no-remote", "--profile", profile]
        flags += ["--window-size={},{}".format(*viewport), "--screenshot", f"{profile}/page.png"]
        printed = subprocess.run(
            [program, "--headless", *flags, page.as_uri()],
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT_MS / 1000,
        )
    answer = re.search("^PROBE (.*)", printed.stdout, re.MULTILINE)
    assert answer, printed.stderr
    found = json.loads(answer[1])
    assert not found["errors"], found["errors"]
    return found["value"]


def scrolls_sideways(page):
    return page.evaluate("(page => page.scrollWidth > page.clientWidth)(document.documentElement)")
