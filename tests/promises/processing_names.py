"""What Processing offers. Runs inside QGIS."""

from qgis.core import QgsApplication, QgsProcessingParameterEnum

from tests.promises.promised import in_order, with_default


def offered():
    for algorithm in QgsApplication.processingRegistry().providerById("iwlt").algorithms():
        name = algorithm.id()
        parameters = algorithm.parameterDefinitions()
        yield ("parameters", name, *(one.name() for one in parameters))
        yield ("outputs", name, *(one.name() for one in algorithm.outputDefinitions()))
        yield ("parameter-defaults", name, *(with_default(one.name(), one.defaultValue()) for one in parameters))
        for one in parameters:
            if isinstance(one, QgsProcessingParameterEnum):
                yield ("parameter-choices", f"{name}.{one.name()}", *in_order(one.options()))
