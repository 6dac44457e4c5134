#!/usr/bin/env python3
"""Set rmbf's verdicts beside GHC's, over folders that hs2core wrote."""

import argparse
import json
import subprocess
from collections import Counter, defaultdict
from pathlib import Path

# By GHC's mark and rmbf's verdict. GHC's third mark, "-", is for what is not compared.
OUTCOMES = {("S", True): "both", ("S", False): "GHC only", ("L", True): "rmbf only", ("L", False): "neither"}


def analyze(rmbf: str, core: Path, flags: list[str]) -> tuple[dict[str, list[bool]], float]:
    """What rmbf finds strict, by name, and the seconds that it takes."""
    options = ["--assume", str(core.with_suffix(".assume.rmbf")), "--stats", "--format", "json", *flags]
    report = json.loads(subprocess.check_output([rmbf, "strictness", str(core), *options]))
    verdicts = {function["name"]: function["strict"] for function in report["functions"]}
    verdicts |= {binding["name"]: [binding["strict"]] for binding in report["bindings"]}
    return verdicts, report["stats"]["analysis_seconds"]


def recorded(core: Path) -> tuple[list[list[str]], float]:
    """GHC's verdicts as rows of kind, name and marks, and the seconds that it took."""
    lines = core.with_suffix(".ghc.tsv").read_text(encoding="utf-8").splitlines()
    (_, _, nanoseconds), *rows = (line.split("\t") for line in lines)
    return rows, int(nanoseconds) / 1e9


def tally(counts: Counter[str]) -> str:
    text = ", ".join(f"{outcome} {counts[outcome]}" for outcome in OUTCOMES.values())
    found = counts["both"] + counts["GHC only"]
    return f"{text}; rmbf finds {counts['both'] / found:.2%} of GHC's" if found else text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rmbf", help="the binary, from a release build")
    parser.add_argument("folders", nargs="+", type=Path, help="searched for .core files, at any depth")
    parser.add_argument("--depth", help="passed on to rmbf")
    parser.add_argument("--runs", type=int, default=1, help="take rmbf's best time of so many per module")
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    flags = ["--depth", args.depth] if args.depth else []
    modules = [core for folder in args.folders for core in sorted(folder.rglob("*.core"))]
    if not modules:
        parser.error("there is no .core file in those folders")

    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    ghc_total = rmbf_total = 0.0
    for core in modules:
        runs = [analyze(args.rmbf, core, flags) for _ in range(args.runs)]
        ours, rmbf_seconds = min(runs, key=lambda run: run[1])
        theirs, ghc_seconds = recorded(core)
        rmbf_total += rmbf_seconds
        ghc_total += ghc_seconds
        for kind, name, marks in theirs:
            # A probe of fields has further parameters after those that are marked.
            for index, mark in enumerate(marks):
                outcome = OUTCOMES.get((mark, ours[name][index]), "not compared")
                counts[kind][outcome] += 1
                if outcome.endswith("only"):
                    print(f"{outcome}: {core.parent.name}/{core.name} {name} #{index + 1}")

    print(f"{len({core.parent for core in modules})} programs, {len(modules)} modules")
    for kind in sorted(counts, reverse=True):
        print(f"{kind}: {tally(counts[kind])}")
    print(f"all: {tally(sum(counts.values(), Counter[str]()))}")
    print(f"GHC {ghc_total:.3f} s, rmbf {rmbf_total:.3f} s")


if __name__ == "__main__":
    main()
