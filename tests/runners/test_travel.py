"""What becomes of functions and exceptions that are pickled."""

import importlib
import linecache
import pickle
import sys
import threading
import traceback

import pytest

from eulerray import RunError
from eulerray.runners.travel import Function, Raised


class TwoArgumentsError(Exception):
    def __init__(self, tour, arc):
        super().__init__(f"arc {arc} of tour {tour}")
        self.arc = arc


class OwnWordsError(Exception):
    def __init__(self, tour):
        super().__init__(f"bad tour {tour}")


class LockedError(Exception):
    def __init__(self, message):
        super().__init__(message)
        self.lock = threading.Lock()


def fail(error):
    raise error


def arrived(action, *arguments):
    try:
        action(*arguments)
    except BaseException as error:
        return pickle.loads(pickle.dumps(Raised(error))).error
    return pytest.fail("nothing was raised")


@pytest.mark.parametrize(
    "error",
    [
        KeyError("depot"),
        FileNotFoundError(2, "No such file", "streets.csv"),
        StopIteration(3),
        TwoArgumentsError(1, 2),
        OwnWordsError(7),
        LockedError("held"),
        ValueError(threading.Lock()),
    ],
    ids=lambda error: type(error).__name__,
)
def test_an_exception_keeps_its_class_message_and_frames(error):
    copy = arrived(fail, error)
    assert (type(copy), str(copy), getattr(copy, "arc", 0)) == (type(error), str(error), getattr(error, "arc", 0))
    assert traceback.extract_tb(copy.__traceback__) == traceback.extract_tb(error.__traceback__)


def test_an_exception_whose_class_cannot_travel_is_named():
    class StubbornError(Exception):
        lock = threading.Lock()

    copy = arrived(fail, StubbornError("no"))
    assert type(copy) is RunError
    assert str(copy).endswith("StubbornError: no")
    assert traceback.extract_tb(copy.__traceback__)[-1].name == "fail"


def test_causes_arrive_and_a_notebook_shows_its_source(monkeypatch):
    cell = "def f():\n    try:\n        1 / 0\n    except Exception as error:\n        raise KeyError(1) from error\n"
    exec(compile(cell, "<cell 3>", "exec"), names := {})
    copy = arrived(names["f"])
    monkeypatch.setitem(linecache.cache, "<cell 3>", (len(cell), None, cell.splitlines(True), "<cell 3>"))
    text = "".join(traceback.format_exception(copy))
    assert "line 3, in f\n    1 / 0\nZeroDivisionError" in text
    assert "direct cause" in text
    assert "line 5, in f\n    raise KeyError(1) from error\nKeyError" in text


@pytest.mark.parametrize(("state", "is_needed"), [("3", False), ("threading.Lock()", True)])
def test_an_own_module_need_not_be_on_the_worker_if_it_can_be_pickled(tmp_path, monkeypatch, state, is_needed):
    (tmp_path / "own.py").write_text(f"import threading\nSTATE = {state}\ndef f(x): return STATE and x + 1")
    monkeypatch.syspath_prepend(tmp_path)
    pickled = pickle.dumps(Function(importlib.import_module("own").f))
    assert pickle.loads(pickled).call(1) == 2
    del sys.modules["own"]
    (tmp_path / "own.py").unlink()
    function = pickle.loads(pickled)
    if is_needed:
        with pytest.raises(ModuleNotFoundError, match="own"):
            function.call(1)
    else:
        assert function.call(1) == 2
