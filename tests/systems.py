"""What a test needs of the system, and why it is skipped on Windows."""

import sys
from contextlib import contextmanager

import pytest

IS_WINDOWS = sys.platform == "win32"
needs_signals = pytest.mark.skipif(IS_WINDOWS, reason="Windows has no signal that one process can send to another")


def resource_limits():
    return pytest.importorskip("resource", reason="Windows cannot cap the memory or the files of a process")


@contextmanager
def disk_full_at(size):
    resource = resource_limits()
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def needs_tool(module):
    pytest.importorskip(module, reason=f"it checks the project with {module}, which the Python under Wine is not given")
