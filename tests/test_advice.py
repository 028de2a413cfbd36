"""Each piece of advice is provoked, from each entry point that reaches it, and is then followed."""

import ast
import inspect
import io
import re
import shlex
from contextlib import nullcontext, redirect_stderr, redirect_stdout
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath as mp
import pytest
import typer

import symaccel as sa
from symaccel.cli import main
from symaccel.cli.commands import app

LN2 = "(-1)^n/(n+1)"
FILES = {
    "two.csv": "a,b\n" + "".join(f"{(-0.5) ** i},{(-0.25) ** i}\n" for i in range(30)),
    "one.txt": "".join(f"{(-1) ** i}/{i + 1}\n" for i in range(30)),
    "uneven.txt": "".join(f"{m} {m + 1}/{m}\n" for m in (1, 2, 3, 5, 8, 13, 21, 34, 55)),
    "both.txt": "E,h\n" + "".join(f"{1 + 0.5**i},{0.5**i}\n" for i in range(1, 9)),
    "floats.txt": "".join(f"{2**i / (i + 1):.12e}\n" for i in range(30)),
}
NAMES = {name: getattr(sa, name) for name in sa.__all__} | {"LN2": LN2, "mp": mp}
NAMES["harmonic"] = lambda count: sa.Series.from_terms(
    [Fraction((-1) ** i, i + 1) for i in range(count)]
)
CASES = []


def case(says, fails, followed, slow=False, **limits):
    """`fails` gives a message that `says` this, and `followed` succeeds, under these limits.

    Each is a command if it begins with $, and otherwise a Python expression of this file's own.
    """
    CASES.append(
        pytest.param(says, fails, followed, limits, id=fails, marks=[pytest.mark.slow] * slow)
    )


def adding(says, call, addition, **options):
    """A case whose advice is followed by adding to the command, or in place of … in the call."""
    followed = call.replace("…", addition) if "…" in call else f"{call} {addition}"
    case(says, call.replace("…", ""), followed, **options)


def changing(says, call, old, new, **options):
    assert old in call
    case(says, call, call.replace(old, new), **options)


# The calls that need numbers: those that have `start`, and the methods of a Transform.
WITH_START = ["nsum({}, 5…)", "enclose({}, 5…)", "compare({}, 'S', 2…)", "nsum({}, 5, prove=True…)"]
TRANSFORMS = ["Transform({}, 'S').table(2)", "Transform({}, 'S').diagonal(2)"]
COMMANDS = ["$ sum {} -d 5", "$ sum {} -d 5 --prove", "$ compare {} -k 2"]

POLE = "'(-1)^n/n'"
for call in WITH_START:
    adding("if the series begins after that, pass start=1", call.format(POLE), ", start=1")
adding("pass start=1", "nprod('1 + 1/n^2', 5…)", ", start=1")
adding("pass start=1", "expand('1/n', 2, 'partial_sum'…)", ", start=1")
for call in [*TRANSFORMS, "nsum(Series({}), 5)"]:
    changing("pass Series(term, start=1)", call.format(POLE), POLE, f"Series({POLE}, start=1)")
for call in COMMANDS:
    adding("pass --start 1", call.format(POLE), "--start 1")
for call in ("nsum({}, 5)", "nsum({} ' + 1', 5)", "$ sum {} -d 5"):
    changing("let its range begin at 1", call.format("'Sum((-1)^n/n, (n,0,oo))'"), "n,0", "n,1")

UNCLEAR = "'(-1)^t/(t+1)'"
for call in (
    "nsum({}, 5…)",
    "expand({}, 1…)",
    "Series({}…)",
    "nlimit({}…)",
    "nprod('1+4^(-t)', 5…)",
):
    adding('name it, as in index="t"', call.format(UNCLEAR), ", index='t'")
for call in ("enclose({}, 5)", "compare({}, 'S', 2)", "verify({}, order=1)", "Transform({}, 'S')"):
    changing(
        'Series(term, index="t")', call.format(UNCLEAR), UNCLEAR, f"Series({UNCLEAR}, index='t')"
    )
for call in (*COMMANDS, "$ expand {}", "$ limit {}", "$ derive {} -k 1", "$ verify {} -k 1"):
    adding("as in --index t", call.format(UNCLEAR), "--index t")

FREE = "'(-1)^n/(n+x)'"
for call in [*WITH_START, *TRANSFORMS, "nlimit({})"]:
    given = f"Series({FREE}).subs(x=2)"
    changing(
        "give values, as in Series(term).subs(x=2)", call.replace("…", "").format(FREE), FREE, given
    )
