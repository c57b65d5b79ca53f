//! Typed scalar expressions, hash-consed.
//!
//! Invariants: children have smaller ids than their parents, and every operator is total. Where SMV
//! has an error, an operator has a stated filler value and the model has a `Hazard`.

use super::table::Table;
use super::{Domain, Value, VarId, WordType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(u32);

impl ExprId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    /// Every value that the expression takes, filler values included, lies in `low..=high`.
    /// An expression whose bounds would pass `i64` is refused, so arithmetic never overflows.
    Int {
        low: i64,
        high: i64,
    },
    /// A symbol, or in a mixed enumeration a symbol or an integer.
    Enum,
    Word(WordType),
}

impl Type {
    /// The type of a choice between values of two compatible types.
    pub fn join(self, other: Type) -> Type {
        match (self, other) {
            (Type::Int { low, high }, Type::Int { low: other_low, high: other_high }) => {
                Type::Int { low: low.min(other_low), high: high.max(other_high) }
            }
            _ if self == other => self,
            _ => Type::Enum,
        }
    }
}

impl Domain {
    /// The type of a variable with this domain.
    pub fn value_type(&self) -> Type {
        match *self {
            Domain::Bool => Type::Bool,
            Domain::Range { low, high } => Type::Int { low, high },
            Domain::Word(word) => Type::Word(word),
            Domain::Enum(ref values) => {
                let type_of = |value: &Value| match *value {
                    Value::Int(number) => Type::Int { low: number, high: number },
                    _ => Type::Enum,
                };
                values.iter().map(type_of).reduce(Type::join).unwrap_or(Type::Enum)
            }
        }
    }
}

/// On two integers, or modulo 2^width on two words of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero. `a / 0` is 0.
    Divide,
    /// Has the sign of the dividend. `a mod 0` is 0.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shift {
    Left,
    /// Fills with the sign bit if the word is signed.
    Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Const(Value),
    /// A state variable now, or an input on the step that leaves this state.
    Var(VarId),
    /// A state variable in the next state.
    Next(VarId),
    Not(ExprId),
    And(Vec<ExprId>),
    Or(Vec<ExprId>),
    /// On two Booleans, two words of one type, or any two of `Int` and `Enum`.
    Equal(ExprId, ExprId),
    /// On two integers, or two words of one type.
    Less(ExprId, ExprId),
    /// The value of the first branch whose condition holds. Under `Enum`, branches may be `Int`.
    Case {
        branches: Vec<(ExprId, ExprId)>,
        otherwise: ExprId,
    },
    Arithmetic(Arithmetic, ExprId, ExprId),
    /// On two words of one type.
    Bitwise(Bitwise, ExprId, ExprId),
    /// A word shifted by an integer or an unsigned word. An amount outside `0..=width` counts as `width`.
    Shift(Shift, ExprId, ExprId),
    /// The unsigned word of the first operand's bits, above the second's.
    Concat(ExprId, ExprId),
    /// The same number as this expression's type. The operand is a word. To another word it is taken
    /// modulo 2^width, which with `Shift` also gives extension, truncation and bit selection. To `Int` it is exact.
    Convert(ExprId),
}

impl Expr {
    /// The variable that this is, and whether in the next state.
    pub fn as_variable(&self) -> Option<(VarId, bool)> {
        match *self {
            Expr::Var(variable) => Some((variable, false)),
            Expr::Next(variable) => Some((variable, true)),
            _ => None,
        }
    }

    /// The same operator on other operands.
    pub fn with_children(&self, mut image: impl FnMut(ExprId) -> ExprId) -> Expr {
        let mut expr = self.clone();
        let children = match &mut expr {
            Expr::Const(_) | Expr::Var(_) | Expr::Next(_) => Vec::new(),
            Expr::Not(a) | Expr::Convert(a) => vec![a],
            Expr::And(all) | Expr::Or(all) => all.iter_mut().collect(),
            Expr::Equal(a, b) | Expr::Less(a, b) | Expr::Concat(a, b) => vec![a, b],
            Expr::Arithmetic(_, a, b) | Expr::Bitwise(_, a, b) | Expr::Shift(_, a, b) => vec![a, b],
            Expr::Case { branches, otherwise } => {
                branches.iter_mut().flat_map(|(a, b)| [a, b]).chain([otherwise]).collect()
            }
        };
        children.into_iter().for_each(|child| *child = image(*child));
        expr
    }

    pub fn children(&self) -> Vec<ExprId> {
        match self {
            Expr::Const(_) | Expr::Var(_) | Expr::Next(_) => Vec::new(),
            Expr::Not(a) | Expr::Convert(a) => vec![*a],
            Expr::And(all) | Expr::Or(all) => all.clone(),
            Expr::Equal(a, b)
            | Expr::Less(a, b)
            | Expr::Arithmetic(_, a, b)
            | Expr::Bitwise(_, a, b)
            | Expr::Shift(_, a, b)
            | Expr::Concat(a, b) => vec![*a, *b],
            Expr::Case { branches, otherwise } => {
                let parts = branches.iter().flat_map(|&(condition, value)| [condition, value]);
                parts.chain([*otherwise]).collect()
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Exprs {
    nodes: indexmap::IndexSet<(Expr, Type), rustc_hash::FxBuildHasher>,
    pub(super) tables: rustc_hash::FxHashMap<ExprId, Table>,
}

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.nodes[id.index()].0
    }
}

impl Exprs {
    pub fn add(&mut self, expr: Expr, of_type: Type) -> ExprId {
        let (index, is_new) = self.nodes.insert_full((expr, of_type));
        let id = ExprId(index as u32);
        if is_new && let Some(table) = Table::of(self, id) {
            self.tables.insert(id, table);
        }
        id
    }

    pub fn type_of(&self, id: ExprId) -> Type {
        self.nodes[id.index()].1
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The subexpressions of `roots`, themselves included, children before parents.
    pub fn below(&self, roots: impl IntoIterator<Item = ExprId>) -> Vec<ExprId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found: Vec<_> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self[id].children().into_iter().filter(|&child| seen.insert(child)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// Boolean expressions, each with a value, that together say that `root` has its value.
    pub fn conjuncts(&self, root: (ExprId, bool)) -> Vec<(ExprId, bool)> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], rustc_hash::FxHashSet::default());
        while let Some((id, value)) = pending.pop() {
            match (&self[id], value) {
                _ if !seen.insert((id, value)) => {}
                (Expr::Not(inner), _) => pending.push((*inner, !value)),
                (Expr::And(parts), true) | (Expr::Or(parts), false) => {
                    pending.extend(parts.iter().rev().map(|&part| (part, value)))
                }
                _ => found.push((id, value)),
            }
        }
        found
    }
}
