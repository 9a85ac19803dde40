"""A flipped bit is harmless, or the file is named. The undamaged file gives the right rows."""

import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import tablegen as tg
from tablegen.store.reading import TableFile

RELEASED = Path(__file__).parent / "format_version_1"
COUNTS = "distributions/S/p4-k2.parquet"
HEADER_BYTES = 20


def flipped(content, position, bit):
    return content[:position] + bytes([content[position] ^ 1 << bit]) + content[position + 1 :]


def header_positions(path):
    group = pq.read_metadata(path).row_group(0)
    columns = [group.column(index) for index in range(group.num_columns)]
    pages = [page for c in columns for page in (c.dictionary_page_offset, c.data_page_offset)]
    return [page + offset for page in pages if page for offset in range(HEADER_BYTES)]


def footer_positions(path):
    size = path.stat().st_size
    return range(size - 8 - pq.read_metadata(path).serialized_size, size)


@pytest.mark.parametrize(
    ("name", "positions", "bits"),
    [
        (COUNTS, header_positions, range(8)),
        ("critical_values/chi_bar.parquet", header_positions, (1, 4)),
        (COUNTS, footer_positions, (2,)),
        ("critical_values/chi_bar.parquet", footer_positions, (2,)),
    ],
)
def test_no_flipped_bit_changes_or_hides_an_entry(tmp_path, name, positions, bits):
    kind, statistic = name.removesuffix(".parquet").split("/")[:2]
    good, path = TableFile(str(RELEASED / name), kind), tmp_path / "flipped.parquet"
    expected = {request: good.rows(request) for request in good.requests(statistic)}
    content, messages = (RELEASED / name).read_bytes(), []
    for position in positions(RELEASED / name):
        for bit in bits:
            path.write_bytes(flipped(content, position, bit))
            try:
                file = TableFile(str(path), kind)
            except tg.TableFileError as error:
                messages.append(str(error))
            else:
                assert {request: file.rows(request) for request in expected} == expected
    assert messages
    assert all(str(path) in message for message in messages)


def test_lookup_and_verify_name_a_file_whose_text_is_read_in_the_wrong_encoding(tmp_path, cli):
    path = shutil.copytree(RELEASED, tmp_path / "t") / COUNTS
    content = path.read_bytes()
    page = pq.read_metadata(path).row_group(0).column(6).data_page_offset
    # In Thrift's compact form: the next field is an integer, 7, which is DELTA_BYTE_ARRAY.
    encoding = content.index(b"\x15\x0e", page) + 1
    path.write_bytes(flipped(content, encoding, 1))
    lookup, verify = cli("lookup S --p 4 --k 2 --n 3 --tables t"), cli("verify t")
    assert (lookup.status, verify.status) == (2, 1)
    assert "p4-k2.parquet is damaged" in lookup.err
    assert COUNTS in verify.out


@pytest.mark.parametrize(
    "place", ["pyarrow.parquet.ParquetFile", "tablegen.store.reading._numbers"]
)
def test_a_fault_of_the_program_is_not_blamed_on_the_file(tmp_path, monkeypatch, place):
    folder = shutil.copytree(RELEASED, tmp_path / "t")
    monkeypatch.setattr(place, lambda: None)  # as if its arguments had changed
    with pytest.raises(TypeError):
        tg.distribution("S", p=4, k=2, n=8, tables=folder)
    with pytest.raises(TypeError):
        tg.verify(folder)
