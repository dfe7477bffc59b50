import errno
import tempfile

import pytest

from iwlt_gis import InputError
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
    (tmp_path / "link.gpkg").symlink_to(tmp_path / "in.gpkg")
    with pytest.raises(InputError, match="overwrite an input"):
        checked_output(tmp_path / "link.gpkg", "plan", inputs=[f"{tmp_path / 'in.gpkg'}|layername=quays"])


def test_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    def refuse(**_):  # permissions do not bind an administrator, who may be running this
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(tempfile, "mkdtemp", refuse)
    with pytest.raises(InputError, match=r"out\.gpkg.*Read-only file system"):
        checked_output(tmp_path / "out.gpkg", "plan")


def test_file_with_another_programs_journal_is_not_replaced(tmp_path):
    (tmp_path / "out.gpkg-wal").write_bytes(b"edits")
    with pytest.raises(InputError, match="open in another program"):
        checked_output(tmp_path / "out.gpkg", "plan")
