//! The reader that a peer's author would write: one pass, no diagnostics, and only the spellings that
//! the library itself prints.

use super::{Equation, Equations, Expr, WIDTH};
use hashbrown::HashMap;

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Name(&'t str),
    Bit(bool),
    Sign(u8),
    Let,
    In,
    End,
}

struct Reader<'t> {
    rest: &'t str,
    token: Token<'t>,
    numbers: HashMap<&'t str, u32>,
    calls: Vec<(u32, u32)>,
    /// The operands of the lists that are still open.
    operands: Vec<Expr>,
    function: u32,
    params: Vec<&'t str>,
    lets: Vec<Expr>,
    /// The `let`s in scope, innermost last.
    scope: Vec<(&'t str, usize)>,
}

impl Equations {
    /// `None` if the text is beyond this reader. It does not check the number of a call's arguments.
    pub(crate) fn read(text: &str) -> Option<Self> {
        let mut reader = Reader {
            rest: text,
            token: Token::End,
            numbers: HashMap::new(),
            calls: Vec::new(),
            operands: Vec::new(),
            function: 0,
            params: Vec::new(),
            lets: Vec::new(),
            scope: Vec::new(),
        };
        reader.advance();
        let (mut all, mut defined) = (Vec::new(), Vec::new());
        while reader.token != Token::End {
            let equation = reader.equation()?;
            all.resize_with(reader.numbers.len(), || None);
            all[reader.function as usize] = Some(equation);
            defined.push(reader.function as usize);
        }
        Some(Equations { all: all.into_iter().collect::<Option<_>>()?, defined, calls: reader.calls })
    }
}

fn in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.' | 0x80..)
}

impl<'t> Reader<'t> {
    fn advance(&mut self) {
        let mut text = self.rest.trim_ascii_start();
        while text.starts_with('#') {
            text = text.split_once('\n').map_or("", |(_, next)| next.trim_ascii_start());
        }
        (self.token, self.rest) = match text.as_bytes().first() {
            None => (Token::End, text),
            Some(b'`') => match text[1..].split_once('`') {
                Some((name, rest)) => (Token::Name(name), rest),
                None => (Token::Sign(b'`'), ""),
            },
            Some(&sign) if !in_name(sign) => (Token::Sign(sign), &text[1..]),
            Some(_) => {
                let (word, rest) = text.split_at(text.bytes().take_while(|&byte| in_name(byte)).count());
                let token = match word {
                    "0" | "1" => Token::Bit(word == "1"),
                    "let" => Token::Let,
                    "in" => Token::In,
                    _ => Token::Name(word),
                };
                (token, rest)
            }
        };
    }

    fn skip(&mut self, sign: u8) -> bool {
        let found = matches!(self.token, Token::Sign(next) if next == sign);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, sign: u8) -> Option<()> {
        if self.skip(sign) { Some(()) } else { None }
    }

    fn name(&mut self) -> Option<&'t str> {
        let Token::Name(name) = self.token else { return None };
        self.advance();
        Some(name)
    }

    fn number(&mut self, name: &'t str) -> u32 {
        let unused = self.numbers.len() as u32;
        *self.numbers.entry(name).or_insert(unused)
    }

    /// A list in parentheses, if there is one.
    fn each(&mut self, item: impl Fn(&mut Self) -> Option<()>) -> Option<()> {
        if self.skip(b'(') {
            while !self.skip(b')') {
                item(self)?;
                self.skip(b',');
            }
        }
        Some(())
    }

    fn equation(&mut self) -> Option<Equation> {
        let name = self.name()?;
        self.function = self.number(name);
        self.params.clear();
        self.each(|reader| reader.name().map(|param| reader.params.push(param)))?;
        self.expect(b'=')?;
        let body = self.expr()?;
        let (arity, lets) = (self.params.len(), self.lets.drain(..).collect::<Box<[_]>>());
        if arity.max(lets.len()) <= WIDTH { Some(Equation { arity, lets, body }) } else { None }
    }

    fn expr(&mut self) -> Option<Expr> {
        if !matches!(self.token, Token::Let) {
            return self.joined(b'|', Expr::Join, |reader| reader.joined(b'&', Expr::Meet, Self::atom));
        }
        self.advance();
        let name = self.name()?;
        self.expect(b'=')?;
        let value = self.expr()?;
        if self.token != Token::In {
            return None;
        }
        self.advance();
        self.scope.push((name, self.lets.len()));
        self.lets.push(value);
        let body = self.expr();
        self.scope.pop();
        body
    }

    fn joined(
        &mut self,
        sign: u8,
        gate: impl Fn(Box<[Expr]>) -> Expr,
        operand: impl Fn(&mut Self) -> Option<Expr>,
    ) -> Option<Expr> {
        let start = self.operands.len();
        let mut last = operand(self)?;
        while self.skip(sign) {
            self.operands.push(last);
            last = operand(self)?;
        }
        if self.operands.len() == start {
            return Some(last);
        }
        self.operands.push(last);
        Some(gate(self.operands.drain(start..).collect()))
    }

    fn atom(&mut self) -> Option<Expr> {
        let token = self.token;
        self.advance();
        match token {
            Token::Bit(value) => Some(Expr::Constant(value)),
            Token::Sign(b'(') => {
                let inner = self.expr()?;
                self.expect(b')')?;
                Some(inner)
            }
            Token::Name(name) => self.variable(name).or_else(|| self.call(name)),
            _ => None,
        }
    }

    fn variable(&self, name: &str) -> Option<Expr> {
        if matches!(self.token, Token::Sign(b'(')) {
            return None;
        }
        let bound = self.scope.iter().rfind(|(other, _)| *other == name).map(|&(_, i)| Expr::Let(i));
        bound.or_else(|| self.params.iter().position(|param| *param == name).map(Expr::Param))
    }

    fn call(&mut self, name: &'t str) -> Option<Expr> {
        let (callee, start) = (self.number(name), self.operands.len());
        self.calls.push((self.function, callee));
        self.each(|reader| reader.expr().map(|arg| reader.operands.push(arg)))?;
        Some(Expr::Call(callee, self.operands.drain(start..).collect()))
    }
}
