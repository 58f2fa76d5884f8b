"""The installer behind `make run`, against a package index in a folder."""

import os
import subprocess
import zipfile

import pytest

from install import install, pip_settings, uv_variables

UV_THAT_FAILS = """
import os, sys
open(os.environ["UV_SAW"], "w").write(os.environ["UV_DEFAULT_INDEX"])
sys.exit(2)
"""


def test_the_environment_overrides_the_install_section_and_that_the_global_one():
    listing = """:env:.cert='C:\\\\ca.pem'
download.index-url='https://other.test'
global.cert='/old.pem'
global.find-links='\\n/a\\n/b'
global.index-url='https://first.test'
global.extra-index-url='https://a.test\\nhttps://b.test/?key=1'
global.timeout='60'
install.index-url='https://second.test'"""
    assert uv_variables(pip_settings(listing)) == {
        "SSL_CERT_FILE": "C:\\ca.pem",
        "UV_FIND_LINKS": "/a,/b",
        "UV_DEFAULT_INDEX": "https://second.test",
        "UV_EXTRA_INDEX_URL": "https://a.test https://b.test/?key=1",
        "UV_INDEX_STRATEGY": "unsafe-best-match",
        "UV_NO_CONFIG": "1",
    }


@pytest.mark.parametrize("setting", ["no-index", "proxy", "require-hashes", "only-binary"])
def test_a_setting_that_uv_would_not_hear_of_leaves_the_work_to_pip(setting):
    assert uv_variables({setting: "1"}) is None


def publish(index, name, version, main=""):
    (folder := index / name).mkdir(parents=True)
    file, about = f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / file, "w") as wheel:
        wheel.writestr(f"{name}/__main__.py", main)
        wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{about}/RECORD", "")
    (folder / "index.html").write_text(f'<!DOCTYPE html><a href="{file}">{file}</a>')


def test_uv_is_sent_to_pips_index_and_pip_takes_over_if_it_fails(tmp_path, monkeypatch):
    index, folder, saw = tmp_path / "index", tmp_path / "an environment", tmp_path / "saw"
    publish(index, "uv", "0.9", UV_THAT_FAILS)
    publish(index, "tiny", "1", "print('installed')")
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", index.as_uri())
    monkeypatch.setenv("UV_SAW", str(saw))
    assert install(folder, ["tiny"])
    assert saw.read_text() == index.as_uri()
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    assert subprocess.check_output([python, "-m", "tiny"], text=True) == "installed\n"
