"""The manual's snippets run, its links lead somewhere, and it covers every public name."""

import re
import shlex
from pathlib import Path

import pytest

import ringfem as rf
from ringfem.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A TOML block whose first line is a file name is that file, and a console block's commands are run.
FILE_NAME = re.compile(r"# (\S+\.toml)\n")


def pages(having=""):
    return pytest.mark.parametrize("page", [p for p in PAGES if having in p.read_text("utf-8")], ids=lambda p: p.name)


def numbers(text):
    return [float(word) for word in re.findall(r"(?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?", text)]


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """Also undoes what a page may leave behind: figures, and its own elements and loads."""
    import matplotlib.pyplot as plt

    from elements.ring import ELEMENTS
    from fem.load import LOADS

    monkeypatch.chdir(tmp_path)
    known = [(registry, dict(registry)) for registry in (ELEMENTS, LOADS)]
    yield
    plt.close("all")
    for registry, before in known:
        for name in set(registry) - set(before):
            del registry[name]


@pages("```python")
@pytest.mark.filterwarnings("ignore::elements.errors.RingfemWarning")
def test_snippets_run_and_print_what_the_page_shows(page, empty_folder, capsys):
    names, printed = {"__name__": "__main__"}, ""
    for kind, text in BLOCK.findall(page.read_text("utf-8")):
        if kind == "toml" and (name := FILE_NAME.match(text)):
            Path(name[1]).write_text(text, "utf-8")
        elif kind == "console":
            for line in text.splitlines():
                assert main(shlex.split(line, comments=True)[1:]) == 0, line
        elif kind == "python":
            capsys.readouterr()
            exec(compile(text, page.name, "exec"), names)
            printed = capsys.readouterr().out
        elif kind == "output":
            assert numbers(printed) == pytest.approx(numbers(text), rel=2e-3), printed
    assert len(names) > 2


@pages()
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", h.lower()).replace(" ", "-") for h in headings], target + anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in rf.__all__ if not re.search(rf"`(rf\.)?{name}\b", page)] == []
