import contextlib
import io
import json
import pickle
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import symaccel as sa
from oracles import QUARTIC
from symaccel.algebra.balls import precision
from symaccel.reading.files import read_sequence

VALUES = [sp.Rational(v) for v in ("1.5", "-0.25", "0.125", "-0.002")]
CSV = "n,value\n0,1.5\n1,-0.25\n2,0.125\n3,-0.002\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "terms"

    def terms(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        source = sa.Series.from_file(path, **options)._source
        return source.exact(source.length)

    return terms


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n-0.25\n0.125\n-0.002",
        "1.5, -0.25, 0.125, -0.002",
        CSV,
        CSV.replace(",", "\t"),
        CSV.replace(",", "   "),
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace("\n", "\n,\n"),
        CSV.replace("-", "−"),
        "Run 7 of 2019\n\n" + CSV,
        "# terms\n" + CSV.replace("1.5", "1.5 # first"),
        "```csv\n" + CSV + "```\n",
        "value,n\n1.5,0\n-0.25,1\n0.125,2\n-0.002,3\n",
        '"n","value"\n"0","1,5"\n"1","-0,25"\n"2","0,125"\n"3","-0,002"\n'.replace('","', '";"'),
        CSV.encode("utf-8-sig"),
        CSV.encode("utf-16"),
        CSV.encode("utf-16-be"),
        ("Größe – Lauf\n" + CSV).encode("cp1252"),
        "[1.5, -0.25, 0.125, -2e-3]",
        '// run 1\n{"terms": ["3/2", -0.25, 0.125, -0.002], "note": "x"}',
        '[{"n": 0, "a": 1.5}, {"n": 1, "a": -0.25}, {"n": 2, "a": 0.125}, {"n": 3, "a": -0.002}]',
        "(* terms *)\n{1.5`20., -1/4,\n 0.12\\\n5, -2.*^-3}",
        "1.5D0\n-2.5D-1\n1.25d-01\n-2.0D-3\n",
        "n,a,note\n0,1.5,exact\n1,-0.25,\n2,0.125,\n3,-0.002,\n",
        CSV.replace("n,value", ",0"),
        '0,"1,5"\n1,"-0,25"\n2,"0,125"\n3,"-0,002"\n',
        "a\n1,5\n-0,25\n0,125\n-0,002\n",
        "g = 0.2\n0 1.5\n1 -0.25\n2 0.125\n3 -0.002\n",
        *(
            f"{title}\n1.5\n-0.25\n0.125\n-0.002"
            for title in ("a_n", "e", "4-loop", "2024-05-01", "Order 20")
        ),
        "3/2\n-1/4\n1/8\n-1/500\n",
    ],
)
def test_every_ordinary_form_gives_the_same_terms(read, content):
    assert read(content) == VALUES


def test_digits_are_not_read_through_a_double(read):
    long = "0.12345678901234567890123456789"
    assert read(f"[{long}, 1{'0' * 5000}]") == [sp.Rational(long), sp.Integer(10) ** 5000]


def test_a_column_is_chosen_by_name_or_position(read):
    content = "n,a,b\n0,1/2,5\n1,1/3,7\n2,1/5,11\n"
    assert read(content, column="b") == read(content, column=3) == [5, 7, 11]
    with pytest.raises(sa.InputError, match=r"2 \(a\), 3 \(b\)"):
        read(content)


def test_the_index_column_gives_the_first_power(read):
    assert read("k c\n2 7\n3 5\n", at=10) == [700, 5000]


@pytest.mark.parametrize(
    ("layout", "first", "step"),
    [
        ("{} {}", 4, 2),
        ("{},{}", 10, 10),
        ("{};{}", -3, 7),
        ("{} {}", sp.Rational(1, 2), sp.Rational(3, 2)),
    ],
)
@pytest.mark.parametrize("header", [False, True])
def test_an_index_column_may_rise_in_any_constant_step(tmp_path, layout, first, step, header):
    rows = [(first + i * step, c) for i, c in enumerate([1, 2, 7, 28, 124])]
    path = tmp_path / "counts"
    path.write_text("\n".join(layout.format(*row) for row in [("p", "count")] * header + rows))
    source = sa.Series.from_file(path, at="1/4")._source
    terms = [c * sp.Rational(1, 4) ** size for size, c in rows]
    assert list(map(str, source.sizes)) == [str(size) for size, _ in rows]
    assert source.exact(5) == terms
    assert list(map(float, source.balls()[0])) == pytest.approx(list(map(float, terms)), abs=0)
    assert pickle.loads(pickle.dumps(source)) == source


