//! The compiler's own tree, which knows nothing of rmbf.

/// A variable, as an index into [`Program::names`]. Each is bound once.
pub type Var = usize;

/// The number of an argument, a field or a use of a variable. No two in a program have the same.
pub type Place = usize;

/// A constructor, as an index into [`Program::constructors`].
pub type Tag = usize;

pub const NIL: Tag = 0;
pub const CONS: Tag = 1;

pub struct Program {
    pub names: Vec<String>,
    pub constructors: Vec<Constructor>,
    /// They all see one another.
    pub definitions: Vec<(Var, Expr)>,
    pub main: Var,
}

pub struct Constructor {
    pub name: String,
    pub arity: usize,
}

pub enum Expr {
    Int(i64),
    /// With all its fields.
    Construct(Tag, Vec<Argument>),
    Var(Var, Place),
    Lambda(Vec<Var>, Box<Expr>),
    Apply(Box<Expr>, Vec<Argument>),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    /// Any number but 0 is true.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Let {
        var: Var,
        recursive: bool,
        value: Box<Expr>,
        body: Box<Expr>,
    },
    Case(Box<Expr>, Vec<Alternative>),
}

/// An argument or a field.
pub struct Argument {
    pub place: Place,
    pub value: Expr,
}

pub struct Alternative {
    pub tag: Tag,
    pub fields: Vec<Var>,
    pub body: Expr,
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
