import openpyxl
import pytest
from openpyxl.comments import Comment

from dtp_xl.files.source import open_source
from tests.books import save_book

LINK = "https://go.microsoft.com/fwlink/?linkid=870924"


@pytest.mark.parametrize(
    ("stored", "read"),
    [
        (f"[Threaded comment]\n\nA notice. More: {LINK}\n\nComment:\n    Note: old", "Note: old"),
        (f"[Kommentarthread]\n\nEin Hinweis: {LINK}.\n\nKommentar:\n    Alt", "Alt"),
        (
            f"[Fil de discussion]\r\n\r\nUn avis : {LINK}\r\n\r\nCommentaire\xa0:\r\n  Vieux",
            "Vieux",
        ),
        (f"[线程批注]\n\n通知: {LINK}\n\n注释\uff1a\n    旧", "旧"),
        ("Ann's Comment:\nold", "Ann's Comment:\nold"),
    ],
)
def test_only_the_notice_before_a_threaded_comment_is_taken_off(stored, read, tmp_path):
    book = openpyxl.load_workbook(path := save_book(tmp_path / "book.xlsx"))
    book.active["B2"].comment = Comment(stored, "Ann")
    book.save(path)
    (sheet,) = open_source(path).book.sheets
    assert [text for text, _ in sheet.geometry.comments(sheet.extent)] == [read]
