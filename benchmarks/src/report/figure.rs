//! Measured numbers, of which a contestant that was stopped leaves only a bound.

use crate::measure::{Cost, Outcome};
use std::ops::Div;

/// A positive number known to lie between two others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Figure {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Figure {
    pub(super) fn exact(value: f64) -> Self {
        Figure { low: value, high: value }
    }

    pub(super) fn above(low: f64) -> Self {
        Figure { low, high: f64::INFINITY }
    }

    /// Applies a function that never descends.
    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Figure { low: function(self.low), high: function(self.high) }
    }

    pub(super) fn geometric_mean(figures: &[Figure]) -> Self {
        let mean = |end: fn(&Figure) -> f64| {
            (figures.iter().map(|figure| end(figure).ln()).sum::<f64>() / figures.len() as f64).exp()
        };
        match figures {
            [] => Figure::above(0.0),
            _ => Figure { low: mean(|figure| figure.low), high: mean(|figure| figure.high) },
        }
    }

    pub(super) fn show(self, unit: fn(f64) -> String) -> String {
        match (self.low > 0.0, self.high.is_finite()) {
            (true, true) => unit(self.low),
            (true, false) => format!("> {}", unit(self.low)),
            (false, true) => format!("< {}", unit(self.high)),
            (false, false) => "unknown".into(),
        }
    }
}

impl Div for Figure {
    type Output = Figure;

    fn div(self, divisor: Figure) -> Figure {
        Figure { low: self.low / divisor.high, high: self.high / divisor.low }
    }
}

impl Outcome {
    pub(super) fn analysis(self) -> Figure {
        self.cost.map_or(Figure::above(self.cap), |cost| Figure::exact(cost.analysis))
    }

    /// Reading and analysis.
    pub(super) fn total(self) -> Figure {
        self.cost.map_or(Figure::above(self.cap), |cost| Figure::exact(cost.total()))
    }

    /// Something of which a failure says nothing.
    pub(super) fn figure(self, part: fn(Cost) -> f64) -> Figure {
        self.cost.map_or(Figure::above(0.0), |cost| Figure::exact(part(cost)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::text::times;

    #[test]
    fn a_stopped_contestant_leaves_a_bound() {
        let (stopped, done) = (Figure::above(4.0), Figure::exact(0.5));
        assert_eq!((stopped / done).show(times), "> 8.00×");
        assert_eq!((done / stopped).show(times), "< 0.125×");
        assert_eq!((stopped / stopped).show(times), "unknown");
        assert_eq!(Figure::geometric_mean(&[stopped, Figure::exact(1.0)]).show(times), "> 2.00×");
    }
}
