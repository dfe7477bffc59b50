from tests.promises.processing_names import offered
from tests.promises.promised import promised, spelled_out


def test_no_promised_parameter_default_or_position_has_changed():
    assert sorted(promised(by_plugin=True) - spelled_out(offered())) == []


def test_every_parameter_is_on_the_list():
    assert sorted(spelled_out(offered()) - promised(by_plugin=True)) == []
