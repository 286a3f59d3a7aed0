"""The long, coverage-guided run: `python -m tests.fuzz.guided --seconds 600 [TARGET ...]`. It needs Atheris.

Each target runs in a process of its own. Inputs that reach new code stay in build/fuzz/TARGET/ for the next run, and
finds go to build/fuzz/finds/. Once a find is mended, it belongs in `test_fuzz.py`.
"""

import argparse
import logging
import random
import shutil
import subprocess
import sys
import time
import traceback
import zlib
from pathlib import Path

from tests.fuzz.mutations import mutated, stretched

FOLDER = Path("build/fuzz")
FINDS = FOLDER / "finds"
STRETCHED_BYTES, MOST_SECONDS, MOST_MEGABYTES = 60_000, 5, 2_000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="for all targets together")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("targets", nargs="*")
    options = parser.parse_args()
    if options.child:
        return fuzz(*options.targets, options.seconds)

    from tests.fuzz.targets import TARGETS

    names = options.targets or list(TARGETS)
    if not set(names) <= set(TARGETS):
        parser.error(f"the targets are {', '.join(TARGETS)}")
    shutil.rmtree(FINDS, ignore_errors=True)
    FINDS.mkdir(parents=True)
    failed = False
    for name in names:
        command = [sys.executable, "-m", __spec__.name, "--child", f"--seconds={options.seconds // len(names) or 1}"]
        with (log := FOLDER / f"{name}.log").open("wb") as file:
            status = subprocess.run([*command, name], stderr=file, check=False).returncode
        outcome = f"ended with status {status}; see {log}" if status else log.read_bytes().splitlines()[-1].decode()
        print(f"{name}: {outcome}", flush=True)
        failed |= bool(status)
    return failed or any(FINDS.iterdir())


def fuzz(name, seconds):
    import atheris

    with atheris.instrument_imports(include=["eulerray"]):
        from tests.fuzz.targets import TARGETS

    logging.disable()
    target, seen = TARGETS[name], set()
    (corpus := FOLDER / name).mkdir(exist_ok=True)
    for number, seed in enumerate(target.seeds):
        (corpus / f"seed-{number}").write_bytes(seed)

    def report(data, kind, text):
        if kind not in seen:
            seen.add(kind)
            (path := FINDS / f"{name}-{len(seen)}").write_bytes(data)
            print(f"{path}: {text[:300]}", flush=True)

    def attempt(data):
        began = time.process_time()
        try:
            target.run(data, FOLDER)
        except Exception as error:
            ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "site-" not in frame.filename]
            place = f"{ours[-1].filename}:{ours[-1].lineno}"
            report(data, (type(error), place, str(error)[-15:]), f"{error!r:.200} at {place}")
        if (spent := time.process_time() - began) > MOST_SECONDS:
            report(data, data[:20], f"{spent:.0f} s for {len(data):,} bytes")

    def test(data):
        attempt(data)
        if (rng := random.Random(zlib.crc32(data))).random() < 0.003:
            attempt(stretched(data, rng, STRETCHED_BYTES))

    def mutate(data, longest, seed):
        rng = random.Random(seed)
        return atheris.Mutate(data, longest) if seed % 3 == 0 else mutated(data, target.seeds, rng)[:longest]

    flags = [f"-max_total_time={seconds}", f"-rss_limit_mb={MOST_MEGABYTES}", "-timeout=60", "-max_len=8000"]
    atheris.Setup([name, str(corpus), f"-artifact_prefix={FINDS}/{name}-", *flags], test, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    sys.exit(main())
