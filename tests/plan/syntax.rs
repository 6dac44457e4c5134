//! The host's tree, and a reader for the part of Core that these tests use.

/// A line and a column, each from 1. A term that nobody wrote is on line 0.
pub type Place = (usize, usize);

/// The definitions after this line are not shown to rmbf. They stand for callers in other modules.
pub const OUTSIDE: &str = "-- outside\n";

/// What the programs use of rmbf's own prelude.
const PRELUDE: &str = "
    data Bool = False | True; data List = Nil | Cons a b; data Pair = MkPair a b;
    seq x y = case x of _ -> y; compose f g x = f (g x); twice f x = f (f x)";

const KEYWORDS: [&str; 9] = ["let", "letrec", "in", "case", "of", "if", "then", "else", "data"];
const LEVELS: [&[&str]; 5] = [&["|"], &["&"], &["<", "<=", "==", ">"], &["+", "-"], &["*", "/"]];

pub struct Program<'t> {
    /// The text that rmbf is shown.
    pub text: &'t str,
    pub constructors: Vec<Constructor<'t>>,
    pub definitions: Vec<(Origin, Binding<'t>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Prelude,
    Text,
    Outside,
}

pub struct Constructor<'t> {
    pub name: &'t str,
    pub type_name: &'t str,
    /// Per field.
    pub is_strict: Vec<bool>,
}

pub struct Binding<'t> {
    pub name: &'t str,
    pub place: Place,
    pub value: Term<'t>,
}

pub struct Term<'t> {
    pub place: Place,
    pub kind: Kind<'t>,
}

pub enum Kind<'t> {
    Number(i64),
    Var(&'t str),
    /// An index into [`Program::constructors`].
    Constructor(usize),
    Apply(Box<Term<'t>>, Vec<Term<'t>>),
    Operation(&'t str, Box<[Term<'t>; 2]>),
    Lambda(Vec<&'t str>, Box<Term<'t>>),
    Let {
        recursive: bool,
        bindings: Vec<Binding<'t>>,
        body: Box<Term<'t>>,
    },
    Case(Box<Term<'t>>, Vec<Alternative<'t>>),
}

pub struct Alternative<'t> {
    pub test: Test,
    pub variables: Vec<&'t str>,
    pub body: Term<'t>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Number(i64),
    Tag(usize),
    Default,
}

pub const FALSE: usize = 0;
pub const TRUE: usize = 1;
const NIL: usize = 2;
const CONS: usize = 3;

impl<'t> Term<'t> {
    /// This term and all that are inside it.
    pub fn walk(&self) -> Vec<&Term<'t>> {
        let (mut terms, mut next) = (vec![self], 0);
        while let Some(&term) = terms.get(next) {
            match &term.kind {
                Kind::Number(_) | Kind::Var(_) | Kind::Constructor(_) => {}
                Kind::Apply(function, arguments) => terms.extend(arguments.iter().chain([&**function])),
                Kind::Operation(_, operands) => terms.extend(operands.iter()),
                Kind::Lambda(_, body) => terms.push(body),
                Kind::Let { bindings, body, .. } => {
                    terms.extend(bindings.iter().map(|it| &it.value).chain([&**body]));
                }
                Kind::Case(scrutinee, alternatives) => {
                    terms.extend(alternatives.iter().map(|it| &it.body).chain([&**scrutinee]));
                }
            }
            next += 1;
        }
        terms
    }
}

pub fn parse(all: &str) -> Program<'_> {
    let (text, outside) = all.split_once(OUTSIDE).unwrap_or((all, ""));
    let mut parser = Parser { tokens: Vec::new(), constructors: Vec::new(), unwritten: 0 };
    let mut definitions = Vec::new();
    for (origin, part) in [(Origin::Prelude, PRELUDE), (Origin::Text, text), (Origin::Outside, outside)] {
        parser.tokens = tokens(part);
        definitions.extend(parser.bindings().into_iter().map(|binding| (origin, binding)));
        parser.expect("");
    }
    Program { text, constructors: parser.constructors, definitions }
}

/// The last token comes first.
fn tokens(text: &str) -> Vec<(&str, Place)> {
    let mut tokens = Vec::new();
    for (row, line) in text.lines().enumerate() {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("--") {
            let word = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            let is_pair = ["->", "<=", "=="].iter().any(|&pair| rest.starts_with(pair));
            let (token, after) = rest.split_at(if is_pair { 2 } else { word.max(1) });
            tokens.push((token, (row + 1, line.len() - rest.len() + 1)));
            rest = after.trim_start();
        }
    }
    tokens.reverse();
    tokens
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || c == '_') && !KEYWORDS.contains(&token)
}