for call in [*COMMANDS, "$ limit {}"]:
    adding("give values, as in --set x=2", call.format(FREE), "--set x=2")
changing("write a number in its place.", "nsum('Sum(2^-n, (n,0,oo)) + x')", "+ x", "+ 2")
adding("or give --set x=2", "$ sum 'Sum(2^-n, (n,0,oo)) + x'", "--set x=2")
case(
    "for the limit as a formula, give the sequence alone to expand, and read off its first term",
    "nlimit('(1+x/n)^n')",
    "expand('(1+x/n)^n', 1)",
)
case("alone to symaccel expand", "$ limit '(1+x/n)^n'", "$ expand '(1+x/n)^n' --terms 1")
case("Series(term).subs(x=2)", "expand('x^n', assume='x = 2')", "expand(Series('x^n').subs(x=2))")
case("--set x=2", "$ expand x^n --assume x=2", "$ expand x^n --set x=2")

NOUGHT = "'Sum(1/n!, (n,0,oo)) - E'"
adding("to accept an absolute error, pass atol=1e-30", f"nsum({NOUGHT}…)", ", atol=1e-30")
adding("pass --atol 1e-30", f"$ sum {NOUGHT}", "--atol 1e-30")
adding("pass --atol 1e-30", f"$ sum {NOUGHT} --prove", "--atol 1e-30")
adding("pass atol=1e-30", "enclose('(n-1)/n!'…)", ", atol=1e-30", slow=True)
adding("pass --atol 1e-30", "$ sum '(n-1)/n!' --prove", "--atol 1e-30", slow=True)
adding("pass atol=1e-10", "nlimit(lambda n: 2**-n, 5…)", ", atol=1e-10", slow=True)

SLOW = "'abs(sin(n^2))/n^6'"
changing(
    "ask for fewer digits", f"nsum({SLOW}, 60, start=1)", "60", "3", slow=True, sum_terms=20_000
)
changing("ask for fewer digits", f"$ sum {LN2} -d 9000", "9000", "9", sum_terms=999)
changing("ask for fewer digits", "Transform(LN2, 'S').table(9, 9000)", "9000", "9", table_work=999)
changing("lower the order", "Transform(LN2, 'S').table(90)", "90", "9", table_work=999)
changing("999. Lower the order.", "compare(LN2, 'S', 90)", "90", "9", table_work=999)
changing("999. Lower the order.", f"$ compare {LN2} -k 90", "90", "9", table_work=999)
changing(
    "give 2 more, or lower the order", "Transform(harmonic(5), 'S').table(5)", "table(5", "table(3"
)
changing(
    "lower the order or n", "Transform(LN2, 'S').weights(60, digits=9)", "60", "2", table_work=999
)
changing(
    "ask for decimals with digits=30",
    "Transform(lambda n: 1/(-2)**n/(n+1), 'S').table(2, None)",
    "None",
    "30",
)
changing(
    "999. Ask for fewer terms, or give",
    "expand('1/(n^2 + x n + y)', 90)",
    "90)",
    "1)",
    expansion_work=29_999,
)
changing(
    "ask for fewer terms, or lower the order",
    "Transform(LN2, 'S').expand(60)",
    "60",
    "1",
    expansion_work=99_999,
)
case(
    "use Transform.expand for its asymptotic expansion",
    "Transform(LN2, 'S').D(9)",
    "Transform(LN2, 'S').expand(9)",
    closed_form_size=999,
)
case(
    "symaccel.limits(order=...)",
    "compare(LN2, 'S', 5)",
    "raised(order=5)(compare)(LN2, 'S', 5)",
    order=4,
)

