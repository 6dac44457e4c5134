//! Puts a [`Sample`] into A-normal form, as many compilers do before an analysis.

use super::{Sample, Term};

impl Sample {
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
