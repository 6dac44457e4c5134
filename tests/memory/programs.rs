//! The analysis stays within `Options::max_memory`, apart from tables that have an entry per term.

use crate::{peak_bytes, strains};
use rmbf::Limit;
use rmbf::lazy::{self, Options, Program};

/// Those tables, and the report, are smaller than this many copies of the program.
const COPIES: usize = 3;

#[test]
fn every_shape_stays_within_the_limit() {
    let (mut reached, mut excesses) = (0, Vec::new());
    for shape in strains::ALL {
        let program: Program = shape(3500).parse().unwrap();
        let uncounted = COPIES * peak_bytes(|| drop(program.clone()));
        for limit in [1 << 20, 3 << 20, 8 << 20] {
            let peak = peak_bytes(|| {
                let report = lazy::analyze(&program, &Options::default().max_memory(limit)).unwrap();
                reached += usize::from(report.functions().iter().any(|it| it.limit() == Some(Limit::Memory)));
            });
            if peak > limit + uncounted {
                excesses.push(format!("{peak} of {limit} and {uncounted} for {:.60}", shape(2)));
            }
        }
    }
    assert!(reached >= 10 && excesses.is_empty(), "{reached}, {excesses:#?}");
}
