//! Random programs as Core text, rich in what a plan decides on.
//!
//! Each expression is written for a type, as a name, a number or something in parentheses. An ill-typed
//! program now and then has one of another type in its place.

use crate::syntax::OUTSIDE;
use Type::{Bool, Dictionary, Int, List, Pair, Strict};
use fastrand::Rng;

/// The numbers to evaluate. The last two are [`OUTSIDE`].
pub const ENTRIES: [&str; 5] = ["main0", "main1", "main2", "main3", "main4"];

const LIBRARY: &str = "\
data Num = Num a b c; data Strict = Strict !a b;
plus d = case d of Num p l u -> p; less d = case d of Num p l u -> l; unit d = case d of Num p l u -> u;
ints = Num (\\a b. a + b) (\\a b. a < b) 1; add a b = a + b; later a b = b; apply f x = f x;
upto a b = if a > b then Nil else Cons a (upto (a + 1) b); endless n = endless (n + 1);
map f xs = case xs of Nil -> Nil; Cons y ys -> Cons (f y) (map f ys);
foldl f z xs = case xs of Nil -> z; Cons y ys -> foldl f (f z y) ys;
foldr f z xs = case xs of Nil -> z; Cons y ys -> f y (foldr f z ys);
";

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    /// Of numbers.
    List,
    /// Of a number and a function on numbers.
    Pair,
    /// Of two numbers, the first of them strict.
    Strict,
    Dictionary,
    Function(Box<Type>, Box<Type>),
}

fn function(params: &[Type], result: Type) -> Type {
    params.iter().rfold(result, |result, param| Type::Function(param.clone().into(), result.into()))
}

fn unary() -> Type {
    function(&[Int], Int)
}

fn binary() -> Type {
    function(&[Int, Int], Int)
}

/// The constructor of a type that has fields, and the types of those.
fn constructor(of: &Type) -> (&'static str, Vec<Type>) {
    match of {
        List => ("Cons", vec![Int, List]),
        Pair => ("MkPair", vec![Int, unary()]),
        Strict => ("Strict", vec![Int, Int]),
        _ => ("Num", vec![binary(), function(&[Int, Int], Bool), Int]),
    }
}

/// The types of the arguments that turn one type into another, if any do.
fn arguments(mut from: &Type, to: &Type) -> Option<Vec<Type>> {
    let mut params = Vec::new();
    while from != to {
        let Type::Function(param, result) = from else { return None };
        params.push((**param).clone());
        from = result;
    }
    Some(params)
}

pub fn program(seed: u64, is_typed: bool) -> String {
    let library = [
        ("Cons", function(&[Int, List], List)),
        ("Strict", function(&[Int, Int], Strict)),
        ("upto 1 3", List),
        ("map", function(&[unary(), List], List)),
        ("foldl", function(&[binary(), Int, List], Int)),
        ("foldr", function(&[binary(), Int, List], Int)),
        ("compose", function(&[unary(), unary()], unary())),
        ("twice", function(&[unary()], unary())),
        ("apply", function(&[unary()], unary())),
        ("later", binary()),
        ("add", binary()),
        ("plus", function(&[Dictionary], binary())),
        ("less", function(&[Dictionary, Int, Int], Bool)),
        ("unit", function(&[Dictionary], Int)),
        ("ints", Dictionary),
    ];
    let scope = library.into_iter().map(|(name, of)| (name.to_owned(), of)).collect();
    let mut it = Generator { rng: Rng::with_seed(seed), is_typed, scope, names: 0 };
    let (mut text, first) = (LIBRARY.to_owned(), it.scope.len());
    for _ in 0..it.rng.usize(2..6) {
        text += &format!("{};\n", it.definition(3));
    }
    for entry in ENTRIES {
        // An entry calls one of the definitions, and takes a number out of the result.
        let (name, of) = it.scope[it.rng.usize(first..it.scope.len())].clone();
        text += if entry == ENTRIES[3] { OUTSIDE } else { "" };
        text += &format!("{entry} = {};\n", it.consume(name, &of));
    }
    text
}

struct Generator {
    rng: Rng,
    is_typed: bool,
    /// Each is a name, or a call that may be given more arguments.
    scope: Vec<(String, Type)>,
    names: usize,
}

