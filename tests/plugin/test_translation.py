from iwlt_planner.catalogue.messages import speaking
from iwlt_planner.gui.engine_dialog import EngineDialog


def test_a_dutch_qgis_gets_dutch_and_any_other_gets_english():
    with speaking("nl_BE"):
        assert EngineDialog(None).windowTitle() == "De rekenkern van IWLT Planner"
    with speaking("fy"):
        assert EngineDialog(None).windowTitle() == "The engine of IWLT Planner"