def test_a_column_that_was_passed_over_gives_sizes_but_no_powers(read, tmp_path):
    content = "a,b\n10,1/2\n20,1/3\n30,1/5\n"
    assert read(content, column="b", at=30) == [sp.Rational(1, 2), 10, 180]
    (tmp_path / "two").write_text(content)
    series = sa.Series.from_file(tmp_path / "two", "b")
    assert (series.start, series._source.sizes) == (0, (10, 20, 30))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CSV.replace("2,0", "4,0"), "gap at line 4"),
        (CSV.replace("0.125", "O.125"), "line 4"),
        (CSV.replace("0.125", ""), "line 4"),
        (CSV.replace("1.5", "nan"), "line 2"),
        (CSV.replace("0,1.5", "#DIV/0!,1.5"), "line 2"),
        ("1.5\n#N/A\n0.125\n", "line 2"),
        ("#VALUE!\n1.5\n0.125\n", "line 1"),
        ("n,value\n0,\n1,\n2,\n", "no column of values"),
        ("1,5\n-7,25\n3,125\n", "decimal commas"),
        *(
            (f"{first}\n0.5\n0.25\n", "line 1")
            for first in ("Pi/4", "~1.0", "l.0", "1.0 approx", "****")
        ),
        ("1.5\n-\n0.25\n", "line 2"),
        ('1.5\n""\n0.25\n', "line 2"),
        ("0 1.0 exact\n1 0.5\n2 0.25\n3 0.125\n", "line 1"),
        ("0\t720\n1\t-5,040\n2\t40,320\n", "thousands"),
        ("1 1\n3 -1/3\n5 1/5\n9 1/9\n11 -1/11\n", "gap at line 4"),
        ("n a\n0 1\n2 1/2\n3 1/3\n4 1/4\n", "gap at line 3"),
        ("n a\n3 1\n2 1/2\n1 1/3\n", "does not rise at line 3"),
        ("n,E\n4,1.5\n8,1.25\n16,1.125\n", "use nlimit"),
        ("0.1 1.5\n0.05 1.25\n0.025 1.125\n", "use nlimit"),
        ("{1, 2, 3", "not closed"),
        ("", "no numbers"),
        (b"PK\x03\x04", "CSV"),
    ],
)
def test_a_fault_is_named_with_its_place(read, content, cause):
    with pytest.raises(sa.InputError, match=cause):
        read(content)


def test_a_missing_or_huge_file_is_refused(read):
    with pytest.raises(sa.InputError, match="Cannot read the file"):
        sa.Series.from_file("no such file")
    with sa.limits(file_bytes=10), pytest.raises(sa.InputError, match="too large"):
        read(CSV)


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(CSV))
    assert sa.Series.from_file("-")._source.exact(4) == VALUES


@settings(max_examples=600)
@given(
    st.one_of(st.binary(max_size=30), st.text('0123456789-+.,;eD/ \t\n"[]{}#n:`*^j', max_size=30))
)
def test_any_file_gives_a_series_or_a_symaccel_error(read, content):
    with contextlib.suppress(sa.SymaccelError):
        assert all(value.is_number for value in read(content))


@pytest.mark.parametrize(
    ("g", "energy", "digits"),
    [("1/5", "1.1182926543670391534308131538", 20), (1, "1.3923516415302918556575078766", 9)],
)
@pytest.mark.parametrize("method", ["auto", "W", "L"])
def test_the_error_covers_the_quartic_oscillators_energy(g, energy, digits, method):
    found = sa.nsum(sa.Series.from_file(QUARTIC, at=g), method=method)
    with mp.workdps(40):
        assert abs(found.value - mp.mpf(energy)) <= found.error
    assert found.status == "antilimit"
    assert found.digits >= (2 if method == "L" else digits)


@pytest.mark.parametrize(
    "text",
    [
        *json.loads((Path(__file__).parents[1] / "data" / "pasted.json").read_text("utf-8"))[
            "lists"
        ],
        "Out[3]= {1, -(1/3), 1/5,\n -(1/7), 1/9, -(1/11)}",
        "(%o2) [1.0b0,-3.3333333b-1,2.0b-1,-1.4285714b-1,1.1111111b-1,-9.0909091b-2]",
        "[1]  1.00000000 -0.33333333  0.20000000\n[4] -0.14285714  0.11111111 -0.09090909",
        "[ 1.         -0.33333333  0.2\n -0.14285714  0.11111111 -0.09090909]",
        "[mpf('1.0'), mpf('-0.33333333'), mpf('0.2'), mpf('-0.14285714'), mpf('0.11111111'),\n "
        "mpf('-0.09090909')]",
        "array([1., -0.33333334, 0.2, -0.14285715, 0.11111111, -0.09090909], dtype=float32)",
        "a =\n Columns 1 through 4\n 1.0000000 -0.3333333 0.2000000 -0.1428571\n Columns 5 "
        "through 6\n 0.11111111 -0.09090909",
        "[1//1, -1//3, 1//5, -1//7, 1//9, -1//11]",
    ],
)
def test_a_list_as_another_program_prints_it(read, text):
    assert list(map(float, read(text))) == pytest.approx([1, -1 / 3, 1 / 5, -1 / 7, 1 / 9, -1 / 11])


