#!/usr/bin/env python3
"""Set rmbf's verdicts beside GHC's, over folders that hs2core wrote."""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path

import textbook

# By GHC's mark and rmbf's verdict. GHC's third mark, "-", is for what is unlifted and not compared.
OUTCOMES = {("S", True): "both", ("S", False): "GHC only", ("L", True): "rmbf only", ("L", False): "neither"}


def analyze(rmbf: str, core: Path) -> tuple[dict[str, list[bool]], float]:
    """What rmbf finds strict, by name, and the seconds that it takes."""
    options = ["--assume", str(core.with_suffix(".assume.rmbf")), "--stats", "--format", "json"]
    report = json.loads(subprocess.check_output([rmbf, "strictness", str(core), *options]))
    verdicts = {function["name"]: function["strict"] for function in report["functions"]}
    verdicts |= {binding["name"]: [binding["strict"]] for binding in report["bindings"]}
    return verdicts, report["stats"]["analysis_seconds"]


def recorded(core: Path) -> tuple[dict[str, str], float]:
    """GHC's marks, by name, and the seconds that its pass took."""
    lines = core.with_suffix(".ghc.tsv").read_text(encoding="utf-8").splitlines()
    (_, _, nanoseconds), *rows = (line.split("\t") for line in lines)
    return {name: marks for _, name, marks in rows}, int(nanoseconds) / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rmbf", help="the binary, from a release build")
    parser.add_argument("folders", nargs="+", type=Path, help="searched for .core files, at any depth")
    args = parser.parse_args()
    modules = [core for folder in args.folders for core in sorted(folder.rglob("*.core"))]
    if not modules:
        parser.error("there is no .core file in those folders")

    # The second opinion recurses on the depth of terms and of calls.
    sys.setrecursionlimit(1_000_000)
    counts: Counter[str] = Counter()
    ghc_total = rmbf_total = 0.0
    for core in modules:
        (ours, rmbf_seconds), (theirs, ghc_seconds) = analyze(args.rmbf, core), recorded(core)
        rmbf_total += rmbf_seconds
        ghc_total += ghc_seconds
        for name, marks in theirs.items():
            for position, verdict in enumerate(zip(marks, ours[name], strict=True), start=1):
                outcome = OUTCOMES.get(verdict, "")
                counts[outcome] += 1
                place = f"{core.parent.name}/{core.name} {name} #{position}"
                if outcome.endswith("only"):
                    print(f"{outcome}: {place}")
                if outcome == "rmbf only" and not textbook.Module(core).is_strict(name, position - 1):
                    counts["unconfirmed"] += 1
                    print(f"unconfirmed, so look at it: {place}")

    print(f"{len({core.parent for core in modules})} programs, {len(modules)} modules")
    print(", ".join(f"{outcome} {counts[outcome]}" for outcome in OUTCOMES.values()))
    if found := counts["both"] + counts["GHC only"]:
        print(f"rmbf finds {counts['both'] / found:.2%} of what GHC finds")
    print(f"the textbook abstraction confirms {counts['rmbf only'] - counts['unconfirmed']} of rmbf's own")
    print(f"GHC {ghc_total:.3f} s, rmbf {rmbf_total:.3f} s")


if __name__ == "__main__":
    main()
