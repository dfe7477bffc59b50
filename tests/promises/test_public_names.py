"""A program written against a release keeps working. The plugin's tests hold Processing to the same list."""

from tests.promises.engine_names import offered
from tests.promises.promised import promised, spelled_out


def test_no_promised_name_default_or_position_has_changed():
    assert sorted(promised(by_plugin=False) - spelled_out(offered())) == []


def test_every_public_name_is_on_the_list():
    assert sorted(spelled_out(offered()) - promised(by_plugin=False)) == []
