//! Nullable and FIRST for a left-recursive grammar, as a circular attribute grammar.
//!
//! Each nonterminal has the two attributes as a pair. Left recursion makes them depend on themselves.

use rmbf::fixpoint::{Lattice, Set, Solver, Values};

/// A symbol without productions is a terminal.
const GRAMMAR: &[(&str, &[&str])] = &[
    ("Block", &[]),
    ("Block", &["Block", "Sum", ";"]),
    ("Sum", &["Sum", "+", "Term"]),
    ("Sum", &["Term"]),
    ("Term", &["Signs", "Atom"]),
    ("Signs", &[]),
    ("Signs", &["Signs", "-"]),
    ("Atom", &["Call"]),
    ("Atom", &["name"]),
    ("Atom", &["(", "Block", ")"]),
    ("Call", &["Atom", "(", "Sum", ")"]),
];

type Symbol = &'static str;

/// Whether a symbol derives the empty string, and the terminals that its strings start with.
type Attributes = (bool, Set<Symbol>);

fn of_sequence(symbols: &[Symbol], values: &Values<Symbol, Attributes>) -> Attributes {
    let mut first = Set::new();
    for symbol in symbols {
        let (nullable, starts) = values.get(symbol);
        first = first.join(starts);
        if !nullable {
            return (false, first);
        }
    }
    (true, first)
}

fn of_symbol(symbol: &Symbol, values: &Values<Symbol, Attributes>) -> Attributes {
    GRAMMAR
        .iter()
        .filter(|(left, _)| left == symbol)
        .map(|(_, right)| of_sequence(right, values))
        .reduce(|a, b| a.join(&b))
        .unwrap_or_else(|| (false, Set::from_iter([*symbol])))
}

fn table() -> rmbf::Result<String> {
    let mut solver = Solver::new(of_symbol);
    let mut table = String::from("symbol  nullable  FIRST\n");
    for symbol in ["Block", "Sum", "Term", "Signs", "Atom", "Call"] {
        let (nullable, first) = solver.eval(symbol)?.into_value();
        table += &format!("{symbol:8}{nullable:<10}{first:?}\n");
    }
    Ok(table)
}

fn main() -> rmbf::Result<()> {
    print!("{}", table()?);
    Ok(())
}

#[test]
fn first_sets_see_through_left_recursion_and_empty_prefixes() {
    let expected = r#"symbol  nullable  FIRST
Block   true      {"(", "-", "name"}
Sum     false     {"(", "-", "name"}
Term    false     {"(", "-", "name"}
Signs   true      {"-"}
Atom    false     {"(", "name"}
Call    false     {"(", "name"}
"#;
    assert_eq!(table().unwrap(), expected);
}
