//! A flat model as plain SMV that NuSMV and dhs-sym read with the same meaning.
//!
//! Every operator gets a `DEFINE` of its own, so the text is linear in the model and never deep.
//! Partial operators are guarded, so it has no hazards. All conditions become `INIT`, `INVAR` and `TRANS`.

use std::fmt::Write;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::{Arithmetic, Bitwise, Domain, Expr, ExprId, Model, Shift, Type, Value, WordType};
use crate::syntax::is_reserved;

/// The SMV text of one model.
pub struct SmvText<'a> {
    model: &'a Model,
    /// No name of the model contains it.
    stem: String,
    symbols: Vec<String>,
}

impl<'a> SmvText<'a> {
    pub fn new(model: &'a Model) -> SmvText<'a> {
        let names = || model.variables.iter().map(|variable| &variable.name).chain(&model.symbols);
        let stems = (0_u64..).map(|number| if number == 0 { "_dhs_".into() } else { format!("_dhs{number}_") });
        let stem: String = stems.into_iter().find(|stem| !names().any(|name| name.contains(stem))).unwrap_or_default();
        // The name of a process is also a symbol. It may be a path, or clash with a variable or another symbol.
        let mut taken: FxHashSet<&str> = model.variables.iter().map(|variable| variable.name.as_str()).collect();
        let symbol = |(index, name): (usize, &'a String)| {
            let is_path = !name.starts_with('"') && name.contains(['.', '[']) || name.matches('"').count() > 2;
            let is_unfit = is_path || is_reserved(name) || !taken.insert(name);
            if is_unfit { format!("{stem}s{index}") } else { name.clone() }
        };
        let symbols = model.symbols.iter().enumerate().map(symbol).collect();
        SmvText { model, stem, symbols }
    }

    /// No name in the text starts with this.
    pub fn unused_prefix(&self) -> String {
        format!("{}t", self.stem)
    }

    /// `MODULE main` without specifications; more sections may be appended. It defines what `expr` needs for
    /// the model's atoms and invariant specifications, and for `extra`.
    pub fn module(&self, extra: &[ExprId]) -> String {
        let model = self.model;
        let mut text = String::from("MODULE main\n");
        let mut line = |line: std::fmt::Arguments| writeln!(text, "{line}").expect("a string takes any text");
        if !self.symbols.is_empty() {
            line(format_args!("CONSTANTS {};", self.symbols.join(", ")));
        }
        for (is_input, group) in &model.variables.iter().chunk_by(|variable| variable.is_input) {
            line(format_args!("{}", if is_input { "IVAR" } else { "VAR" }));
            group.for_each(|variable| {
                line(format_args!("  {} : {};", legal(&variable.name), self.domain(&variable.domain)))
            });
        }
        let lists = [("INIT", &model.init), ("INVAR", &model.invar), ("TRANS", &model.trans)];
        let conditions =
            lists.iter().flat_map(|(keyword, list)| list.iter().map(|condition| (*keyword, condition.expr)));
        let conditions = conditions.chain(model.justice.iter().map(|&expr| ("JUSTICE", expr))).collect_vec();
        let invariants = model.specs.iter().filter_map(|spec| match spec.property {
            super::Property::Invariant(invariant) => Some(invariant.expr),
            _ => None,
        });
        let roots = (conditions.iter().map(|&(_, expr)| expr))
            .chain(model.compassion.iter().flat_map(|&(p, q)| [p, q]))
            .chain(model.atoms.iter().map(|atom| atom.expr))
            .chain(invariants)
            .chain(extra.iter().copied());
        line(format_args!("DEFINE"));
        for id in model.exprs.below(roots).into_iter().filter(|&id| !model.exprs[id].children().is_empty()) {
            line(format_args!("  {} := {};", self.expr(id), self.definition(id)));
        }
        conditions.iter().for_each(|&(keyword, expr)| line(format_args!("{keyword} {}", self.expr(expr))));
        model
            .compassion
            .iter()
            .for_each(|&(p, q)| line(format_args!("COMPASSION ({}, {})", self.expr(p), self.expr(q))));
        text
    }

    /// A name, a constant or `next(name)`, so it needs no parentheses.
    pub fn expr(&self, id: ExprId) -> String {
        match (&self.model.exprs[id], self.model.exprs.type_of(id)) {
            (Expr::Const(Value::Word(number)), Type::Word(word)) => word_constant(number, word),
            (Expr::Const(value), _) => self.value(value),
            (&Expr::Var(variable), _) => legal(&self.model.variable(variable).name),
            (&Expr::Next(variable), _) => format!("next({})", legal(&self.model.variable(variable).name)),
            _ => format!("{}e{}", self.stem, id.index()),
        }
    }

    fn value(&self, value: &Value) -> String {
        match value {
            Value::Symbol(symbol) => self.symbols[symbol.0 as usize].clone(),
            _ => self.model.show(value),
        }
    }

    fn domain(&self, domain: &Domain) -> String {
        match domain {
            Domain::Bool => "boolean".into(),
            Domain::Range { low, high } => format!("{low}..{high}"),
            Domain::Enum(values) => format!("{{{}}}", values.iter().map(|value| self.value(value)).join(", ")),
            Domain::Word(word) => word.to_string(),
        }
    }

    fn definition(&self, id: ExprId) -> String {
        let exprs = &self.model.exprs;
        let infix = |a: ExprId, symbol: &str, b: ExprId| format!("{} {symbol} {}", self.expr(a), self.expr(b));
        match exprs[id] {
            Expr::Const(_) | Expr::Var(_) | Expr::Next(_) => self.expr(id),
            Expr::Not(a) => format!("!{}", self.expr(a)),
            Expr::And(ref all) => all.iter().map(|&a| self.expr(a)).join(" & "),
            Expr::Or(ref all) => all.iter().map(|&a| self.expr(a)).join(" | "),
            Expr::Equal(a, b) => self.equality(a, b),
            Expr::Less(a, b) => infix(a, "<", b),
            Expr::Case { ref branches, otherwise } => {
                let branches = branches.iter().map(|&(condition, value)| infix(condition, ":", value)).join("; ");
                format!("case {branches}; TRUE : {}; esac", self.expr(otherwise))
            }
            Expr::Arithmetic(Arithmetic::Add, a, b) => infix(a, "+", b),
            Expr::Arithmetic(Arithmetic::Subtract, a, b) => infix(a, "-", b),
            Expr::Arithmetic(Arithmetic::Multiply, a, b) => infix(a, "*", b),
            Expr::Arithmetic(operator, a, b) => {
                let result = infix(a, if operator == Arithmetic::Divide { "/" } else { "mod" }, b);
                let zero = self.number_like(0, b);
                if self.expr(b) == zero { zero } else { format!("{} = {zero} ? {zero} : {result}", self.expr(b)) }
            }
            Expr::Bitwise(Bitwise::And, a, b) => infix(a, "&", b),
            Expr::Bitwise(Bitwise::Or, a, b) => infix(a, "|", b),
            Expr::Bitwise(Bitwise::Xor, a, b) => infix(a, "xor", b),
            Expr::Shift(direction, a, amount) => {
                self.shift(if direction == Shift::Left { "<<" } else { ">>" }, a, amount)
            }
            Expr::Concat(a, b) => infix(a, "::", b),
            Expr::Convert(a) => self.conversion(a, exprs.type_of(id)),
        }
    }

    /// SMV does not compare a symbol with an integer, unless one side may be either.
    fn equality(&self, a: ExprId, b: ExprId) -> String {
        let is_enum = |id| self.model.exprs.type_of(id) == Type::Enum;
        match (is_enum(a), is_enum(b)) {
            (true, false) => format!("{} = {}", self.mixed(a), self.expr(b)),
            (false, true) => format!("{} = {}", self.expr(a), self.mixed(b)),
            _ => format!("{} = {}", self.expr(a), self.expr(b)),
        }
    }

    fn mixed(&self, a: ExprId) -> String {
        format!("(TRUE ? {} : 0)", self.expr(a))
    }

    fn number_like(&self, number: u32, like: ExprId) -> String {
        match self.model.exprs.type_of(like) {
            Type::Word(word) => word_constant(&number.into(), word),
            _ => number.to_string(),
        }
    }

    fn shift(&self, symbol: &str, a: ExprId, amount: ExprId) -> String {
        let exprs = &self.model.exprs;
        let Type::Word(WordType { width, .. }) = exprs.type_of(a) else { unreachable!("only words are shifted") };
        let (word, by, most) = (self.expr(a), self.expr(amount), self.number_like(width, amount));
        let in_range = match exprs.type_of(amount) {
            Type::Int { low, high } if low >= 0 && high <= i64::from(width) => return format!("{word} {symbol} {by}"),
            Type::Word(of_amount) if of_amount.bounds().1 <= width.into() => return format!("{word} {symbol} {by}"),
            Type::Word(_) => format!("{by} <= {most}"),
            _ => format!("0 <= {by} & {by} <= {most}"),
        };
        format!("{word} {symbol} ({in_range} ? {by} : {most})")
    }

    fn conversion(&self, a: ExprId, target: Type) -> String {
        let operand = self.expr(a);
        match (self.model.exprs.type_of(a), target) {
            (Type::Word(from), Type::Word(to)) => {
                let bits = match to.width.checked_sub(from.width) {
                    None => format!("{operand}[{}:0]", to.width - 1),
                    Some(more) if from.signed => format!("unsigned(extend({operand}, {more}))"),
                    Some(more) => format!("extend({operand}, {more})"),
                };
                if to.signed { format!("signed({bits})") } else { bits }
            }
            (Type::Word(_), _) => format!("toint({operand})"),
            (from, to) => unreachable!("no SMV operator converts {from:?} to {to:?}"),
        }
    }
}

/// A hardware design may use SMV's words as names.
fn legal(name: &str) -> String {
    let part = |part: &str| {
        let (word, indices) = part.split_at(part.find('[').unwrap_or(part.len()));
        if is_reserved(word) && !name.contains('"') { format!("\"{word}\"{indices}") } else { part.into() }
    };
    name.split('.').map(part).join(".")
}

fn word_constant(number: &BigInt, word: WordType) -> String {
    let (minus, sign) = (if number.is_negative() { "-" } else { "" }, if word.signed { 's' } else { 'u' });
    let constant = format!("{minus}0{sign}d{}_{}", word.width, number.abs());
    if minus.is_empty() { constant } else { format!("({constant})") }
}
