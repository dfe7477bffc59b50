import errno
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

import geopandas as gpd
import pyogrio
import pytest
from shapely import Point

from iwlt_gis import InputError
from iwlt_gis.core.geopackage import write_geopackage
from iwlt_gis.core.outputs import checked_output, staged


def test_failure_midway_leaves_the_earlier_file_and_nothing_else(tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("earlier")
    with pytest.raises(KeyboardInterrupt), staged(target) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "earlier")


def test_input_is_recognised_through_a_link_and_a_layer_name(tmp_path):
    (tmp_path / "in.gpkg").touch()
    (tmp_path / "link.gpkg").hardlink_to(tmp_path / "in.gpkg")
    with pytest.raises(InputError, match="overwrite an input"):
        checked_output(tmp_path / "link.gpkg", inputs=[f"{tmp_path / 'in.gpkg'}|layername=quays"])


def test_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    def refuse(*_, **__):  # permissions do not bind an administrator, who may be running this
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "mkdir", refuse)
    with pytest.raises(InputError, match=r"out\.gpkg.*Read-only file system"):
        checked_output(tmp_path / "out.gpkg")


def test_file_with_another_programs_journal_is_not_replaced(tmp_path):
    (tmp_path / "out.gpkg-wal").write_bytes(b"edits")
    with pytest.raises(InputError, match="open in another program"):
        checked_output(tmp_path / "out.gpkg")


@pytest.mark.parametrize("renames", range(5))
def test_at_no_moment_has_a_result_the_charts_of_another(tmp_path, monkeypatch, renames):
    result, chart, dropped = (tmp_path / name for name in ("out.csv", "out_a.png", "out_b.png"))
    for file in (result, chart, dropped):
        file.write_text("earlier")
    rename, done = Path.replace, count()

    def watched(source, target):
        assert {file.read_text() for file in tmp_path.glob("out*")} == {result.read_text()}  # as a kill would leave it
        if next(done) == renames:
            raise KeyboardInterrupt
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", watched)
    with suppress(KeyboardInterrupt), staged(result, beside=[chart], outdated=[dropped]) as draft:
        draft.write_text("later")
        draft.with_name(chart.name).write_text("later")
    left = {file: file.read_text() for file in tmp_path.iterdir()}
    later = {result: "later", chart: "later"}
    assert left == (dict.fromkeys((result, chart, dropped), "earlier") if renames < 3 else later)


def test_a_layer_that_lost_its_index_to_a_full_disk_is_not_taken_for_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(pyogrio, "write_dataframe", partial(pyogrio.write_dataframe, SPATIAL_INDEX="NO"))
    with pytest.raises(InputError, match="cannot be written"), staged(tmp_path / "out.gpkg") as draft:
        write_geopackage(draft, "plan", {"quays": gpd.GeoDataFrame(geometry=[Point(0, 0)], crs=28992)}, {})
