import argparse
import csv
import json

import numpy as np
import pytest

from elements.errors import InputError
from ringfem import analytic
from ringfem.commands import table


def run(*words):
    parser = argparse.ArgumentParser()
    table.add_arguments(parser)
    return table.run(parser.parse_args(words))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (
            "uniform-wall --beta-h 1 4 --base hinged --top guided --load 0.5 --sections 4",
            lambda: analytic.uniform_wall_table([1, 4], base="hinged", top="guided", load=0.5, sections=4),
        ),
        (
            "concentrated-load --beta-h 5 --field N_theta --top hinged --strips 4",
            lambda: analytic.concentrated_load_table(5, "N_theta", top="hinged", strips=4),
        ),
        (
            "long-wall --h2-over-dt 8 --nu 0.2 --base hinged --m 0.5 --load rectangular --thickness-ratio 0.6",
            lambda: analytic.long_wall_table(
                H2_over_Dt=8, nu=0.2, base="hinged", m=0.5, load="rectangular", thickness_ratio=0.6
            ),
        ),
        ("taper --thickness-ratio 0.5 0.8", lambda: analytic.taper_table(thickness_ratio=[0.5, 0.8])),
        ("decay --x 1 --x 2", lambda: analytic.decay_table([1, 2])),
        ("shape-factor", analytic.shape_factor_table),
    ],
)
def test_every_table_and_option_reaches_its_function(line, expected, capsys):
    assert run(*line.split(), "--format", "json") == 0
    printed, wanted = json.loads(capsys.readouterr().out), expected()
    assert (printed["title"], printed["columns"]) == (wanted.title, list(wanted.columns))
    np.testing.assert_array_equal(printed["rows"], wanted.rows)


def test_text_reads_like_the_handbook_and_says_how_far_off_it_is(capsys):
    run("long-wall", "--h-over-s", "2.6")
    text = capsys.readouterr().out
    assert "2.6000  0.0000  0.0000  -0.0455  0.0000   0.3107" in text
    assert "differ from the exact wall by up to" in text


def test_small_coefficients_keep_three_figures(capsys):
    run("long-wall", "--h-over-s", "100", "--load", "rectangular", "--sections", "1")
    assert "-0.0000500" in capsys.readouterr().out


def test_the_name_of_the_file_sets_its_format(tmp_path, capsys):
    run("decay", "--x", "1", "-o", str(tmp_path / "a.CSV"))
    run("decay", "--x", "1", "-o", str(tmp_path / "a.md"), "--digits", "2")
    (row,) = csv.DictReader((tmp_path / "a.CSV").read_text().splitlines())
    assert float(row["sin"]) == pytest.approx(np.sin(1) / np.e, rel=1e-15)
    assert "| 1.00 | 0.20 | 0.31 |" in (tmp_path / "a.md").read_text()
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("long-wall --h-over-s 2", "limit of 2.6"),
        ("long-wall --h-over-s nan", "finite"),
        ("long-wall --load triangle", "did you mean 'triangular'"),
        ("concentrated-load --beta-h 4 --field M_s --base free", "unknown base"),
        ("uniform-wall --beta-h 4 --sections 0", "at least 1"),
        ("uniform-wall --beta-h 4 --sections 1000000000", "beyond the limit"),
        ("decay --digits -1", "at least 0"),
        ("decay -o table.xlsx", "cannot tell the format"),
    ],
)
def test_bad_input_is_named(line, message):
    with pytest.raises(InputError, match=message):
        run(*line.split())