impl Generator {
    fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    fn any_type(&mut self) -> Type {
        match self.rng.usize(..16) {
            0..=6 => Int,
            7 => Bool,
            8 => List,
            9 => Pair,
            10 => Strict,
            11 | 12 => Dictionary,
            13 | 14 => unary(),
            _ => binary(),
        }
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn bind(&mut self, of: &Type) -> String {
        let name = self.name();
        self.scope.push((name.clone(), of.clone()));
        name
    }

    fn bind_all(&mut self, types: &[Type]) -> String {
        types.iter().map(|it| self.bind(it)).collect::<Vec<_>>().join(" ")
    }

    /// A constant, a cyclic one, a function, or a function that counts down. It stays in scope.
    fn definition(&mut self, depth: usize) -> String {
        let (name, result, outer) = (self.name(), self.any_type(), self.scope.len());
        let params: Vec<Type> = (0..self.rng.usize(1..4)).map(|_| self.any_type()).collect();
        let of = function(&params, result.clone());
        let (text, entry) = match self.rng.usize(..8) {
            0 => (format!("{name} = {}", self.expression(&result, depth)), (name, result)),
            1 => {
                self.scope.push((name.clone(), result.clone()));
                (format!("{name} = {}", self.introduce(&result, depth)), (name, result))
            }
            2..=4 => {
                let params = self.bind_all(&params);
                (format!("{name} {params} = {}", self.expression(&result, depth)), (name, of))
            }
            _ => {
                let (count, names) = (self.bind(&Int), self.bind_all(&params));
                let (base, again) = (self.expression(&result, depth / 2), format!("{name} ({count} - 1)"));
                self.scope.push((again.clone(), of.clone()));
                let step = if self.rng.bool() {
                    self.call(&again, &params, depth)
                } else {
                    self.expression(&result, depth)
                };
                let text = format!("{name} {count} {names} = (if {count} < 1 then {base} else {step})");
                (text, (format!("{name} 2"), of))
            }
        };
        self.scope.truncate(outer);
        self.scope.push(entry);
        text
    }

    /// A number that depends on an expression of any type.
    fn consume(&mut self, text: String, of: &Type) -> String {
        match of {
            Int => text,
            Bool => format!("if {text} then 1 else 0"),
            List => {
                format!("case {text} of Nil -> 0; Cons y ys -> (case ys of Nil -> y; Cons z zs -> y + z)")
            }
            Pair => format!("case {text} of MkPair y f -> f y"),
            Strict => format!("case {text} of Strict y z -> z"),
            Dictionary => format!("case {text} of Num p l u -> p u 2"),
            Type::Function(param, result) => {
                let argument = self.site(param, 2);
                self.consume(format!("{text} {argument}"), result)
            }
        }
    }

    /// An argument, a field or the value of a `let`, which fails more often than other expressions.
    fn site(&mut self, of: &Type, depth: usize) -> String {
        match self.rng.usize(..40) {
            0 => "abort".to_owned(),
            1 => "(endless 0)".to_owned(),
            2 | 3 if *of == Int => format!("(7 / {})", self.expression(&Int, 0)),
            _ => self.expression(of, depth),
        }
    }

    fn call(&mut self, head: &str, params: &[Type], depth: usize) -> String {
        let mut text = head.to_owned();
        for param in params {
            // Core reads `(f a) b` as a call of a call.
            if text.contains(' ') && !head.starts_with(char::is_uppercase) && self.one_in(12) {
                text = format!("({text})");
            }
            text = format!("{text} {}", self.site(param, depth.saturating_sub(1)));
        }
        if text.contains(' ') { format!("({text})") } else { text }
    }

    fn expression(&mut self, of: &Type, depth: usize) -> String {
        let of = if !self.is_typed && self.one_in(25) { self.any_type() } else { of.clone() };
        let outer = self.scope.len();
        let text = match self.rng.usize(..if depth == 0 { 10 } else { 22 }) {
            0..=7 => self.named(&of, depth),
            8..=12 => self.introduce(&of, depth),
            13..=16 => self.case(&of, depth - 1),
            17 | 18 => {
                let types: Vec<Type> = (0..self.rng.usize(1..3)).map(|_| self.any_type()).collect();
                let values: Vec<String> = types.iter().map(|it| self.site(it, depth - 1)).collect();
                let bindings: Vec<String> = types
                    .iter()
                    .zip(values)
                    .map(|(it, value)| format!("{} = {value}", self.bind(it)))
                    .collect();
                format!("(let {} in {})", bindings.join("; "), self.expression(&of, depth - 1))
            }
            19 => self.letrec(&of, depth - 1),
            20 => {
                let param = self.any_type();
                let head = self.expression(&function(std::slice::from_ref(&param), of), depth - 1);
                let is_partial = head.starts_with("(Cons") || head.starts_with("(Strict");
                let head = if is_partial { format!("apply {head}") } else { head };
                self.call(&head, &[param], depth)
            }
            _ => {
                let first = self.any_type();
                self.call("seq", &[first, of], depth)
            }
        };
        self.scope.truncate(outer);
        text
    }

    /// A variable, or a call of one. The inner ones are likelier.
    fn named(&mut self, of: &Type, depth: usize) -> String {
        let fits = |(name, own): &(String, Type)| Some((name.clone(), arguments(own, of)?));
        let choices: Vec<_> =
            self.scope.iter().filter_map(fits).filter(|it| depth > 0 || it.1.is_empty()).collect();
        if choices.is_empty() {
            return self.introduce(of, depth);
        }
        let (name, params) = &choices[self.rng.usize(..choices.len()).max(self.rng.usize(..choices.len()))];
        self.call(name, params, depth)
    }

    fn introduce(&mut self, of: &Type, depth: usize) -> String {
        let mut operation = |signs: &[&str], operand: Type| {
            let [left, right] = [(); 2].map(|()| self.expression(&operand, depth - 1));
            format!("({left} {} {right})", signs[self.rng.usize(..signs.len())])
        };
        match of {
            Int if depth > 0 => operation(&["+", "+", "+", "-", "-", "*", "*", "/"], Int),
            Bool if depth == 2 => operation(&["&", "|"], Bool),
            Bool if depth > 0 => operation(&["<", "==", ">"], Int),
            Int => self.rng.usize(..5).to_string(),
            Bool => ["True", "False"][self.rng.usize(..2)].to_owned(),
            List if depth == 0 => "Nil".to_owned(),
            Type::Function(param, result) => {
                let (outer, mut names, mut result) = (self.scope.len(), self.bind(param), &**result);
                while let Type::Function(param, rest) = result
                    && !self.one_in(4)
                {
                    (names, result) = (format!("{names} {}", self.bind(param)), &**rest);
                }
                let body = self.expression(result, depth.min(2));
                self.scope.truncate(outer);
                format!("(\\{names}. {body})")
            }
            _ => {
                let (name, fields) = constructor(of);
                self.call(name, &fields, depth)
            }
        }
    }

    fn case(&mut self, of: &Type, depth: usize) -> String {
        let taken = if self.one_in(5) { Bool } else { self.any_type() };
        let (scrutinee, other) = (self.expression(&taken, depth), self.site(of, depth));
        let patterns = match taken {
            Bool => return format!("(if {scrutinee} then {other} else {})", self.expression(of, depth)),
            Int if self.rng.bool() => format!("0 -> {other}; {}", self.bind(&Int)),
            Int | Type::Function(..) => self.bind(&taken),
            _ => {
                let (name, fields) = constructor(&taken);
                let empty = if taken == List && !self.one_in(4) {
                    format!("Nil -> {other}; ")
                } else {
                    String::new()
                };
                format!("{empty}{name} {}", self.bind_all(&fields))
            }
        };
        format!("(case {scrutinee} of {patterns} -> {})", self.expression(of, depth))
    }

    /// Its bindings are in no order, and the first may use one that is written after it.
    fn letrec(&mut self, of: &Type, depth: usize) -> String {
        let last = self.any_type();
        let (name, is_early) = (self.name(), self.one_in(3));
        self.scope.extend(is_early.then(|| (name.clone(), last.clone())));
        let mut bindings: Vec<String> = (0..self.rng.usize(1..3)).map(|_| self.definition(depth)).collect();
        bindings.push(format!("{name} = {}", self.site(&last, depth)));
        self.scope.push((name, last));
        self.rng.shuffle(&mut bindings);
        format!("(letrec {} in {})", bindings.join("; "), self.expression(of, depth))
    }
}
