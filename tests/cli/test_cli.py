import io
import json
import math
import os
import shlex
import subprocess
import sys

import pytest

from oracles import QUARTIC
from symaccel.cli import main

LN2 = "(-1)^n/(n+1)"


@pytest.fixture
def run(capsys):
    def command(*arguments):
        with pytest.raises(SystemExit) as caught:
            main(list(arguments))
        return caught.value.code or 0, *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["derive", LN2, "-k", "2"], "Dₙ^(2) = −5/16 n⁻⁴ + 67/16 n⁻⁵"),
        (["derive", LN2], "x = 1,  v = -1,  r = 1"),
        (["derive", "1/(n+1)", "--alpha", "--method", "L"], "−1/4 n⁻⁴"),
        (["derive", "-(-1)^n/n", "--start", "1"], "−5/16 n⁻⁴"),
        (["derive", LN2, "-m", "S,L", "-m", "W", "-k", "3"], "best at k = 3: S."),
        (["derive", LN2, "-m", "S,L,W", "-k", "3"], "Most right digits at n = 0: W."),
        (["compare", LN2, "-m", "S,wynn", "-k", "8", "--by", "terms"], "8 by S, 7 by wynn"),
        (["derive", LN2, "-m", "S,L,W"], "best at k = 2: L and W"),
        (["derive", LN2, "--of", "error", "-k", "0"], "Eₙ^(0) = 1/2"),
        (["derive", LN2, "-k", "40", "--terms", "1"], "too large to build"),
        (["derive", "(-1)^k/(k+m)", "--index", "k", "--set", "m=1"], "−5/16 n⁻⁴"),
        (["verify", "(-1)^n/(n+sqrt(n)+1)", "-k", "2"], "fails    decays like n^(−7/2)"),
        (["derive", "1/(n+1)"], "use --alpha"),
        (
            ["derive", "1/(n+1)^2", "-m", "rho,wynn", "-k", "3", "--of", "remainder"],
            "best at k = 3: rho.",
        ),
        (
            ["derive", "1/(n+1)^2", "-m", "wynn", "-k", "3", "--of", "remainder"],
            "does not accelerate",
        ),
        (
            ["derive", LN2, "--step", "s = (s(n) + s(n+1))/2", "-k", "3", "--of", "remainder"],
            "−3(−1)ⁿ/(8n⁴)",
        ),
        (["derive", "(-1/2)^n", "-m", "aitken"], "is exact on this series"),
        (["verify", LN2, "--phi", "1"], "the condition on φ is broken"),
        (["verify"], "31 links are machine-checked, 0 fail"),
        (["sum", LN2, "--digits", "12"], "0.693147180560\nconverged"),
        (["sum", "(-1)^n n!"], "The series diverges: this is the value"),
        (["sum", LN2, "--prove"], "Proof, by method cohen"),
        (["sum", LN2, "--prove", "-m", "W"], "Proof, by method W"),
        (["sum", "--file", str(QUARTIC), "--at", "1/5"], "1.118292654367039153"),
        (["compare", LN2], "3.9 5.3 7.0 7.6"),
        (["compare", LN2, "--reference", "log(2)", "--csv", "-k", "3"], ",3.9\n"),
        (["compare", "--file", str(QUARTIC), "--at", "1", "--column", "coefficient"], "antilimit"),
        (["limit", "(1+1/n)^n", "-d", "8"], "2.7182818\n"),
        (["limit", "-(1+x/k)^k", "--index", "k", "--set", "x=2", "-d", "6"], "-7.38906\n"),
        (["--version"], "symaccel 0."),
    ],
)
def test_an_answer_fits_a_terminal_and_exits_with_0(run, arguments, expected):
    code, out, err = run(*arguments)
    assert (code, err) == (0, "")
    assert expected in out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize(
    ("arguments", "path", "expected"),
    [
        (["derive", LN2], ["methods", "S", "expansion", "terms", 0], ["4", "-5/16"]),
        (["verify", LN2, "-m", "W"], ["theorem2", "4", "holds"], False),
        (["derive", "(-1)^n/sqrt(n+1)", "-k", "0"], ["series", "beta"], "sqrt(n + 1)/sqrt(n + 2)"),
        (["verify"], ["holds"], True),
        (["sum", LN2, "-d", "5"], ["value"], "0.69315"),
        (["sum", "(-1/2)^n", "--prove"], ["lower"], "2/3"),
        (["compare", LN2, "--reference", "0.69315"], ["reference_digits"], 5),
        (["paper"], ["differing"], 15),
    ],
)
def test_json(run, arguments, path, expected):
    found = json.loads(run(*arguments, "--json")[1])
    for key in path:
        found = found[key]
    assert found == expected


