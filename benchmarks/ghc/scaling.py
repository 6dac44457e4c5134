#!/usr/bin/env python3
"""Measure how rmbf's time and memory grow when a Core program gets ten times as large."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

RUNS = 3


def functions(n: int) -> Iterator[str]:
    """Loops that each call the next."""
    yield from (f"f{i} a b c = if a (f{i + 1} b a c) (f{i} (a - 1) b c);" for i in range(n))
    yield f"f{n} a b c = b"


def cycle(n: int) -> Iterator[str]:
    """Functions that are all mutually recursive."""
    yield from (f"f{i} a b c = if a b (f{(i + 1) % n} b a c);" for i in range(n))


def lets(n: int) -> Iterator[str]:
    """A chain in which each variable uses the last three times."""
    yield "g p q = p * q; f a0 b ="
    yield from (f"let a{i + 1} = if b a{i} (g a{i} a{i}) in" for i in range(n))
    yield f"a{n}"


def nesting(n: int) -> Iterator[str]:
    """Local loops, each in the body of the last. The innermost uses the outermost parameter."""
    yield "f x0 k ="
    yield from (f"letrec go{i} x{i} = if (x{i} == 0) (" for i in range(1, n + 1))
    yield "k"
    yield from (f") (go{i} (x{i} - 1)) in go{i} x{i - 1}" for i in range(n, 0, -1))


def module(n: int) -> Iterator[str]:
    """A whole module as one letrec, whose functions call one another and share 64 constants."""
    yield "main a = letrec"
    yield from (f"k{i} = {i};" for i in range(64))
    for i in range(n):
        near, far = (i + 1) % n, (5 * i + 3) % n
        yield f"m{i} p q = if (p < k{i % 64}) (q * k{far % 64}) (if q (m{near} q p) (m{far} (p - 1) q));"
    yield "in m0 a 1"


def captures(n: int) -> Iterator[str]:
    """A chain of calls to one local function, which captures 200 variables."""
    yield "f r0 ="
    yield from (f"let k{i} = r0 * {i} in" for i in range(200))
    yield "let step v = " + " + ".join(["v", *(f"k{i}" for i in range(200))]) + " in"
    yield from (f"let r{i + 1} = step r{i} in" for i in range(n))
    yield f"r{n}"


def knot(n: int) -> Iterator[str]:
    """Local values that are all in one cycle."""
    yield "f a = letrec"
    yield from (f"v{i} = v{(i + 1) % n} * a;" for i in range(n))
    yield "in v0"


def closures(n: int) -> Iterator[str]:
    """Each function hands two new closures to the next, so there are 2^n ways to specialise the last."""
    for i in range(n):
        yield f"c{i} k x = c{i + 1} (\\y . k (k y)) (c{i + 1} (\\y . Cons x (k y)) x);"
    yield f"c{n} k x = k x; main x = c0 negate x"


SHAPES = {
    shape.__name__: shape for shape in (functions, cycle, lets, nesting, module, captures, knot, closures)
}


def run(rmbf: str, core: Path) -> tuple[float, float]:
    """The seconds of reading and analysis, and the peak memory in MiB."""
    command = [rmbf, "strictness", str(core), "--function", "probe", "--stats", "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        stats = json.load(child.stdout)["stats"]
        peak = os.wait4(child.pid, 0)[2].ru_maxrss
    return stats["read_seconds"] + stats["analysis_seconds"], peak / (
        1 << 20 if sys.platform == "darwin" else 1024
    )


def measure(rmbf: str, shape: Callable[[int], Iterator[str]], n: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        core = Path(folder, "program.core")
        with core.open("w") as file:
            # All of the program is analysed, but only this is printed.
            file.write("probe = 0;\n")
            file.writelines(f"{line}\n" for line in shape(n))
        return min(run(rmbf, core) for _ in range(RUNS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rmbf", help="the binary, from a release build")
    parser.add_argument("--size", type=int, default=30_000, help="of the smaller programs")
    parser.add_argument("--shape", action="append", choices=SHAPES, help="all of them by default")
    args = parser.parse_args()
    for name in args.shape or SHAPES:
        shape = SHAPES[name]
        (t1, m1), (t2, m2) = (measure(args.rmbf, shape, n) for n in (args.size, 10 * args.size))
        time = f"{t1:.3f} s to {t2:.3f} s ({t2 / t1:.1f}x)"
        print(f"{name:<10} {time}, {m1:.0f} MiB to {m2:.0f} MiB ({m2 / m1:.1f}x)")


if __name__ == "__main__":
    main()
