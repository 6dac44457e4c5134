//! Text to tree, with each name resolved.
//!
//! ```text
//! program = { "def" name { name } "=" expr | "data" Name { name } }
//! expr    = operators, loosest first:  &&   == /= <   :   + -   * / %   application
//! atom    = name | number | "[]" | "(" expr ")"
//!         | Name { atom }                                     one per field, after its "data"
//!         | "\" name { name } "->" expr
//!         | "let" name { name } "=" expr "in" expr            may be recursive
//!         | "if" expr "then" expr "else" expr
//!         | "case" expr "of" pattern "->" expr { "|" pattern "->" expr }
//! pattern = "[]" | name ":" name | Name { name }
//! ```

use crate::Result;
use crate::syntax::{Alternative, Argument, CONS, Constructor, Expr, Operator, Place, Program, Tag, Var};

const KEYWORDS: [&str; 9] = ["def", "data", "let", "in", "if", "then", "else", "case", "of"];
const LEVELS: [&[&str]; 5] = [&["&&"], &["==", "/=", "<"], &[":"], &["+", "-"], &["*", "/", "%"]];

pub fn parse(text: &str) -> Result<Program> {
    let tokens: Vec<&str> = text.lines().flat_map(tokens).collect();
    let lists = vec![Constructor { name: "[]".into(), arity: 0 }, Constructor { name: ":".into(), arity: 2 }];
    let mut parser = Parser { rest: &tokens, constructors: lists, ..Parser::default() };
    let headings = tokens.windows(2).filter(|pair| pair[0] == "def");
    let globals: Vec<Var> = headings.map(|pair| parser.bind(pair[1])).collect();
    let mut definitions = Vec::new();
    for var in globals {
        parser.declarations()?;
        parser.expect("def")?;
        parser.name()?;
        definitions.push((var, *parser.function("=")?));
    }
    parser.declarations()?;
    parser.expect("")?;
    Ok(Program {
        main: parser.find("main")?,
        names: parser.names,
        constructors: parser.constructors,
        definitions,
    })
}

/// The tokens of a line, up to a `#`.
fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let first = line.chars().next().filter(|&first| first != '#')?;
        let word = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
        let is_pair = ["->", "==", "/=", "&&", "[]"].iter().any(|pair| line.starts_with(pair));
        let token;
        (token, line) = line.split_at(if is_pair { 2 } else { word.max(first.len_utf8()) });
        Some(token)
    })
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_lowercase() || c == '_') && !KEYWORDS.contains(&token)
}

fn is_constructor(token: &str) -> bool {
    token == "[]" || token.starts_with(char::is_uppercase)
}

#[derive(Default)]
struct Parser<'t> {
    rest: &'t [&'t str],
    names: Vec<String>,
    /// Per variable: whether it has been mentioned so far.
    used: Vec<bool>,
    /// Outermost first.
    scope: Vec<Var>,
    constructors: Vec<Constructor>,
    /// How many have been numbered.
    places: usize,
}

