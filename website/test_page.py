"""Drives the built site in headless Chromium. Run `python website/build.py` first.

The browser is the one that the variable CHROMIUM names, or else the one on the PATH. Python is
slow to start in it, so the tests share one page.
"""

import os
import runpy
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect, sync_playwright

from symaccel.cli import main

ROOT = Path(__file__).parents[1]
SITE = ROOT / "build" / "site"
PREFIX = "/some/project"  # the site must work below any path
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PATIENCE = 180_000  # milliseconds
DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 360, "height": 740}


class PlainHost(SimpleHTTPRequestHandler):
    """A static host that sends no special headers, and knows neither WebAssembly nor .mjs."""

    extensions_map = {".js": "text/javascript", ".mjs": "text/plain", ".wasm": "text/plain"}
    lost = damaged = "none"  # the ends of the names of files that it lacks, or sends wrong

    def do_GET(self):
        if not self.path.startswith(PREFIX + "/") or self.path.endswith(self.lost):
            return self.send_error(404)
        self.path = "/" if self.path.endswith(self.damaged) else self.path.removeprefix(PREFIX)
        return super().do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    assert (SITE / "docs" / "try.html").exists(), "Build the site first: python website/build.py"
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(PlainHost, directory=SITE)) as server:
        server.handle_error = lambda *_: None  # a page that closes leaves its downloads unread
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}{PREFIX}/"
        server.shutdown()


@pytest.fixture(scope="module")
def faults():
    return []


@pytest.fixture(autouse=True)
def no_faults(faults):
    """Fail any test in which a script throws, a dialog opens, or a request leaves the site."""
    yield
    found, faults[:] = faults[:], []
    assert found == []


@pytest.fixture(scope="module")
def context(site, faults):
    def guard(route):
        faults.append(f"a request for {route.request.url}")
        route.abort()

    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    assert path, "Install Chromium, or set CHROMIUM to its path."
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        made = browser.new_context(viewport=DESKTOP)
        made.grant_permissions(["clipboard-read", "clipboard-write"])
        made.set_default_timeout(PATIENCE)
        expect.set_options(timeout=30_000)
        made.route(lambda url: not url.startswith((site, SITE.as_uri())), guard)
        made.on("weberror", lambda error: faults.append(str(error.error)))
        made.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        yield made
        browser.close()


WATCH_PROGRESS = """
window.progress = [];
new MutationObserver(() => progress.push(document.getElementById("try-progress")?.position))
    .observe(document, {subtree: true, attributeFilter: ["value"]});
"""


@pytest.fixture(scope="module")
def page(context, site):
    opened = context.new_page()
    opened.add_init_script(WATCH_PROGRESS)
    opened.goto(site + "docs/try.html")
    assert ended(opened) == "done", opened.inner_text("#try-error")
    return opened


@pytest.fixture
def tab(context):
    opened = context.new_page()
    yield opened
    opened.close()


def ended(page):
    page.wait_for_selector("#try:is([data-state=done], [data-state=error])")
    return page.get_attribute("#try", "data-state")


def start(page, command, text, **fields):
    page.get_by_role("radio", name=command).check()
    page.get_by_label("Sequence", exact=True).fill(text)
    for field in page.locator("#try .try-fields [name]:visible").all():
        value, kind = fields.get(field.get_attribute("name"), ""), field.evaluate("x => x.type")
        set_to = {"checkbox": field.set_checked, "select-one": field.select_option}
        set_to.get(kind, field.fill)(bool(value) if kind == "checkbox" else value)
    page.get_by_role("button", name="Run").click()


def run(page, command, text, **fields):
    start(page, command, text, **fields)
    return ended(page)


def shown(page):
    """Return the result's words and the labels of its formulas, all of which must be typeset."""
    expect(page.locator("#try-result")).to_be_visible()
    assert page.locator("#try-result :is(code, [data-mjx-error])").all_inner_texts() == []
    formulas = page.locator("#try-result mjx-container:has(svg path)")
    labels = formulas.evaluate_all("all => all.map(x => x.ariaLabel)")
    assert labels
    return " ".join([page.inner_text("#try-result"), *labels])


