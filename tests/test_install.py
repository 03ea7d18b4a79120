"""Installed outside the checkout, the package solves the tower and writes its starting files."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("ringfem", "fem", "boundary", "elements")


def run(*command, **options):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ("git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=0")
    for words in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
        run(*git, *words)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_solves_the_tower(source, tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    options = ("--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--target", site)
    run(sys.executable, "-m", "pip", "install", *options, source(tmp_path / "source"))
    work.mkdir()
    shutil.copy(ROOT / "examples" / "cooling_tower.toml", work)
    there = {"cwd": work, "env": os.environ | {"PYTHONPATH": str(site)}}

    places = run(sys.executable, "-c", f"for name in {PACKAGES}: print(__import__(name).__file__)", **there)
    assert [Path(line).parents[1] for line in places.splitlines()] == [site] * 4

    command = next(site.glob("*/ringfem*"))
    lowest = json.loads(run(command, "run", "cooling_tower.toml", "--json", **there))["modes"][0]
    assert (lowest["harmonic"], lowest["frequency"]) == (4, pytest.approx(1.10169, rel=2e-5))

    run(command, "new", "tank", **there)
    assert (work / "tank.toml").read_text() == (ROOT / "ringfem" / "templates" / "tank.toml").read_text()
