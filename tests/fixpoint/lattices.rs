//! The lattices that come with `rmbf::fixpoint`, checked on every pair of a few values.

use rmbf::fixpoint::{BitSet, Dual, Lattice, Set};
use std::fmt::Debug;

/// Checks that `make` turns the subsets of `bits` bits into a lattice of the same shape.
fn assert_like_subsets<V: Lattice + PartialEq + Debug>(bits: u32, make: impl Fn(u32) -> V) {
    assert_eq!((V::bottom(), V::top()), (make(0), make((1 << bits) - 1)));
    for (a, b) in pairs(bits) {
        assert_eq!(make(a).join(&make(b)), make(a | b));
        assert_eq!(make(a).meet(&make(b)), make(a & b));
        assert_eq!(make(a).leq(&make(b)), a & !b == 0, "{:?} and {:?}", make(a), make(b));
    }
}

fn pairs(bits: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..1 << bits).flat_map(move |a| (0..1 << bits).map(move |b| (a, b)))
}

/// Bit `i` of a model stands for `MEMBERS[i]`, and the bit after those for all other numbers.
const MEMBERS: [u32; 5] = [0, 63, 64, 255, 700];
const OTHERS: u32 = 1 << MEMBERS.len();

macro_rules! set_test {
    ($name:ident, $set:ty, $($borrow:tt)?) => {
        #[test]
        fn $name() {
            let make = |model: u32| {
                let mut set = if model & OTHERS == 0 { <$set>::top() } else { <$set>::new() };
                set = <$set>::top().minus(&set);
                for (bit, member) in MEMBERS.into_iter().enumerate() {
                    set.insert(member);
                    if model >> bit & 1 == 0 {
                        set.remove($($borrow)? member);
                    }
                }
                set
            };
            assert_like_subsets(6, make);
            pairs(6).for_each(|(a, b)| assert_eq!(make(a).minus(&make(b)), make(a & !b)));
            for model in 0..2 * OTHERS {
                let set = make(model);
                let listed = (0..5).filter(|bit| model >> bit & 1 == 1).map(|bit| MEMBERS[bit]);
                assert!(MEMBERS.into_iter().filter(|&member| set.contains($($borrow)? member)).eq(listed.clone()));
                assert_eq!(set.contains($($borrow)? u32::MAX), model >= OTHERS);
                let members = set.members().map(|members| members.map(|m| m.to_owned()).collect::<Vec<u32>>());
                assert_eq!(members, (model < OTHERS).then(|| listed.clone().collect()));
                assert_eq!(set == listed.collect(), model < OTHERS);
            }
            assert_eq!(format!("{:?}, {:?}", make(0b000101), make(0b111010)), "{0, 64}, all but {0, 64}");
        }
    };
}

set_test!(sets, Set<u32>, &);
set_test!(bit_sets, BitSet,);

#[test]
fn booleans_pairs_and_duals() {
    assert_like_subsets(1, |model| model == 1);
    assert_like_subsets(2, |model| (model & 1 != 0, model & 2 != 0));
    assert_like_subsets(2, |model| Dual::new((model & 1 == 0, model & 2 == 0)));
}
