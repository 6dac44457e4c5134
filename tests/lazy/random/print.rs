//! A [`Sample`] as Core text. Each binder starts a line, so that a line identifies it.

use super::{Definition, Id, Primitive, Sample, Term};

pub struct Text<'s> {
    names: &'s [String],
    pub core: String,
    /// The binders of lines 2, 3, ….
    binders: Vec<Id>,
}

impl Sample {
    pub fn text(&self) -> Text<'_> {
        let mut text = Text { names: &self.names, core: String::new(), binders: Vec::new() };
        text.definitions(&self.definitions);
        text
    }
}

impl Text<'_> {
    pub fn binder_on(&self, line: usize) -> Id {
        self.binders[line - 2]
    }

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
        self.put("(");
        match term {
            Term::Var(id) => self.put(&self.names[*id]),
            Term::Primitive(primitive) => self.put(match primitive {
                Primitive::Minus => "xor",
                Primitive::And => "and",
                Primitive::If => "if",
                Primitive::Seq => "seq",
                Primitive::Abort => "abort",
            }),
            Term::Data(tag, fields) => {
                self.put(&format!("Pack{{{tag},{}}}", fields.len()));
                fields.iter().for_each(|field| self.term(field));
            }
            Term::Lambda(params, body) => {
                self.put("\\");
                self.bind(params, " .");
                self.term(body);
            }
            Term::Apply(function, args) => [&**function].into_iter().chain(args).for_each(|it| self.term(it)),
            Term::Let { recursive, bindings, body } => {
                self.put(if *recursive { "letrec" } else { "let" });
                self.definitions(bindings);
                self.put("in");
                self.term(body);
            }
            Term::Case(scrutinee, alternatives) => {
                self.put("case");
                self.term(scrutinee);
                self.put("of");
                for (tag, (pattern, body)) in alternatives.iter().enumerate() {
                    self.put(&format!("<{tag}>"));
                    self.bind(pattern, " ->");
                    self.term(body);
                    self.put(";");
                }
            }
        }
        self.put(")");
    }
}