changing("leave out method, or leave out prove", "nsum(LN2, 5, 'S', prove=True)", "'S', ", "")
changing(
    "the automatic choice gets further: leave out method",
    "nsum('1/(n+1)^2', 9, 'euler')",
    ", 'euler'",
    "",
    order=20,
)
changing("leave out --method", "$ sum 1/(n+1)^2 -d 9 -m euler", " -m euler", "", order=20)
changing(
    "without prove, there may still be an estimate",
    "nsum('(-1)^n n!', 5, prove=True)",
    ", prove=True",
    "",
)
changing("without --prove, there may", "$ sum '(-1)^n n!' -d 5 --prove", " --prove", "")
changing("nsum may still give an estimate", "enclose('(-1)^n n!', 5)", "enclose", "nsum")
changing("leave out index", "nsum('Sum(2^-k, (k,0,oo)) + 1', 5, index='k')", ", index='k'", "")
changing("leave out start", "nprod('Product(1+4^-n, (n,1,oo))', 5, start=2)", ", start=2", "")
changing(
    "leave out start",
    "nlimit([3, 2, 1.5, 1.25, 1.125], sizes=[1, 2, 4, 8, 16], start=2)",
    ", start=2",
    "",
)
changing("leave out --start", "$ sum 'Sum(2^-n, (n,1,oo))' --start 2", " --start 2", "")
changing("leave out index", "nsum(lambda n: 2**-n, 5, index='t')", ", index='t'", "")
changing("leave out index", "expand(Series(LN2), index='t')", ", index='t'", "")
changing(
    "list them as in powers=[2, 4, 6]",
    "nlimit([1 + 1/mp.mpf(4)**i for i in range(5)], sizes=[1, 2, 4, 8, 16], powers=[2, 2])",
    "[2, 2]",
    "[2, 4, 6]",
)
changing("as in --powers 2,4,6", "$ limit --file uneven.txt --powers 1,1", "1,1", "1,2,3")

for call in ("nlimit", "nprod"):
    changing("nsum gives its value", f"{call}('Sum(2^-k, (k,0,oo))')", call, "nsum")
changing("nsum gives its value", "verify('Sum(k, (k,0,5))')", "verify", "nsum")
for call in ("limit", "derive"):
    text = "Sum(k, (k,0,5))" if call == "derive" else "Sum(2^-k, (k,0,oo))"
    changing("symaccel sum gives its value", f"$ {call} '{text}'", call, "sum")
changing(
    "nlimit gives its value",
    "Series.from_ratio(LN2, 'limit(1/m + 1, m, oo)')",
    "Series.from_ratio(LN2, ",
    "nlimit(",
)
case(
    "for a list, give its partial products to nlimit",
    "nprod([1, 2])",
    "nlimit([1 + 2.0**-i for i in range(20)])",
)
case(
    "for integers, give the sequence alone to nlimit",
    "nsum('limit(sin(pi x), x, oo)')",
    "nlimit('sin(pi n)')",
)
case(
    "for a list or a callable, use compare or nsum",
    "verify(harmonic(20))",
    "compare(harmonic(20), 'S', 3), nsum(harmonic(20))",
)
case("use Series.from_terms(values)", "nsum([1, 2])", "nsum(harmonic(20))")
case(
    "or Series.from_file(path)",
    "fit('2^n')",
    "expand('2^n'), fit(Series.from_file('floats.txt'))",
    slow=True,
)
case(
    "for an estimate of how the values grow, use fit",
    "guess(Series.from_file('floats.txt'))",
    "fit(Series.from_file('floats.txt'))",
    slow=True,
)
changing("use symaccel fit", "$ guess --file floats.txt", "guess", "fit", slow=True)
adding("give one with reference", "compare('1/(n+1)', 'S', 2…)", ", reference=1")
adding("give one with --reference", "$ compare 1/(n+1) -k 2", "--reference 1")
adding("choose one with column", "Series.from_file('two.csv'…)", ", column='a'")
adding("choose one with --column", "$ sum --file two.csv", "--column a")
adding("choose one with --sizes", "$ limit --file both.txt", "--sizes h")
changing(
    "for the limit of values at uneven sizes, use symaccel limit",
    "$ sum --file uneven.txt",
    "sum",
    "limit",
)

STEP = "'s = (s(n) + s(n+1))/2'"
changing("pass it to Custom", f"Transform(LN2, {STEP})", STEP, f"Custom({STEP})")
changing("pass it to --step", f"$ derive {LN2} -k 1 -m {STEP}", "-m", "--step")
PHI = "'1 + c(k)/(n+1)'"
changing(
    "solve for it with Transform.tune", f"Transform(LN2, Nowak({PHI})).table(1)", "table", "tune"
)
changing("step. Write a formula in k", f"$ derive {LN2} --phi {PHI}", "c(k)", "(2k-2)")
changing(
    "do without Series.alternating", "Transform(Series.alternating(LN2)).D(1)", ".alternating", ""
)
changing("do without --alpha", f"$ derive {LN2} -k 1 --alpha", " --alpha", "")
case(
    "if the formula is αₙ, use Series.alternating",
    "verify('1/(n+1)', order=1)",
    "verify(Series.alternating('1/(n+1)'), order=1)",
)
adding("use --alpha", "$ verify 1/(n+1) -k 1", "--alpha")

