//! The tables and plots of `docs/benchmarks.md`. `--help` lists the filters.

fn main() -> std::process::ExitCode {
    rmbf_benchmarks::report()
}
