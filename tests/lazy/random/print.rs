//! A [`Sample`] as Core text. Each binder starts a line, so that a line identifies it.

use super::data::CONSTRUCTORS;
use super::{Alternative, Definition, Id, Primitive, Sample, Term, Test};
use std::fmt;

pub struct Text<'s> {
    names: &'s [String],
    pub core: String,
    /// The binders of lines 2, 3, ….
    binders: Vec<Id>,
    /// Whether the primitives must give the values that the tests' own evaluator gives.
    computes: bool,
}

impl Sample {
    /// What only the builder can say is left out, but for a `!` after a constructor with strict fields.
    pub fn text(&self) -> Text<'_> {
        let constructors =
            CONSTRUCTORS.each_ref().map(|it| it.name.to_owned() + &" t".repeat(it.fields.len()));
        let core = format!("data T t = {};", constructors.join(" | "));
        let mut text = Text { names: &self.names, core, binders: Vec::new(), computes: false };
        text.definitions(&self.definitions);
        text
    }
}

#[cfg(feature = "parser")]
impl Sample {
    /// A program to run, in which `trial0`, `trial1` and so on make the calls of the trials.
    pub fn text_to_run(&self) -> String {
        let core = "minus a b = if a < b then 0 else a - b;
            both a b = case a of 0 -> 0; _ -> b;
            choose c t e = case c of 0 -> e; _ -> t;\n";
        let declaration = self.text().core.split_inclusive(';').next().unwrap().to_owned();
        let mut text =
            Text { names: &self.names, core: declaration + core, binders: Vec::new(), computes: true };
        text.definitions(&self.definitions);
        for (number, trial) in self.trials.iter().enumerate() {
            text.put(&format!("\ntrial{number} ="));
            text.apply(&Term::Var(trial.function), trial.args.iter().collect());
            text.put(";");
        }
        text.core
    }
}

/// For a failed test: the seed and the program, with each variable named after its id.
impl fmt::Display for Sample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = (0..self.names.len()).map(|id| format!("v{id}")).collect();
        writeln!(out, "seed {} of {:?}", self.seed, self.dialect)?;
        self.definitions.chunks(1).try_for_each(|definition| {
            let mut text = Text { names: &names, core: String::new(), binders: Vec::new(), computes: false };
            text.definitions(definition);
            writeln!(out, "{}", text.core.replace('\n', " "))
        })
    }
}

#[cfg(feature = "parser")]
impl Text<'_> {
    pub fn binder_on(&self, line: usize) -> Id {
        self.binders[line - 2]
    }

    /// Only a report gives out a text's binders, so the parameters of a nameless lambda are missing.
    pub fn read(&self) -> super::Lowered {
        let program: rmbf::lazy::Program = self.core.parse().unwrap();
        let report = rmbf::lazy::analyze(&program, &rmbf::lazy::Options::default().depth(0)).unwrap();
        let functions = report.functions().iter().flat_map(|it| [it.params(), &[it.binder()]].concat());
        let binders = functions.chain(report.bindings().iter().map(|it| it.binder()));
        let ids = binders.map(|binder| (binder, self.binder_on(program.line(binder).unwrap()))).collect();
        super::Lowered { program, ids }
    }
}

impl Text<'_> {
    fn put(&mut self, word: &str) {
        self.core.extend([word, " "]);
    }

    fn bind(&mut self, ids: &[Id], then: &str) {
        ids.iter().for_each(|&id| self.core.extend(["\n", &self.names[id]]));
        self.binders.extend(ids);
        self.put(then);
    }

    fn definitions(&mut self, definitions: &[Definition]) {
        for (id, term) in definitions {
            self.bind(&[*id], " =");
            self.term(term);
            self.put(";");
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Var(id) => self.put(&self.names[*id]),
            Term::Primitive(primitive) => self.put(match primitive {
                Primitive::Minus if self.computes => "minus",
                Primitive::And if self.computes => "both",
                Primitive::If if self.computes => "choose",
                Primitive::Minus => "xor",
                Primitive::And => "and",
                Primitive::If => "if",
                Primitive::Seq => "seq",
                Primitive::Abort => "abort",
            }),
            Term::Number(number) => self.put(&number.to_string()),
            Term::Constructor(it) if it.strict.is_empty() => self.put(it.name),
            Term::Constructor(it) => self.put(&format!("{}!{:?}", it.name, it.strict)),
            Term::Unnamed(it, fields) => self.enclosed(|text| {
                text.put(&format!("Pack{{{},{}}}", it.number, fields.len()));
                fields.iter().for_each(|field| text.term(field));
            }),
            Term::Lambda(params, body) => self.enclosed(|text| {
                text.put("\\");
                text.bind(params, " .");
                text.term(body);
            }),
            Term::Apply(function, args) => self.enclosed(|text| text.apply(function, args.iter().collect())),
            Term::Call(function, args) => {
                self.enclosed(|text| text.apply(function, args.iter().map(|(_, arg)| arg).collect()));
            }
            Term::Let { recursive, bindings, body } => self.enclosed(|text| {
                text.put(if *recursive { "letrec" } else { "let" });
                text.definitions(bindings);
                text.put("in");
                text.term(body);
            }),
            Term::Case(scrutinee, alternatives) => self.enclosed(|text| {
                text.put("case");
                text.term(scrutinee);
                text.put("of");
                alternatives.iter().for_each(|it| text.alternative(it));
            }),
        }
    }

    fn enclosed(&mut self, write: impl FnOnce(&mut Self)) {
        self.put("(");
        write(self);
        self.put(")");
    }

    fn apply(&mut self, function: &Term, args: Vec<&Term>) {
        if let (Term::Primitive(operator @ (Primitive::Minus | Primitive::And)), [left, right]) =
            (function, &args[..])
            && !self.computes
        {
            self.term(left);
            self.put(if *operator == Primitive::Minus { "-" } else { "&" });
            return self.term(right);
        }
        [function].into_iter().chain(args).for_each(|term| self.term(term));
    }

    fn alternative(&mut self, Alternative { test, bound, body }: &Alternative) {
        match test {
            Test::Named(constructor) => self.put(constructor.name),
            Test::Unnamed(constructor) => self.put(&format!("<{}>", constructor.number)),
            Test::Number(number) => self.put(&number.to_string()),
            Test::Default if bound.is_empty() => self.put("_"),
            Test::Default => {}
        }
        self.bind(bound, " ->");
        self.term(body);
        self.put(";");
    }
}
