//! The values that some signals can have at one step, with one letter for all that no atom tells apart.

use itertools::Itertools;

use crate::budget::Stop;
use crate::logic::Atom;
use crate::model::{Domain, Evaluator, Expr, ExprId, Model, Value, VarId};
use crate::trace::variables_read;

const MAX_LETTERS: usize = 1 << 12;
/// Each value of a range or a word is tried if there are no more.
const MAX_VALUES: i64 = 64;

pub struct Letter {
    /// One for each of the alphabet's signals.
    pub values: Vec<Value>,
    /// One for each of its atoms.
    pub truths: Vec<bool>,
}

pub struct Alphabet {
    pub signals: Vec<VarId>,
    /// Those with the fewest signals away from their first value come first.
    pub letters: Vec<Letter>,
}

impl Alphabet {
    pub fn new(model: &Model, atoms: &[Atom]) -> Result<Alphabet, Stop> {
        let roots = atoms.iter().map(|&atom| model.atom(atom).expr).collect_vec();
        let signals = variables_read(model, roots.iter().copied()).collect_vec();
        let choices: Option<Vec<_>> = signals.iter().map(|&signal| representatives(model, signal, &roots)).collect();
        let count =
            |choices: &Vec<Vec<Value>>| choices.iter().fold(1_usize, |count, own| count.saturating_mul(own.len()));
        let choices = choices.filter(|choices| count(choices) <= MAX_LETTERS);
        let choices = choices.ok_or_else(|| Stop::limit("the signals have too many values together"))?;
        let mut state = model.variables.iter().map(|variable| variable.domain.any_value()).collect_vec();
        let letter = |values: Vec<&Value>| {
            signals.iter().zip(&values).for_each(|(signal, &value)| state[signal.index()] = value.clone());
            let mut evaluator = Evaluator::new(model, &state, &[]);
            let truths = roots.iter().map(|&root| evaluator.holds(root)).collect();
            Letter { values: values.into_iter().cloned().collect(), truths }
        };
        let moved =
            |values: &Vec<&Value>| values.iter().zip(&choices).filter(|&(&value, own)| *value != own[0]).count();
        let all = choices.iter().multi_cartesian_product().sorted_by_key(moved);
        let letters = all.map(letter).unique_by(|letter| letter.truths.clone()).collect();
        Ok(Alphabet { signals, letters })
    }
}

/// Values of a signal such that these expressions can tell no other from all of them. `None` if they are too many.
pub fn representatives(model: &Model, signal: VarId, roots: &[ExprId]) -> Option<Vec<Value>> {
    let (low, high) = match &model.variable(signal).domain {
        Domain::Bool => return Some(vec![Value::Bool(false), Value::Bool(true)]),
        Domain::Enum(values) => return Some(values.clone()),
        Domain::Word(word) => {
            return (word.width <= MAX_VALUES.ilog2())
                .then(|| (0..1_i64 << word.width).map(|bits| word.wrap(bits.into())).collect());
        }
        &Domain::Range { low, high } if high.saturating_sub(low) < MAX_VALUES => {
            return Some((low..=high).map(Value::Int).collect());
        }
        &Domain::Range { low, high } => (low, high),
    };
    let (exprs, mut numbers) = (&model.exprs, vec![low]);
    let is_signal = |id: ExprId| exprs[id] == Expr::Var(signal);
    for id in
        exprs.below(roots.iter().copied()).into_iter().filter(|&id| exprs[id].children().into_iter().any(is_signal))
    {
        let (Expr::Equal(a, b) | Expr::Less(a, b)) = exprs[id] else { return None };
        let threshold = exprs.as_integer(a).or(exprs.as_integer(b))?;
        numbers.extend([threshold, threshold.saturating_add(1)]);
    }
    Some(numbers.into_iter().filter(|number| (low..=high).contains(number)).sorted().dedup().map(Value::Int).collect())
}
