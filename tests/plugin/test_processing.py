import csv
from pathlib import Path

import processing
import pytest
from iwlt_planner.cartography.loading import load_result
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.catalogue.commands import COMMANDS
from iwlt_planner.gui.state import groups
from iwlt_planner.processing.options import Call, Repeated
from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsVectorLayer,
)


def algorithms():
    return {one.name(): one for one in QgsApplication.processingRegistry().providerById("iwlt").algorithms()}


def test_every_command_is_an_algorithm_whose_parameters_are_its_options():
    wanted = {name: {option.parameter_name for option in command.options} for name, command in COMMANDS.items()}
    offered = {name: {p.name() for p in one.parameterDefinitions()} - {"LOAD"} for name, one in algorithms().items()}
    assert offered.pop("report")
    assert offered == wanted
    assert all(one.shortHelpString() for one in algorithms().values())


def test_qgis_process_runs_on_required_inputs_alone(qgis_process, town, tmp_path):
    results = qgis_process("iwlt:matrix", STUDY=town, OUTPUT=tmp_path / "matrix.csv")
    with Path(results["OUTPUT"]).open(encoding="utf-8") as file:
        assert any(row["distance_m"] for row in csv.DictReader(file))


def test_qgis_process_takes_choices_by_name_and_gives_figures(qgis_process, town, tmp_path):
    settings = "satellites.count=2; window_hours=12"
    results = qgis_process("iwlt:plan", STUDY=town, METHOD="greedy", SET=settings, OUTPUT=tmp_path / "plan.gpkg")
    assert results["KPI_SATELLITES"] == 2
    assert QgsVectorLayer(results["VESSEL_ROUTES_LAYER"]).featureCount() > 0


def test_unsaved_edits_count_and_stay_unsaved_and_the_result_is_put_on_the_map(project, town_copy, tmp_path):
    load_result(town_copy, project)
    canals = groups.layer_in(town_copy, "waterways", project)
    canals.startEditing()
    for key in canals.allFeatureIds():
        canals.changeAttributeValue(key, canals.fields().indexOf("closed"), True)
    output = tmp_path / "reach.gpkg"
    processing.run("iwlt:reach", {"STUDY": str(town_copy), "QUICK": True, "OUTPUT": str(output)})
    assert {row["reachable"] for row in ResultFile(output).rows("satellites")} == {False}
    assert not any(row["closed"] for row in ResultFile(town_copy).rows("waterways"))
    assert groups.layer_in(output, "waterways", project).featureCount() > 0


def test_a_file_that_qgis_has_open_is_not_written(project, town, town_copy):
    load_result(town_copy, project)
    with pytest.raises(QgsProcessingException, match="is open in QGIS"):
        processing.run("iwlt:reach", {"STUDY": str(town), "OUTPUT": str(town_copy)})
    assert ResultFile(town_copy).kind == "study"


def test_a_model_hands_a_built_study_and_a_scratch_layer_on(project, town, tmp_path):
    quays = QgsVectorLayer(f"{town}|layername=satellites").materialize(QgsFeatureRequest().setLimit(2))
    project.addMapLayer(quays)
    fixed, source = QgsProcessingModelChildParameterSource.fromStaticValue, QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm()
    for name, sources in {
        "build": {"RECIPE": fixed(str(town.with_name("recipe.toml"))), "SATELLITES": fixed(quays.id())},
        "matrix": {"STUDY": source.fromChildOutput("build", "OUTPUT"), "CLASS": fixed("small")},
    }.items():
        step = QgsProcessingModelChildAlgorithm(f"iwlt:{name}")
        step.setChildId(name)
        for parameter, value in {**sources, "LOAD": fixed(False)}.items():
            step.addParameterSources(parameter, [value])
        model.addChildAlgorithm(step)
    results = processing.run(model, {})["CHILD_RESULTS"]
    places = {row["id"] for row in ResultFile(results["matrix"]["OUTPUT"]).rows("places") if row["kind"] == "satellite"}
    assert places == {quay["id"] for quay in quays.getFeatures()}


def test_cancel_leaves_no_output(town, tmp_path):
    feedback = QgsProcessingFeedback()
    feedback.progressChanged.connect(feedback.cancel)
    with pytest.raises(QgsProcessingException):
        processing.run("iwlt:plan", {"STUDY": str(town), "OUTPUT": str(tmp_path / "plan.gpkg")}, feedback=feedback)
    assert feedback.isCanceled()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("given", ["name=a; b\nstart=08:00", "name=a; b;start=08:00", ["name=a; b", "start=08:00"]])
def test_settings_may_be_lines_or_a_list_and_may_hold_a_semicolon(given):
    call = Call(algorithms()["plan"].create(), {"SET": given}, QgsProcessingContext(), Path())
    assert Repeated(COMMANDS["plan"].option("overrides")).arguments(call) == ["--set=name=a; b", "--set=start=08:00"]
