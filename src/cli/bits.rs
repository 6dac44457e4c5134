//! A point as people type it.

use crate::input::unquoted;
use crate::message::{Failure, Result};
use crate::output::{count, cut, names, params};
use rmbf::{Function, Role, quote};

const SEPARATORS: &str = ",()[]⟨⟩〈〉<>";
const SPELLINGS: &str = "write `1 0 1`, `101`, `T F T`, `⟨⊤,⊥,⊤⟩`, `f(1,0,1)`, or `y=0` with the rest 1; -f chooses another function";

/// If the words are a call such as `f(1, 0)`, makes its name the `function`, and leaves only its arguments.
pub fn take_function(words: &mut [String], function: &mut Option<String>) -> Result {
    let is_closed = words.last().is_some_and(|last| last.ends_with([')', '⟩']));
    let Some(first) = words.first_mut().filter(|_| is_closed) else { return Ok(()) };
    let Some((name, rest)) = first.rsplit_once(['(', '⟨']) else { return Ok(()) };
    if name.chars().all(|c| SEPARATORS.contains(c) || "01⊥⊤ ".contains(c)) {
        return Ok(());
    }
    if let Some(other) = function.replace(name.into()).filter(|other| unquoted(other) != unquoted(name)) {
        return Err(Failure::usage(format!("the call is of `{name}`, but --function names `{other}`")));
    }
    *first = rest.into();
    Ok(())
}

/// The point at which these parameters are 0 and the others 1, if each of the words names a parameter.
pub fn without(words: &[String], f: Function) -> Option<Vec<bool>> {
    let mut args = vec![true; f.arity()];
    for word in words {
        // `t` and `f` are more likely to be parameters than bits, but `true` and `top` are not.
        if word.len() > 1 && bits(word).is_some_and(|bits| bits.len() == 1) {
            return None;
        }
        args[position(f, word)?] = false;
    }
    (!words.is_empty()).then_some(args)
}

fn position(f: Function, name: &str) -> Option<usize> {
    f.params().position(|param| param == name || param == unquoted(name))
}

/// The arguments that these words give to `f`.
pub fn parse(words: &[String], f: Function) -> Result<Vec<bool>> {
    let heading = cut(f.to_string(), 400);
    let not_a_bit = |piece| {
        let numbered = f.params().find(|param| param.starts_with(&format!("{piece}_")));
        let help = numbered.map_or(SPELLINGS.into(), |param| format!("did you mean `{}=0`?", quote(param)));
        Failure::usage(format!("`{piece}` is not a 0 or a 1 for {heading}")).help(help)
    };
    let words = match words {
        [first, rest @ ..] if first == f.name() && !is_bit_before(first, rest) => rest,
        _ => words,
    };
    let (mut listed, mut named) = (Vec::new(), vec![None; f.arity()]);
    for word in words {
        // A parameter's own name may hold a separator.
        let is_whole =
            word.rsplit_once('=').is_some_and(|(name, bit)| position(f, name).and(bits(bit)).is_some());
        let is_separator = |c: char| !is_whole && (c.is_whitespace() || SEPARATORS.contains(c));
        for piece in word.split(is_separator).filter(|piece| !piece.is_empty()) {
            let Some((name, value)) = piece.rsplit_once('=') else {
                listed.extend(bits(piece).ok_or_else(|| not_a_bit(piece))?);
                continue;
            };
            let Some(&[value]) = bits(value).as_deref() else { return Err(not_a_bit(piece)) };
            let unknown = || no_parameter(f, &heading, unquoted(name));
            if named[position(f, name).ok_or_else(unknown)?].replace(value) == Some(!value) {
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
        let (name, missing) = (quote(f.name()), names(extra.iter().copied(), ", "));
        let message = format!("{name} is only a partial application until it is also given {missing}");
        let help = format!(
            "to ask about a whole call, give the bits of {heading}, or add `{last}=1` to the bits that you named"
        );
        return Err(Failure::new(message).help(help));
    }
    if is_named && !listed.is_empty() {
        return Err(Failure::usage("some bits have names and some do not").help(SPELLINGS));
    }
    if is_named {
        return Ok(named.iter().map(|bit| bit.unwrap_or(true)).collect());
    }
    // What a local function captures may be left out, and is then 1.
    if listed.len() == written + extra.len() {
        listed.resize(f.arity(), true);
    }
    if listed.len() != f.arity() {
        let help = match f.params().next() {
            Some(first) => format!(
                "give a 0 or a 1 for each parameter, or name those that are 0, as in `{first}=0`; -f chooses another function"
            ),
            None => "leave the bits out, or choose another function with -f".into(),
        };
        let message = format!("{heading} takes {}, not {}", count(f.arity(), "bit"), listed.len());
        return Err(Failure::new(message).help(help));
    }
    Ok(listed)
}

/// Whether a word is a bit, though it is also the function's name. In `f t` it is, and in `f ⊤` it is not.
fn is_bit_before(word: &str, rest: &[String]) -> bool {
    let is_letters = |word: &str| word.chars().all(|c| "ft".contains(c));
    if is_letters(word) { rest.iter().all(|it| is_letters(it)) } else { bits(word).is_some() }
}

fn bits(piece: &str) -> Option<Vec<bool>> {
    match piece.to_lowercase().as_str() {
        "true" | "top" => Some(vec![true]),
        "false" | "bot" => Some(vec![false]),
        digits => digits.chars().map(|c| "01⊥⊤ft".contains(c).then(|| "1⊤t".contains(c))).collect(),
    }
}

fn no_parameter(f: Function, heading: &str, name: &str) -> Failure {
    let failure = Failure::new(format!("{heading} has no parameter `{name}`"));
    if f.name().ends_with(&format!(".{name}")) {
        failure.help(format!(
            "`{name}` is a `let`, and -f chose the equation of its value; to ask whether it is needed, use `-f {}.let`",
            f.name()
        ))
    } else {
        failure
    }
}
