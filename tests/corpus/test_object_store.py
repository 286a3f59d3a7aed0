"""Corpora on S3, against a moto server on loopback."""

import signal
import socket
import subprocess
import sys
from collections import Counter
from urllib.parse import parse_qs, urlsplit

import boto3
import pytest
from pyarrow import fs

import eulerray
from eulerray.base.storage import Location
from eulerray.corpus import claim
from tests.support import commands, runs
from tests.support.commands import wait_until
from tests.support.corpora import RELEASED, repeat
from tests.support.runs import check_integrity

SECRET = "very-secret-key"


@pytest.fixture(scope="module")
def uri():
    """A function from a key to its URI, credentials and all."""
    port = runs.free_port()

    def is_up():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
        try:
            wait_until(is_up)
            options = f"endpoint_override=127.0.0.1:{port}&scheme=http&region=us-east-1"
            store, _ = fs.FileSystem.from_uri(f"s3://id:{SECRET}@bucket?{options}&allow_bucket_creation=true")
            store.create_dir("bucket")
            yield lambda key, bucket="bucket": f"s3://id:{SECRET}@{bucket}/{key}?{options}"
        finally:
            server.kill()


def test_write_interrupt_resume_and_verify(uri, graph_file, unbroken):
    with Location.of(uri("torus.csv")).create() as file:
        file.write(graph_file.read_bytes())
    root, command = Location.of(uri("run")), [*runs.sample_command(uri("torus.csv"), uri("run")), "--workers", 2]
    said = ""
    for stop in (signal.SIGTERM, signal.SIGKILL):
        before = len((root / "tours").entries())
        with commands.start(*command) as driver:
            wait_until(lambda before=before: len((root / "tours").entries()) > before or driver.poll() is not None)
            driver.send_signal(stop)
            said += driver.communicate()[1]
    unfinished = check_integrity(uri("run"))
    assert "unfinished" in unfinished.faults[0]
    assert unfinished.shards == len((root / "tours").entries())

    said += commands.eulerray(*command).stderr
    assert "s3://bucket/run holds 600 tours" in said
    assert (runs.stored(uri("run")) == unbroken).all()
    assert sorted(entry.base_name for entry in root.entries()) == ["graph.parquet", "manifest.json", "tours"]
    assert SECRET not in said + (root / "manifest.json").open().read().decode() + repr(eulerray.Corpus(uri("run")))

    with (root / "tours/part-000003.parquet").create() as file:
        file.write(b"PAR1")
    assert (
        "s3://bucket/run/tours/part-000003.parquet is damaged"
        in commands.eulerray("verify", uri("run"), status=1).stdout
    )
    corpus = eulerray.write_corpus(runs.GRAPH, uri("run"), runs.TOURS, workers=1)
    assert (corpus[:] == unbroken).all()
    assert corpus.dataset().count_rows() == runs.TOURS


def test_an_old_corpus_is_extended_with_one_write_a_shard(uri):
    endpoint = parse_qs(urlsplit(uri("")).query)["endpoint_override"][0]
    keys = {"aws_access_key_id": "id", "aws_secret_access_key": SECRET}
    s3 = boto3.client("s3", endpoint_url=f"http://{endpoint}", region_name="us-east-1", **keys)
    s3.create_bucket(Bucket="versioned")
    for path in (RELEASED / "walk").rglob("*.*"):
        s3.put_object(Bucket="versioned", Key=str(path.relative_to(RELEASED)), Body=path.read_bytes())
    s3.put_bucket_versioning(Bucket="versioned", VersioningConfiguration={"Status": "Enabled"})

    place = uri("walk", bucket="versioned")
    assert (repeat("walk", place, 45)[:25] == runs.stored(RELEASED / "walk")).all()
    assert check_integrity(place).faults == []
    listing = s3.list_object_versions(Bucket="versioned")
    written = Counter(each["Key"] for each in listing["Versions"] if each["VersionId"] != "null" and each["Size"])
    files = {key: times for key, times in written.items() if not key.endswith(".lease")}
    assert files == {"walk/manifest.json": 2, **{f"walk/tours/part-00000{chain}.parquet": 1 for chain in (2, 3, 4)}}
    assert "Uploads" not in s3.list_multipart_uploads(Bucket="versioned")