changing(
    'its partial sums have an expansion, by expand(…, of="partial_sum")',
    "expand('n', of='tail')",
    "tail",
    "partial_sum",
)
changing("by symaccel expand --of partial_sum", "$ expand n --of tail", "tail", "partial_sum")
adding(
    "for other values of the parameters, use assume",
    "expand('1/(1+x^n)', 1, 'tail'…)",
    ", assume='x > 1'",
    slow=True,
)
adding("use --assume", "$ expand 1/(1+x^n) --terms 1 --of tail", "--assume 'x > 1'", slow=True)
RIVALS = "'1/(1 + x^n + y^n)'"
adding(
    'say which you mean, as in assume="0 < y < x < 1"',
    f"expand({RIVALS}, 4…)",
    ", assume='0 < y < x < 1'",
    slow=True,
)
adding('--assume "0 < y < x < 1"', f"$ expand {RIVALS}", "--assume '0 < y < x < 1'", slow=True)
changing(
    "no real values were found that meet assume=", "expand('x^n', assume='x^2 < 0')", "< 0", "< 1"
)
case(
    'only expand(…, of="partial_sum") gives those',
    "expand('Sum(1/log(j), (j,2,n))', 1)",
    "expand('1/log(n)', 1, 'partial_sum', 2)",
)

GENERAL = "'a(n+1) = a(n)/2'"
changing("without any, expand gives the general solution", f"nsum({GENERAL})", "nsum", "expand")
changing("without any, symaccel expand gives", f"$ sum {GENERAL}", "sum", "expand")
POWERS = "fit([2**i for i in range(20)])"
case(
    "compute some values, and give them to fit for their growth",
    "expand('a(2n) = 2a(n), a(1) = 1')",
    POWERS,
)
case(
    "give some of its values to fit for their growth",
    "expand('a(n+2) = a(n+1)^2/a(n), a(0) = 1, a(1) = 2')",
    POWERS,
)
case("give the logarithms of its values to fit", "expand('a(n+1) = a(n)^2 + 1, a(0) = 1')", POWERS)
changing(
    "nlimit gives the limit",
    "expand('a(n+1) = a(n)/2 + 1/a(n), a(0) = 1')",
    "expand",
    "nlimit",
    slow=True,
)
case(
    "give values that are 2 steps apart to nlimit",
    "expand('a(n+1) = 3.2 a(n) (1 - a(n)), a(0) = 1/2')",
    "nlimit(orbit(lambda x: 3.2 * x * (1 - x), 0.6)[::2])",
    slow=True,
)
case(
    "give a list of its values to fit or nlimit, which look for a law",
    "expand('a(n+1) = a(n)^2/4 + I/4, a(0) = 0')",
    "nlimit(orbit(lambda x: x * x / 4 + 0.25j, 0))",
    slow=True,
)
case(
    "compute its values with nsum, and give those to nlimit",
    "nlimit('Sum(sin(j^2/n)/2^j + 1/2^j, (j,1,oo))')",
    "nlimit([nsum(f'(sin(n^2/{m}) + 1)/2^n', 20, start=1).value "
    "for m in range(100, 1100, 100)], sizes=range(100, 1100, 100))",
    slow=True,
)
ODD = "Nowak('1 + (2k-2)/(n+1) + 1/((n+1)^2 (k^2 - x))')"
case(
    "give a series to verify, which takes one k at a time",
    f"prove({ODD})",
    f"verify(LN2, {ODD}, 1)",
    slow=True,
)
changing(
    "call nsum for each value",
    "Transform('hyper([n], [2], x)').lambdify(3)",
    "Transform('hyper([n], [2], x)').lambdify(3)",
    "nsum('hyper([n], [2], 1/2)/n!^2', 5)",
    slow=True,
)

# What only the command line says.
changing("--method goes with one series", f"$ sum {NOUGHT} --atol 1e-9 -m S", " -m S", "")
changing("--prove chooses its own method", f"$ sum {LN2} -d 5 --prove -m S", " -m S", "")
changing("--heat-map goes with --plot FILE", f"$ compare {LN2} -k 2 --heat-map", " --heat-map", "")
changing("--set takes NAME=VALUE", f"$ sum {FREE} -d 5 --set 2", "set 2", "set x=2")
changing(
    "--index and --set go with the formula alone",
    "$ expand 'Series[1/(n+1), {n, Infinity, 2}]' --alpha",
    " --alpha",
    "",
)
changing(
    "--alpha and --start go with a term", f"$ sum {NOUGHT} --atol 1e-9 --alpha", " --alpha", ""
)
changing("--partial-sums go with --file", f"$ sum {LN2} -d 5 --at 1", " --at 1", "")
changing("With --file, leave out the term", "$ sum --file one.txt --start 1", " --start 1", "")
adding("or values with --file", "$ limit", "--file uneven.txt")
changing("--powers go with --file", "$ limit 1/n --powers 1", " --powers 1", "")
changing(
    "With --file, leave out the formula", "$ limit --file uneven.txt --index t", " --index t", ""
)
adding("--step-start goes with --step", f"$ derive {LN2} -k 1 --step-start u=0", f"--step {STEP}")
changing("Give --json or --latex", "$ limit 1/n --json --latex", " --latex", "")


