"""The report is one complete file, in which the user's words stay words."""

import base64
import gc
import io
import os
import subprocess
import sys
import warnings
from html.parser import HTMLParser

import matplotlib
import pytest
from matplotlib.image import imread

import ringfem as rf

pytestmark = pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")

TITLE = r'$\frac$ <b>"A&B"</b> 水池'
CASE, WALL = r"<img src=x> $\x$", r"_$\wall$ </td>"


class Page(HTMLParser):
    """`text` has the words under each section's id, and `rows` the cells of every table."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.rows, self.section = [], {}, [], None
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in ("section", "title", "style", "header", "footer"):
            self.section = dict(attributes).get("id", tag)
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        self.text[self.section] = self.text.get(self.section, "") + data.strip("\n")
        if self.tags and self.tags[-1][0] == "td" and data.strip():
            self.rows[-1].append(data)


@pytest.fixture(scope="module")
def results():
    concrete = rf.Material(E=3e7, nu=0.2, density=2.5)
    model = rf.Model(
        [rf.Segment(rf.Line((4, 0), (4, 8)), thickness=0.3, material=concrete, name=WALL)],
        [rf.Clamped((4, 0))],
        [rf.Gravity(10.0, case=CASE)],
        static=True,
        modes=rf.Modes(harmonics=[1, 2], per_harmonic=1),
        buckling=rf.Buckling(case=CASE, harmonics=[3]),
        spectrum=rf.Spectrum(horizontal=[[0, 2.0], [1, 2.0]], modes=2),
        title=TITLE,
        units="kN, m, $^$",
    )
    return rf.run(model, tolerance=1e-3)


@pytest.fixture(scope="module")
def page(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    path = rf.report(results, folder / "report.html", warnings=["mind <i>this</i>"])
    assert list(folder.iterdir()) == [path] and gc.isenabled()
    return Page(path)


def test_it_needs_no_other_file(page):
    assert "url(" not in page.text["style"] and "@import" not in page.text["style"]
    anchors = {"#" + own["id"] for _, own in page.tags if "id" in own}
    for _, own in page.tags:
        assert all(own[key].startswith("data:") or own[key] in anchors for key in ("src", "href") if key in own)


def test_every_picture_is_there_and_shows_something(page):
    images = [own for tag, own in page.tags if tag == "img"]
    starts = ["Model", f"Load case “{CASE}”", "Natural frequencies", "Mode shapes", "Mode 1", "Linear buckling"]
    starts += ["Buckling mode", "Response spectrum", "Effective masses", "Response spectrum, peak"]
    for own, start in zip(images, starts, strict=True):
        assert own["alt"].startswith(start)
        pixels = imread(io.BytesIO(base64.b64decode(own["src"].partition(",")[2])))
        assert pixels[::3, ::3, :3].std() > 0.03


def test_it_holds_the_input_the_results_and_the_version(page, results):
    assert rf.__version__ in page.text["header"]
    assert WALL in page.text["input"] and "clamped" in page.text["input"]
    assert f"{results.static.peak('N_s').value:.6g}" in page.text["static"]
    assert f"{results.modes[0].frequency:.6g}" in page.text["modes"] and "Effective masses" in page.text["modes"]
    assert f"{results.buckling.factor:.6g}" in page.text["buckling"] and "imperfections" in page.text["notes"]
    assert f"{results.spectrum.base_shear:.6g}" in page.text["spectrum"]


def test_equilibrium_check_sets_the_weight_against_its_reaction(page):
    weight = 2 * 3.14159265 * 4 * 8 * 0.3 * 2.5 * 10
    first = next(i for i, row in enumerate(page.rows) if row[:2] == [CASE, "loads"])
    loads, reactions = page.rows[first][2:8], page.rows[first + 1][1:7]
    assert list(map(float, loads)) == pytest.approx([0, 0, -weight, 0, 0, 0], rel=1e-5)
    assert list(map(float, reactions)) == pytest.approx([0, 0, weight, 0, 0, 0], rel=1e-5)


def test_every_warning_is_listed(page, results):
    assert results.warnings
    assert all(text in page.text["warnings"] for text in [*results.warnings, "mind <i>this</i>"])


def test_names_stay_text_in_the_page(page):
    assert page.text["title"] == TITLE and TITLE in page.text["header"] and CASE in page.text["static"]
    assert not {"b", "i", "script"} & {tag for tag, _ in page.tags}


def test_names_stay_text_in_a_plot(results):
    saved = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        rf.plot.model(results.model).savefig(saved, format="svg")
    for words in (r"$\frac$ &lt;b&gt;", r"_$\wall$ &lt;/td&gt;, h = 0.3", r"&lt;img src=x&gt; $\x$", "kN, m, $^$"):
        assert words in saved.getvalue()


def test_it_never_overwrites_the_model_file(results, tmp_path):
    path = tmp_path / "model.toml"
    rf.save(results.model.replace(static=False, modes=None, spectrum=None), path)
    before = path.read_bytes()
    with pytest.raises(rf.InputError, match="input"):
        rf.report(rf.run(rf.load(path), tolerance=1e-2), path)
    assert path.read_bytes() == before


def test_a_single_analysis_can_be_reported(results, tmp_path):
    page = Page(rf.report(results.buckling, tmp_path / "buckling.html"))
    assert "buckling" in page.text and "static" not in page.text


def test_plots_need_no_display_even_if_a_window_is_configured(results, tmp_path):
    rf.save(results.model, tmp_path / "model.toml")
    script = (
        "import sys, ringfem as rf; rf.plot.model(rf.load('model.toml')).savefig('model.png');"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    environment |= {"MPLBACKEND": "TkAgg", "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert imread(tmp_path / "model.png")[..., :3].std() > 0.03