struct Parser<'t> {
    tokens: Vec<(&'t str, Place)>,
    constructors: Vec<Constructor<'t>>,
    unwritten: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self) -> &'t str {
        self.tokens.last().map_or("", |token| token.0)
    }

    fn next(&mut self) -> (&'t str, Place) {
        self.tokens.pop().unwrap_or_default()
    }

    fn take(&mut self, token: &str) -> bool {
        self.peek() == token && self.next().0 == token
    }

    fn expect(&mut self, token: &str) {
        let (found, place) = self.next();
        assert_eq!(found, token, "at {place:?}");
    }

    fn words(&mut self) -> Vec<&'t str> {
        let mut words = Vec::new();
        while is_word(self.peek()) {
            words.push(self.next().0);
        }
        words
    }

    fn term(&mut self, kind: Kind<'t>) -> Term<'t> {
        self.unwritten += 1;
        Term { place: (0, self.unwritten), kind }
    }

    fn tag(&self, name: &str) -> Option<usize> {
        self.constructors.iter().position(|it| it.name == name)
    }

    fn bindings(&mut self) -> Vec<Binding<'t>> {
        let mut bindings = Vec::new();
        loop {
            if self.take("data") {
                self.declaration();
            } else if is_word(self.peek()) {
                let (name, place) = self.next();
                bindings.push(Binding { name, place, value: self.function("=") });
            }
            if !self.take(";") {
                return bindings;
            }
        }
    }

    fn declaration(&mut self) {
        let type_name = self.words()[0];
        while self.take("=") || self.take("|") {
            let (name, mut is_strict) = (self.next().0, Vec::new());
            while is_word(self.peek()) || self.peek() == "!" {
                is_strict.push(self.take("!"));
                self.next();
            }
            self.constructors.push(Constructor { name, type_name, is_strict });
        }
    }

    /// Any parameters, a token, and a body.
    fn function(&mut self, token: &str) -> Term<'t> {
        let (params, body) = (self.words(), self.after(token));
        if params.is_empty() { body } else { self.term(Kind::Lambda(params, body.into())) }
    }

    fn after(&mut self, token: &str) -> Term<'t> {
        self.expect(token);
        let kind = match self.peek() {
            "let" | "letrec" => {
                let (recursive, bindings) = (self.next().0 == "letrec", self.bindings());
                Kind::Let { recursive, bindings, body: self.after("in").into() }
            }
            "if" => choice(self.after("if"), self.after("then"), self.after("else")),
            "case" => {
                let (scrutinee, mut alternatives) = (self.after("case"), vec![self.alternative("of")]);
                while self.peek() == ";" && self.is_before_alternative() {
                    alternatives.push(self.alternative(";"));
                }
                Kind::Case(scrutinee.into(), alternatives)
            }
            "\\" => {
                self.next();
                return self.function(".");
            }
            _ => return self.operation(0),
        };
        self.term(kind)
    }

    fn is_before_alternative(&self) -> bool {
        self.tokens.iter().rev().skip(1).find(|it| !is_word(it.0)).is_some_and(|it| it.0 == "->")
    }

    fn alternative(&mut self, token: &str) -> Alternative<'t> {
        self.expect(token);
        let words = self.words();
        let (test, variables) = match (words[0].parse(), self.tag(words[0])) {
            (Ok(number), _) => (Test::Number(number), Vec::new()),
            (_, Some(tag)) => (Test::Tag(tag), words[1..].to_vec()),
            _ => (Test::Default, words),
        };
        Alternative { test, variables, body: self.after("->") }
    }

    fn operation(&mut self, level: usize) -> Term<'t> {
        let Some(signs) = LEVELS.get(level) else {
            let (function, mut arguments) = (self.atom(), Vec::new());
            while is_word(self.peek()) || ["(", "["].contains(&self.peek()) {
                arguments.push(self.atom());
            }
            return self.apply(function, arguments);
        };
        let mut left = self.operation(level + 1);
        while signs.contains(&self.peek()) {
            let (sign, right) = (self.next().0, self.operation(level + 1));
            let kind = match sign {
                "|" => choice(left, self.term(Kind::Constructor(TRUE)), right),
                "&" => choice(left, right, self.term(Kind::Constructor(FALSE))),
                _ => Kind::Operation(sign, Box::new([left, right])),
            };
            left = self.term(kind);
        }
        left
    }

    /// `seq` with both its arguments is a `case`.
    fn apply(&mut self, function: Term<'t>, mut arguments: Vec<Term<'t>>) -> Term<'t> {
        match function.kind {
            _ if arguments.is_empty() => function,
            Kind::Apply(head, mut first) if matches!(head.kind, Kind::Var("seq")) => {
                first.append(&mut arguments);
                self.apply(*head, first)
            }
            Kind::Var("seq") if arguments.len() >= 2 => {
                let (scrutinee, body) = (arguments.remove(0), arguments.remove(0));
                let only = Alternative { test: Test::Default, variables: Vec::new(), body };
                let case = self.term(Kind::Case(scrutinee.into(), vec![only]));
                self.apply(case, arguments)
            }
            _ => self.term(Kind::Apply(function.into(), arguments)),
        }
    }

    fn atom(&mut self) -> Term<'t> {
        let (token, place) = *self.tokens.last().expect("an expression");
        let kind = match token {
            "(" => {
                let inner = self.after("(");
                self.expect(")");
                inner.kind
            }
            // A list in brackets has one element.
            "[" => {
                let fields = vec![self.after("["), self.term(Kind::Constructor(NIL))];
                self.expect("]");
                Kind::Apply(self.term(Kind::Constructor(CONS)).into(), fields)
            }
            _ => match (self.next().0.parse(), self.tag(token)) {
                (Ok(number), _) => Kind::Number(number),
                (_, Some(tag)) => Kind::Constructor(tag),
                _ if token == "abort" => Kind::Case(self.term(Kind::Number(0)).into(), Vec::new()),
                _ => Kind::Var(token),
            },
        };
        Term { place, kind }
    }
}

fn choice<'t>(condition: Term<'t>, yes: Term<'t>, no: Term<'t>) -> Kind<'t> {
    let alternative = |tag, body| Alternative { test: Test::Tag(tag), variables: Vec::new(), body };
    Kind::Case(condition.into(), vec![alternative(TRUE, yes), alternative(FALSE, no)])
}
