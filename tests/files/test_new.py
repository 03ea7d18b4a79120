import argparse
import re

import pytest

import ringfem as rf
from fem.review import wall_warnings
from fem.slips import load_warnings
from ringfem.commands import new

pytestmark = pytest.mark.filterwarnings("error::ringfem.RingfemWarning")


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    parser = argparse.ArgumentParser()
    new.add_arguments(parser)
    return lambda *words: new.run(parser.parse_args(words))


@pytest.mark.parametrize("kind", ["tower", "tank", "dome"])
def test_a_starting_file_is_a_sound_model_and_so_are_its_suggestions(command, tmp_path, capsys, kind):
    assert command(kind) == 0
    assert f"ringfem run {kind}.toml" in capsys.readouterr().err
    model = rf.load(f"{kind}.toml")
    assert model.static and model.probes
    assert wall_warnings(model) + load_warnings(model, model.cases) == []
    text = (tmp_path / f"{kind}.toml").read_text()
    if kind == "tower":
        text = re.sub(r"\[\[edges\]\]\n.*\n.*\n", "", text)
    assert rf.loads(re.sub(r"(?m)^# (?=\[|\w+ = )", "", text)) != model


def test_a_name_or_a_folder_may_be_given(command, tmp_path):
    command("tank", "job/first.toml")
    command("dome", "job")
    command("tower", "other/")
    found = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.toml")}
    assert found == {"job/first.toml", "job/dome.toml", "other/tower.toml"}


def test_nothing_is_overwritten(command, tmp_path):
    (tmp_path / "tank.toml").write_text("mine")
    with pytest.raises(rf.InputError, match="will not be overwritten"):
        command("tank")
    assert (tmp_path / "tank.toml").read_text() == "mine"