def test_another_request_is_refused_while_a_run_lasts(uri):
    def second_run():
        with pytest.raises(eulerray.CorpusError, match="another run is writing"):
            repeat("walk", uri("busy"), 50)

    assert len(repeat("walk", uri("busy"), 30, progress=runs.OnceUnderWay(second_run))) == 30


def test_another_run_is_kept_out_until_its_lease_lapses(uri, monkeypatch):
    (Location.of(uri("leased")) / ".eulerray-staging/another-request.lease").create().close()
    with pytest.raises(eulerray.CorpusError, match="another run is writing"):
        eulerray.write_corpus(runs.GRAPH, uri("leased"))
    monkeypatch.setattr(claim, "LEASE_SECONDS", 0.5)
    wait_until(lambda: _try_to_write(uri("leased")))


def _try_to_write(place):
    try:
        return eulerray.write_corpus(runs.GRAPH, place)
    except eulerray.CorpusError:
        return None


def test_a_missing_bucket_is_named_without_the_keys(uri):
    with pytest.raises(eulerray.RunError, match="cannot write to s3://nowhere/run") as failure:
        eulerray.write_corpus(runs.GRAPH, uri("run", bucket="nowhere"))
    assert SECRET not in str(failure.value)


def test_an_upload_shows_only_when_its_block_ends_well(uri):
    final = Location.of(uri("out#1.fa"))
    with final.published(draft=None) as file:
        file.write(b"whole")
        file.close()
        assert not final.exists()
    assert final.open().read() == b"whole"
    assert not Location.of(uri("out#2.fa")).exists()


FAILING_UPLOADS = """
import gc, signal, sys
from eulerray.base.storage import Location
final = Location.of(sys.argv[1])
for size, delay in [(12 * 2**20, 0), (5, 0), *((5, 0.0005 * 2**i) for i in range(6))]:
    try:
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, delay)  # some of these strike while the upload is being opened
        with final.published(draft=None) as file:
            file.write(bytes(size))
            while delay:
                pass
            raise KeyboardInterrupt
    except KeyboardInterrupt:
        file = None
        gc.collect()
"""


def test_a_failed_upload_replaces_nothing_even_at_exit(uri):
    final = Location.of(uri("kept.fa"))
    with final.published(draft=None) as file:
        file.write(b"whole")
    subprocess.run([sys.executable, "-c", FAILING_UPLOADS, uri("kept.fa")], check=True, timeout=100)
    assert final.open().read() == b"whole"


@pytest.mark.parametrize("name", ["out.fa", "out.fa.gz", "out.fa.zst"])
def test_shuffles_are_one_write_and_a_failed_run_is_none(uri, cli, tmp_path, name):
    endpoint = parse_qs(urlsplit(uri("")).query)["endpoint_override"][0]
    keys = {"aws_access_key_id": "id", "aws_secret_access_key": SECRET}
    s3, bucket = boto3.client("s3", endpoint_url=f"http://{endpoint}", region_name="us-east-1", **keys), name[::-1]
    s3.create_bucket(Bucket=bucket)
    s3.put_bucket_versioning(Bucket=bucket, VersioningConfiguration={"Status": "Enabled"})
    (tmp_path / "in.fa").write_text(">a\nACTGACTG\n")
    cli("shuffle", tmp_path / "in.fa", "-o", uri(name, bucket))
    (tmp_path / "in.fa").write_text(">b\nAC>GT\n")
    with pytest.raises(eulerray.InputError, match="cannot be a letter"):
        cli("shuffle", tmp_path / "in.fa", "-o", uri(name, bucket))
    listing = s3.list_object_versions(Bucket=bucket)
    assert ([each["Key"] for each in listing["Versions"]], listing.get("DeleteMarkers")) == ([name], None)
    assert cli("shuffle", uri(name, bucket)).out == ">a_shuf_shuf\nACTGACTG\n"
