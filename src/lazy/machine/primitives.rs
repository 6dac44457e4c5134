//! What operators give, and which values a pattern matches.

use super::code::{Choice, Pattern, Table};
use super::evaluate::{Machine, Stop, failure};
use super::word::{Kind, Word};
use crate::lazy::terms::literals::{Number, Operator};
use crate::lazy::terms::program::{CONS, Constructor, NIL, Tag};
use crate::system::ticked;
use std::cmp::Ordering;

fn float(number: Number) -> f64 {
    match number {
        Number::Integer(integer) => integer as f64,
        Number::Float(float) => float,
    }
}

#[inline]
fn order(left: Number, right: Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Integer(left), Number::Integer(right)) => Some(left.cmp(&right)),
        _ => float(left).partial_cmp(&float(right)),
    }
}

/// `None` if the operator is no comparison.
#[inline]
fn compare<T: PartialOrd>(operator: Operator, left: T, right: T) -> Option<bool> {
    Some(match operator {
        Operator::Less => left < right,
        Operator::LessOrEqual => left <= right,
        Operator::Equal => left == right,
        Operator::NotEqual => left != right,
        Operator::GreaterOrEqual => left >= right,
        Operator::Greater => left > right,
        _ => return None,
    })
}

/// `None` if it divides by zero.
#[inline]
fn integer_arithmetic(operator: Operator, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Negate => right.wrapping_neg(),
        _ if right == 0 => return None,
        _ => left.wrapping_div(right) - i64::from(left.wrapping_rem(right) != 0 && (left < 0) != (right < 0)),
    })
}

fn float_arithmetic(operator: Operator, left: f64, right: f64) -> Option<f64> {
    Some(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Negate => -right,
        _ if right == 0.0 => return None,
        _ => left / right,
    })
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn operate(&mut self, operator: Operator, left: Word, right: Word) -> Result<Word, Stop> {
        if let (Some(left), Some(right)) = (left.as_small(), right.as_small()) {
            if let Some(truth) = compare(operator, left, right) {
                return Ok(self.truth(truth));
            }
            if let Some(result) = integer_arithmetic(operator, left, right).and_then(Word::small) {
                return Ok(result);
            }
        }
        self.operate_on_any(operator, left, right)
    }

    fn operate_on_any(&mut self, operator: Operator, left: Word, right: Word) -> Result<Word, Stop> {
        let number = |operand| {
            let complaint =
                || failure(format!("an operand is {}, which is not a number", self.describe(operand)));
            self.heap.number(operand).ok_or_else(complaint)
        };
        let (truth, result) = match (number(left)?, number(right)?) {
            (Number::Integer(left), Number::Integer(right)) => (
                compare(operator, left, right),
                integer_arithmetic(operator, left, right).map(Number::Integer),
            ),
            (left, right) => {
                let (left, right) = (float(left), float(right));
                (compare(operator, left, right), float_arithmetic(operator, left, right).map(Number::Float))
            }
        };
        match (truth, result) {
            (Some(truth), _) => Ok(self.truth(truth)),
            (None, Some(result)) => Ok(self.heap.allocate_number(result)),
            (None, None) => Err(failure("division by zero")),
        }
    }

    #[inline]
    fn truth(&self, truth: bool) -> Word {
        self.stack[usize::from(truth)]
    }

    pub(super) fn first_match(&self, table: &Table, value: Word) -> Result<Choice, Stop> {
        for arm in &table.arms {
            let mut fields = 0;
            let is_match = match arm.pattern {
                Pattern::Any => true,
                Pattern::Number(number) => {
                    self.heap.number(value).is_some_and(|value| order(value, number) == Some(Ordering::Equal))
                }
                Pattern::Truth(truth) => self.is_true(value)? == truth,
                Pattern::Constructor { constructor, is_loose } => {
                    let pattern = &self.image.constructors[constructor];
                    fields = pattern.arity as u32;
                    self.is_built_by(value, pattern, is_loose)?
                }
                Pattern::Unknown => return Err(failure("a pattern has a name that is not a constructor's")),
            };
            if is_match {
                return Ok(Choice { constructor: value.detail() as u32, fields, body: arm.body as u32 });
            }
        }
        Err(failure(format!("no alternative matches {}", self.describe(value))))
    }

    pub(super) fn constructor(&self, value: Word) -> Option<&Constructor> {
        value.is(Kind::Data).then(|| &self.image.constructors[value.detail()])
    }

    fn number_of(&self, constructor: &Constructor) -> Option<u64> {
        match constructor.tag {
            Tag::Numbered(number) => Some(number),
            _ => self.program.declarations.number(constructor.tag.name()?),
        }
    }

    fn is_built_by(&self, value: Word, pattern: &Constructor, is_loose: bool) -> Result<bool, Stop> {
        let Some(built) = self.constructor(value) else { return Ok(false) };
        let names = (built.tag.name(), pattern.tag.name());
        if built.tag == pattern.tag || (names.0.is_some() && names.0 == names.1) {
            if built.arity != pattern.arity {
                let (value, has, binds) = (self.describe(value), built.arity, pattern.arity);
                return Err(failure(format!(
                    "the fields of {value} number {has}, but its pattern has {binds}"
                )));
            }
            return Ok(true);
        }
        let differ_by_name = match (&built.tag, &pattern.tag) {
            (Tag::Bracketed(_), Tag::Bracketed(_)) => true,
            _ if matches!(names, (Some(NIL | CONS), Some(NIL | CONS))) => true,
            (Tag::Named(_), Tag::Named(_)) => !is_loose,
            _ => false,
        };
        let is_same_number =
            self.number_of(built).is_some_and(|number| self.number_of(pattern) == Some(number));
        Ok(!differ_by_name && is_same_number && built.arity == pattern.arity)
    }

    /// The names `False` and `True` decide, then what a comparison gives, and then the book's `<1>` and `<2>`.
    fn is_true(&self, value: Word) -> Result<bool, Stop> {
        let constructor = self.constructor(value);
        let tag = constructor.map(|it| &it.tag);
        let is_own = |truth| match self.constructor(self.truth(truth)) {
            Some(own) => Some(&own.tag) == tag,
            None => self.truth(truth) == value,
        };
        match tag.and_then(Tag::name) {
            Some("False") => Ok(false),
            Some("True") => Ok(true),
            _ if is_own(false) => Ok(false),
            _ if is_own(true) => Ok(true),
            _ => match constructor.filter(|it| it.arity == 0).and_then(|it| self.number_of(it)) {
                Some(number @ (1 | 2)) => Ok(number == 2),
                _ => Err(failure(format!("a condition is {}, not `True` or `False`", self.describe(value)))),
            },
        }
    }

    /// A value, as a message names it.
    pub(super) fn describe(&self, value: Word) -> String {
        match (self.heap.number(value), self.constructor(value)) {
            (Some(number), _) => format!("the number {number}"),
            (_, Some(Constructor { tag: Tag::Numbered(tag), arity, .. })) => {
                format!("`Pack{{{tag},{arity}}}`")
            }
            (_, Some(constructor)) => ticked(&constructor.tag.to_string()),
            _ => "a function".into(),
        }
    }
}
