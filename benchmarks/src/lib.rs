//! Workloads and contestants for the benchmarks.
