"""Run the same commands with an earlier commit and with this tree, and name every output that differs.

    python -m tests.release.same_outputs COMMIT [NAME...] [--keep FOLDER]

Files, stdout, stderr and exit statuses are compared byte by byte. Both sides use this machine's libraries, so no
tolerance is needed. It takes some minutes and needs ../shared/data, so it is not part of CI. The commit's own
dependencies must be installed too.
"""

import argparse
import difflib
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tests.support.cli import ROOT

INPUTS = Path(__file__).parent / "dbb4df0"
SHARED = (ROOT.parent / "shared").resolve()
MOST_LINES = 6

FROZEN = {
    name: [f"{command} --out out"] for name, (command, _) in json.loads((INPUTS / "commands.json").read_text()).items()
}
# Each list of commands runs in a folder of its own, in which `data` and `cases` lead to the shared files.
FURTHER = {
    "flagship": [
        "run storm-2005-135 --out out",
        "run storm-2005-135 --out out",
        "compare out --models nrlmsise00 jb2008 --markdown gate.md --junit gate.xml",
        "export out --out exported",
        "track storm-2005-135 --out tracks",
        "list models",
        "list events",
    ],
    "stored": [
        *(f"report {name} --format html" for name in ("campaign", "blend", "forecast", "outdated")),
        "compare campaign outdated",
    ],
    "storms": [
        "run data/storms/suite.yaml --obs champ=data/storms/champ --obs grace-fo=data/storms/grace-fo "
        "--published data/ccmc --format html --out out",
        "compare out --models nrlmsise00 nrlmsis2 --judge campaign",
    ],
    "month": [
        "run --obs swarm-a=data/observations/SA_DNS_POD_2024_05_v02.zip --obs "
        "swarm-b=data/observations/SB_DNS_POD_2024_05_v02.zip --from 2024-05-01 --to 2024-05-31 --format html --out out"
    ],
    "interpolated": [
        "run may.yaml --obs swarm-a=data/observations/SA_DNS_POD_2024_05_v02.zip --jobs 2 --format html --out out"
    ],
    "means": [
        "run --obs global-mean=data/observations/global-mean-daily-1967-2007.csv --from 2005-01-01 --to 2006-06-30 "
        "--format html --out out"
    ],
    "inspect": [
        f"inspect {path}"
        for path in (
            "cases/inputs",
            "cases/mistakes",
            "data/models",
            "data/drivers",
            "data/esa-cdf",
            "data/orbit-means",
        )
    ],
}


def run_commands(code, commands, folder):
    """Run the commands with the package in `code`. Their files, and what they printed, are left in `folder`."""
    shutil.copytree(INPUTS, folder)
    (folder / "may.yaml").write_text("kind: period\nstart: 2024-05-01\nend: 2024-05-31\nsatellites: [swarm-a]\n")
    for name in ("data", "cases"):
        (folder / name).symlink_to(SHARED / name)
    environment = os.environ | {"THERMOSCORE_OFFLINE": "1", "THERMOSCORE_CACHE": "cache", "PYTHONPATH": str(code)}
    for number, command in enumerate(commands):
        program = [sys.executable, "-P", "-m", "thermoscore", *command.split()]
        ran = subprocess.run(program, cwd=folder, env=environment, capture_output=True, text=True)
        printed = f"{command}\n{ran.stdout}\n{ran.stderr}\nstatus {ran.returncode}\n"
        (folder / f"printed-{number}.txt").write_text(printed.replace(str(folder), "."))


def outputs_in(folder):
    """List the files that are new or changed, without the cache and the records in .thermoscore."""
    names = set()
    for path in folder.rglob("*"):
        name = path.relative_to(folder)
        if not path.is_file() or {"cache", ".thermoscore", "may.yaml"} & set(name.parts):
            continue
        if not (INPUTS / name).is_file() or (INPUTS / name).read_bytes() != path.read_bytes():
            names.add(name)
    return names


def lines_of(path):
    if not path.is_file():
        return ["(no such file)"]
    if path.suffix == ".json":
        return json.dumps(json.loads(path.read_bytes()), indent=0).splitlines()
    return path.read_text(errors="replace").splitlines()


def show_difference(old, new):
    if old.suffix in (".pdf", ".nc"):
        return
    before, after = ([line.rstrip(",") for line in lines_of(path)] for path in (old, new))
    changed = [line for line in difflib.unified_diff(before, after, n=0) if line[:2] not in ("--", "++", "@@")]
    for line in list(dict.fromkeys(changed))[:MOST_LINES]:
        print(f"    {line[:200]}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("names", nargs="*", help=f"default: {' '.join(FROZEN | FURTHER)}")
    parser.add_argument("--keep", type=Path, help="keep the commit's outputs here, for the next comparison")
    options = parser.parse_args()
    compared, differing = 0, 0
    with tempfile.TemporaryDirectory() as scratch:
        kept = (options.keep or Path(scratch)).absolute() / options.commit
        if not (kept / "code").exists():
            archive = subprocess.check_output(["git", "-C", ROOT, "archive", "--format=zip", options.commit])
            zipfile.ZipFile(io.BytesIO(archive)).extractall(kept / "code")
        for name in options.names or FROZEN | FURTHER:
            commands, old, new = (FROZEN | FURTHER)[name], kept / name, Path(scratch) / "now" / name
            if not old.exists():
                run_commands(kept / "code", commands, old)
            run_commands(ROOT, commands, new)
            for output in sorted(outputs_in(old) | outputs_in(new)):
                compared += 1
                pair = old / output, new / output
                if not all(path.is_file() for path in pair) or pair[0].read_bytes() != pair[1].read_bytes():
                    differing += 1
                    print(f"{name}: {output} differs", flush=True)
                    show_difference(*pair)
    print(f"{compared - differing} of {compared} outputs are the same, byte for byte.")
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