def test_the_page_opens_with_the_papers_result_after_showing_progress(page):
    assert page.locator("#try-examples a").first.inner_text() == "−5/16 n⁻⁴"
    assert "−5/16 n⁻⁴" in shown(page)
    steps = [x for x in page.evaluate("progress") if x > 0]
    assert len(set(steps)) > 5 and steps == sorted(steps) and steps[0] < 0.5 and steps[-1] == 1


def test_every_example_gives_its_result(page):
    expected = ["−5/16", "139/", "γ", "0.93754825431584375370", "1.2020569031", "4ⁿ", "3ⁿ", "holds"]
    for example, words in zip(page.locator("#try-examples a").all(), expected, strict=True):
        example.click()
        assert ended(page) == "done", page.inner_text("#try-error")
        assert words in shown(page)
    assert page.locator("#try-result table th").count() > 0


@pytest.mark.parametrize(
    ("command", "text", "fields", "words"),
    [
        ("expand", "1/(1 + x^n)", {"assume": "x > 1", "terms": "1"}, "x"),
        ("expand", "1/n^2", {"start": "1", "of": "tail", "terms": "3"}, "1/(6n³)"),
        ("expand", "a(n+2) = 4(n+2) a(n+1) - 3(n+1)(n+2) a(n), a(0) = 1, a(1) = 1", {}, "(n/e)ⁿ"),
        ("sum", "(-1)^n/(2n+1)", {"digits": "20", "prove": True}, "0.7853981633974483096"),
        ("sum", "\n".join(f"{(-1) ** j}/{j + 1}" for j in range(20)), {}, "0.69314718"),
        ("derive", "(-1)^n/(n+1)", {"order": "1", "method": "L", "terms": "1"}, "Method L"),
        ("verify", "(-1)^n/(n+1)", {"order": "1"}, "holds"),
    ],
    ids=["assume", "tail", "recurrence", "proof", "list", "derive", "verify"],
)
def test_each_command_takes_its_options(page, command, text, fields, words):
    assert run(page, command, text, **fields) == "done", page.inner_text("#try-error")
    assert words in shown(page)
    assert all(f"{x}" in page.inner_text("#try-link") for x in fields)


def test_the_copied_program_gives_the_copied_latex(page, tmp_path):
    def copied(name):
        page.get_by_role("button", name=f"Copy {name}").click()
        return page.evaluate("navigator.clipboard.readText()")

    assert run(page, "expand", r"\binom{2n}{n}", terms="2") == "done"
    latex, program = copied("LaTeX"), copied("Python")
    assert r"\frac{1}{8 n}" in latex
    (tmp_path / "program.py").write_text(program, encoding="utf-8")
    printed = []
    runpy.run_path(str(tmp_path / "program.py"), {"print": printed.append})
    assert [(x.to_latex(), str(x)) for x in printed] == [(latex, copied("text"))]
    assert copied("link") == page.url


def test_back_and_forward_bring_back_the_form_and_the_result(page):
    run(page, "sum", "2^-n + 3^-n", digits="5")
    run(page, "expand", "1/(n+7)", terms="2")
    page.go_back()
    expect(page.locator("#try-latex")).to_contain_text("3.5")
    assert page.input_value("#try-text") == "2^-n + 3^-n"
    assert page.input_value("[name=digits]") == "5"
    page.go_forward()
    expect(page.locator("#try-latex")).to_contain_text(r"\frac{7}{n^{2}}")


def test_an_error_is_the_command_lines(page, capsys):
    assert run(page, "sum", "1/2n") == "error"
    with pytest.raises(SystemExit):
        main(["sum", "1/2n"])
    assert page.text_content("#try-error") + "\n" == capsys.readouterr().err
    expect(page.locator("#try-answer")).to_be_hidden()


@pytest.mark.parametrize(
    "text",
    [
        "<img src=x onerror=alert(1)>",
        '"); import js; js.postMessage({"failed": "ran"}) #',
        r"\href{javascript:alert(1)}{n} \require{html} \(n\)",
    ],
    ids=["html", "python", "tex"],
)
def test_the_text_of_a_link_stays_text(page, site, text):
    page.goto(f"{site}docs/try.html#{urlencode({'do': 'derive', 'text': text, 'method': text})}")
    expect(page.locator("#try-text")).to_have_value(text)
    assert ended(page) == "error"
    assert page.inner_text("#try-error").startswith("error: ")
    assert page.locator("#try-error :not(p, pre), #try img").count() == 0


