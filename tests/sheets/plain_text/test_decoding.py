"""Legacy encodings are told apart on a word or two. The word lists are model-written, and the scores were
tuned on one of them only.
"""

import re
from pathlib import Path

import pytest

from dms_core.sheets.findings import WARNING, Findings
from dms_core.sheets.plain_text import CODE_PAGES, ENCODING_TITLES
from dms_core.sheets.plain_text.decoding import decode, encoding_choices

FILES = Path(__file__).parent / "files"


def short_files(name, words_each):
    """Of each line's twelve words, the first four go into headers and the rest into product names."""
    for line in (FILES / f"{name}.txt").read_text("utf-8").splitlines():
        title, words = line.split(": ")
        for start in range(0, 12, words_each):
            chosen = words.split("|")[start : start + words_each]
            header = f"sku,{','.join(chosen)}\nA1{',5' * words_each}\n"
            names = "sku,name,qty\n" + "".join(f"A{n},{word},5\n" for n, word in enumerate(chosen))
            yield title.split()[0], header if start < 4 else names


def read(content, encoding=None):
    findings = Findings()
    return decode(content, encoding, findings), findings.notes


@pytest.mark.parametrize("name", ["words_tuned_on", "words_held_out"])
@pytest.mark.parametrize(("words_each", "share"), [(1, 0.9), (2, 0.95), (4, 0.98)])
def test_short_files_are_mostly_read_right(name, words_each, share):
    files = list(short_files(name, words_each))
    wrong = [page for page, text in files if read(text.encode(page))[0] != text]
    assert {page for page, _ in files} == set(CODE_PAGES)
    assert len(wrong) <= (1 - share) * len(files)
    assert "cp1252" not in wrong


def test_the_choices_start_with_the_guess_and_hold_the_truth():
    for page, text in short_files("words_held_out", 2):
        content = text.encode(page)
        pages = [choice for choice, _ in encoding_choices(content)]
        assert re.search(r"read as (\w+)\.", read(content)[1][0])[1] == pages[0]
        readings = [read(content, choice)[0] for choice in pages]
        assert text in readings
        assert len(set(readings)) == len(readings)


def test_a_clear_guess_is_a_note_and_a_close_one_a_warning():
    assert read("Артикул,Цена\nA,5\n".encode("cp1251"))[1] == [
        "The file does not name its encoding and was read as cp1251. "
        "If names look wrong, choose the encoding (--encoding)."
    ]
    assert read("sku,unit\nA,шт\n".encode("cp1251"))[1][0].startswith(WARNING)


def test_a_preview_is_one_short_line_of_the_cells_that_differ():
    assert encoding_choices('sku;단가\r\nA;"녹차"\r\nB;녹차\r\n'.encode("cp949"))[0] == (
        "cp949",
        "단가, 녹차",
    )
    long = "".join(f"A,Кружка белая {n}\n" for n in range(50_000)).encode("cp1251")
    assert encoding_choices(long) == [
        ("cp1251", "Кружка белая 0, Кружка белая 1, Кружка белая 2, Кружка бела…")
    ]


@pytest.mark.parametrize(
    "content",
    [b"", b"sku\nA\n", "Größe".encode(), "Größe".encode("utf-16"), b"PK\x03\x04\xe9", b"\xd0\xcf\x11\xe0"],
)
def test_no_choices_where_there_is_nothing_to_choose(content):
    assert encoding_choices(content) == []


def test_utf8_with_a_stray_letter_stays_utf8():
    text, notes = read("Größe,Кружка белая,".encode() + "Café".encode("cp1252"))
    assert text == "Größe,Кружка белая,Café"
    assert "UTF-8 with a few stray letters" in notes[0]
    assert read("Tür,".encode() + "Café".encode("cp1252"))[0] == "Tür,Café"


def test_a_word_that_half_passes_for_utf8_is_not_taken_for_it():
    assert read("sku,數量".encode("big5"))[0] == "sku,數量"
    assert read("sku,거래처".encode("cp949"))[0] == "sku,거래처"


def test_every_title_names_its_encoding():
    assert all(ENCODING_TITLES[page].endswith(f"({page})") for page in ("utf-8", *CODE_PAGES))
