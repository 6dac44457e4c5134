#!/usr/bin/env python3
"""Count the verdicts that `rmbf check` settles, over folders that hs2core wrote."""

import argparse
import json
import resource
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from versus_ghc import recorded

OUTCOMES = ["strict", "lazy", "undecided", "refuted"]


class Verdict(NamedTuple):
    kind: str
    name: str
    outcome: str


def run(rmbf: str, command: str, core: Path, *flags: str) -> tuple[bytes, float]:
    """What a command prints, and the CPU seconds that it takes. `check` fails if it refutes anything."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    words = [rmbf, command, str(core), "--assume", str(core.with_suffix(".assume.rmbf")), *flags]
    done = subprocess.run(words, capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode and not done.stdout:
        sys.exit(done.stderr.decode())
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def verdicts(core: Path, report: dict[str, Any]) -> Iterator[Verdict]:
    """Those that are compared with GHC, and the local ones."""
    top = {function["name"]: function for function in report["functions"] if not function["within"]}
    for kind, name, marks in recorded(core)[0]:
        for index, mark in enumerate(marks):
            if mark != "-" and name in top:
                yield Verdict(kind, f"{name} #{index + 1}", top[name]["outcomes"][index])
    for function in report["functions"]:
        for index, outcome in enumerate(function["outcomes"] if function["within"] else []):
            yield Verdict("local functions' parameters", f"{function['name']} #{index + 1}", outcome)
    for binding in report["bindings"]:
        yield Verdict("lets", binding["name"], binding["outcome"])


def tally(counts: Counter[str]) -> str:
    text = ", ".join(f"{outcome} {counts[outcome]}" for outcome in OUTCOMES)
    return f"{text}; {(counts['strict'] + counts['lazy']) / max(counts.total(), 1):.2%} settled"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rmbf", help="the binary, from a release build")
    parser.add_argument("folders", nargs="+", type=Path, help="searched for .core files, at any depth")
    args = parser.parse_args()
    modules = [core for folder in args.folders for core in sorted(folder.rglob("*.core"))]
    if not modules:
        parser.error("there is no .core file in those folders")

    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    everything = Counter[str]()
    seconds = {"strictness": 0.0, "check": 0.0}
    for core in modules:
        for command in seconds:
            seconds[command] += run(args.rmbf, command, core)[1]
        report = json.loads(run(args.rmbf, "check", core, "--format", "json")[0])
        everything.update(report["tally"])
        for kind, name, outcome in verdicts(core, report):
            counts[kind][outcome] += 1
            if outcome in ("undecided", "refuted"):
                print(f"{outcome}: {core.parent.name}/{core.name} {name} ({kind})")

    print(f"{len({core.parent for core in modules})} programs, {len(modules)} modules")
    for kind in sorted(counts):
        print(f"{kind}: {tally(counts[kind])}")
    print(f"parameters and fields: {tally(counts['parameters'] + counts['fields'])}")
    print(f"every verdict: {tally(everything)}")
    print(", ".join(f"{command} {time:.2f} s" for command, time in seconds.items()))
    return int(everything["refuted"] > 0)


if __name__ == "__main__":
    sys.exit(main())
