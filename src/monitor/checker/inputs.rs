//! A checker's inputs, and the atoms and conditions on them.
//!
//! A signal is a Boolean if a spec uses it as one. Otherwise it has 64 bits with a sign, or beside a decimal is a real.
//! Booleans such as `gnt[0]` and `gnt[1]` are one vector.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::design::{Design, Language, Sort};
use crate::bdd::{Bdd, Bit};
use crate::budget::{Stop, StopCode, deep};
use crate::model::{Arithmetic, AtomDefinition, Expr, ExprId, Model, ReadingKind, Type, Value};
use crate::monitor::signal::Alphabet;
use crate::monitor::uses::Uses;

const MAX_INDEX: u64 = 1 << 12;
/// A longer expression gets a name.
const MAX_INLINE: usize = 80;

pub struct Inputs<'a> {
    model: &'a Model,
    atoms: &'a [AtomDefinition],
    /// By its name in the specs, the expression that reads a signal.
    signals: FxHashMap<&'a str, (String, Sort)>,
    known: FxHashMap<ExprId, (String, Sort)>,
}

fn indexed(name: &str) -> Option<(&str, u64)> {
    let (vector, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((vector, index.parse().ok().filter(|&index| index < MAX_INDEX)?))
}

fn unsupported(reason: String) -> Stop {
    Stop::new(StopCode::Unsupported, reason)
}

impl<'a> Inputs<'a> {
    pub fn new(model: &'a Model, atoms: &'a [AtomDefinition], uses: &'a Uses, design: &mut Design) -> Inputs<'a> {
        let is_decimal = |id: &ExprId| matches!(model.exprs[*id], Expr::Var(own) if model.readings[own.index()].kind == ReadingKind::Decimal);
        let comparisons = uses.exprs.iter().filter(|&&id| matches!(model.exprs[id], Expr::Less(..) | Expr::Equal(..)));
        let with_decimals = comparisons.filter(|&&id| model.exprs.below([id]).iter().any(is_decimal));
        let reals: FxHashSet<_> = uses.read_by(model, with_decimals.copied()).into_iter().collect();
        let mut sorts = IndexMap::<&str, Sort>::new();
        for (place, &variable) in uses.variables.iter().enumerate() {
            let sort = sorts.entry(&model.variable(variable).name).or_insert(Sort::Signed);
            match model.variable(variable).domain.value_type() {
                Type::Bool => *sort = Sort::Bool,
                _ if *sort == Sort::Signed && reals.contains(&place) => *sort = Sort::Real,
                _ => {}
            }
        }
        let bit_of = |name: &'a str| {
            indexed(name).filter(|(vector, index)| match sorts.get(vector) {
                _ if sorts[name] != Sort::Bool => false,
                sort => sort.is_none_or(|&sort| sort == Sort::Signed && *index < 64),
            })
        };
        let mut ports = IndexMap::<&str, Option<u64>>::new();
        for &name in sorts.keys() {
            let (port, index) = bit_of(name).map_or((name, None), |(vector, index)| (vector, Some(index + 1)));
            let length = ports.entry(port).or_default();
            *length = index.max(*length).filter(|_| !sorts.contains_key(port));
        }
        let sort_of = |port: &str| sorts.get(port).copied().unwrap_or(Sort::Bool);
        let ports: FxHashMap<_, _> =
            ports.into_iter().map(|(port, length)| (port, design.input(port, sort_of(port), length))).collect();
        let read = |name: &'a str| match bit_of(name) {
            Some((vector, index)) if design.language == Language::C && sorts.contains_key(vector) => {
                format!("((({} >> {index}) & 1) != 0)", ports[vector])
            }
            Some((vector, index)) => format!("{}[{index}]", ports[vector]),
            None => ports[name].clone(),
        };
        let signals = sorts.iter().map(|(&name, &sort)| (name, (read(name), sort))).collect();
        Inputs { model, atoms, signals, known: FxHashMap::default() }
    }

    /// A condition of the alphabet in this step.
    pub fn condition(&mut self, condition: &Bdd, alphabet: &Alphabet, design: &mut Design) -> Result<String, Stop> {
        let mut texts = vec![design.truth(false), design.truth(true)];
        for node in condition.decisions() {
            let test = self.bit(node.var.bit, alphabet, design)?;
            let (untrue, low, high) = (design.not(&test), texts[node.low].clone(), texts[node.high].clone());
            let text = match (node.low, node.high) {
                (0, _) => design.all([test, high]),
                (_, 0) => design.all([untrue, low]),
                (1, _) => design.any([untrue, high]),
                (_, 1) => design.any([test, low]),
                _ => design.choose(&test, &high, &low),
            };
            texts.push(if text.len() > MAX_INLINE { design.value("when", Sort::Bool, &text) } else { text });
        }
        Ok(if texts.len() == 2 { design.truth(condition.is_true()) } else { texts.swap_remove(texts.len() - 1) })
    }

    fn bit(&mut self, bit: Bit, alphabet: &Alphabet, design: &mut Design) -> Result<String, Stop> {
        let Some(echoed) = alphabet.echoed(bit) else {
            return Ok(self.expression(self.atoms[alphabet.atom_of(bit).0 as usize].expr, design)?.0);
        };
        let now = self.condition(echoed, alphabet, design)?;
        Ok(design.previous(&now))
    }

    fn expression(&mut self, id: ExprId, design: &mut Design) -> Result<(String, Sort), Stop> {
        if !self.known.contains_key(&id) {
            let (text, sort) = deep(|| self.operation(id, design))?;
            self.known
                .insert(id, (if text.len() > MAX_INLINE { design.value("term", sort, &text) } else { text }, sort));
        }
        Ok(self.known[&id].clone())
    }

    fn operation(&mut self, id: ExprId, design: &mut Design) -> Result<(String, Sort), Stop> {
        let (model, expr) = (self.model, &self.model.exprs[id]);
        let operands: FxHashMap<_, _> = expr
            .children()
            .into_iter()
            .map(|own| Ok((own, self.expression(own, design)?)))
            .collect::<Result<_, Stop>>()?;
        let has_real = operands.values().any(|(_, sort)| *sort == Sort::Real);
        let (of, is_bool) = (|own: &ExprId| operands[own].0.clone(), model.exprs.type_of(id) == Type::Bool);
        let infix = |a: &ExprId, operator: &str, b: &ExprId| {
            let [a, b] = [a, b].map(&of).map(|text| if text.starts_with('!') { format!("({text})") } else { text });
            format!("({a} {operator} {b})")
        };
        let [zero, one] = [0, 1].map(|number| design.number(Sort::Signed, number));
        let symbol =
            |text: &str| unsupported(format!("it has the symbol `{text}`: write a name, and give its number with -D"));
        let text = match expr {
            Expr::Const(Value::Bool(value)) => design.truth(*value),
            Expr::Const(Value::Int(number)) => design.number(Sort::Signed, *number),
            Expr::Const(value) => return Err(symbol(&model.show(value))),
            Expr::Var(own) => {
                let name = &model.variable(*own).name;
                return match (model.readings[own.index()].kind, design.language) {
                    (ReadingKind::Text, _) => Err(symbol(name)),
                    (ReadingKind::Decimal, Language::C)
                        if let Ok(real) = name.parse::<f64>()
                            && real.is_finite() =>
                    {
                        Ok((format!("{real:?}"), Sort::Real))
                    }
                    (ReadingKind::Decimal, _) => {
                        Err(unsupported(format!("it has the decimal `{name}`: scale it to a whole number")))
                    }
                    _ => Ok(match self.signals[&**name].clone() {
                        (text, Sort::Bool) if !is_bool => (design.choose(&text, &one, &zero), Sort::Signed),
                        signal => signal,
                    }),
                };
            }
            Expr::Not(a) => design.not(&of(a)),
            Expr::And(all) => design.all(all.iter().map(of)),
            Expr::Or(all) => design.any(all.iter().map(of)),
            Expr::Equal(a, b) => infix(a, "==", b),
            Expr::Less(a, b) => infix(a, "<", b),
            Expr::Case { branches, otherwise } => branches
                .iter()
                .rev()
                .fold(of(otherwise), |rest, (when, then)| design.choose(&of(when), &of(then), &rest)),
            Expr::Arithmetic(Arithmetic::Add, a, b) => infix(a, "+", b),
            Expr::Arithmetic(Arithmetic::Subtract, a, b) => infix(a, "-", b),
            Expr::Arithmetic(Arithmetic::Multiply, a, b) => infix(a, "*", b),
            Expr::Arithmetic(operator, a, b) if !has_real => {
                let result = infix(a, if *operator == Arithmetic::Divide { "/" } else { "%" }, b);
                match model.exprs.as_integer(*b) {
                    Some(0) => zero,
                    Some(_) => result,
                    None => design.choose(&format!("({} == {zero})", of(b)), &zero, &result),
                }
            }
            _ => return Err(unsupported("it divides decimals".into())),
        };
        Ok((
            text,
            if is_bool {
                Sort::Bool
            } else if has_real {
                Sort::Real
            } else {
                Sort::Signed
            },
        ))
    }
}
