"""Real servers on loopback, and a real headless Chromium."""

import os
import shutil
import socket
import threading
from contextlib import ExitStack, chdir, contextmanager

import httpx
import pytest
import uvicorn
from filelock import FileLock

import elc
from elc.cli.web.app import create_app

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """A warehouse of the restaurant, the curries, a drive and a rated profile. Copy it before you write to it."""
    base = tmp_path_factory.getbasetemp()
    # The processes of xdist share it.
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "web-examples"
    db = folder / "warehouse.duckdb"
    with FileLock(f"{folder}.lock"):
        if not db.exists():
            elc.init(folder)
            with chdir(folder / "ontologies"):
                elc.classify("restaurant.ofn", db="draft").close()
                elc.classify("curry.omn", db="draft").close()
                list(elc.Decider("driving.omn", "driving.swrl").drive("driving-scenarios.jsonl", db="draft"))
                preferences = elc.Preferences("draft", notify=lambda remark: None)
                preferences.save("cheap-and-mild.toml", "cheap-and-mild-ratings.csv")
                os.replace("draft", db)
    return db


@contextmanager
def _serving(db, **options):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = uvicorn.Server(uvicorn.Config(create_app(db, **options), log_level="error"))
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        with httpx.Client(
            base_url=f"http://127.0.0.1:{listener.getsockname()[1]}", timeout=120, trust_env=False
        ) as client:
            yield client
        server.should_exit = True
        thread.join()


@pytest.fixture
def client(examples, serve):
    """An HTTP client of a server of the examples, for tests that only read.

    Each test has its own, since a page can leave requests running, and only stopping the server waits for them.
    """
    return serve(examples)


@pytest.fixture
def serve():
    """Starts a server of a warehouse, and returns an HTTP client of it."""
    with ExitStack() as stack:
        yield lambda db, **options: stack.enter_context(_serving(db, **options))


@pytest.fixture(scope="module")
def browser():
    binary = shutil.which(os.environ.get("ELC_CHROMIUM", "chromium")) or shutil.which("chromium-browser")
    if not binary:
        pytest.skip("Chromium is not installed, or named in ELC_CHROMIUM")
    from playwright.sync_api import expect, sync_playwright

    # It only guards against a hang.
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=binary, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a view of a client's server. The test fails on a script error, or a request to any other host."""
    faults = []

    def visit(client, view, width=1280):
        page = stack.enter_context(browser.new_context(viewport={"width": width, "height": 850})).new_page()
        page.set_default_timeout(60_000)
        home = f"{client.base_url}".rstrip("/") + "/"
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("request", lambda sent: sent.url.removeprefix("blob:").startswith(home) or faults.append(sent.url))
        page.goto(f"{home}#/{view}")
        page.wait_for_selector("main[aria-busy=false]")
        return page

    with ExitStack() as stack:
        yield visit
    assert faults == []
