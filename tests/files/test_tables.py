import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ringfem as rf
from ringfem.files import table_cells, text

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")

POINTS = ((48.0, -8.0), (41.915, 25.5), (36.372, 42.75), (28.8, 1080.125))
THICKNESS = ((0.0, 0.4), (2.5, 0.35), (8.0, 0.2))


def written(rows=POINTS, header="r,z", row="{0},{1}", decimal=".", end="\n"):
    lines = [row.format(*(str(x).replace(".", decimal) for x in pair), i) for i, pair in enumerate(rows, 1)]
    return end.join([header, *lines] if header else lines) + end


@pytest.fixture
def read(tmp_path):
    def read(content, *quantities, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return rf.read_table(path, *quantities, **options)

    return read


CLEAN = written()
FORMS = {
    "clean": CLEAN,
    "no header": written(header=""),
    "no last line end": CLEAN.strip(),
    "semicolons": written(header="r;z", row="{0};{1}"),
    "tabs": written(header="r\tz", row="{0}\t{1}"),
    "spaces": written(header="  r     z", row="  {0}   {1} "),
    "comma and space": written(header="r, z", row="{0}, {1}"),
    "markdown": written(header="| z | r |\n|---|--:|", row="| {1} | {0} |"),
    "quotes": written(header='"r","z"', row='"{0}","{1}"'),
    "decimal commas, semicolons": written(header="r;z", row="{0};{1}", decimal=","),
    "decimal commas, tabs": written(header="", row="{0}\t{1}", decimal=","),
    "decimal commas, spaces": written(header="", row="{0} {1}", decimal=","),
    "decimal commas, quotes": written(row='"{0}","{1}"', decimal=","),
    "thousands, comma": CLEAN.replace("1080.125", '"1,080.125"'),
    "thousands, point": written(header="r;z", row="{0};{1}", decimal=",").replace("1080", "1.080"),
    "thousands, space": written(header="r;z", row="{0};{1}", decimal=",").replace("1080", "1\u202f080"),
    "thousands, apostrophe": CLEAN.replace("1080", "1'080"),
    "exponents": CLEAN.replace("48.0", "4.8E+01").replace("25.5", "+.255D2"),
    "typographic minus": CLEAN.replace("-", "−"),
    "full width": CLEAN.replace(",", "，").replace("4", "４"),
    "CRLF": written(end="\r\n"),
    "CR": written(end="\r"),
    "doubled CR": written(end="\r\r\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "UTF-8 with a mark": written(header="").encode("utf-8-sig"),
    "UTF-16": written(header="z\tr", row="{1}\t{0}", end="\r\n").encode("utf-16"),
    "UTF-16, big end, no mark": CLEAN.encode("utf-16-be"),
    "UTF-16, little end, no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "GBK": written(header="冷却塔母线\n标高（米）,半径（米）", row="{1},{0}").encode("gbk"),
    "Windows-1252": written(header="Kühlturm\nHöhe;Radius", row="{1};{0}", decimal=",").encode("cp1252"),
    "Windows-1251": written(header="Высота, м;Радиус, м", row="{1};{0}", decimal=",").encode("cp1251"),
    "title": "Tower 2, survey of 2024\n\n" + CLEAN,
    "title with numbers": written(header="Tower 2 2024\nz r", row="{1} {0}"),
    "title and no header": written(header="Cooling tower"),
    "padded title": written(header="Tower;;\n;;\nr;z;", row="{0};{1};"),
    "Excel's separator line": written(header="sep=;\nr;z", row="{0};{1}"),
    "blank rows": written(end="\n\n,\n"),
    "comments": written(header="# survey\nr,z\n# lower part", row="{0},{1}  # point {2}"),
    "header in a comment": written(header="# z r", row="{1} {0}"),
    "note below": CLEAN + "\nSource: drawing A-12\n",
    "header again": written(POINTS[:2]) + written(POINTS[2:]),
    "other order and case": written(header="Z,R", row="{1},{0}"),
    "words": written(header="Elevation,Mid-surface radius", row="{1},{0}"),
    "units in brackets": written(header="z [m],r (m)", row="{1},{0}"),
    "units after a slash": written(header="z/m,r_m", row="{1},{0}"),
    "units between spaces": written(header="Height (m) Radius (m)", row="{1} {0}"),
    "row of units": written(header="z,r\nm,m", row="{1},{0}"),
    "wrapped headings": written(header='"Height\n(m)","Radius\n(m)"', row="{1},{0}"),
    "more columns": written(header="No.,z,note,r,t", row='{2},{1},"a, b",{0},0.3'),
    "index with no name": written(header=",r,z", row="{2},{0},{1}"),
    "labels": written(header="", row="P{2},{0},{1}"),
    "empty first column": written(header=",r,z", row=",{0},{1}"),
    "x and y": written(header="y,x", row="{1},{0}"),
    "x-y plane": written(header="x,y,z", row="{0},{1},0"),
    "x-z plane": written(header="", row="{0} 0.0 {1}"),
    "top first": written(POINTS[::-1]),
    "JSON rows": json.dumps([[r, 0.0, z] for r, z in POINTS[::-1]]),
    "JSON records": json.dumps({"title": "tower", "points": [{"z": z, "r": r} for r, z in POINTS]}),
    "JSON columns": json.dumps({"z": [z for _, z in POINTS], "r": [r for r, _ in POINTS]}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_points(read, form):
    assert read(FORMS[form]) == POINTS


@pytest.mark.parametrize(
    ("header", "second"),
    [
        ("t,z", "thickness"),
        ("h,z", "thickness"),
        ("t,h", "thickness"),
        ("Wall thickness in m,Level in m", "thickness"),
        ("壁厚,高度", "thickness"),
        ("w_k,z", "value"),
        ("Wind pressure (kN/m²),Height above ground (m)", "pressure"),
    ],
)
def test_values_along_the_height(read, header, second):
    assert read(written(THICKNESS[::-1], header, "{1},{0}"), "z", second) == THICKNESS


def test_wind_curve_and_spectra(read):
    assert read("Cp;θ (°)\n1;0\n-1,2;70\n-0,5;180", "angle", "coefficient") == ((0, 1), (70, -1.2), (180, -0.5))
    both = "T (s),vertical,horizontal\n0,1,2\n4,3,5"
    assert read(both, "period", "horizontal") == ((0, 2), (4, 5))
    assert read(both, "period", "vertical") == ((0, 1), (4, 3))


def test_a_step_keeps_its_sides_when_listed_from_the_top(read):
    assert read("8,0.2\n4,0.2\n4,0.3\n0,0.3", "z", "thickness") == ((0, 0.3), (4, 0.3), (4, 0.2), (8, 0.2))


def test_level_ends_run_counter_clockwise(read):
    arch = ((6, 0), (5, 1), (4, 0))
    assert read(written(arch)) == read(written(arch[::-1])) == arch


REFUSED = [
    ("", "it is empty"),
    ("r,z\n", "no row of two numbers"),
    ("r,z\n1,2\n", "at least two rows"),
    (CLEAN.replace("25.5", ""), "line 3, z: the value is missing"),
    (CLEAN.replace("25.5", "25.5 m"), "line 3, z: '25.5 m' is not a number"),
    (CLEAN.replace("25.5", "10²"), "line 3, z: .* is not a number"),
    (CLEAN.replace("25.5", "1e999"), "line 3, z: .* finite"),
    (CLEAN.replace("41.915", "#DIV/0!"), "line 3, r: '#DIV/0!'"),
    (CLEAN.replace("41.915", "#N/A"), "line 3, r: '#N/A'"),
    (CLEAN.replace("41.915", "-41.915"), "line 3: .* negative radius"),
    (CLEAN.replace("48.0", "4B.0"), "line 2, r: '4B.0'"),
    (written(header="").replace("48.0", "4B.0"), "line 1, r: '4B.0'"),
    (written(header="").replace("48.0,-8.0", "48.0;-8.0"), "line 1"),
    (written(header="", row="{0} {1}").replace("48.0 -8.0", "48.0"), "line 1"),
    (written(header="", row="P{2} {0} {1}") + "P5 27.5", "line 5"),
    (written(POINTS[:2]).replace("48.0", "4B.0") + written(POINTS[2:]), "line 2, r: '4B.0'"),
    (written(header="", row="P{2},{0},{1}").replace("48.0", '"48.0'), "line 1"),
    ("1," * 300 + "\n" + "2," * 300, "300 columns are beyond the limit"),
    ("1," * 3000, "line 1 has more than 5,000 characters"),
    (written(header="z,,r,t", row="{1},{0},0.3"), "the header has a gap"),
    (written(header="", row="P{2},{0},{1}").replace("P4", '"P4'), "line 4"),
    (CLEAN + "NaN,NaN\n", "line 6, r: 'NaN'"),
    (CLEAN + "27.5\n", "line 6, z: the value is missing"),
    (CLEAN + "Total,12\n", "line 6: the row 'Total'"),
    (written(POINTS[:2]) + "upper part\n" + written(POINTS[2:], ""), "line 4, r: 'upper part'"),
    (written(header="r;z", row="{0};{1}", decimal=",").replace("25,5", "2S,5"), "line 3, z: '2S,5'"),
    (written(decimal=","), "line 2: .* has 4 cells, but the header has 2.*semicolons"),
    (written(header="", decimal=","), "4 columns of numbers and no header.*decimal commas"),
    (written(header="", row="{2},{0},{1}"), "three columns"),
    (written(header="a,b"), "cannot find r and z among the headings 'a', 'b'"),
    (written(header="Diameter,z"), "'Diameter' is a diameter"),
    (written(header="r,depth"), "'depth' is a depth"),
    (written(header="inner radius,z"), "'inner radius' is a face"),
    (written(header="r,z,r", row="{0},{1},{0}"), "both 'r' and 'r' could be r"),
    (written(header="# columns are z then r", row="{1} {0}"), "line 1: .* names columns"),
    (written(header="z;r;note", row="{1},{0}"), "line 1: .* names columns"),
    (written(header="r (mm),z (m)"), r"r is in mm but z is in m.*scale = \[1, 1000\]"),
    (written(header="r,z\nft,in"), "r is in ft but z is in in"),
    ("r\tz\n1,250\t2,500\n1,300\t3,500", "line 2, r: '1,250' is ambiguous.*1250.*1.25"),
    ("r;z\n1.250;0\n1.300;3.500", "'1.250' is ambiguous"),
    ("r;z\n4,5;0\n4,6;3.500", "line 3, z: '3.500' is ambiguous"),
    ("[[1, 2], [3, 4],]", "line 1: this is not valid JSON"),
    ("[[1, 2], [3, null], [5, 6]]", "row 2, z: the value is missing"),
    ('{"r": [1, 2], "z": [1, 2, 3]}', "columns of one length"),
    ('{"r": [1, 2], "z": [1, 2], "r": [3, 4]}', "'r' appears twice"),
    (b"PK\x03\x04rest", "workbook.*CSV"),
    (b"\x01\x02\x03", "not text"),
    (b"\xef\xbb\xbfr,z\n1,2\n3,\xff", "line 3 is not valid utf-8"),
]


@pytest.mark.parametrize(("content", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_doubtful_table_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(rf.InputError, match=rf"table\.csv: .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "quantities", "cause"),
    [
        ("z,t\n0,1\n5,1\n3,1\n9,1", "z thickness", "line 4: z = 3 after 5 is out of order"),
        ("r,z\n1,0\n2,5", "z thickness", "cannot find z and thickness"),
        ("angle (rad),cp\n0,1\n3.14,0", "angle coefficient", "in degrees"),
        ("frequency,Sa\n1,1\n3,0", "period acceleration", "'frequency' is a frequency"),
        ("T (Hz),Sa\n1,1\n3,0", "period acceleration", "table of periods"),
        ("z,wind speed\n0,20\n90,35", "z pressure", "'wind speed' is a speed"),
    ],
)
def test_a_table_of_something_else_is_refused(read, content, quantities, cause):
    with pytest.raises(rf.InputError, match=cause):
        read(content, *quantities.split())


def test_options_settle_what_the_file_leaves_open(read):
    doubtful = "r\tz\n1,250\t2,500\n1,300\t3,500"
    assert read(doubtful, decimal=",") == ((1.25, 2.5), (1.3, 3.5))
    assert read(doubtful, decimal=".") == ((1250, 2500), (1300, 3500))
    assert read("z (m),t (mm)\n0,400\n2.5,350\n8,200", "z", "thickness", scale=[1, 0.001]) == THICKNESS
    assert read("D,z\n4,0\n6,1", columns=["d", 2], scale=[0.5, 1]) == ((2, 0), (3, 1))
    assert read(written(header="# columns are z then r", row="{1} {0}"), columns=[2, 1]) == POINTS
    polish = written(header="wysokość;promień", row="{1};{0}").encode("cp1250")
    assert read(polish, columns=["promień", "wysokość"], encoding="cp1250") == POINTS


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": [1, 3]}, "no column 3"),
        ({"columns": [0, 1]}, "at least 1"),
        ({"columns": ["r", "h"]}, "no columns are called 'h': its headings are 'r', 'z'"),
        ({"columns": ["r", 1]}, "one column twice"),
        ({"columns": ["r"]}, "two headings"),
        ({"scale": 0}, "cannot be zero"),
        ({"decimal": ";"}, "unknown decimal"),
        ({"decimal": ","}, "'48.0' does not fit"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"encoding": 8}, "encoding"),
    ],
)
def test_bad_options(read, options, cause):
    with pytest.raises(rf.InputError, match=cause):
        read(CLEAN, **options)


def test_missing_and_oversized_files(read, tmp_path):
    with pytest.raises(rf.InputError, match="limit of 10 MB"):
        read(b"1" * (text.MOST_BYTES + 1))
    with pytest.raises(rf.InputError, match="beyond the limit of 100,000"):
        read("1,2\n" * (table_cells.MOST_ROWS + 1))
    with pytest.raises(rf.InputError, match=r"no such file; did you mean 'table\.csv'"):
        rf.read_table(tmp_path / "tabel.csv")
    with pytest.raises(rf.InputError, match="it is a folder"):
        rf.read_table(tmp_path)


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.integers(1, 10**7), st.integers(-(10**7), 10**7)), min_size=2, max_size=5),
    st.sampled_from([",", ";", "\t", " ", "|"]),
    st.sampled_from(".,"),
    st.integers(0, 4),
    st.booleans(),
)
def test_numbers_are_read_rightly_or_called_ambiguous(tmp_path_factory, pairs, separator, decimal, digits, header):
    rows = [[f"{x / 10**digits:.{digits}f}" for x in pair] for pair in pairs]
    quote = '"' * (separator == decimal)
    lines = [separator.join(quote + x.replace(".", decimal) + quote for x in row) for row in rows]
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    path.write_text("\n".join([f"r{separator}z"] * header + lines))
    expected = tuple((float(r), float(z)) for r, z in rows)
    try:
        found = rf.read_table(path)
    except rf.InputError as error:
        assert digits == 3 and "ambiguous" in str(error)
        found = rf.read_table(path, decimal=decimal)
    assert found in (expected, expected[::-1])
