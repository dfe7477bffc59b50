"""Bring the translation files up to date with the plugin's texts: ``python scripts/translations.py [LANGUAGE…]``.

Name a language, such as ``it``, to start its file. Qt Linguist edits the files; nothing is compiled.
"""

import ast
import sys
from pathlib import Path
from xml.etree import ElementTree

PLUGIN = Path(__file__).resolve().parent.parent / "plugin"


def plugin_texts() -> list[str]:
    """The literal argument of every ``tr`` call."""
    nodes = (node for file in PLUGIN.rglob("*.py") for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    calls = (node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr")
    return sorted({str(call.args[0].value) for call in calls if isinstance(call.args[0], ast.Constant)})


def engine_texts() -> list[str]:
    """The labels that the dock gets from the engine: of the study's fields, and of a comparison's rows."""
    from iwlt_gis.policy.indicators import INDICATORS
    from iwlt_gis.study.building.columns import input_fields
    from iwlt_gis.study.schema import LAYERS

    fields = {field.label for layer in LAYERS.values() for field in input_fields(layer).values()}
    return sorted(fields | {indicator.label for indicator in INDICATORS.values()})


def read(file: Path) -> dict[str, str]:
    messages = ElementTree.parse(file).iter("message") if file.exists() else ()
    return {message.findtext("source", ""): message.findtext("translation", "") for message in messages}


def write(file: Path, translations: dict[str, str]) -> None:
    root = ElementTree.Element("TS", version="2.1", language=file.stem)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = "IWLT Planner"
    for text in dict.fromkeys(plugin_texts() + engine_texts()):
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        state = {} if translations.get(text) else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = translations.get(text)
    ElementTree.indent(root, space="")
    file.write_bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True) + b"\n")


if __name__ == "__main__":
    for path in {*PLUGIN.glob("i18n/*.ts"), *(PLUGIN / "i18n" / f"{language}.ts" for language in sys.argv[1:])}:
        write(path, read(path))
        print(f"{path.name}: {list(read(path).values()).count('')} texts are not translated")
