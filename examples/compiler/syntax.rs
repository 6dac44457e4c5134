//! The compiler's own tree, which knows nothing of rmbf.

/// A variable, as an index into [`Program::names`]. Each is bound once.
pub type Var = usize;

pub struct Program {
    pub names: Vec<String>,
    /// They all see one another.
    pub definitions: Vec<(Var, Expr)>,
    pub main: Var,
}

pub enum Expr {
    Int(i64),
    Nil,
    Cons(Box<Expr>, Box<Expr>),
    Var(Var),
    /// The body is never itself a lambda.
    Lambda(Vec<Var>, Box<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    /// Any number but 0 is true.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let {
        var: Var,
        recursive: bool,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    Case {
        list: Box<Expr>,
        nil: Box<Expr>,
        fields: [Var; 2],
        cons: Box<Expr>,
    },
}

#[derive(Clone, Copy)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
}