def test_the_typesetter_makes_neither_links_nor_markup(page):
    texts = [r"\href{a}{b}", r"\require{html}", r"\style{color:red}{b}", "<b>b</b>"]
    blocks = [{"formula": {"tex": x, "text": x}} for x in texts[:3]]
    made = page.evaluate(
        "async blocks => (await symaccelTypeset(blocks)).map(x => x.textContent)",
        [*blocks, {"line": [{"text": texts[3]}]}],
    )
    assert made == texts


def test_the_keyboard_is_enough(page):
    run(page, "sum", "2^-n")
    page.locator("#try-examples a").last.focus()
    for key in ("Tab", "ControlOrMeta+a", *"1/n", "Tab", "ArrowLeft", "Tab", "1", "Enter"):
        page.keyboard.press(key)
    assert ended(page) == "done"
    assert 'sa.expand("1/n", start=1)' in page.inner_text("#try-python")
    for key in ("Shift+Tab", "Shift+Tab", "End", *"^3", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#try-python")).to_contain_text('"1/n^3"')
    fields = page.locator("#try [name]")
    assert fields.evaluate_all("all => all.filter(x => !x.labels.length).map(x => x.name)") == []


def test_on_a_phone_only_a_wide_formula_scrolls_sideways(page):
    page.set_viewport_size(PHONE)
    for request in [("sum", "1/2n" + "+n" * 40), ("sum", "1/n!"), ("derive", "(-1)^n/(n+1)")]:
        run(page, *request, digits="300")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert page.locator(".try-wide[tabindex]").count() > 0
    page.set_viewport_size(DESKTOP)


def test_dark_mode_reaches_the_form_and_the_formulas(page):
    def brightness(selector, name):
        colour = page.locator(selector).first.evaluate("(x, y) => getComputedStyle(x)[y]", name)
        return int(colour.removeprefix("rgb(").split(",")[0])

    run(page, "sum", "2^-n")
    page.emulate_media(color_scheme="dark")
    assert brightness("#try-text", "backgroundColor") < 64
    assert brightness("#try-text", "color") > 160 and brightness("#try-result g", "fill") > 160
    page.emulate_media(color_scheme="light")


def test_stop_ends_a_long_run_and_the_next_one_works(page):
    start(page, "sum", "log(n+2)/(n+1)^(3/2)", digits="5000")
    page.wait_for_timeout(500)
    expect(page.locator("#try-status")).to_have_text("Working…")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#try-status")).to_have_text("Stopped.")
    assert run(page, "sum", "1/n!", digits="12") == "done"
    assert "2.71828182846" in shown(page)


@pytest.mark.parametrize("fault", [("lost", "worker.js"), ("lost", ".whl"), ("damaged", ".wasm")])
def test_a_link_fills_a_new_page_and_a_failed_load_says_what_to_do(tab, site, monkeypatch, fault):
    monkeypatch.setattr(PlainHost, *fault)
    tab.goto(site + "docs/try.html#do=sum&text=1/n^2&start=1")
    assert ended(tab) == "error"
    assert "press Run to try again" in tab.inner_text("#try-error")
    assert [tab.input_value(f"#try [name={x}]") for x in ("text", "start")] == ["1/n^2", "1"]
    monkeypatch.undo()
    tab.get_by_role("button", name="Run").click()
    tab.wait_for_function("document.getElementById('try-progress').position > 0")


def test_a_page_opened_as_a_file_says_how_to_serve_it(tab):
    tab.goto((SITE / "docs" / "try.html").as_uri())
    expect(tab.locator("#try-error")).to_contain_text("-m http.server")


def test_the_manual_typesets_its_mathematics(tab, site):
    tab.goto(site + "docs/background.html")
    expect(tab.locator("article .math mjx-container svg").first).to_be_visible()
    tab.evaluate("MathJax.startup.promise")
    assert tab.locator("[data-mjx-error], .math:not(:has(mjx-container))").count() == 0


def test_the_navigation_has_no_formulas_since_not_every_page_sets_them(tab, site):
    tab.goto(site + "docs/install.html")
    assert "design a better φ" in tab.text_content(".sidebar-tree")
    assert tab.locator(".sidebar-tree .math").count() == 0


def test_the_search_finds_a_page(tab, site):
    tab.goto(site + "search.html?q=Levin")
    expect(tab.locator("#search-results li a").first).to_be_visible()