def test_latex(run):
    assert r"-\frac{5}{16} n^{-4}" in run("derive", LN2, "--latex")[1]
    assert "too long" not in run("derive", LN2, "-k", "6", "--latex")[1]


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["derive"], 2, "Give the term"),
        (["derive", LN2, "--step-start", "u = 0"], 2, "goes with --step"),
        (["derive", LN2, "--alpha"], 2, "Do without --alpha"),
        (["derive", LN2, "-k", "-1"], 2, "negative"),
        (["derive", LN2, "-m", "X"], 2, "Unknown method"),
        (["derive", LN2, "--json", "--latex"], 2, "not both"),
        (["derive", LN2, "--nonsense"], 2, "No such option"),
        (["sum", "(-x)^n"], 2, "--set x="),
        (["sum", LN2, "--at", "1"], 2, "--file"),
        (["sum", "--file", "nowhere.csv"], 2, "Cannot read"),
        (["limit"], 2, "Give the n-th member"),
        (["limit", "1/n", "--powers", "2"], 2, "go with --file"),
        (["limit", "1/n", "--file", "values.csv"], 2, "leave out the formula"),
        (["derive", "(-1)^n/prime(n+2)"], 1, "prime(n + 2)"),
        (["sum", "1/(n+1)"], 1, "diverges"),
        (["sum", "1 - 1/2 + 1/3 - 1/4"], 1, "7/12"),
        (["sum", "(-1)^n sin(sqrt(n))/(n+1)", "--prove"], 1, "No proof"),
    ],
)
def test_an_error_goes_to_stderr_with_its_status(run, arguments, status, cause):
    code, out, err = run(*arguments)
    assert (code, out) == (status, "")
    assert cause in " ".join(err.split()) and "Traceback" not in err


@pytest.mark.parametrize(
    ("sizes", "options"),
    [
        ([0.1, 0.05, 0.025], ["--powers", "2,4"]),
        ([4, 8, 16, 32, 64], ["--powers", "2, 4, 6"]),
        ([4, 8, 16, 32], ["--powers", "2,4,6"]),
        (range(6, 60, 4), []),
    ],
)
def test_the_limit_of_a_file_covers_the_truth(run, monkeypatch, sizes, options):
    widths = [min(size, 1 / size) for size in sizes]
    rows = [f"{size},{math.sin(h) / h:.13f}" for size, h in zip(sizes, widths, strict=True)]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n".join(["size,value", *rows])))
    found = json.loads(run("limit", "--file", "-", "--json", *options)[1])
    last_place = 10.0 ** -len(found["value"].partition(".")[2])
    assert abs(float(found["value"]) - 1) <= min(float(found["error"]) + last_place, 1e-6)
    assert float(found["error"]) > 5e-14  # the rounding of the values
    assert "from column 1 (size)" in found["notes"][-1]


