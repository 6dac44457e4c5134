#!/usr/bin/env python3
"""Run Core programs lazily and under their plans, and set the thunks, steps and times side by side."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any


def run(rmbf: Path, program: Path, *flags: str) -> Any:
    command = [str(rmbf), "run", str(program), "--format", "json", "--stats", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rmbf", type=Path, help="the binary")
    parser.add_argument("programs", type=Path, nargs="+", help=".core files that have a `main`")
    parser.add_argument("--typed", action="store_true", help="the programs are well typed")
    parser.add_argument("--runs", type=int, default=5, help="each time is the best of so many")
    args = parser.parse_args()
    planning = ["--plan", "--typed"] if args.typed else ["--plan"]

    print("| Program | Thunks | Left by the plan | Steps left | Lazy time | Time left |")
    print("|---|---:|---:|---:|---:|---:|")
    rows: list[tuple[float, float, float]] = []
    for program in args.programs:
        profile = run(args.rmbf, program, "--profile", *planning)["profile"]
        lazy, planned = profile["lazy"], profile["planned"]
        # The two kinds of run take turns, so that a busy machine slows both alike.
        turns = [(run(args.rmbf, program), run(args.rmbf, program, *planning)) for _ in range(args.runs)]
        if any(first["value"] != second["value"] for first, second in turns):
            sys.exit(f"{program} gives another value under its plan")
        before, after = (min(turn[kind]["stats"]["run_seconds"] for turn in turns) for kind in (0, 1))
        thunks, steps = planned["thunks"] / max(1, lazy["thunks"]), planned["steps"] / lazy["steps"]
        rows.append((thunks, steps, after / before))
        shares = f"{thunks:.0%} | {steps:.0%} | {before * 1000:.1f} ms | {after / before:.0%}"
        print(f"| {program.stem} | {lazy['thunks']:,} | {shares} |", flush=True)
    all_thunks, all_steps, all_times = zip(*rows, strict=True)
    print(f"| Mean | | {mean(all_thunks):.0%} | {mean(all_steps):.0%} | | {geometric_mean(all_times):.0%} |")


if __name__ == "__main__":
    main()
