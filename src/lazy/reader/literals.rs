//! What the tokens of numbers and operators mean.

use crate::lazy::terms::literals::{Number, Operator};

/// An integer that does not fit in 64 bits wraps, as its arithmetic does.
pub(super) fn number(token: &str) -> Number {
    let (radix, digits) = match token.as_bytes() {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o' | b'O', digits @ ..] => (8, digits),
        [b'0', b'b' | b'B', digits @ ..] => (2, digits),
        digits if digits.iter().any(|byte| matches!(byte, b'.' | b'e' | b'E')) => {
            return Number::Float(token.replace('_', "").parse().unwrap_or(f64::NAN));
        }
        digits => (10, digits),
    };
    let mut value: i64 = 0;
    for digit in digits.iter().filter_map(|&byte| char::from(byte).to_digit(radix)) {
        value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
    }
    Number::Integer(value)
}

pub(super) fn negated(number: Number) -> Number {
    match number {
        Number::Integer(value) => Number::Integer(value.wrapping_neg()),
        Number::Float(value) => Number::Float(-value),
    }
}

pub(super) fn binary_operator(token: &str) -> Operator {
    match token {
        "+" => Operator::Add,
        "-" | "−" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "<" => Operator::Less,
        "<=" | "≤" => Operator::LessOrEqual,
        "==" => Operator::Equal,
        ">=" | "≥" => Operator::GreaterOrEqual,
        ">" => Operator::Greater,
        _ => Operator::NotEqual,
    }
}
