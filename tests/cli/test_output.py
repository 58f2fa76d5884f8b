"""What the commands write, and where."""

import io
import os
import sys

import pytest

from dms_core.cli import app, main
from dms_core.cli.files import write_outputs


def test_a_file_is_whole_when_it_is_forced_to_disk(tmp_path, monkeypatch):
    sizes = []
    monkeypatch.setattr(os, "fsync", lambda file: sizes.append(os.fstat(file).st_size))
    write_outputs({tmp_path / "plan.csv": b"sku\n"})
    assert sizes == [4]


@pytest.fixture(params=["cp437", "ascii"])
def narrow(request, monkeypatch, tmp_path):
    """Runs a command whose two streams have that encoding, and gives its exit code and all it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        stream = io.TextIOWrapper(io.BytesIO(), request.param, write_through=True)
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as stop:
            patch.setattr(sys, "argv", ["dms", *words])
            patch.setattr(sys, "stdout", stream)
            patch.setattr(sys, "stderr", stream)
            main()
        return stop.value.code, stream.buffer.getvalue().decode(request.param)

    return run


def test_help_prints_in_any_encoding(narrow, monkeypatch):
    monkeypatch.setenv("COLUMNS", "50")  # long words are then cut short with an ellipsis
    for words in [(), *((command.callback.__name__,) for command in app.registered_commands)]:
        code, text = narrow(*words, "--help")
        assert code == 0 and "Usage" in text and "\\u" not in text


def test_a_message_still_tells_names_apart_in_any_encoding(narrow):
    code, text = narrow("check", "배−1.csv")
    assert code == 2 and "\\ubc30" in text
    code, text = narrow("check", "--배")
    assert code == 2 and "\\ubc30" in text
