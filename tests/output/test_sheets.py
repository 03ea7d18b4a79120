from html.parser import HTMLParser

import numpy as np
import pytest
from output.solved import CONCRETE, WALL, named, on_columns, pricked, quietly, silo, strict_json

import ringfem as rf
from ringfem.output.sheet import Sheet
from ringfem.output.summary import summary


def sheet(item, title):
    (found,) = (own for own in summary(item) if own.title == title)
    return found


def rows(item, title, keys=1):
    """By their first cells."""
    found = sheet(item, title)
    return {row[0] if keys == 1 else row[:keys]: dict(zip(found.header, row, strict=True)) for row in found.rows}


def printed(value):
    return pytest.approx(value, rel=5e-6)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_columns_line_up_and_control_characters_are_spelled_out():
    table = Sheet("Title", ["name", "value"], [["水池", "-1.5"], ["a\x1b\n", "2e+06"]], "A note.")
    assert str(table).split("\n") == [
        "Title",
        "  name     value",
        "  -------  -----",
        "  水池      -1.5",
        "  a\\x1b\\n  2e+06",
        "  A note.",
    ]


def test_extremes_have_their_places_and_errors():
    case = silo().static["storm"]
    table = rows(case, "Combination 'storm': extremes", 2)
    for field in ("u_r", "N_theta", "M_s", "Q_theta", "sigma_s_minus"):
        for side, peak in zip(("min", "max"), case.extremes(field), strict=True):
            row = table[field, side]
            assert (float(row["value"]), row["segment"]) == (printed(peak.value), peak.segment)
            assert (float(row["r"]), float(row["z"])) == pytest.approx(peak.at, abs=1e-4)
            assert float(row["theta"]) == pytest.approx(peak.theta, abs=0.05)
            assert float(row["error"].lstrip("<")) == pytest.approx(peak.error, rel=0.5, abs=1e-9)


def test_probes_reactions_and_rings():
    case, title = silo().static["storm"], "Combination 'storm'"
    probes = rows(case, f"{title}: probes")
    assert [probes[f"at {key}"]["foot"] for key in ("r", "z", "theta")] == ["5", "0", "70"]
    assert probes["u_r"]["foot"] == "0"
    for field, value in case.probes["eaves"].items():
        assert float(probes[field]["eaves"]) == printed(value)
    totals = rows(case, f"{title}: loads and reactions")
    assert list(totals) == ["loads", "reactions", "of which base", "of which eye"]
    for key, value in case.reactions.items():
        assert float(totals["reactions"][key]) == printed(value) == -float(totals["loads"][key])
    assert "Equilibrium check" in sheet(case, f"{title}: loads and reactions").note
    for what, name, field, circles in (
        ("support reactions", "base", "moment", case.supports),
        ("ring beam forces", "eaves", "M_z", case.rings),
    ):
        (row,) = (row for row in sheet(case, f"{title}: {what}").rows if row[:2] == (name, field))
        assert list(map(float, row[2::2])) == [printed(value) for value, _ in circles[name].extremes(field)]
        assert list(map(float, row[3::2])) == pytest.approx([at for _, at in circles[name].extremes(field)], abs=0.05)


def test_a_membrane_state_shows_no_noise():
    model = rf.Model([WALL], [rf.Roller((5, 0))], [rf.Pressure(7), rf.RingLoad((5, 4), f_z=-1e-3)], static=True)
    case = rf.static(model)
    table = rows(case, "Load case 'default': extremes", 2)
    assert (table["N_theta", "uniform"]["value"], table["N_s", "uniform"]["value"]) == ("35", "-0.001")
    assert not {"M_s", "Q_s", "rotation"} & {field for field, _ in table}
    assert "M_s" in sheet(case, "Load case 'default': extremes").note
    assert rows(case, "Load case 'default': support reactions", 2)["edge 1", "f_z"]["value"] == "0.001"


def test_a_foundation_takes_what_the_edge_does_not():
    plate = rf.Segment(rf.Line((0, 0), (9, 0)), 0.1, CONCRETE, foundation=1e5)
    case = rf.static(rf.Model([plate], [rf.Hinged((9, 0))], [rf.Pressure(10)]))
    line, totals = case.along(points=2000), rows(case, "Load case 'default': loads and reactions")
    push = -1e5 * 2 * np.pi * line.r * line.u_z
    expected = np.sum(np.diff(line.r) * (push[1:] + push[:-1]) / 2)
    assert float(totals["of which foundation"]["F_z"]) == pytest.approx(expected, rel=1e-4)


def test_values_under_a_point_force_are_not_shown():
    assert rows(pricked(), "Load case 'default': extremes", 2)["M_s", "max"]["value"] == "not converged"
    probes = rows(pricked(), "Load case 'default': probes")
    assert probes["M_s"]["under"] == "not converged"
    assert float(probes["u_r"]["under"]) == printed(pricked().static.probes["under"].u_r)
    assert [text for (text,) in sheet(pricked(), "Warnings").rows] == list(pricked().warnings)


