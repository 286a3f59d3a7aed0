"""The progress line."""

import pytest

from eulerray.base.waiting import waiting_for
from eulerray.cli import messages
from tests.support.commands import wait_until


@pytest.fixture
def shown(monkeypatch):
    monkeypatch.setattr(messages, "_REFRESH_SECONDS", 0.01)
    monkeypatch.setattr(messages, "_FIRST_LINE_SECONDS", 0)
    monkeypatch.setattr(messages, "_LONGEST_SILENCE_SECONDS", 0)
    lines = []
    monkeypatch.setattr(messages, "say", lines.append)
    return lambda start: wait_until(lambda: lines and lines[-1].startswith(start), seconds=20)


def test_the_line_says_what_is_waited_for_though_the_run_is_silent(shown):
    with messages.progress_display("tours") as progress:
        with waiting_for("kernels to compile"):
            with waiting_for("Ray to start"):
                assert shown("  0%  waiting for kernels to compile and for Ray to start")
            progress(0.01, 0)
        progress(0.07, 0)
        assert shown("  7%  working on the first tours, ")
        progress(0.5, 1200)
        assert shown(" 50%  1,200 tours, ")
        with waiting_for("a node"):
            assert shown(" 50%  1,200 tours, waiting for a node")
