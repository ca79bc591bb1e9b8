"""Zip archives against Python's own writer."""

import io
import struct
import zipfile

import pytest

from thermoscore.core.errors import InputError
from thermoscore.core.files import unpacking

TEXT = b"".join(b"%d,%d\n" % (row, row**3) for row in range(3000))


def archive(method=zipfile.ZIP_DEFLATED, **files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as writer:
        for name, text in files.items():
            # Zip64 puts a field in the entry's own header that the directory lacks.
            with writer.open(name, "w", force_zip64=name == "big") as file:
                file.write(text)
    return content.getvalue()


def unpacked(content):
    return {member.name: member.content for member in unpacking.unpack(content, "a.zip", "a.zip")}


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED, zipfile.ZIP_BZIP2])
def test_every_member_comes_out_whole(method):
    files = {"empty": b"", "dichte_ü": TEXT, "big": TEXT[::-1]}
    assert unpacked(archive(method, **files)) == files


def test_a_changed_byte_anywhere_in_the_data_is_refused():
    content = archive(a=TEXT)
    for place in range(31, content.rindex(b"PK\x01\x02") - 2, 97):
        with pytest.raises(InputError, match=r"a\.zip: the archive is damaged"):
            unpacked(content[:place] + bytes([content[place] ^ 0x55]) + content[place + 1 :])


@pytest.mark.parametrize("stated", [0, 100, len(TEXT) + 1])
def test_a_member_that_misstates_its_size_is_refused(stated):
    content = bytearray(archive(a=TEXT))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, stated)
    with pytest.raises(InputError, match="damaged"):
        unpacked(bytes(content))


def test_an_encrypted_member_is_not_called_damaged(tmp_path):
    content = bytearray(archive(a=TEXT))
    # Bit 0 of the directory entry's flags, by PKWARE's APPNOTE 4.4.4.
    content[content.rindex(b"PK\x01\x02") + 8] |= 1
    with pytest.raises(InputError, match=r"^a\.zip \(a\): needs a password"):
        unpacked(bytes(content))
    (tmp_path / "a.zip").write_bytes(content)
    with pytest.raises(InputError, match=r"a\.zip \(a\): needs a password"):
        unpacking.peek(tmp_path / "a.zip")
