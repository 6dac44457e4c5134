//! The compiler's own tree, which knows nothing of rmbf.

/// A variable, as an index into [`Program::names`]. Each is bound once.
pub type Var = usize;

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
    Construct(Tag, Vec<Expr>),
    Var(Var),
    /// The body is never itself a lambda.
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

impl Expr {
    /// Whether it may end by evaluating the variable, or hand it on to something that might.
    pub fn may_return(&self, var: Var) -> bool {
        // A variable that is called or taken apart is evaluated there and then.
        let hands_on = |it: &Expr| !matches!(it, Expr::Var(_)) && it.may_return(var);
        match self {
            Expr::Int(_) | Expr::Arithmetic(..) => false,
            Expr::Var(other) => *other == var,
            Expr::Construct(_, fields) => fields.iter().any(|it| it.may_return(var)),
            Expr::Lambda(_, body) => body.may_return(var),
            Expr::Apply(function, args) => {
                hands_on(function) || args.iter().any(|it| it.value.may_return(var))
            }
            Expr::If(_, yes, no) => yes.may_return(var) || no.may_return(var),
            Expr::Let { value, body, .. } => value.may_return(var) || body.may_return(var),
            Expr::Case(scrutinee, alternatives) => {
                hands_on(scrutinee) || alternatives.iter().any(|it| it.body.may_return(var))
            }
        }
    }
}

pub struct Argument {
    /// No two arguments in a program have the same.
    pub number: usize,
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
