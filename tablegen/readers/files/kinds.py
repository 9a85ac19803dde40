"""Tell a file's kind from its bytes, and name the kinds that cannot be read."""

import re
import zipfile
from pathlib import PurePath
from typing import BinaryIO

from ...core.errors import InputError
from .grid import ZIP_ERRORS, check_unpacked, damaged
from .opening import Opened, start_of

_READ = {
    "xls": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\0-\x1f]",
    "sav": rb"\$FL[23]",
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01[\0 ]",
}
_AS_CSV, _AS_XLSX = "export the table as CSV", "save it as an ordinary xlsx workbook, or as CSV"
_UNPACK = "unpack it and give the table in it"
_XML = rb"(?:\xef\xbb\xbf)?\s*<.{0,3000}?"
_OTHERS = (
    (rb"%PDF-", "a PDF", "copy the table into a spreadsheet and save it as CSV"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "type the table and save it as CSV"),
    (rb"\{\\rtf", "an RTF document", _AS_CSV),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", "save the table with write.csv"),
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "compressed", _UNPACK),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS file", _AS_CSV),
    (rb"ARROW1\0|FEA1\0", "a Feather file", "save it as Parquet or CSV"),
    (rb"SQLite format 3\0|\0\x01\0\0Standard (Jet|ACE)", "a database", _AS_CSV),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _AS_CSV),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb"\x93NUMPY|\x80[\x02-\x05]", "a NumPy or pickle file", _AS_CSV),
    (rb"PCFFGRA|" + _XML + rb"GraphPadPrism", "a Prism project", _AS_CSV),
    (_XML + rb"(office:document|office:spreadsheet)", "a workbook in plain XML", _AS_XLSX),
    (rb"(?i)(?:\xef\xbb\xbf)?\s*<(!doctype html|html|table)\b", "a web page", _AS_CSV),
    (rb"(?:\xef\xbb\xbf)?\s*<\?xml ", "XML", _AS_CSV),
    (rb"(?:\xef\xbb\xbf)?\s*(\[\s*)?\{\s*\"[^\"]*\"\s*:|\s*\[\s*\[", "JSON", _AS_CSV),
)
# Where the bytes show only a zip or a compressed file, or nothing.
_SUFFIXES = {
    "an R data file": ".rds .rda .rdata",
    "a Prism project": ".prism .pzf .pzfx",
    "a jamovi or JASP file": ".omv .jasp",
    "a Minitab file": ".mtw .mpj .mwx .mpx",
    "a JMP file": ".jmp",
    "a Numbers document": ".numbers",
    "a text document": ".doc .docx .odt",
    "SPSS output or a portable SPSS file": ".spv .por",
}


def _unread(what: str, advice: str) -> InputError:
    return InputError(f"the file is {what}, which cannot be read; {advice}")


def _zip_kind(stream: BinaryIO) -> str:
    with zipfile.ZipFile(stream) as archive:
        check_unpacked(sum(part.file_size for part in archive.infolist()))
        names = archive.namelist()
        if any(part.flag_bits & 1 for part in archive.infolist()):
            raise _unread("a zip archive with a password", _UNPACK)
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.open("mimetype").read(99):
            return "ods"
        if "xl/workbook.bin" in names:
            raise _unread("a binary Excel workbook (xlsb)", _AS_XLSX)
        if "xl/workbook.xml" not in names:
            raise _unread("a zip archive", _UNPACK)
    return "xlsx"


def kind_of(source: Opened) -> str:
    """'xlsx', 'ods', 'xls', 'parquet', 'sav', 'dta' or 'text'."""
    start, suffix = start_of(source.stream)[:4000], PurePath(source.name).suffix.lower()
    for what, suffixes in _SUFFIXES.items():
        if suffix in suffixes.split():
            raise _unread(what, _AS_CSV)
    if start.startswith(b"PK\x03\x04"):
        with damaged("workbook", *ZIP_ERRORS):
            return _zip_kind(source.stream)
    for mark, what, advice in _OTHERS:
        if re.match(mark, start, re.DOTALL):
            raise _unread(what, advice)
    return next((kind for kind, mark in _READ.items() if re.match(mark, start)), "text")
