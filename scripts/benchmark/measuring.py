"""The time and peak memory of one command, in a process of its own."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_gb: float
    result: dict[str, Any]


def measured(folder: Path, *arguments: object) -> Measurement:
    """Measure one command. A plan is stopped as soon as it serves every order."""
    stop_file = folder / "stop"
    started = time.monotonic()
    command = [sys.executable, "-m", "iwlt_gis", *map(str, arguments), "--json"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env={**os.environ, "IWLT_STOP_FILE": str(stop_file)})
    for event in map(json.loads, process.stdout or ()):
        if event.get("best", {}).get("served_share") == 1:
            stop_file.touch()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(event["message"])
    return Measurement(time.monotonic() - started, usage.ru_maxrss / 1024**2, event)
