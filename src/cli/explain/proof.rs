//! A proof, or the place where the budget ran out.

use super::{Page, call_to_json};
use crate::json::Object;
use crate::output::{self, DIM};
use rmbf::{Call, Explanation, Function, Proof};
use serde_json::json;
use std::collections::HashSet;
use std::io::{Result, Write};

/// The calls and the equations that fit on a screen.
const CALLS: usize = 12;
const EQUATIONS: usize = 5;

pub fn to_json(object: &mut Object, explanation: &Explanation) -> Result<()> {
    let proof = explanation.proof();
    let kind = proof.map(|proof| if proof.is_invariant() { "invariant" } else { "derivation" });
    object.fields(&json!({ "proof": kind }))?;
    let claims = proof.iter().flat_map(|proof| proof.claims()).map(|claim| {
        let mut item = call_to_json(claim.call());
        item["uses"] = claim.uses().into();
        item
    });
    object.list("claims", claims)?;
    object.list("guessed", explanation.guessed().iter().map(call_to_json))
}

pub fn write(page: &mut Page, explanation: &Explanation) -> Result<()> {
    if let Some(proof) = explanation.proof() {
        return write_proof(page, proof);
    }
    let limit = explanation.answer().limit().map_or(String::new(), |limit| limit.to_string());
    writeln!(
        page.out,
        "\nThe work stopped at {limit}. These calls were taken as 1 without being worked out:"
    )?;
    write_calls(page, explanation.guessed().iter().map(|call| (call, &[][..])))
}

fn write_proof(page: &mut Page, proof: &Proof) -> Result<()> {
    let value = u8::from(proof.value());
    let reason = match proof.claims() {
        [only] if only.uses().is_empty() => {
            format!("the equation comes to {value} whatever its calls come to")
        }
        _ if proof.is_invariant() => format!(
            "each of these calls can become {0} only after a call that it uses has become {0},\nso all of them stay {value}",
            1 - value
        ),
        _ => format!("each of these calls is {value} because of the later ones that it uses"),
    };
    writeln!(page.out, "\nProof (checked): {reason}.")?;
    write_calls(page, proof.claims().iter().map(|claim| (claim.call(), claim.uses())))
}

/// A numbered list, each call with the positions of those it uses, and then their equations.
fn write_calls<'a>(
    page: &mut Page,
    calls: impl ExactSizeIterator<Item = (&'a Call<'a>, &'a [usize])> + Clone,
) -> Result<()> {
    let shown = calls.clone().take(page.room(CALLS));
    let column = output::column(shown.clone().map(|(call, _)| page.call(call.function(), call.args())));
    let digits = shown.len().to_string().len();
    for (position, (call, uses)) in shown.clone().enumerate() {
        let text = page.call(call.function(), call.args());
        write!(page.out, "  {:>digits$}. {text}", position + 1)?;
        if !uses.is_empty() {
            let uses =
                page.cut(uses.iter().map(|used| (used + 1).to_string()).collect::<Vec<_>>().join(", "), 1);
            write!(page.out, "{}  uses {uses}", output::padding(&text, column))?;
        }
        writeln!(page.out)?;
    }
    page.more(calls.len() - shown.len(), "call")?;
    let mut seen = HashSet::new();
    let functions: Vec<_> = shown.map(|(call, _)| call.function()).filter(|&f| seen.insert(f)).collect();
    let shown = &functions[..functions.len().min(page.room(EQUATIONS))];
    let column = output::column(shown.iter().copied().map(place));
    writeln!(page.out)?;
    for &f in shown {
        let (place, equation) = (place(f), page.cut(f.equation().to_string(), 1));
        writeln!(
            page.out,
            "  {}{}  {equation}",
            page.out.paint(DIM, &place),
            output::padding(&place, column)
        )?;
    }
    page.more(functions.len() - shown.len(), "equation")
}

fn place(f: Function) -> String {
    match f.line() {
        Some(line) if !f.is_assumed() => format!("line {line}"),
        _ => "assumed".into(),
    }
}
