//! What an answer says about strictness, in a sentence.

use super::example;
use crate::output::{self, names};
use rmbf::lazy::Example;
use rmbf::{Answer, Function, Role, quote};

/// What is known of a question besides its answer.
pub struct Context<'a> {
    /// How far the equations see, if they were made from a Core program.
    pub depth: Option<usize>,
    pub example: Option<&'a Example>,
    pub is_argument: bool,
    /// For a strict `let` or argument that is a tail call, the function around it.
    pub tail_of: Option<&'a str>,
}

pub fn of(f: Function, args: &[bool], answer: Answer, context: &Context) -> String {
    let zeros: Vec<_> = f.params().zip(args).filter(|pair| !pair.1).map(|pair| pair.0).collect();
    let (name, list) = if context.is_argument {
        ("the call".into(), "this argument".into())
    } else {
        (quote(f.name()), names(zeros.iter().copied(), ", "))
    };
    let captured = output::params(f, Role::Captured);
    let without = match zeros.len() {
        0 => String::new(),
        1 => format!(" without {list}"),
        _ => format!(" without any of {list}"),
    };
    let claim = match (*answer.value(), zeros.len()) {
        (false, 0) => format!("{name} never returns."),
        (false, 1) if captured.contains(&zeros[0]) => {
            format!("{name} captures {list}, and a call cannot return unless {list} does.")
        }
        (false, 1) if context.tail_of.is_some() => format!(
            "{name} cannot return unless {list} does, but leave that lazy: it is a tail call.\nIt may be entered by a jump, with no frame waiting for it, and it may end by jumping back to {}.\nSo evaluating it first could take a stack frame for each turn of a loop.",
            quote(context.tail_of.unwrap_or_default())
        ),
        (false, 1) if context.is_argument => {
            format!("{name} cannot return unless {list} does, so that may be evaluated first.")
        }
        (false, 1) => format!(
            "{name} is strict in {list}: it cannot return unless {list} does, so {list} may be evaluated first."
        ),
        (false, _) => {
            format!("{name} needs at least one of {list}. That alone does not make it strict in any of them.")
        }
        (true, count) => match (context.example, context.depth) {
            (Some(example), _) if example::is_assumed(example) => {
                format!("{name} returns{without}, if the example can go as it must.")
            }
            (Some(_), _) if count == 0 => format!("{name} returns in the example."),
            (Some(_), _) => format!("{name} returns{without} in the example, so {list} must stay lazy."),
            _ if !answer.is_exact() => {
                format!(
                    "rmbf could not decide. Nothing was proved, so {name} must be taken to return{without}."
                )
            }
            (None, Some(depth)) if count > 0 && !zeros.iter().any(|zero| captured.contains(zero)) => format!(
                "rmbf could not decide: at depth {depth} the equations let {name} return{without},\nbut it found no run that does."
            ),
            _ if !captured.is_empty() => {
                format!("{name} may return{without}, if the variables that it captures have these values.")
            }
            _ => format!("{name} may return{without}, as far as the equations show."),
        },
    };
    if *answer.value() { claim } else { output::claim(f, &claim) }
}
