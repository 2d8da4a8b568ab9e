"""Written AGS4 passes the working group's checker, and reads back."""

import pytest
from python_ags4 import AGS4

import soilcurve
from ags_files import SITE
from soilcurve.readers.ags.neighbours import borrowable_tests, with_borrowed_tests
from soilcurve.readers.files import inspect
from soilcurve.records.ags import SAMPLE_KEYS
from soilcurve.records.project import Job
from soilcurve.records.specimen import Details
from soilcurve.writers.ags import write_ags
from support import SHARED, as_published, drying_specimen, with_edits


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.ags"


def written(specimens, path, job=None):
    notes = write_ags([soilcurve.analyse(each) for each in specimens], path, job or Job())
    checked = AGS4.check_file(path)
    assert not {
        key: each for key, each in checked.items() if not key.startswith(("Metadata", "Summary", "FYI"))
    }
    return {name: table.iloc[2:] for name, table in AGS4.AGS4_to_dataframe(path)[0].items()}, notes


def test_the_examples_read_back_to_the_same_results(out):
    given = [soilcurve.example(each) for each in ("regina-clay", "slurry", "bimodal-silt", "sand")]
    tables, _ = written(given, out)
    for before, after, stated in zip(given, soilcurve.load(out), tables["SWCG"].SWCG_AEV, strict=True):
        entry = soilcurve.analyse(before).air_entry.suction
        assert (after.name, after.permeability.ks) == (before.name, before.permeability.ks)
        assert soilcurve.analyse(after).air_entry.suction == pytest.approx(entry, rel=1e-4)
        assert float(stated) == pytest.approx(entry, rel=5e-4)


def test_the_table_follows_a_known_curve(out):
    def theta(suction):
        return 0.05 + 0.35 * (1 + (suction / 20) ** 2) ** -0.5

    suctions = [0.5, 2, 5, 10, 20, 40, 100, 300, 1500]
    specimen = drying_specimen(suctions, [theta(each) for each in suctions], model="van-genuchten-mualem")
    table = written([specimen], out)[0]["SWCF"].set_index("SWCF_SUCT")
    assert float(table.SWCF_VWC["1.00E+02"]) == pytest.approx(100 * theta(100), abs=0.02)


def test_awkward_text_and_repeated_samples(out):
    details = Details(
        borehole="钻孔 1", depth="10 ft", sample="U1 (U; X1)", description='6" core, "wet",\nà l\'air'
    )
    first = with_edits(
        as_published(), {"name": 'Argile "A", θ', "details": details, "swcc.readings.1.included": False}
    )
    second = with_edits(soilcurve.example("sand"), {"details": details})
    third = with_edits(second, {"name": "C", "details.depth": "12", "permeability.ks": "high"})
    job = Job("Écluse", "7", "A & B", "Nord")
    tables, notes = written([first, second, third], out, job)
    assert list(tables["SAMP"].SAMP_TOP) == ["3.05", ""] and "only as a remark" in notes[-1]
    project = inspect(out).project
    assert project.job == job
    assert [each.name for each in project.specimens] == [first.name, second.name, "C"]
    assert project.specimens[0].details.borehole == "钻孔 1"
    for before, after in zip((first, second), project.specimens, strict=False):
        assert [each.included for each in after.swcc.readings] == [
            each.included for each in before.swcc.readings
        ]


def test_a_borrowed_test_is_still_named(out):
    out.write_text(SITE, newline="")
    samples = inspect(out).samples
    tables, _ = written(
        [with_borrowed_tests(each, borrowable_tests(samples)) for each in samples if "grading" in each.tests],
        out,
    )
    assert tables["LLPL"].LLPL_REM.item().startswith("Borrowed from BH7 2.20 m")
    assert soilcurve.load(out)[0].import_cautions[0].startswith("Borrowed")
    dismissed = with_edits(
        with_borrowed_tests(samples[2], borrowable_tests(samples)), {"import_cautions": ()}
    )
    assert written([dismissed], out)[0]["LLPL"].LLPL_REM.item().startswith("Borrowed")


@pytest.mark.parametrize("name", ["hindley-mill", "many-gradings"])
def test_real_samples_keep_their_keys_and_tests(out, name):
    file = SHARED / "ags-files" / f"{name}.ags"
    if not file.exists():
        pytest.skip("the public AGS files are not here")
    given = soilcurve.load(file)
    tables, _ = written(given, out)
    ours, theirs = (
        set(map(tuple, each["SAMP"][list(SAMPLE_KEYS)].values))
        for each in (tables, AGS4.AGS4_to_dataframe(file)[0])
    )
    assert len(ours) == len(given) and ours <= theirs
    assert [(each.name, each.details, each.index, each.grading) for each in soilcurve.load(out)] == [
        (each.name, each.details, each.index, each.grading) for each in given
    ]
