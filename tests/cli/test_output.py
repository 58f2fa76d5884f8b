"""What the commands write, and where."""

import io
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from dms_core import DmsError
from dms_core.cli import app, main
from dms_core.cli.files import refuse_to_replace, write_outputs


def test_a_file_is_whole_when_it_is_forced_to_disk(tmp_path, monkeypatch):
    sizes = []
    monkeypatch.setattr(os, "fsync", lambda file: sizes.append(os.fstat(file).st_size))
    write_outputs({tmp_path / "plan.csv": b"sku\n"})
    assert sizes == [4]


@pytest.mark.skipif(sys.platform == "win32", reason="permissions are those of POSIX")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_that_is_written_again_keeps_its_permissions(tmp_path, mode):
    (path := tmp_path / "plan.csv").write_bytes(b"old")
    path.chmod(mode)
    write_outputs({path: b"new"})
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", mode)


#: Writes two files, and waits for ever once the first draft is done and the second is written.
STALLING = """
import os, sys
from pathlib import Path
from dms_core.cli.files import write_outputs
calls = []
def stall(_):
    calls.append(1)
    if len(calls) == 2:
        print(flush=True)
        sys.stdin.read()
os.fsync = stall
write_outputs({Path(sys.argv[1], name): b"theirs" for name in "ab"})
"""


@pytest.mark.skipif(sys.platform == "win32", reason="there, only a draft's age tells that it is abandoned")
def test_drafts_are_cleared_once_their_command_is_killed_and_not_before(tmp_path):
    others = {tmp_path / "download.part", tmp_path / ".notes.part"}
    for path in others:
        path.write_bytes(b"not ours")
    command, pipe = [sys.executable, "-c", STALLING, str(tmp_path)], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=Path(__file__).parents[2]) as writer:
        writer.stdout.readline()
        write_outputs({tmp_path / "plan.csv": b"ours"})
        in_use = set(tmp_path.glob("*.part")) - others
        writer.kill()
    assert len(in_use) == 2 and all(path.exists() for path in in_use)
    write_outputs({tmp_path / "plan.csv": b"ours"})
    assert set(tmp_path.iterdir()) == {*others, tmp_path / "plan.csv"}


def test_two_outputs_of_one_name_are_refused_however_it_is_spelled(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for source in (None, Path("list.csv"), tmp_path):
        with pytest.raises(DmsError, match="x is named twice"):
            refuse_to_replace(source, Path("x"), None, tmp_path / "x")
    with pytest.raises(DmsError, match="x is named twice"):
        write_outputs({Path("x"): b"policies", tmp_path / "x": b"scenario"})
    assert not list(tmp_path.iterdir())


@pytest.fixture(params=["cp437", "ascii"])
def narrow(request, quick_commands, monkeypatch, tmp_path):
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
