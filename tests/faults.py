"""Plants the faults of faults.yaml one at a time in a copy of the tree, and names those that no test catches.

It takes many minutes, so it is not part of CI: python -m tests.faults [WORD], where WORD picks files by their path.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]


def outcome(copy, source, tests, right, wrong):
    path = copy / "thermoscore" / source
    text = path.read_text()
    if text.count(right) != 1:
        return "OUTDATED"
    path.write_text(text.replace(right, wrong))
    command = [sys.executable, "-m", "pytest", "-xq", *(f"tests/{name}" for name in tests.split())]
    settings = {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
    status = subprocess.run(command, cwd=copy, env=os.environ | settings, capture_output=True).returncode
    path.write_text(text)
    return {0: "MISSED", 1: "caught"}.get(status, "NOT RUN")


def main(word=""):
    outcomes = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "tree"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".venv", ".git", ".*_cache"))
        (copy.parent / "shared").symlink_to(ROOT.parent / "shared")
        for source, entry in yaml.safe_load((ROOT / "tests/faults.yaml").read_text()).items():
            for right, wrong in entry["faults"] if word in source else ():
                outcomes.append(outcome(copy, source, entry["tests"], right, wrong))
                print(f"{outcomes[-1]:9}{source}: {right} -> {wrong}", flush=True)
    print(f"{outcomes.count('caught')} of {len(outcomes)} faults were caught.")
    return int(set(outcomes) != {"caught"})


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
