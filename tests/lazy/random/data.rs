//! The types and constructors of the samples.

use std::rc::Rc;

#[derive(Clone, PartialEq, Eq)]
pub enum Type {
    Number,
    Function(Rc<Type>, Rc<Type>),
    /// Every family has two parameters, which it need not use.
    Data(Family, Rc<[Type; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    List,
    Pair,
    Maybe,
    Natural,
    Chain,
    Tree,
    /// Only Core's `if` knows this one.
    Bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Field {
    First,
    Second,
    /// Of the constructor's own type.
    Own,
}

pub struct Constructor {
    pub name: &'static str,
    /// Constructors of one name have one number.
    pub number: u8,
    pub family: Family,
    pub fields: &'static [Field],
    pub strict: &'static [usize],
}

const fn lazy(name: &'static str, number: u8, family: Family, fields: &'static [Field]) -> Constructor {
    Constructor { name, number, family, fields, strict: &[] }
}

/// The first of each family is not recursive.
pub static CONSTRUCTORS: [Constructor; 13] = [
    lazy("Nil", 0, Family::List, &[]),
    lazy("Cons", 1, Family::List, &[Field::First, Field::Own]),
    lazy("MkPair", 2, Family::Pair, &[Field::First, Field::Second]),
    lazy("Nothing", 3, Family::Maybe, &[]),
    lazy("Just", 4, Family::Maybe, &[Field::First]),
    lazy("Zero", 5, Family::Natural, &[]),
    lazy("Succ", 6, Family::Natural, &[Field::Own]),
    lazy("End", 7, Family::Chain, &[Field::Second]),
    lazy("Link", 8, Family::Chain, &[Field::First, Field::Second, Field::Own]),
    lazy("Leaf", 9, Family::Tree, &[Field::First]),
    lazy("Fork", 10, Family::Tree, &[Field::Own, Field::Own]),
    lazy("False", FALSE, Family::Bool, &[]),
    lazy("True", 12, Family::Bool, &[]),
];

/// The number of `False`. An `if` takes it as it does 0.
pub const FALSE: u8 = 11;

/// Only the builder can say these. The last has a name's tag but not its arity.
pub static TWINS: [Constructor; 6] = [
    Constructor { strict: &[0], ..CONSTRUCTORS[1] },
    Constructor { strict: &[1], ..CONSTRUCTORS[1] },
    Constructor { strict: &[1], ..CONSTRUCTORS[2] },
    Constructor { strict: &[0, 1], ..CONSTRUCTORS[2] },
    Constructor { strict: &[0], ..CONSTRUCTORS[4] },
    Constructor { fields: &[Field::First], ..CONSTRUCTORS[1] },
];

impl Family {
    pub fn constructors(self) -> Vec<&'static Constructor> {
        CONSTRUCTORS.iter().filter(|it| it.family == self).collect()
    }
}

impl Type {
    pub fn bool() -> Type {
        Type::Data(Family::Bool, [Type::Number, Type::Number].into())
    }

    pub fn function(params: &[Type], result: &Type) -> Type {
        params
            .iter()
            .rfold(result.clone(), |result, param| Type::Function(param.clone().into(), result.into()))
    }

    /// The type itself, and then that of its result after each argument.
    pub fn results(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |it| match it {
            Type::Function(_, result) => Some(result),
            _ => None,
        })
    }

    pub fn params(&self) -> Vec<Type> {
        let param =
            |it: &Type| if let Type::Function(param, _) = it { Some(Type::clone(param)) } else { None };
        self.results().filter_map(param).collect()
    }

    /// The types of the fields that a constructor of this type has.
    pub fn fields(&self, constructor: &Constructor) -> Vec<Type> {
        let field = |field: &Field| match (self, field) {
            (Type::Data(_, params), Field::First) => params[0].clone(),
            (Type::Data(_, params), Field::Second) => params[1].clone(),
            _ => self.clone(),
        };
        constructor.fields.iter().map(field).collect()
    }
}
