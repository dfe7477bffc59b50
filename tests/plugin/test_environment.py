from pathlib import Path

import pytest
from iwlt_planner.engine.environment import cleaned, qgis_folders
from iwlt_planner.engine.installer import python_in
from iwlt_planner.engine.locations import home_for
from iwlt_planner.engine.network import proxy_variables
from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy


def clean(variables, prefix, platform):
    return cleaned(variables, qgis_folders(prefix, variables, platform), platform)


def test_on_windows_all_that_points_into_qgis_goes_and_an_employers_certificates_stay():
    variables = {
        "OSGEO4W_ROOT": r"C:\PROGRA~1\QGIS33~1.3",
        "Path": r"c:\progra~1\qgis33~1.3\bin;C:\Windows\system32;C:\Program Files\QGIS 3.34\apps\qgis\bin;D:\Zoë",
        "PYTHONHOME": r"C:\PROGRA~1\QGIS33~1.3\apps\Python39",
        "PYTHONEXECUTABLE": r"C:\PROGRA~1\QGIS33~1.3\bin\python3.exe",
        "PROJ_LIB": "proj",
        "SSL_CERT_DIR": r"C:\PROGRA~1\QGIS33~1.3\apps\openssl\certs",
        "REQUESTS_CA_BUNDLE": r"C:\City\proxy.pem",
    }
    assert clean(variables, "C:/Program Files/QGIS 3.34/apps/qgis", "win32") == {
        "Path": r"C:\Windows\system32;D:\Zoë",
        "REQUESTS_CA_BUNDLE": r"C:\City\proxy.pem",
        "PYTHONUTF8": "1",
        "PYTHONUNBUFFERED": "1",
        "MPLBACKEND": "Agg",
    }


def test_on_macos_the_whole_application_bundle_goes():
    bundle = "/Applications/QGIS LTR.app/Contents"
    variables = {"PATH": f"{bundle}/MacOS/bin:/usr/bin", "SSL_CERT_FILE": f"{bundle}/Resources/certs/certs.pem"}
    kept = clean(variables, f"{bundle}/MacOS", "darwin")
    assert kept["PATH"] == "/usr/bin"
    assert "SSL_CERT_FILE" not in kept


def test_a_qgis_in_usr_does_not_take_the_systems_folders_with_it():
    assert clean({"PATH": "/usr/bin:/bin"}, "/usr", "linux")["PATH"] == "/usr/bin:/bin"


def test_each_system_has_its_own_place_for_the_engine():
    profile = Path("Roaming/QGIS/profiles/default")
    windows = python_in(home_for("win32", {"LOCALAPPDATA": "Local"}, profile) / "env", "win32")
    assert windows == Path("Local/iwlt/default/env/Scripts/python.exe")
    assert python_in(home_for("darwin", {}, profile) / "env", "darwin") == profile / "iwlt/env/bin/python"


@pytest.fixture
def proxy():
    """Sets the proxy as the network options do. No request is made."""
    manager = QgsNetworkAccessManager.instance()
    before = manager.fallbackProxy()
    yield lambda kind: manager.setFallbackProxyAndExcludes(
        QNetworkProxy(kind, "127.0.0.1", 3128, "zoë", "@:"), [], ["https://maps.city.test/wms"]
    )
    manager.setFallbackProxyAndExcludes(before, [], [])


@pytest.mark.parametrize(("kind", "scheme"), [("HttpProxy", "http"), ("Socks5Proxy", "socks5h")])
def test_the_proxy_of_qgis_is_handed_on_with_its_login_and_its_exceptions(proxy, kind, scheme):
    assert proxy_variables("http://127.0.0.1") == {}
    proxy(getattr(QNetworkProxy.ProxyType, kind))
    variables = proxy_variables("http://127.0.0.1")
    assert variables["HTTPS_PROXY"] == f"{scheme}://zo%C3%AB:%40%3A@127.0.0.1:3128"
    assert {"maps.city.test", "localhost"} <= set(variables["NO_PROXY"].split(","))