def test_the_index_of_a_sequence_may_start_at_0(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{i} {i}/{i + 1}\n" for i in range(20))))
    assert float(json.loads(run("limit", "--file", "-", "--json")[1])["value"]) == pytest.approx(1)


@pytest.mark.parametrize("words", [["sum"], ["fit"], ["fit", "--column", "E"]])
def test_uneven_sizes_are_sent_to_limit(run, monkeypatch, words):
    monkeypatch.setattr("sys.stdin", io.StringIO("L,E\n4,1.5\n8,1.2\n16,1.1\n32,1.05\n"))
    code, _, err = run(*words, "--file", "-")
    assert code == 2 and "symaccel limit" in " ".join(err.split())


def test_an_error_in_a_limit_says_how_the_file_was_read(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("4 1.5\n8 1.2\n8 1.1\n"))
    code, _, err = run("limit", "--file", "-", "--powers", "2,4")
    assert code == 2 and "at the sizes 4, 8, 8" in " ".join(err.split())


def test_terms_from_standard_input(run, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.StringIO("\n".join(f"{(-1) ** i}/{i + 1}" for i in range(20)))
    )
    assert run("sum", "--file", "-")[1].startswith("0.69314718055994530941")


@pytest.mark.parametrize("arguments", [["derive"], ["compare"], ["compare", "--heat-map"]])
def test_a_picture_is_saved(run, tmp_path, arguments):
    path = tmp_path / "picture.png"
    assert run(*arguments, LN2, "--plot", str(path))[0] == 0
    assert path.read_bytes().startswith(b"\x89PNG")


def test_the_module_runs_on_a_terminal_without_unicode():
    command = [sys.executable, "-m", "symaccel", "derive", LN2]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert "-5/16 n^-4" in done.stdout


@pytest.mark.parametrize(
    "words", [["--help"], ["sum", "--help"], ["--version"], ["sum", "--digist"]]
)
def test_help_and_usage_errors_need_no_sympy(words):
    command = [sys.executable, "-X", "importtime", "-m", "symaccel", *words]
    loaded = subprocess.run(command, capture_output=True, text=True).stderr
    assert "typer" in loaded and "sympy" not in loaded


@pytest.mark.parametrize(
    "command", ["", "expand", "derive", "verify", "sum", "limit", "compare", "paper"]
)
@pytest.mark.slow
def test_help_ends_with_two_examples_that_run(command, capsys):
    def printed(words):
        with pytest.raises(SystemExit) as stop:
            main(words)
        assert not stop.value.code
        return capsys.readouterr().out

    examples = [
        shlex.split(line) for line in printed([*command.split(), "--help"]).splitlines()[-2:]
    ]
    assert [words[0] for words in examples] == ["symaccel"] * 2
    for words in examples:
        assert command in ("", words[1]) and printed(words[1:])


def test_guess_prints_a_recurrence_that_expand_reads(run, tmp_path):
    path = tmp_path / "b000984.txt"
    path.write_text("".join(f"{m} {math.comb(2 * m, m)}\n" for m in range(1, 20)))
    code, out, _ = run("guess", "--file", str(path))
    assert (code, out.splitlines()[1]) == (0, "n*a(n) = 2*(2n-1)*a(n-1), a(1) = 2")
    found = json.loads(run("guess", "--file", str(path), "--json")[1])
    assert (found["spare"], found["start"], found["recurrence"]) == (15, 1, out.splitlines()[1])
    assert "4ⁿ" in out and found["expansion"] and not found["why_not"]
    assert run("expand", found["recurrence"])[1].splitlines()[0] in out
    assert "a_{n-1}" in run("guess", "--file", str(path), "--latex")[1]


def test_orders_that_share_a_reason_share_a_row(run):
    out = run("verify", LN2, "-k", "2")[1]
    assert out.count("the quotient is") == 1 and "1–2  holds" in out and out.count("decays") == 2


def test_an_exact_sum_says_how_it_was_found(run):
    out = run("sum", "Sum(n^2, (n, 1, 10^7))", "--prove")[1]
    assert "proved to have no error, by Faulhaber's formula." in out
