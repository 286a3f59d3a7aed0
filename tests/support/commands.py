"""Running the command line as a user would."""

import subprocess
import sys
import time

EULERRAY = [sys.executable, "-m", "eulerray"]


def eulerray(*arguments, status=0, **options):
    """Run a command in a process of its own, and check its exit status and that it shows no traceback."""
    options = {"encoding": "utf-8", "timeout": 300, "capture_output": True, **options}
    result = subprocess.run([*EULERRAY, *map(str, arguments)], check=False, **options)
    assert result.returncode == status, result.stderr
    assert "Traceback" not in str(result.stderr)
    return result


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", **options}
    return subprocess.Popen([*EULERRAY, *map(str, arguments)], **options)


def wait_until(condition, seconds=180):
    """Return the condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value
