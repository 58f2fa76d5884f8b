import io
import zipfile

import pandas as pd
import pytest

from dms_core import InputError
from dms_core.sheets import File, FileOptions, open_tables, unpacked

TABLE = pd.DataFrame({"sku": [f"P{number}" for number in range(30)], "quantity": range(30)})


def members_of(kind):
    if kind == "zip":
        return {"größe.csv": TABLE.to_csv().encode()}
    TABLE.to_excel(book := io.BytesIO(), engine="xlsxwriter")
    with zipfile.ZipFile(book) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("kind", ["zip", "xlsx"])
@pytest.mark.parametrize("method", [zipfile.ZIP_LZMA, zipfile.ZIP_BZIP2, zipfile.ZIP_DEFLATED])
def test_a_damaged_byte_anywhere_is_harmless_or_gets_a_clear_error(kind, method):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, content in members_of(kind).items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    sound, messages = packed.getvalue(), set()
    for place in range(4, len(sound), 1 if kind == "zip" else 97):
        damaged = sound[:place] + bytes([sound[place] ^ 0xFF]) + sound[place + 1 :]
        try:
            for file in unpacked(File(f"sales.{kind}", damaged)):
                if file.content == damaged:
                    open_tables(file, lambda _: None, FileOptions())
        except InputError as error:
            messages.add(str(error))
    assert any("is damaged" in message for message in messages)
