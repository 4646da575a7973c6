"""Starts `episweep explore` and headless Chromium, for the tests and the benchmark."""
import contextlib
import os
import pathlib
import shutil
import subprocess
from typing import Any, Iterator

from selenium import webdriver
from selenium.webdriver.chrome.service import Service

QUIET = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextlib.contextmanager
def explorer(program: pathlib.Path, folder: pathlib.Path, *arguments: str) -> Iterator[str]:
    """Gives the address of a server, which must live to the end and then stop when asked."""
    with subprocess.Popen([program, "explore", *arguments], cwd=folder, text=True,
                          stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().strip()
            assert server.poll() is None, "the server has stopped"
            server.terminate()
            assert server.wait(30) == 0
        finally:
            server.kill()


@contextlib.contextmanager
def chromium(width: int = 1366, height: int = 700) -> Iterator[Any]:
    """A browser whose page has this size: by default, what a small laptop leaves for it."""
    options: Any = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for flag in QUIET + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    service = Service(shutil.which("chromedriver") or "chromedriver")
    with webdriver.Chrome(service=service, options=options) as browser:
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        yield browser
