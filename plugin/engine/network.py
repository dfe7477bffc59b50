"""The way to the internet that QGIS knows: its proxy for the engine, and its own requests for the set-up."""

from __future__ import annotations

import os
from collections.abc import Callable
from urllib.parse import quote

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback, QgsNetworkAccessManager
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkProxy, QNetworkProxyFactory, QNetworkProxyQuery, QNetworkReply, QNetworkRequest

from ..catalogue.messages import tr
from ..compat import present
from .child import Cancelled, EngineError

_Type = QNetworkProxy.ProxyType
_Error = QNetworkReply.NetworkError


def proxy_variables(address: str) -> dict[str, str]:
    """The proxy that QGIS would take to this address, as pip, uv and the engine's downloads read it.

    The manager is asked, and not the settings, whose keys differ between versions.
    """
    manager = present(QgsNetworkAccessManager.instance())
    proxy = manager.fallbackProxy()
    if manager.useSystemProxy() or proxy.type() == _Type.DefaultProxy:
        if os.environ.get("HTTPS_PROXY") or os.environ.get("https_proxy"):
            return {}
        # On Windows and macOS this also runs the system's PAC script.
        proxy = next(iter(QNetworkProxyFactory.systemProxyForQuery(QNetworkProxyQuery(QUrl(address)))), proxy)
    if proxy.type() == _Type.NoProxy or not proxy.hostName():
        return {}
    login = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@" if proxy.user() else ""
    scheme = "socks5h" if proxy.type() == _Type.Socks5Proxy else "http"
    port = f":{proxy.port()}" if proxy.port() else ""
    url = f"{scheme}://{login}{proxy.hostName()}{port}"
    exempt = [QUrl.fromUserInput(prefix).host() for prefix in manager.noProxyList()]
    # A sweep's workers talk to each other on this machine.
    direct = ",".join(filter(None, [os.environ.get("NO_PROXY"), *exempt, "localhost,127.0.0.1"]))
    variables = {"HTTP_PROXY": url, "HTTPS_PROXY": url, "NO_PROXY": direct}
    return {**variables, **{name.lower(): value for name, value in variables.items()}}


def fetched(address: str, cancelled: Callable[[], bool]) -> bytes:
    request = QgsBlockingNetworkRequest()
    feedback = QgsFeedback()
    watch = QTimer()
    watch.timeout.connect(lambda: feedback.cancel() if cancelled() else None)
    watch.start(100)
    outcome = request.get(QNetworkRequest(QUrl(address)), True, feedback)
    watch.stop()
    if cancelled():
        raise Cancelled
    if outcome != QgsBlockingNetworkRequest.ErrorCode.NoError:
        shown = QUrl(address).toDisplayString()  # without a password
        cause = tr("{address} cannot be reached. {advice}", address=shown, advice=_advice(request.reply().error()))
        raise EngineError(cause, request.errorMessage())
    return request.reply().content().data()


def _advice(error: QNetworkReply.NetworkError) -> str:
    if error == _Error.ProxyAuthenticationRequiredError:
        return tr("The proxy asks for a login. Give it in the network options of QGIS, or use an offline bundle.")
    if error in (
        _Error.ProxyConnectionRefusedError,
        _Error.ProxyConnectionClosedError,
        _Error.ProxyNotFoundError,
        _Error.ProxyTimeoutError,
    ):
        return tr("The proxy does not answer. Check its name and port in the network options of QGIS.")
    if error == _Error.SslHandshakeFailedError:
        return tr(
            "The server's certificate is not trusted. Ask your IT department to add the proxy's to this computer."
        )
    if error in (_Error.ContentAccessDenied, _Error.AuthenticationRequiredError):
        return tr("The server refuses the download. Ask your IT department for a package index, or an offline bundle.")
    if error == _Error.ContentNotFoundError:
        return tr("There is no package index at that address. It usually ends in /simple.")
    return tr("Check the connection and the proxy in the network options of QGIS, or use an offline bundle.")
