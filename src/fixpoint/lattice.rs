//! What the solver needs of a value, and the lattices that are built from others.

/// A partial order with a least and a greatest element, in which any two have a join and a meet.
pub trait Lattice: Clone {
    /// The least value, from which every key starts.
    fn bottom() -> Self;

    /// The greatest value, which stands for a key that the solver has not worked out.
    fn top() -> Self;

    /// The least value that is at or above both.
    #[must_use]
    fn join(self, other: &Self) -> Self;

    /// The greatest value that is at or below both.
    #[must_use]
    fn meet(self, other: &Self) -> Self;

    /// Whether `self` is at or below `other`.
    fn leq(&self, other: &Self) -> bool;
}

/// `false` is below `true`.
impl Lattice for bool {
    fn bottom() -> Self {
        false
    }

    fn top() -> Self {
        true
    }

    fn join(self, other: &Self) -> Self {
        self | other
    }

    fn meet(self, other: &Self) -> Self {
        self & other
    }

    fn leq(&self, other: &Self) -> bool {
        self <= other
    }
}

/// One pair is below another if both its parts are.
impl<A: Lattice, B: Lattice> Lattice for (A, B) {
    fn bottom() -> Self {
        (A::bottom(), B::bottom())
    }

    fn top() -> Self {
        (A::top(), B::top())
    }

    fn join(self, other: &Self) -> Self {
        (self.0.join(&other.0), self.1.join(&other.1))
    }

    fn meet(self, other: &Self) -> Self {
        (self.0.meet(&other.0), self.1.meet(&other.1))
    }

    fn leq(&self, other: &Self) -> bool {
        self.0.leq(&other.0) && self.1.leq(&other.1)
    }
}

/// A lattice upside down. Its least fixpoints are the greatest fixpoints of `V`, and an inexact
/// answer errs downwards in the order of `V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dual<V>(V);

impl<V> Dual<V> {
    /// The same value, in the opposite order.
    pub fn new(value: V) -> Self {
        Dual(value)
    }

    /// The value in its own order.
    pub fn inner(&self) -> &V {
        &self.0
    }

    /// Takes the value out.
    pub fn into_inner(self) -> V {
        self.0
    }
}

impl<V: Lattice> Lattice for Dual<V> {
    fn bottom() -> Self {
        Dual(V::top())
    }

    fn top() -> Self {
        Dual(V::bottom())
    }

    fn join(self, other: &Self) -> Self {
        Dual(self.0.meet(&other.0))
    }

    fn meet(self, other: &Self) -> Self {
        Dual(self.0.join(&other.0))
    }

    fn leq(&self, other: &Self) -> bool {
        other.0.leq(&self.0)
    }
}