def test_a_list_that_leaves_entries_out_is_refused(read):
    with pytest.raises(sa.InputError, match="leaves out"):
        read("array([1., 0.5, 0.25, ..., 0.001, 0.002])")


@pytest.mark.parametrize(
    "text",
    [
        "\x1b[0;35m[1, -1/2, 1/3]\n\x1b[0m",
        "Matrix([[1], [-1/2], [1/3]])",
        "Matrix([\n[   1],\n[-1/2],\n[ 1/3]])\n",
        "Matrix([[1, -1/2, 1/3]])",
        "List([1, -1/2, 1/3])",
        "%1 =\n[0    1]\n\n[1 -1/2]\n\n[2  1/3]\n",
        "[ 1  ]\n[    ]\n[-1/2]\n[    ]\n[1/3 ]",
        "⎡ 1  ⎤\n⎢    ⎥\n⎢-1/2⎥\n⎢    ⎥\n⎣1/3 ⎦",
    ],
)
def test_a_coloured_list_and_a_vector_are_read(tmp_path, text):
    (tmp_path / "list").write_text(text, encoding="utf-8")
    assert sa.Series.from_file(tmp_path / "list") == sa.Series.from_terms(["1", "-1/2", "1/3"])


def test_a_fraction_that_is_drawn_over_lines_is_refused(read):
    with pytest.raises(sa.InputError, match="several lines, at line 4"):
        read("[1 ]\n[  ]\n[11]\n[--]\n[12]")


def test_a_drawn_matrix_keeps_its_complex_entries_whole(read):
    found = read("[-1/2 + 1/2*I]\n\n[      -1 - I]\n")
    assert list(map(complex, found)) == [-0.5 + 0.5j, -1 - 1j]


def test_a_matrix_is_no_list(tmp_path):
    (tmp_path / "list").write_text("Matrix([[1, 2], [3, 4]])")
    with pytest.raises(sa.InputError, match="several rows and columns"):
        sa.Series.from_file(tmp_path / "list")


@pytest.mark.parametrize(
    ("content", "column", "chosen", "sizes"),
    [
        ("1.5\n1.250\n1.125", None, None, None),
        ("4 1.5\n8 1.250\n16 1.125", None, None, "4 8 16"),
        ("0.1,1.5\n0.05,1.250\n2.5e-2,1.125", None, None, "1/10 1/20 1/40"),
        ("h;E\n0,1;1,5\n0,05;1,250\n0,025;1,125", None, None, "1/10 1/20 1/40"),
        (",basis,E\n0,6,1.5\n1,10,1.250\n2,14,1.125", None, None, "6 10 14"),
        ("n,L,E\n1,6,1.5\n2,10,1.250\n3,14,1.125", None, None, "6 10 14"),
        ("E,n\n1.5,4\n1.250,8\n1.125,16", None, None, "4 8 16"),
        ("sites,m\n4,1.5\n8,1.250\n16,1.125", None, None, "4 8 16"),
        ("L,m,E\n4,1.5,7\n8,1.250,8\n16,1.125,9", "m", None, "4 8 16"),
        ("E,step\n1.5,1/2\n1.250,1/3\n1.125,1/4", None, "step", "1/2 1/3 1/4"),
        ("a,b\n0.3,1.5\n0.2,1.250\n0.1,1.125", "b", "none", None),
        ('{"L": [4, 8, 16], "E": [1.5, 1.250, 1.125]}', None, None, "4 8 16"),
    ],
)
def test_a_sequence_keeps_its_digits_and_finds_its_sizes(tmp_path, content, column, chosen, sizes):
    (tmp_path / "values").write_text(content)
    found = read_sequence(tmp_path / "values", column, chosen)
    assert found.values == ["1.5", "1.250", "1.125"]
    assert (found.sizes and " ".join(map(str, found.sizes))) == sizes


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("h,E\n0.1,\n0.05,\n0.025,", "no column of values"),
        ("E,h\n1.5,0.1\n1.2,0.05\n1.1,0.025", "sizes may be in"),
        ("L,E\n4,1.5\n8j,1.2\n16,1.1", "line 3 must be a real number"),
        ("L,E\n4,1.5\n8,nan\n16,1.1", "line 3"),
        ("L,E,M\n4,1.5,7\n8,1.2,8\n16,1.1,9", "Several columns"),
    ],
)
def test_a_doubtful_sequence_is_refused(tmp_path, content, cause):
    (tmp_path / "values").write_text(content)
    with pytest.raises(sa.InputError, match=cause):
        read_sequence(tmp_path / "values", None, None)


def test_a_long_fraction_is_the_same_however_it_is_given():
    long = Fraction(2**3000 + 1, 3**1900)
    series = sa.Series.from_terms([long])
    with precision(100):
        (ball,), _ = series._source.balls()
    with precision(300):
        assert ball.contains(fmpq(long.numerator, long.denominator))
    assert ball.rel_accuracy_bits() > 90
    assert len({series, sa.Series.from_terms([str(long)]), pickle.loads(pickle.dumps(series))}) == 1
