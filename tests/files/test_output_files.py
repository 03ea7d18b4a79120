import os
import stat

import pytest

from elements.errors import InputError
from ringfem.output.files import replacing, write_bytes, write_text


def test_text_is_utf8_with_its_own_line_ends_in_new_folders(tmp_path):
    path = write_text(tmp_path / "a" / "b" / "out.csv", "水\r\nθ\n")
    assert path.read_bytes() == "水\r\nθ\n".encode()
    assert os.listdir(path.parent) == ["out.csv"]


@pytest.mark.parametrize(
    ("failure", "seen"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), InputError)]
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, failure, seen):
    path = write_bytes(tmp_path / "out.vtu", b"old")
    with pytest.raises(seen), replacing(path) as temporary:
        assert temporary.suffix == ".vtu"
        temporary.write_bytes(b"half")
        assert path.read_bytes() == b"old"
        raise failure
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("out.vtu", b"old")]


def test_an_input_is_kept_under_any_of_its_names(tmp_path):
    source = write_text(tmp_path / "model.toml", "input")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in ("model.toml", "new/../model.toml", "soft", "hard"):
        for keep in ([source], str(source)):
            with pytest.raises(InputError, match="is an input"):
                write_text(tmp_path / name, "output", keep=keep)
    assert source.read_text() == "input"


def test_a_link_stays_a_link_and_a_file_keeps_its_permissions(tmp_path):
    real = write_text(tmp_path / "real", "old")
    real.chmod(0o640)
    before = stat.S_IMODE(real.stat().st_mode)
    (tmp_path / "link").symlink_to(real)
    assert write_text(tmp_path / "link", "new").is_symlink()
    assert (real.read_text(), stat.S_IMODE(real.stat().st_mode)) == ("new", before)


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "it is a folder"), ("file/out", "a file stands where"), ("a\0b", "not a file name"), ("x" * 999, "cannot")],
    ids=range(4),
)
def test_a_place_that_cannot_be_written(tmp_path, name, cause):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=cause):
        write_text(tmp_path / name, "text")
    assert os.listdir(tmp_path) == ["file"]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    path = write_text(tmp_path / "signed.html", "signed")
    # The superuser may write anything, so the system's answer is put in by hand.
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="read-only"):
        write_text(path, "new")
    assert path.read_text() == "signed"