def test_column_forces_name_their_column_and_case():
    static = on_columns().static
    for row in sheet(static, "Envelope 'worst': column forces").rows:
        for pick, (value, theta, leg, place, case) in ((np.min, row[1:6]), (np.max, row[6:])):
            assert float(value) == printed(pick([getattr(own.columns, row[0]) for own in static.values()]))
            own = static[case].columns
            (i,) = np.flatnonzero((own.theta == float(theta)) & (own.leg == int(leg)))
            assert float(value) == printed(getattr(own, row[0])[i, own.places.index(place)])


def test_modes_with_their_masses():
    modes = silo().modes
    assert [float(row["frequency"]) for row in rows(modes, "Modes of vibration").values()] == printed(modes.frequencies)
    masses = sheet(modes, "Effective masses").rows
    assert len(masses) == 4
    for row in masses:
        i = int(row[0]) - 1
        shares = [
            100 * share for key, own in modes[i].effective_mass.items() for share in (own, modes.running_mass[key][i])
        ]
        assert list(map(float, row[3:])) == pytest.approx(shares, abs=0.005)


def test_a_search_states_why_it_stopped_and_what_is_left_out():
    model = rf.Model([WALL], [rf.Clamped((5, 0))], [rf.Gravity(9.81)], mesh=rf.Mesh(0.01))
    modes, buckling = rf.modes(model, lowest=1), quietly(model.replace(buckling=rf.Buckling())).buckling
    assert modes.search[1:] in sheet(modes, "Modes of vibration").note
    table = sheet(buckling, "Buckling under 'default'")
    assert [float(row[3]) for row in table.rows] == printed(buckling.factors[:20])
    for words in (buckling.search[1:], "imperfections", f"lowest 20 of {len(buckling)}"):
        assert words in table.note


def test_the_modes_of_slender_columns_are_marked():
    columns = rf.Columns(at=(5, 0), ground=(5, -6), count=8, material=CONCRETE, diameter=0.15, pattern="V")
    asked = {"modes": rf.Modes(harmonics=[0]), "buckling": rf.Buckling(harmonics=[0]), "mesh": rf.Mesh(0.1)}
    results = quietly(rf.Model([WALL], [], [rf.Gravity(9.81)], columns=[columns], **asked))
    assert rows(results, "Buckling under 'default'")["1"]["kind"] == "columns"
    assert ("columns" in sheet(results, "Modes of vibration").rows[0]) == results.modes[0].in_columns
    assert strict_json(rf.to_json(results))["buckling"][0]["in_columns"] is True


def test_a_spectrum():
    result = silo().spectrum
    facts = dict(sheet(result, "Spectrum").rows)
    assert float(facts["base shear"]) == printed(result.base_shear)
    assert float(facts["overturning moment"].split(",")[0]) == printed(result.overturning_moment)
    assert float(rows(result, "Spectrum: peaks")["N_s"]["value"]) == printed(result.peak("N_s").value)
    for key in ("horizontal", "vertical"):
        last = sheet(result, f"Spectrum: {key} modes").rows[-1]
        assert float(last[-1]) == pytest.approx(100 * getattr(result, key).mass, abs=0.005)


def test_a_model_shows_its_input():
    model = silo().model
    assert rows(model, "Segments")["roof"]["thickness"] == "0.08"
    assert "k_z = 1000" in rows(model, "Edges")["eye"]["given"]
    assert "cos = [0.2, 1, 0.5]" in rows(model, "Loads")["wind"]["given"]
    assert "count = 8" in str(on_columns().model)


def test_every_result_has_a_short_repr_and_the_same_table_as_text_and_html():
    results = silo()
    case, envelope = results.static["wind"], results.static.envelopes["worst"]
    for item in (
        *(results, results.model, results.static, case, envelope, envelope.min, case.reactions, case.rings["eaves"]),
        *(results.modes, results.modes[0], results.buckling, results.buckling[0], results.spectrum),
        *(results.spectrum.vertical, results.spectrum.supports["base"], on_columns().static["sway"].columns),
    ):
        assert len(repr(item)) < 160 and " at 0x" not in repr(item) and "\n" not in repr(item)
        text, texts = " ".join(str(item).split()), Page(item._repr_html_()).texts
        assert len(texts) > 5 and all(cell.strip() in text for cell in set(texts))
    assert rows(case.along("wall", s=[0, 1, 2]), "Values")["z"] == {"name": "z", "count": "3", "min": "0", "max": "2"}


def test_names_stay_text_in_a_notebook():
    name = "<b>R&D</b> $x$"
    for item in (named(name), rf.run(named(name))):
        page = Page(item._repr_html_())
        assert "b" not in page.tags and name in page.texts
