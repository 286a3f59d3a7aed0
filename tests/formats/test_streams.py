import bz2
import gzip
import lzma
import os
import subprocess
import sys
import threading

import pyarrow as pa
import pytest
import zstandard
from Bio import bgzf

from eulerray.base.errors import FormatError, OptionError
from eulerray.formats.streams import as_utf8, create_output, display_name, open_bytes

CONTENT = b"".join(b"%d,%d\n" % (i, i * i) for i in range(20_000))
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": lambda data: pa.compress(data, "zstd", asbytes=True),
}


def content(place):
    with open_bytes(place) as stream:
        return stream.read()


@pytest.mark.parametrize("kind", PACKERS)
def test_compression_is_known_by_content_and_every_member_is_read(kind, tmp_path):
    (tmp_path / "plain.txt").write_bytes(PACKERS[kind](CONTENT[:999]) + PACKERS[kind](CONTENT[999:]))
    assert content(tmp_path / "plain.txt") == CONTENT


@pytest.mark.parametrize("kind", PACKERS)
@pytest.mark.parametrize("harm", [lambda data: data[:-9], lambda data: data[:10] + bytes(40) + data[50:]])
def test_a_cut_or_damaged_archive_is_refused(kind, harm, tmp_path):
    (tmp_path / "f").write_bytes(harm(PACKERS[kind](CONTENT)))
    with pytest.raises(FormatError, match=f"cut short or damaged.*{kind}"):
        content(tmp_path / "f")


@pytest.mark.parametrize("kind", PACKERS)
def test_a_damaged_later_member_is_not_passed_over(kind, tmp_path):
    second = PACKERS[kind](CONTENT)
    (tmp_path / "f").write_bytes(PACKERS[kind](CONTENT) + second[:7] + bytes(40) + second[47:])
    with pytest.raises(FormatError, match="cut short or damaged"):
        content(tmp_path / "f")


def test_bgzip_that_is_cut_at_the_end_of_a_block_is_refused(tmp_path):
    with bgzf.BgzfWriter(tmp_path / "f") as file:
        file.write(CONTENT)
    whole = (tmp_path / "f").read_bytes()
    with (tmp_path / "f").open("rb") as file:
        _, *ends = (start for start, *_ in bgzf.BgzfBlocks(file))
    assert len(ends) > 2
    (tmp_path / "f").write_bytes(whole + whole + gzip.compress(b"more"))
    assert content(tmp_path / "f") == CONTENT + CONTENT + b"more"
    for cut in [*(whole[:end] for end in ends), whole + whole[: ends[0]], whole[: ends[0]] + gzip.compress(b"more")]:
        (tmp_path / "f").write_bytes(cut)
        with pytest.raises(FormatError, match="end-of-file block is missing"):
            content(tmp_path / "f")


def test_zstandard_with_the_longest_window_and_a_skippable_frame(tmp_path):
    frame = bytearray(zstandard.ZstdCompressor(write_content_size=False).compress(CONTENT))
    frame[5] = (31 - 10) << 3  # as `zstd --long=31` writes from a pipe
    assert zstandard.get_frame_parameters(frame).window_size == 2**31
    skippable = b"\x50\x2a\x4d\x18\x02\0\0\0hi"
    (tmp_path / "f").write_bytes(skippable + frame + skippable)
    assert content(tmp_path / "f") == CONTENT


def test_a_pipe_that_gives_a_byte_at_a_time(tmp_path):
    os.mkfifo(tmp_path / "pipe")

    def drip():
        with (tmp_path / "pipe").open("wb", buffering=0) as pipe:
            for byte in lzma.compress(b"a,b\n"):
                pipe.write(bytes([byte]))

    threading.Thread(target=drip).start()
    assert content(tmp_path / "pipe") == b"a,b\n"


def test_what_cannot_be_opened_is_explained(tmp_path):
    with pytest.raises(FormatError, match=r"absent\.csv: there is no such file"):
        content(tmp_path / "absent.csv")
    with pytest.raises(FormatError, match="is a directory"):
        content(tmp_path)


def test_names_hold_no_credentials():
    assert display_name("s3://key:secret@bucket/g.csv?token=t") == "s3://bucket/g.csv"
    assert display_name("-") == "standard input"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_comes_out_as_plain_utf8(encoding, mark, tmp_path):
    text = "from,to\n" + "Zürich,東京𠮷\n" * 20_000
    (tmp_path / "f").write_bytes((mark + text).encode(encoding))
    with open_bytes(tmp_path / "f") as stream:
        assert as_utf8(stream, "f").read() == text.encode()


def test_wide_text_that_is_cut_is_refused(tmp_path):
    (tmp_path / "f").write_bytes("a,b\nb,a".encode("utf-16")[:-1])
    with open_bytes(tmp_path / "f") as stream, pytest.raises(FormatError, match="UTF-16"):
        as_utf8(stream, "f").read()


@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz", ".zst"])
def test_output_is_compressed_by_suffix(suffix, tmp_path):
    path = tmp_path / f"out{suffix}"
    with create_output(path.as_uri()) as file:
        file.write(CONTENT)
        assert not path.exists()
    assert (path.read_bytes() == CONTENT) == (not suffix)
    assert content(path.as_uri()) == CONTENT
    assert list(tmp_path.iterdir()) == [path]


def test_a_failure_leaves_the_old_file_alone(tmp_path):
    def fail():
        with create_output(tmp_path / "out.gz") as file:
            file.write(CONTENT)
            raise KeyboardInterrupt

    (tmp_path / "out.gz").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        fail()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_rerun_removes_the_draft_of_a_killed_run_and_not_of_a_live_one(tmp_path):
    def write(name):
        with create_output(tmp_path / name) as file:
            file.write(b"whole")
        return sorted(path.read_bytes() for path in tmp_path.iterdir())

    program = (
        "from eulerray.formats.streams import create_output\n"
        "with create_output('out') as file: file.write(b'half'); file.flush(); print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], cwd=tmp_path, **pipes) as run:
        run.stdout.readline()
        assert write("out") == [b"half", b"whole"]
        run.kill()
    assert write("out") == [b"whole"]


def test_the_input_is_not_overwritten_under_another_name(tmp_path):
    (tmp_path / "in").write_text("old")
    (tmp_path / "link").symlink_to("in")
    with pytest.raises(OptionError, match="is the input"), create_output(tmp_path / "link", protect=tmp_path / "in"):
        pass


def test_a_link_and_the_permissions_survive(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    with create_output(tmp_path / "link") as file:
        file.write(b"new")
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_a_device_is_written_directly(capfd):
    os.write(1, b"before, ")
    with create_output("/dev/stdout") as file:
        file.write(b"here")
    os.write(1, b", after")
    assert capfd.readouterr().out == "before, here, after"


def test_a_missing_folder_is_explained(tmp_path):
    with pytest.raises(OptionError, match=r"cannot write .*no such file or folder"), create_output(tmp_path / "a/b"):
        pass
