"""The Python side of the page in the browser. website/test_page.py drives the page itself."""

import ast
import html
import json
import re
import runpy
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from symaccel.cli import main

PAGE = Path(__file__).parents[1] / "website" / "try"
ANSWERS = runpy.run_path(str(PAGE / "answers.py"))
FORM = (PAGE / "form.html").read_text(encoding="utf-8")
EXAMPLES = [dict(parse_qsl(html.unescape(x))) for x in re.findall(r'href="#(.*?)"', FORM)]


def ask(**request):
    return json.loads(ANSWERS["answer"](json.dumps(request)))


def case(do, text, **fields):
    return {"do": do, "text": text, **fields}


def slow(request):
    return pytest.param(request, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    "fields",
    [
        case("expand", r"\frac{1}{n+x}", terms="2", start="1", assume="x > 1"),
        case("expand", "1/(k+x)", terms="2", index="k", set="x=1/2"),
        case("expand", "a(n+1) = 2 a(n)\na(0) = 1", start="0"),
        case("expand", "Series[1/(n+1), {n, Infinity, 2}]"),
        case("expand", "[1, 2, 4, 8, 16, 32, 64, 128, ...]", start="1"),
        case("expand", "n a\n" + "".join(f"{j} {3**j}\n" for j in range(2, 12)), terms="1"),
        case("sum", "-2^-n", digits="05", start="2"),
        case("sum", "lambda^n", set="lambda=1/3", digits="10"),
        case("sum", "2*Sum[x^k, {k, 0, Infinity}] + 1", set="x=1/3", digits="10"),
        case("sum", "1 + Sum[2^-k, {k, 0, Infinity}]", prove="on", digits="10"),
        case("sum", "Sum[2^-k, {k, 0, Infinity}] - Sum[2/(k(k+1)), {k, 1, Infinity}]", atol="1e-9"),
        case("sum", "1/n!", prove="on", digits="10"),
        case("sum", "\n".join(f"{(-1) ** j}/{j + 1}" for j in range(16))),
        case("sum", '"a\\b"\n' + "\n".join(f"{(-1) ** j}/{j + 1}" for j in range(16))),
        case("derive", "(-1)^n/n", start="1", order="1", terms="1", method="L"),
        case("verify", "(-1)^n/(n+1)", order="1"),
        case("derive", "1/n", start="1", order="1", terms="1", alpha="on"),
        case("expand", "Out[3]= {1, 2, 4, 8, 16, 32, 64, 128}"),
        slow(case("expand", " ".join(f"{2**j / j**0.5:.12f}" for j in range(1, 21)), start="1")),
        *map(slow, EXAMPLES),
    ],
    ids=lambda fields: f"{fields['do']} {fields['text'][:20]}",
)
def test_the_python_program_prints_the_result(fields, capsys, tmp_path, monkeypatch):
    reply = ask(**fields)
    assert reply.keys() == {"blocks", "text", "latex", "python"}, reply
    monkeypatch.chdir(tmp_path)
    Path("program.py").write_text(reply["python"], encoding="utf-8")
    runpy.run_path("program.py")
    printed, shown = capsys.readouterr().out, reply["text"]
    if "set" in fields:  # the note on how the text was read may have the values in it
        printed, shown = (x.partition("Read as")[0] for x in (printed, shown))
    assert printed.split() == shown.split()


@pytest.mark.parametrize("text", ['a"b', "a'b\"", "a\\", '\\"', "\\frac\n'''", "\\n", "é\u2028\0"])
def test_any_text_is_written_as_a_literal_of_itself(text):
    assert ast.literal_eval(ANSWERS["_literal"](text)) == text


@pytest.mark.parametrize(
    ("fields", "arguments"),
    [
        (case("sum", "1/2n"), ["sum", "1/2n"]),
        (case("sum", "-1/n^2"), ["sum", "-1/n^2"]),
        (case("sum", "x^n/n!"), ["sum", "x^n/n!"]),
        (case("expand", "n", terms="two"), ["expand", "n", "--terms", "two"]),
        (case("derive", "1/n!", method="nope"), ["derive", "1/n!", "--method", "nope"]),
        (case("verify", "--help"), ["verify", "--", "--help"]),
        (case("sum", "__import__('os')"), ["sum", "__import__('os')"]),
    ],
)
def test_an_error_is_the_command_lines(fields, arguments, capsys):
    reply = ask(**fields)
    with pytest.raises(SystemExit):
        main(arguments)
    assert reply == {"error": capsys.readouterr().err.rstrip()}
    assert "rror: " in reply["error"]


def test_a_link_reaches_only_the_options_of_the_form(tmp_path):
    picture = tmp_path / "picture.png"
    assert ask(do="expand", text="1/(n+1)", terms="1", plot=str(picture), json="on")["blocks"]
    assert not picture.exists()
    assert "Choose one of" in ask(do="paper", text="n")["error"]
    assert "one method" in ask(do="derive", text="1/n!", method="S,L")["error"]
    named = set(re.findall(r'name="(\w+)"', FORM)) - {"do", "text"}
    assert named == {name for names in ANSWERS["OPTIONS"].values() for name in names}


def test_a_list_says_what_it_cannot_be_used_for():
    assert "choose sum or expand" in ask(do="derive", text="1, 2, 3")["error"]
    assert "only the term" in ask(do="expand", text="1, 2, 3", of="tail")["error"]
    assert "proof" in ask(do="sum", text="1, 1/2, 1/4, 1/8, 1/16", prove="on")["error"]


def test_a_fault_in_the_guess_is_not_hidden_by_a_fit(monkeypatch):
    monkeypatch.setattr("symaccel.cli.actions.guess_and_expand", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in ask(do="expand", text="1 2 4 8 16 32 64 128 256 512")["error"]


def test_a_mistyped_item_of_a_list_is_named():
    assert "'l32'" in ask(do="expand", text="1, 1, 2, 5, 14, 42, l32, 429")["error"]


def test_a_link_cannot_tick_a_box_that_the_form_shows_empty():
    assert "damaged" in ask(do="sum", text="2^-n", prove="false")["error"]


def test_advice_in_a_result_names_a_field_of_the_form():
    blocks = json.dumps(ask(do="derive", text="1/(n+1)", order="1", terms="1")["blocks"])
    assert "--alpha" in blocks and "<code>--alpha</code>" in FORM


def test_proved_bounds_are_one_block():
    blocks = ask(do="sum", text="1/n!", prove="on", digits="5")["blocks"]
    ((lower, upper),) = (x["bounds"] for x in blocks if "bounds" in x)
    assert lower.startswith("lower = 2.7182") and upper.startswith("upper = 2.7182")


@pytest.mark.parametrize(
    "text",
    [
        *("1,5", "1 - 1/2 + 1/3", "hyper([1, 2, 3], [4, 5], 1/n)", "2 3 n"),
        "a(n+1) = 2 a(n), a(0) = 1, n = 0, 1, 2, 3, 4, ...",
    ],
)
def test_a_formula_is_not_taken_for_a_list(text):
    assert not ANSWERS["_is_list"](text)


def test_a_reply_keeps_words_formulas_and_tables_apart():
    blocks = ask(do="verify", text="(-1)^n/(n+1)", order="1")["blocks"]
    assert any(r"\frac{1}{n + 1}" in x["formula"]["tex"] for x in blocks if "formula" in x)
    assert any([{"text": "holds"}] in row for x in blocks for row in x.get("table", []))
