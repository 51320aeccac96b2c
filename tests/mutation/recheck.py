"""Scores a Stryker report, after trying again each mutant that no test was seen to kill or to pass.

Stryker counts a timeout as a kill, but its instrumented code is slow enough that a survivor with many tests times out too.
So each undecided mutant is written into a copy of the source, built alone, and tested in a new process.
"""

import json
import os
import queue
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LEAST_KILLED_PERCENT = json.loads(Path(__file__).with_name("stryker-config.json").read_text(encoding="utf-8"))["stryker-config"]["thresholds"]["break"]
UNDECIDED = ("Timeout", "RuntimeError", "Pending")
LEFT_OUT = ("CompileError", "Ignored")
# A run that takes this many times as long as the unmutated one hangs.
HANG_FACTOR = 6
HEAP_LIMIT_BYTES = 2 << 30


@dataclass
class Mutant:
    file: Path
    line: int
    before: str
    replacement: str
    after: str
    status: str


def read_mutants(report: Path) -> list[Mutant]:
    mutants = []
    for name, file in json.loads(report.read_text(encoding="utf-8"))["files"].items():
        source: str = file["source"]
        line_starts = [0, 0] + [index + 1 for index, character in enumerate(source) if character == "\n"]
        for mutant in file["mutants"]:
            place = mutant["location"]
            start, end = (line_starts[place[side]["line"]] + place[side]["column"] - 1 for side in ("start", "end"))
            mutants.append(Mutant(Path(name).relative_to(ROOT), place["start"]["line"], source[:start], mutant["replacement"], source[end:], mutant["status"]))
    return [mutant for mutant in mutants if mutant.status not in LEFT_OUT]


class Copy:
    """A copy of the working tree, in which one mutant at a time is built and tested."""

    def __init__(self, folder: Path, area: str) -> None:
        self.folder = folder
        self.area = area
        shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".git", "artifacts", "bin", "obj"))
        is_built = self.build()
        started_s = time.monotonic()
        if not is_built or self.test(limit_s=600) != "Survived":
            sys.exit(f"The tests of {area} do not pass unmutated. See: dotnet test tests/unit -p:Area={area}")
        self.limit_s = HANG_FACTOR * (time.monotonic() - started_s)

    def build(self) -> bool:
        properties = f"-p:Area={self.area};Mutating=true;RunAnalyzers=false;TreatWarningsAsErrors=false"
        return subprocess.run(["dotnet", "build", "tests/unit", properties, "-o", "artifacts/mutant"], cwd=self.folder, capture_output=True).returncode == 0

    def test(self, limit_s: float) -> str:
        environment = os.environ | {"DOTNET_GCHeapHardLimit": hex(HEAP_LIMIT_BYTES)}
        try:
            run = subprocess.run(["dotnet", "artifacts/mutant/EmgHil.UnitTests.dll"], cwd=self.folder, env=environment, capture_output=True, timeout=limit_s)
        except subprocess.TimeoutExpired:
            return "Hung"
        return "Killed" if run.returncode else "Survived"

    def verdict(self, mutant: Mutant) -> str:
        path = self.folder / mutant.file
        original = path.read_bytes()
        try:
            # An expression needs brackets to keep its place among operators; a statement cannot have them.
            for replacement in (f"({mutant.replacement})", mutant.replacement):
                path.write_text(mutant.before + replacement + mutant.after, encoding="utf-8")
                if self.build():
                    return self.test(self.limit_s)
            return "NotBuilt"
        finally:
            path.write_bytes(original)


def recheck(mutants: list[Mutant], area: str) -> None:
    workers = os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(workers) as pool:
        idle: queue.Queue[Copy] = queue.Queue()
        for ready in pool.map(lambda worker: Copy(Path(folder) / str(worker), area), range(workers)):
            idle.put(ready)

        def decide(mutant: Mutant) -> None:
            copy = idle.get()
            try:
                mutant.status = copy.verdict(mutant)
            finally:
                idle.put(copy)
            print(f"{mutant.status} {mutant.file}:{mutant.line} {' '.join(mutant.replacement.split())[:100]}\n", end="", flush=True)

        list(pool.map(decide, mutants))


def main(report: str, area: str) -> int:
    mutants = read_mutants(Path(report))
    recheck([mutant for mutant in mutants if mutant.status in UNDECIDED], area)
    counts = Counter(mutant.status for mutant in mutants)
    killed_percent = 100 * (counts["Killed"] + counts["Hung"]) / len(mutants)
    print(f"{killed_percent:.1f} % of {len(mutants)} mutants killed:", ", ".join(f"{count} {status}" for status, count in counts.most_common()))
    return int(killed_percent < LEAST_KILLED_PERCENT)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
