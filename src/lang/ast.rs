//! The syntax tree.

use super::diagnostic::{Mistake, Span};
use super::limits;
use crate::base::LetterSet;

#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub value: T,
    pub span: Span,
}

/// `Name = ...`, or `code = ...`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Spanned<String>,
    pub choices: Vec<Choice>,
}

/// One operand of `>`.
#[derive(Clone, Debug)]
pub struct Choice {
    pub expr: Expr,
    pub terms: Vec<Setting>,
    pub within: Option<Quantity>,
}

/// `name: value`, inside `with { }`.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: Spanned<String>,
    pub value: Quantity,
}

/// A number, a number with a unit, or a bare word.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub number: Option<f64>,
    pub unit: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Letters(LetterSet),
    Name(String),
    Classic(String),
    Sequence(Vec<Expr>),
    Union(Vec<Expr>),
    Repeat { body: Box<Expr>, min: u32, max: Option<u32> },
    Both(Box<[Expr; 2]>),
    Except(Box<[Expr; 2]>),
    Not(Box<Expr>),
}

impl Kind {
    pub fn children(&self) -> &[Expr] {
        match self {
            Kind::Letters(_) | Kind::Name(_) | Kind::Classic(_) => &[],
            Kind::Sequence(parts) | Kind::Union(parts) => parts,
            Kind::Both(pair) | Kind::Except(pair) => &pair[..],
            Kind::Repeat { body, .. } | Kind::Not(body) => std::slice::from_ref(body),
        }
    }
}

impl Expr {
    /// Refuses deep trees as they are built, so that nothing that walks or drops one can overflow the stack.
    pub fn new(kind: Kind, span: Span) -> Result<Expr, Mistake> {
        let depth = 1 + kind.children().iter().map(|child| child.depth).max().unwrap_or(0);
        match kind {
            _ if depth > limits::NESTING => Err(too_deep(span)),
            Kind::Repeat { min, max: Some(max), .. } if min > max => {
                Err(Mistake::new(span, format!("a repeat from {min} to {max} times runs backwards"))
                    .help(format!("write the smaller count first: `{{{max},{min}}}`")))
            }
            kind => Ok(Expr { kind, span, depth }),
        }
    }
}

pub fn too_deep(span: Span) -> Mistake {
    Mistake::new(span, format!("the expression is nested too deeply: the limit is {} levels", limits::NESTING))
}

pub fn repeat_count(digits: &str, span: Span) -> Result<u32, Mistake> {
    match digits.parse() {
        Ok(count) if count <= limits::REPEAT => Ok(count),
        _ if digits.contains('.') => Err(Mistake::new(span, "a repeat count is a whole number")),
        _ => Err(Mistake::new(span, format!("the repeat count is too large: the limit is {}", limits::REPEAT))),
    }
}
