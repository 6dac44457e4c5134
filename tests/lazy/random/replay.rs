//! Runs rmbf's examples on the tests' own evaluator.

use super::claims::{Need, Part};
use super::data::{CONSTRUCTORS, Constructor, Family};
use super::{Alternative, Claims, Id, Lowered, Primitive, Sample, Term, Test, Trial};
use rmbf::lazy::{Claim, Example, Finding, Report};

/// What `_` stands for. It matches no pattern, and ignores any arguments.
static OTHER: Constructor =
    Constructor { name: "Other", number: 99, family: Family::Maybe, fields: &[], strict: &[] };

fn named(name: &str) -> &'static Constructor {
    CONSTRUCTORS.iter().find(|it| it.name == name).unwrap()
}

impl Sample {
    /// Turns numbers into `Zero` and `Succ`, and their operators into `case`s.
    pub fn without_numbers(mut self) -> Sample {
        self.definitions.iter_mut().for_each(|(_, term)| remove_numbers(term));
        self
    }

    /// Whether the call in an example returns without what its finding is about. It is `None` if no call
    /// from outside need get there, as for a local function or a `let` in a thunk.
    pub fn replays(
        &mut self,
        lowered: &Lowered,
        report: &Report,
        finding: &Finding,
        example: &Example,
    ) -> Option<bool> {
        let (id, mut claims) = (*lowered.ids.get(&finding.binder())?, Claims::default());
        let verdict = report.function(finding.binder());
        let function =
            if verdict.is_some() { id } else { lowered.ids[&report.binding(finding.binder())?.within()] };
        let (_, definition) = self.definitions.iter().find(|it| it.0 == function)?;
        if finding.is_saturated() {
            return None;
        }
        let param = |position: usize| lowered.ids[&verdict.unwrap().params()[position]];
        let need = |inside: usize, part| {
            let inside = &verdict.unwrap().inside()[inside];
            let (number, arity) = (named(inside.constructor()).number, inside.fields().len());
            Need { param: param(inside.param()), number, arity, part }
        };
        match *finding.claim() {
            Claim::Binding if !binds_on_its_way(definition.lambdas().1, id) => return None,
            Claim::Binding => claims.strict.insert(id),
            Claim::Diverges => claims.diverges.insert(id),
            Claim::Param(position) => claims.strict.insert(param(position)),
            Claim::Field { inside, field } => claims.inside.insert(need(inside, Part::Field(field))),
            Claim::Spine(inside) => claims.inside.insert(need(inside, Part::Spine)),
            Claim::Elements(inside) => claims.inside.insert(need(inside, Part::Elements)),
            _ => return None,
        };
        claims.strict.extend(claims.inside.iter().map(|need| need.param));
        let call =
            example.calls().first().map_or(String::new(), |it| it.replace('(', "( ").replace(')', " )"));
        self.names.push("_".into());
        let args = arguments(&mut call.split_whitespace().skip(1), self.names.len() - 1);
        self.trials = vec![Trial { function, args, is_example: true }];
        Some(self.check(&claims).is_err_and(|fault| fault.contains("is false in trial")))
    }
}

/// Whether evaluating a term may reach the `let` of a variable without entering a thunk or a lambda.
fn binds_on_its_way(term: &Term, id: Id) -> bool {
    match term {
        Term::Let { bindings, body, .. } => {
            bindings.iter().any(|it| it.0 == id) || binds_on_its_way(body, id)
        }
        Term::Apply(function, _) => binds_on_its_way(function, id),
        Term::Case(scrutinee, alternatives) => {
            binds_on_its_way(scrutinee, id) || alternatives.iter().any(|it| binds_on_its_way(&it.body, id))
        }
        _ => false,
    }
}

/// Reads the words up to a closing bracket. `blank` is the parameter of every lambda.
fn arguments<'a>(words: &mut impl Iterator<Item = &'a str>, blank: Id) -> Vec<Term> {
    let mut terms = Vec::new();
    while let Some(word) = words.next().filter(|&word| word != ")") {
        terms.push(match word {
            "⊥" => Term::Primitive(Primitive::Abort),
            "_" => Term::Constructor(&OTHER),
            "(" => match words.next().unwrap() {
                "\\_" => {
                    let params = vec![blank; 1 + words.by_ref().take_while(|&word| word != ".").count()];
                    Term::Lambda(params, arguments(words, blank).remove(0).into())
                }
                name => Term::Apply(Term::Constructor(named(name)).into(), arguments(words, blank)),
            },
            name => Term::Constructor(named(name)),
        });
    }
    terms
}

fn remove_numbers(term: &mut Term) {
    let zero = || Term::Constructor(named("Zero"));
    let alternative = |test, body| Alternative { test, bound: Vec::new(), body };
    match term {
        Term::Number(0) => *term = zero(),
        Term::Number(_) => *term = Term::Apply(Term::Constructor(named("Succ")).into(), vec![zero()]),
        Term::Apply(function, args) => {
            args.iter_mut().for_each(remove_numbers);
            let Term::Primitive(operator @ (Primitive::Minus | Primitive::And)) = **function else {
                return remove_numbers(function);
            };
            let (right, left) = (args.pop().unwrap(), args.pop().unwrap());
            let short = (operator == Primitive::And).then(|| alternative(Test::Named(named("Zero")), zero()));
            *term = Term::Case(
                left.into(),
                short.into_iter().chain([alternative(Test::Default, right)]).collect(),
            );
        }
        Term::Lambda(_, body) => remove_numbers(body),
        Term::Let { bindings, body, .. } => {
            bindings.iter_mut().for_each(|(_, term)| remove_numbers(term));
            remove_numbers(body);
        }
        Term::Case(scrutinee, alternatives) => {
            remove_numbers(scrutinee);
            for it in alternatives {
                if let Test::Number(_) = it.test {
                    it.test = Test::Named(named("Zero"));
                }
                remove_numbers(&mut it.body);
            }
        }
        _ => {}
    }
}