impl<'t> Parser<'t> {
    /// The next token, which is empty at the end.
    fn peek(&self) -> &'t str {
        self.rest.first().copied().unwrap_or_default()
    }

    fn next(&mut self) -> &'t str {
        self.rest.split_off_first().copied().unwrap_or_default()
    }

    fn expect(&mut self, wanted: &str) -> Result<()> {
        let found = self.next();
        if found == wanted { Ok(()) } else { Err(format!("expected `{wanted}`, found `{found}`").into()) }
    }

    fn name(&mut self) -> Result<&'t str> {
        let found = self.next();
        if is_name(found) { Ok(found) } else { Err(format!("expected a name, found `{found}`").into()) }
    }

    fn bind(&mut self, name: &str) -> Var {
        self.names.push(name.into());
        self.used.push(false);
        self.scope.push(self.names.len() - 1);
        self.names.len() - 1
    }

    fn binder(&mut self) -> Result<Var> {
        self.name().map(|name| self.bind(name))
    }

    fn find(&mut self, name: &str) -> Result<Var> {
        let var = self.scope.iter().rfind(|&&var| self.names[var] == name);
        let var = *var.ok_or_else(|| format!("`{name}` is not defined"))?;
        self.used[var] = true;
        Ok(var)
    }

    fn place(&mut self) -> Place {
        self.places += 1;
        self.places
    }

    fn argument(&mut self, value: Expr) -> Argument {
        Argument { place: self.place(), value }
    }

    /// Any number of `data` lines.
    fn declarations(&mut self) -> Result<()> {
        while self.peek() == "data" {
            self.next();
            let (name, mut arity) = (self.next(), 0);
            if !is_constructor(name) || self.constructors.iter().any(|it| it.name == name) {
                return Err(format!("expected a new constructor, found `{name}`").into());
            }
            while is_name(self.peek()) {
                self.next();
                arity += 1;
            }
            self.constructors.push(Constructor { name: name.into(), arity });
        }
        Ok(())
    }

    fn tag(&mut self) -> Result<Tag> {
        let name = self.next();
        let tag = self.constructors.iter().position(|it| it.name == name);
        tag.ok_or_else(|| format!("expected a declared constructor, found `{name}`").into())
    }

    /// A token and an expression, which ends the scope of the last `bound` variables.
    fn after(&mut self, token: &str, bound: usize) -> Result<Box<Expr>> {
        self.expect(token)?;
        let expr = self.operation(0)?;
        self.scope.truncate(self.scope.len() - bound);
        Ok(expr.into())
    }

    /// Any parameters, a token, and a body.
    fn function(&mut self, token: &str) -> Result<Box<Expr>> {
        let mut params = Vec::new();
        while self.peek() != token {
            params.push(self.binder()?);
        }
        let body = self.after(token, params.len())?;
        Ok(if params.is_empty() { body } else { Expr::Lambda(params, body).into() })
    }

    fn operation(&mut self, level: usize) -> Result<Expr> {
        let Some(symbols) = LEVELS.get(level) else { return self.application() };
        let mut left = self.operation(level + 1)?;
        while symbols.contains(&self.peek()) {
            let symbol = self.next();
            let right = self.operation(if symbol == ":" { level } else { level + 1 })?;
            left = match symbol {
                ":" => Expr::Construct(CONS, vec![self.argument(left), self.argument(right)]),
                _ => binary(symbol, left.into(), right.into()),
            };
        }
        Ok(left)
    }

    fn application(&mut self) -> Result<Expr> {
        let (function, mut args) = (self.atom()?, Vec::new());
        while is_name(self.peek())
            || is_constructor(self.peek())
            || self.peek().starts_with(|c: char| c.is_ascii_digit() || c == '(')
        {
            let value = self.atom()?;
            args.push(self.argument(value));
        }
        Ok(if args.is_empty() { function } else { Expr::Apply(function.into(), args) })
    }

    /// A token, a pattern and its body.
    fn alternative(&mut self, token: &str) -> Result<Alternative> {
        self.expect(token)?;
        let mut fields = Vec::new();
        let tag = if is_name(self.peek()) {
            fields.push(self.binder()?);
            self.expect(":")?;
            CONS
        } else {
            self.tag()?
        };
        while fields.len() < self.constructors[tag].arity {
            fields.push(self.binder()?);
        }
        Ok(Alternative { tag, body: *self.after("->", fields.len())?, fields })
    }

    fn atom(&mut self) -> Result<Expr> {
        Ok(match self.peek() {
            "(" => {
                let inner = self.after("(", 0)?;
                self.expect(")")?;
                *inner
            }
            "if" => Expr::If(self.after("if", 0)?, self.after("then", 0)?, self.after("else", 0)?),
            "case" => {
                let scrutinee = self.after("case", 0)?;
                let mut alternatives = vec![self.alternative("of")?];
                while self.peek() == "|" {
                    alternatives.push(self.alternative("|")?);
                }
                Expr::Case(scrutinee, alternatives)
            }
            token if is_constructor(token) => {
                let (tag, mut fields) = (self.tag()?, Vec::new());
                for _ in 0..self.constructors[tag].arity {
                    let value = self.atom()?;
                    fields.push(self.argument(value));
                }
                Expr::Construct(tag, fields)
            }
            _ => match self.next() {
                "\\" => *self.function("->")?,
                "let" => {
                    let (var, value) = (self.binder()?, self.function("=")?);
                    Expr::Let { var, recursive: self.used[var], value, body: self.after("in", 1)? }
                }
                name if is_name(name) => Expr::Var(self.find(name)?, self.place()),
                other => {
                    Expr::Int(other.parse().map_err(|_| format!("expected an expression, found `{other}`"))?)
                }
            },
        })
    }
}

fn binary(symbol: &str, left: Box<Expr>, right: Box<Expr>) -> Expr {
    let operator = match symbol {
        "&&" => return Expr::If(left, right, Expr::Int(0).into()),
        "==" => Operator::Equal,
        "/=" => Operator::Unequal,
        "<" => Operator::Less,
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        _ => Operator::Remainder,
    };
    Expr::Arithmetic(operator, left, right)
}
