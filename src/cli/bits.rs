//! A point as people type it.

use crate::input::unquoted;
use crate::message::{Failure, Result};
use crate::output::{count, cut, names, params};
use rmbf::{Function, Role, quote};

const SPELLINGS: &str = "write `1 0 1`, `101`, `1,0,1`, `true false true`, or `y=0` with the rest 1";

/// The arguments that these words give to `f`.
pub fn parse(words: &[String], f: Function) -> Result<Vec<bool>> {
    let heading = cut(f.to_string(), 400);
    let position = |name: &str| f.params().position(|param| param == name || param == unquoted(name));
    let (mut listed, mut named) = (Vec::new(), vec![None; f.arity()]);
    for word in words {
        // A parameter's own name may hold a separator.
        let is_whole = word.rsplit_once('=').is_some_and(|(name, _)| position(name).is_some());
        let is_separator = |c: char| !is_whole && (c.is_whitespace() || ",()[]".contains(c));
        for piece in word.split(is_separator).filter(|piece| !piece.is_empty()) {
            let Some((name, value)) = piece.rsplit_once('=') else {
                listed.extend(bits(piece).ok_or_else(|| not_a_bit(piece))?);
                continue;
            };
            let Some(&[value]) = bits(value).as_deref() else { return Err(not_a_bit(piece)) };
            let unknown = || no_parameter(f, &heading, unquoted(name));
            if named[position(name).ok_or_else(unknown)?].replace(value) == Some(!value) {
                return Err(Failure::usage(format!("`{}` is given both 0 and 1", unquoted(name))));
            }
        }
    }
    let extra = params(f, Role::Extra);
    let is_named = named.iter().any(Option::is_some);
    let names_extra = named.iter().zip(f.roles()).any(|(bit, role)| bit.is_some() && role == Role::Extra);
    let written = params(f, Role::Written).len();
    let lacks_extra = if is_named { !names_extra } else { listed.len() == written };
    if lacks_extra && let Some(last) = extra.last() {
        let message = format!(
            "{} is a value until it is also given {}",
            quote(f.name()),
            names(extra.iter().copied(), ", ")
        );
        let help = format!(
            "to ask about a whole call, give the bits of {heading}, or add `{last}=1` to the named ones"
        );
        return Err(Failure::new(message).help(help));
    }
    // What a local function captures may be left out, and is then 1.
    if !is_named && listed.len() == written + extra.len() {
        listed.resize(f.arity(), true);
    }
    if is_named {
        let mixed = || Failure::usage("some bits have names and some do not").help(SPELLINGS);
        return if listed.is_empty() {
            Ok(named.iter().map(|bit| bit.unwrap_or(true)).collect())
        } else {
            Err(mixed())
        };
    }
    if listed.len() != f.arity() {
        let help = f.params().next().map_or(
            "leave the bits out, or choose another function with -f".into(),
            |first| {
                format!(
                    "give one bit for each, or name the 0s, as in `{first}=0`; -f chooses another function"
                )
            },
        );
        return Err(Failure::new(format!(
            "{heading} takes {}, not {}",
            count(f.arity(), "bit"),
            listed.len()
        ))
        .help(help));
    }
    Ok(listed)
}

fn bits(piece: &str) -> Option<Vec<bool>> {
    match piece.to_lowercase().as_str() {
        "true" | "top" => Some(vec![true]),
        "false" | "bot" => Some(vec![false]),
        digits => digits.chars().map(|c| "01⊥⊤".contains(c).then(|| "1⊤".contains(c))).collect(),
    }
}

fn no_parameter(f: Function, heading: &str, name: &str) -> Failure {
    let failure = Failure::new(format!("{heading} has no parameter `{name}`"));
    if f.name().ends_with(&format!(".{name}")) {
        failure.help(format!(
            "this is the equation of its value; for the `let` itself, use `-f {}.let`",
            f.name()
        ))
    } else {
        failure
    }
}

fn not_a_bit(piece: &str) -> Failure {
    Failure::usage(format!("`{piece}` is not a bit")).help(SPELLINGS)
}
