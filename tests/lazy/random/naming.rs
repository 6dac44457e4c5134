//! Puts a [`Sample`] into A-normal form, as many compilers do before an analysis.

use super::{Id, Sample, Term};

impl Sample {
    /// The `let`s on the way to the head of an argument. Once the argument has a name, it may be
    /// eta-expanded, and then those are lazy by rule.
    pub fn lets_before_heads(&mut self) -> Vec<Id> {
        let mut waiting: Vec<_> = self.definitions.iter_mut().map(|(_, term)| (term, false)).collect();
        let mut lets = Vec::new();
        while let Some((term, is_on_the_way)) = waiting.pop() {
            match term {
                Term::Apply(function, args) => {
                    waiting.push((function, is_on_the_way));
                    waiting.extend(args.iter_mut().map(|arg| (arg, true)));
                }
                Term::Let { bindings, body, .. } => {
                    lets.extend(bindings.iter().map(|&(id, _)| id).filter(|_| is_on_the_way));
                    waiting.push((body, is_on_the_way));
                    waiting.extend(bindings.iter_mut().map(|(_, rhs)| (rhs, false)));
                }
                other => waiting.extend(parts(other).into_iter().map(|part| (part, false))),
            }
        }
        lets
    }

    /// Gives each argument that is more than a name or a number a `let` around its call. One that had a
    /// binder keeps it.
    pub fn with_named_arguments(mut self) -> Sample {
        self.definitions.iter_mut().for_each(|(_, term)| name(term, &mut self.names));
        self
    }
}

fn name(term: &mut Term, names: &mut Vec<String>) {
    let (function, args): (_, Vec<_>) = match std::mem::replace(term, Term::Number(0)) {
        Term::Apply(function, args) => (function, args.into_iter().map(|arg| (None, arg)).collect()),
        Term::Call(function, args) => (function, args.into_iter().map(|(id, arg)| (Some(id), arg)).collect()),
        other => {
            *term = other;
            return parts(term).into_iter().for_each(|part| name(part, names));
        }
    };
    let (mut function, mut bindings, mut atoms) = (function, Vec::new(), Vec::new());
    name(&mut function, names);
    for (id, mut arg) in args {
        name(&mut arg, names);
        if id.is_none() && matches!(arg, Term::Var(_) | Term::Number(_)) {
            atoms.push(arg);
            continue;
        }
        let id = id.unwrap_or_else(|| {
            names.push("named".into());
            names.len() - 1
        });
        atoms.push(Term::Var(id));
        bindings.push((id, arg));
    }
    let call = Term::Apply(function, atoms);
    *term =
        if bindings.is_empty() { call } else { Term::Let { recursive: false, bindings, body: call.into() } };
}

fn parts(term: &mut Term) -> Vec<&mut Term> {
    match term {
        Term::Unnamed(_, fields) => fields.iter_mut().collect(),
        Term::Lambda(_, body) => vec![body],
        Term::Let { bindings, body, .. } => {
            bindings.iter_mut().map(|it| &mut it.1).chain([&mut **body]).collect()
        }
        Term::Case(scrutinee, all) => {
            all.iter_mut().map(|it| &mut it.body).chain([&mut **scrutinee]).collect()
        }
        _ => Vec::new(),
    }
}
