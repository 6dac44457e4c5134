//! A shortcut for texts as programs print them: ASCII outside backticks, one spelling of each sign,
//! and no `if`. It gives the same items as the lexer and the grammar at about half their cost, and
//! leaves any other text to them, whether right or wrong.

use super::Item;
use super::source::{MAX_NESTING, Span};

/// The ASCII bytes that may follow the first of a name.
const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.');
        byte += 1;
    }
    table
};

/// What an expression is a part of.
#[derive(Clone, Copy)]
enum Within {
    Equation,
    Parentheses,
    /// After this many arguments.
    Call(Span, u32),
    LetValue(Span),
    LetBody,
}

/// An expression that is open, with the operands that its join and its last meet have so far.
struct Open {
    within: Within,
    joins: u32,
    meets: u32,
}

struct Reader<'t> {
    text: &'t [u8],
    /// Where the last token ended, and where the next starts.
    end: usize,
    at: usize,
    items: Vec<Item>,
    open: Vec<Open>,
}

pub(super) fn read(text: &str) -> Option<Vec<Item>> {
    let items = Vec::with_capacity(text.len() / 8);
    let mut reader = Reader { text: text.as_bytes(), end: 0, at: 0, items, open: Vec::new() };
    reader.advance(0);
    while reader.at < text.len() {
        reader.equation()?;
    }
    Some(reader.items)
}

impl Reader<'_> {
    /// Passes a token of this length, and the blanks and comments after it.
    #[inline(always)]
    fn advance(&mut self, length: usize) {
        self.end = self.at + length;
        self.at = self.end;
        loop {
            self.at += match self.text[self.at..] {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => 1,
                [b'#', ref rest @ ..] => 1 + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                _ => return,
            };
        }
    }

    #[inline(always)]
    fn skip(&mut self, sign: u8) -> bool {
        let found = self.text.get(self.at) == Some(&sign);
        if found {
            self.advance(1);
        }
        found
    }

    /// A name, a keyword or a constant.
    #[inline(always)]
    fn word(&mut self) -> Option<(Span, &[u8])> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        let length = if let [b'`', quoted @ ..] = rest {
            let length = quoted.iter().position(|byte| matches!(byte, b'`' | b'\r' | b'\n'))?;
            (length > 0 && quoted[length] == b'`').then_some(length + 2)?
        } else {
            rest.iter().position(|&byte| !IN_NAME[usize::from(byte)]).unwrap_or(rest.len())
        };
        self.advance(length);
        Some((Span(start as u32, self.end as u32), &rest[..length]))
    }

    #[inline(always)]
    fn name(&mut self) -> Option<Span> {
        self.word().filter(|(_, word)| is_name(word)).map(|(span, _)| span)
    }

    fn equation(&mut self) -> Option<()> {
        let (name, first) = (self.name()?, self.items.len());
        if self.skip(b'(') {
            while !self.skip(b')') {
                (self.items.len() == first || self.skip(b',')).then_some(())?;
                let param = self.name()?;
                self.items.push(Item::Param(param));
            }
        }
        self.skip(b'=').then_some(())?;
        self.items.push(Item::Head { name, arity: (self.items.len() - first) as u32 });
        let mut next = Some(Within::Equation);
        let mut opened = 0;
        loop {
            if let Some(within) = next {
                // Counting every `(` and `let` errs on the safe side of the limit.
                opened += 1;
                (opened < MAX_NESTING).then_some(())?;
                self.open.push(Open { within, joins: 0, meets: 0 });
            }
            next = match self.operand()? {
                None => self.operator()?,
                opens => opens,
            };
            if self.open.is_empty() {
                return Some(());
            }
        }
    }

    /// Reads an operand, or its start if that opens an expression.
    #[inline(always)]
    fn operand(&mut self) -> Option<Option<Within>> {
        if self.skip(b'(') {
            return Some(Some(Within::Parentheses));
        }
        let item = match self.word()? {
            (_, b"0") => Item::Constant(false),
            (_, b"1") => Item::Constant(true),
            (_, b"let") => return self.name().filter(|_| self.skip(b'=')).map(Within::LetValue).map(Some),
            (_, word) if !is_name(word) => return None,
            (name, _) => match self.skip(b'(') {
                false => Item::Name(name),
                true if self.skip(b')') => Item::Call { name, args: 0 },
                true => return Some(Some(Within::Call(name, 0))),
            },
        };
        self.items.push(item);
        Some(None)
    }

    /// Closes the expressions that end after an operand, and says if the next operand opens one.
    #[inline(always)]
    fn operator(&mut self) -> Option<Option<Within>> {
        while let Some(Open { within, mut joins, mut meets }) = self.open.pop() {
            meets += 1;
            if !self.skip(b'&') {
                self.items.extend((meets > 1).then_some(Item::Meet(meets)));
                (joins, meets) = (joins + 1, 0);
            }
            if meets > 0 || self.skip(b'|') {
                self.open.push(Open { within, joins, meets });
                break;
            }
            self.items.extend((joins > 1).then_some(Item::Join(joins)));
            match within {
                Within::Equation => self.items.push(Item::End(self.end as u32)),
                Within::Parentheses if self.skip(b')') => {}
                Within::Call(name, args) if self.skip(b',') => {
                    return Some(Some(Within::Call(name, args + 1)));
                }
                Within::Call(name, args) if self.skip(b')') => {
                    self.items.push(Item::Call { name, args: args + 1 })
                }
                Within::LetValue(name) if self.word()?.1 == b"in" => {
                    self.items.push(Item::Bind(name));
                    return Some(Some(Within::LetBody));
                }
                Within::LetBody => self.items.push(Item::Unbind),
                _ => return None,
            }
        }
        Some(None)
    }
}

#[inline(always)]
fn is_name(word: &[u8]) -> bool {
    matches!(word, [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'`', ..])
        && !matches!(word, b"let" | b"in" | b"if" | b"then" | b"else" | b"and" | b"AND" | b"or" | b"OR")
}

#[cfg(test)]
mod tests {
    use super::super::{grammar::SystemParser, lexer::tokens};

    const TEXT: &str = "# note\nf ( x , `y z` ) = x & ( 1 | g ( ) ) | x & let t = let u = 0 in u | x in \
                        f ( t & x , ( g ) ) & t\r\ng = h.1' ( let v = 1 in v , 0 )\nh.1' ( ) = 1";

    #[test]
    fn whatever_it_reads_the_grammar_reads_alike() {
        let strays =
            "if then else and AND or OR let in ; -- // # ` `` é ⊓ \u{301} \u{1a} && || == => 2 01 0. 1x '";
        let words = Vec::from_iter(TEXT.split(' '));
        let strays = Vec::from_iter(strays.split(' ').chain(words.iter().copied()).chain([""; 30]));
        let (mut rng, mut taken) = (fastrand::Rng::with_seed(1), 0);
        assert!(super::read(TEXT).is_some());
        for _ in 0..50_000 {
            let mut words = words.clone();
            for _ in 0..rng.usize(..3) {
                let at = rng.usize(..words.len());
                words.splice(at..at + rng.usize(..2), [strays[rng.usize(..strays.len())]]);
            }
            let text =
                String::from_iter(words.iter().flat_map(|&word| [word, [" ", ""][rng.usize(..20) / 19]]));
            let Some(items) = super::read(&text) else { continue };
            let mut expected = Vec::new();
            assert!(SystemParser::new().parse(&mut expected, tokens(&text, 0)).is_ok(), "{text}");
            assert_eq!(items, expected, "{text}");
            taken += 1;
        }
        assert!((10_000..40_000).contains(&taken), "{taken}");
    }
}