def orbit(step, x):
    return [x := step(x) for _ in range(30)]


def outcome(call):
    """Whether a call or a command succeeds, and what it says."""
    if not call.startswith("$"):
        names = NAMES | {"orbit": orbit, "raised": sa.limits}
        try:
            return True, str(eval(call, names))  # noqa: S307
        except sa.SymaccelError as error:
            return False, str(error)
    with (
        redirect_stdout(said := io.StringIO()),
        redirect_stderr(said),
        pytest.raises(SystemExit) as end,
    ):
        main(shlex.split(call)[1:])
    return not end.value.code, " ".join(said.getvalue().split())


@cache
def flags_of(command):
    return {flag for x in typer.main.get_command(app).commands[command].params for flag in x.opts}


@pytest.mark.parametrize(("says", "fails", "followed", "limits"), CASES)
def test_advice_fits_the_caller_and_helps(says, fails, followed, limits, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    with sa.limits(**limits) if limits else nullcontext():
        message = " ".join(outcome(fails)[1].split())
        helped, after = outcome(followed)
    assert says.lower() in message.lower() and "`" not in message
    flags = set(re.findall(r"--[a-z-]+", message))
    if fails.startswith("$"):
        assert flags <= flags_of(fails.split()[1])
        assert not re.search(PYTHON, re.sub("In Python.*", "", message))
    else:
        assert not flags and not re.search(COMMAND, message)
    assert helped and says.lower() not in " ".join(after.lower().split()), after


ARGUMENTS = {
    name
    for public in (sa.nsum, sa.nlimit, sa.expand, sa.compare, sa.Series.from_file)
    for name in inspect.signature(public).parameters
}
PYTHON = (
    rf"\b({'|'.join(sorted(ARGUMENTS))})=|\b(nsum|nlimit|nprod|enclose)\b|\b(Series|Transform)\.\w"
)
COMMAND = r"symaccel (sum|limit|expand|fit|guess|verify|derive|compare)\b"
MARK = r"`[\w.]+(?:\([^`]*\)|=[^`]*|)`"
# Texts that name a call, and are no advice: the names that are read, and the labels of options.
NO_MESSAGES = {
    "reading/ranged.py": "nprod|nlimit d",
    "cli/commands.py": "",
    "cli/options.py": "",
    "_advice.py": "",
    "paper/audit.py": "--all",
    "methods/nowak.py": "whose unknowns",
}


def messages():
    """The file and the text of each string that is no docstring, with {} for its fields."""
    package = Path(sa.__file__).parent
    for path in package.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        skipped = {id(x.value) for x in nodes if isinstance(x, ast.Expr)}
        skipped |= {id(part) for x in nodes if isinstance(x, ast.JoinedStr) for part in x.values}
        for node in nodes:
            if id(node) not in skipped and isinstance(node, ast.JoinedStr | ast.Constant):
                parts = getattr(node, "values", [node])
                text = "".join(str(x.value) if isinstance(x, ast.Constant) else "{}" for x in parts)
                file = path.relative_to(package).as_posix()
                if " " in text and not re.search(NO_MESSAGES.get(file, "$^"), text):
                    yield file, text


def has_case(text):
    said = [x.values[0].lower() for x in CASES]
    if not re.search(MARK, text):
        return any(says in text.lower() for says in said if re.search(f"--|{PYTHON}", says, re.I))
    pieces = re.split(MARK + r"|\{\w*\}", text.replace("$", "").strip(". ").lower())
    return any(re.search(".+".join(map(re.escape, pieces)), says) for says in said)


@pytest.mark.slow
def test_every_message_that_names_an_argument_a_flag_or_a_call_has_a_case():
    naming = [x for x in messages() if re.search(f"{MARK}|--[a-z]|{PYTHON}|{COMMAND}", x[1])]
    assert len(naming) > 60
    assert not [x for x in naming if not has_case(x[1])]
    unmarked = [(file, re.sub(MARK, "", text)) for file, text in naming]
    assert not [x for x in unmarked if re.search(f"--[a-z]|{COMMAND}", x[1]) and x[0][:4] != "cli/"]
