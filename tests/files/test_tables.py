import numpy as np
import pytest

from phasefmu.files import cells, text
from phasefmu.files.declaration import declaration_of
from phasefmu.files.reading import Reading
from phasefmu.files.results import write_table
from phasefmu.files.tables import read_table
from toy_models import Tank

CLEAN = "time,T_in,m_flow\n0,300.15,0.1\n90,310.65,0.25\n90,290.15,0.5\n"
EXPECTED = {"time": [0, 90, 90], "T_in": [300.15, 310.65, 290.15], "m_flow": [0.1, 0.25, 0.5]}
GERMAN = "Zeit [min];T_in [°C];m_flow [kg/h]\r\n0;27;360\r\n1,5;37,5;900\r\n1,5;17;1800\r\n"


def stamped(first, second, header="time"):
    return CLEAN.replace("time", header).replace("\n0,", f"\n{first},").replace("\n90,", f"\n{second},")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "in.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, declaration_of(Tank), Reading(**options), outputs=True)

    return read


SAME = {
    "clean": CLEAN,
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "spaces": CLEAN.replace(",", "   "),
    "quoted decimal commas": 'time,T_in,m_flow\n0,"300,15","0,1"\n90,"310,65","0,25"\n90,"290,15","0,5"\n',
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "title": "Rig 2, T_in against time\nTime,12:00\n\n" + CLEAN,
    "empty rows and comments": CLEAN.replace("\n90", "\n\n,,\n# paused\n90") + "\n\n",
    "repeated header": CLEAN.replace("\n90,290", "\ntime,T_in,m_flow\n90,290"),
    "commented header": "# " + CLEAN,
    "letter case": CLEAN.replace("time,T_in,m_flow", "TIME, t in ,M_Flow"),
    "row of units": GERMAN.replace("Zeit [min];T_in [°C];m_flow [kg/h]", "t;T_in;m_flow\nmin;[degC];kg/h"),
    "other forms of units": GERMAN.replace("[min]", "in min").replace("[°C]", "(deg C)").replace("[kg/h]", "/ kg/h"),
    "thousands": GERMAN.replace("1800", "1.800,0"),
    "ISO stamps": stamped("2024-02-29T23:59:00", "2024-03-01T00:00:30"),
    "change of the clocks": stamped("2024-10-27 02:59:00+02:00", "2024-10-27 02:00:30+01:00"),
    "German stamps": stamped("01.03.2024 23:59", "02.03.2024 00:00:30"),
    "American stamps": stamped("3/12/2024 11:59:00 PM", "3/13/2024 12:00:30 AM"),
    "named months": stamped("1 Mar 2024 23:59:00", "2 Mar 2024 00:00:30"),
    "date apart": stamped("2024-03-01,23:59:00", "2024-03-02,00:00:30", "Date,Time"),
    "clock": stamped("12:00:00", "12:01:30"),
    "minutes and seconds": stamped("00:10", "01:40", "time [mm:ss]"),
    **{name: GERMAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1251", "cp850", "gbk")},
}


@pytest.mark.parametrize("form", SAME)
def test_a_file_as_people_save_it_gives_the_clean_result(read, form):
    table = read(SAME[form])
    assert list(table) == list(EXPECTED)
    for name, values in EXPECTED.items():
        assert table[name] == pytest.approx(values, rel=1e-12)


REFUSED = [
    ("time\tQ_flow\n0\t1,234\n", r"line 2, column 2 \(Q_flow\): '1,234' is ambiguous"),
    ("time;Q_flow\n0;900\n1;1.234\n", r"line 3, column 2 .* ambiguous"),
    ("time;Q_flow\n0;0,5\n1;1.234\n", r"line 3, column 2 .* ambiguous"),
    ("time;Q_flow\n0;0,5\n1;1.5\n", r"line 3, column 2 .* has a decimal point"),
    ("time,Q_flow\n0,1,5\n", "line 2, column 3: .* decimal commas"),
    ("Title\n\ntime,T_in\n0,300\n\n1,\n", r"line 6, column 2 \(T_in\): a gap"),
    ("time,T_in\n0,300\n5,300\n4,300\n", "line 4, column 1 .* backwards, by 1 s"),
    ("time,T_in\n0,300\n#DIV/0!,300\n", "line 3, column 1 .* not a number"),
    ("time,T_in\n0,1e999\n", "line 2, column 2 .* not a number"),
    ('time,T_in,note\n0,300,"open\n1,310,x\n', "line 2: a quotation mark"),
    ("time,T_in [bar]\n0,1\n", "line 1, column 2 .* cannot be converted to K"),
    ("time,T_in,t_in\n0,1,2\n", "column 2 gives T_in already"),
    ("Timestamp,T_in\n45352.5,300\n", r"put \[day\]"),
    (stamped("01/03/2024 23:59:00", "02/03/2024 00:00:30"), "line 3, column 1 .* --dates"),
    (stamped("10:00", "10:01"), r"\[hh:mm\] or \[mm:ss\]"),
    ("T_in,m_flow\n300,1\n", "no header with a column named time"),
    ("time,T_in\n", "no rows"),
    ("", "empty"),
    (b"PK\x03\x04", "save it as .xlsx or as CSV"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, or has a password"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED)
def test_a_bad_file_is_refused_with_its_place(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    assert read("time\tQ_flow\n0\t1,234\n", decimal="comma")["Q_flow"] == [1.234]
    assert read("time\tQ_flow\n0\t1,234\n", decimal="point")["Q_flow"] == [1234]
    content = stamped("01/03/2024 00:00:00", "02/03/2024 00:00:00")
    assert read(content, dates="day-first")["time"][-1] == 86400
    assert read(content, dates="month-first")["time"][-1] == 31 * 86400


def test_an_unknown_column_is_named_with_the_nearest(read, caplog):
    assert list(read("time,T_inn,m_flow\n0,x,1\n")) == ["time", "m_flow"]
    assert "'T_inn'" in caplog.text
    assert "did you mean 'T_in'" in caplog.text


def test_a_loggers_tags_can_be_renamed(read):
    table = read("Uhr,TT101,FT7 [g/s]\n0,20,5\n", columns={"uhr": "time", "TT101": "T_in [degC]", "FT7": "m_flow"})
    assert (table["T_in"][0], table["m_flow"][0]) == pytest.approx((293.15, 0.005))


def test_outputs_may_have_gaps_and_differences_have_no_offset(read):
    table = read("time,T [°C],rise [°C]\n0,20,5\n1,,n/a\n")
    np.testing.assert_allclose([table["T"], table["rise"]], [[293.15, np.nan], [5, np.nan]])


def long_file(row_4000=None):
    rows = [f"{i};{300 + i / 8};note".replace(".", ",") for i in range(5000)]
    rows[3000] += "\n\n# paused"
    rows[4000] = row_4000 or rows[4000]
    return "Title\ntime;T_in;remark\n" + "\n".join(rows)


def test_a_long_regular_file_needs_no_reading_line_by_line(read, monkeypatch):
    monkeypatch.delattr(cells, "_carefully")
    assert np.array_equal(read(long_file())["T_in"], 300 + np.arange(5000) / 8)


@pytest.mark.parametrize("row", ["4000;;x", "4000;1.250;x", "4000;inf;x", "4000;1;x;y", "1;300;x", ";300;x"])
def test_a_fault_deep_in_a_long_file_has_its_line(read, row):
    with pytest.raises(ValueError, match="line 4005, column"):
        read(long_file(row))


def test_the_size_limit(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", len(CLEAN) - 1)
    with pytest.raises(ValueError, match="larger than the limit"):
        read(CLEAN)


def test_a_result_file_reads_back_as_measurements(read):
    # Users keep such files, so this text must open unchanged in every release.
    table = read("time,T,rise,heat\n0,310,10,0\n0.2,310.5,10.5,1.5e-05\n")
    assert {name: list(column) for name, column in table.items()} == {
        "time": [0, 0.2],
        "T": [310, 310.5],
        "rise": [10, 10.5],
        "heat": [0, 1.5e-5],
    }


def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.csv"
    write_table(path, {"time": np.array([0, 0.1]), "mode": np.array([3, 7])})
    with pytest.raises(ValueError):
        write_table(path, {"time": np.arange(20_000), "mode": np.arange(15_000)})
    assert path.read_text() == "time,mode\n0,3\n0.1,7\n"
    assert list(tmp_path.iterdir()) == [path]


def test_a_result_has_no_negative_zero(tmp_path):
    write_table(tmp_path / "out.csv", {"time": np.array([-0.0]), "Q_flow": np.array([-0.0])})
    assert (tmp_path / "out.csv").read_text() == "time,Q_flow\n0,0\n"


GAPPY = "time,m_flow,T_in\n0,0.28,\n10,0.28,309\n20,NaN,\n25,,\n30,0.30,311\n"


def test_gaps_are_bridged_on_request_and_counted(read, caplog):
    with pytest.raises(ValueError, match=r"line 4, column 2 .*--gaps bridge"):
        read(GAPPY)
    table = read(GAPPY, gaps="bridge")
    assert table["m_flow"] == pytest.approx([0.28, 0.28, 0.29, 0.295, 0.3])
    assert table["T_in"] == pytest.approx([309, 309, 310, 310.5, 311])
    assert "bridged 3 gaps; the longest is 20 s, in m_flow from 10 s" in caplog.text
    assert list(read(GAPPY, gaps="bridge", hold=True)["T_in"]) == [309, 309, 309, 309, 311]
    with pytest.raises(ValueError, match="T_in has no value in any row"):
        read("time,T_in\n0,\n1,\n", gaps="bridge")


MODELICA = """#1
double water(3,3)  # time in s, inlet temperature in K
0 300.15 0.1
  # the pump is changed
90, 310.65; 2.5e-1
90\t290.15
0.5
float other(1,2)
0 7
"""


def test_a_modelica_table(read):
    table = read(MODELICA, columns={"2": "T_in", "3": "m_flow"})
    assert {name: list(column) for name, column in table.items()} == EXPECTED
    assert read(MODELICA, columns={2: "T_in [degC]"}, sheet="other")["T_in"] == pytest.approx([280.15])


@pytest.mark.parametrize(
    ("old", "new", "columns", "message"),
    [
        ("", "", {}, "--column 2="),
        ("", "", {"4": "T_in"}, "numbered from 1 to 3"),
        ("(3,3)", "(4,3)", {"2": "T_in"}, "declares 4 rows of 3 numbers, but has 9"),
        ("310.65", "warm", {"2": "T_in"}, "table 'water': line 5, column 2 .* not a number"),
    ],
)
def test_a_bad_modelica_table_is_refused(read, old, new, columns, message):
    with pytest.raises(ValueError, match=message):
        read(MODELICA.replace(old, new), columns=columns)
