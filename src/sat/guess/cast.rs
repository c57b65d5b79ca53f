//! The registers in the cone of a question: what kind of number each holds, and which process it belongs to.
//!
//! Processes are told by their names: `p3.clock`, `clock[3]` and `left.clock` are each the `clock` of some process.
//! The largest set of processes that have the same variables is the family, and all else is shared.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::bits::{code_of, codes};
use crate::circuit::{Lit, ModelCircuit, Register};
use crate::model::{Arithmetic, Domain, Expr, ExprId, Model, Value, VarId};

const LEAST_FAMILY: usize = 3;
/// A register of up to so many values can be control, and a counter of up to half as many is.
const MOST_CONTROL_VALUES: u64 = 16;
/// Sums of a few timers must fit an `i64`.
const MOST_TIMER_BITS: usize = 56;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Control,
    /// Control that names a process. It has this code for each.
    Index(Vec<u64>),
    Timer {
        /// 1 if it counts up, and -1 if down.
        direction: i64,
        /// The codes at which a comparison changes its value. Sorted.
        edges: Vec<u64>,
    },
    Data,
}

#[derive(Clone)]
pub struct Part {
    pub bits: Vec<Lit>,
    pub codes: RangeInclusive<u64>,
    pub kind: Kind,
    variable: Option<VarId>,
}

pub struct Cast {
    pub shared: Vec<Part>,
    /// The parts of each process, in one order.
    pub instances: Vec<Vec<Part>>,
}

impl Cast {
    pub fn new(model: &Model, built: &ModelCircuit, is_eager: bool) -> Cast {
        let (inside, uses) = (built.circuit.cone(), Uses::new(model));
        let listed: FxHashSet<Lit> = built.registers.iter().flat_map(|register| &register.bits).copied().collect();
        let loose = built.circuit.latches.iter().filter(|latch| !listed.contains(&latch.now));
        let registers =
            built.registers.iter().cloned().chain(loose.map(|own| Register { variable: None, bits: vec![own.now] }));
        let read = registers.filter(|register| register.bits.iter().any(|bit| inside[bit.node()]));
        let parts = read.map(|register| uses.part(model, register, is_eager)).collect_vec();
        let family = family(model, &parts);
        let members: FxHashSet<usize> = family.iter().flat_map(|(_, own)| own).copied().collect();
        let instances =
            family.iter().map(|(_, own)| own.iter().map(|&index| parts[index].clone()).collect()).collect_vec();
        let mut shared = parts
            .into_iter()
            .zip(0..)
            .filter(|(_, index)| !members.contains(index))
            .map(|(part, _)| part)
            .collect_vec();
        let tested = instances.iter().map(|own: &Vec<Part>| uses.tested_by(model, own)).collect_vec();
        for part in &mut shared {
            if let Some(ids) = part.variable.and_then(|variable| ids(model, variable, &family, &tested))
                && part.codes.end() - part.codes.start() < ids.len() as u64 + MOST_CONTROL_VALUES
                && (part.kind == Kind::Data || part.kind == Kind::Control)
            {
                part.kind = Kind::Index(ids);
            }
        }
        Cast { shared, instances }
    }

    /// Those that are shared, and then those of the first so many processes.
    pub fn parts(&self, active: usize) -> impl Iterator<Item = &Part> {
        self.shared.iter().chain(self.instances[..active].iter().flatten())
    }
}

/// The name of each process of the family, and the indices of its parts.
fn family<'m>(model: &'m Model, parts: &[Part]) -> Vec<(&'m str, Vec<usize>)> {
    let mut processes: IndexMap<&str, Vec<_>> = IndexMap::new();
    for (index, part) in parts.iter().enumerate() {
        if let Some((process, role)) = part.variable.and_then(|variable| split(&model.variable(variable).name)) {
            let kind = std::mem::discriminant(&part.kind);
            processes.entry(process).or_default().push(((role, part.codes.clone(), kind), index));
        }
    }
    let mut families: IndexMap<Vec<_>, Vec<_>> = IndexMap::new();
    for (process, own) in processes {
        let (roles, indices) = own.into_iter().sorted_by_key(|((role, ..), _)| *role).unzip();
        families.entry(roles).or_default().push((process, indices));
    }
    families.into_values().filter(|family| family.len() >= LEAST_FAMILY).max_by_key(Vec::len).unwrap_or_default()
}

/// The part of a name that tells the process, and what is before and after it.
fn split(name: &str) -> Option<(&str, [&str; 2])> {
    let instance = name.split_once('.').map_or(name, |(instance, _)| instance);
    let (start, end) = match instance.find(|letter: char| letter.is_ascii_digit()) {
        Some(start) => {
            (start, name.len() - name[start..].trim_start_matches(|letter: char| letter.is_ascii_digit()).len())
        }
        None => (0, name.find('.')?),
    };
    Some((&name[start..end], [&name[..start], &name[end..]]))
}

/// The code by which a variable names each process: the one that only it tests, or else its number.
fn ids(model: &Model, variable: VarId, family: &[(&str, Vec<usize>)], tested: &[Tested]) -> Option<Vec<u64>> {
    let codes = |own: &Tested| own.iter().filter(|test| test.0 == variable).map(|test| test.1).collect_vec();
    let testers = tested.iter().flat_map(codes).counts();
    let only = |own: &Tested| codes(own).into_iter().filter(|code| testers[code] == 1).exactly_one().ok();
    let number = |(name, _): &(&str, _)| code_of(&model.variable(variable).domain, &Value::Int(name.parse().ok()?));
    let ids: Option<Vec<_>> = tested.iter().map(only).collect();
    ids.or_else(|| family.iter().map(number).collect()).filter(|ids| !ids.is_empty())
}

/// Variables, each with a code that it is compared with.
type Tested = FxHashSet<(VarId, u64)>;

/// What the model does with its variables and constants.
struct Uses {
    directions: FxHashMap<VarId, i64>,
    edges: FxHashMap<VarId, Vec<u64>>,
    steps: FxHashMap<VarId, ExprId>,
}

impl Uses {
    fn new(model: &Model) -> Uses {
        let steps = model.trans.iter().filter_map(|condition| Some((condition.assigns?, condition.expr))).collect();
        let mut uses = Uses { directions: FxHashMap::default(), edges: FxHashMap::default(), steps };
        let conditions = model.invar.iter().chain(&model.trans).map(|condition| condition.expr);
        for id in model.exprs.below(conditions.chain(model.atoms.iter().map(|atom| atom.expr))) {
            let Some((variable, value, is_first)) = with_constant(model, id) else { continue };
            let edges = code(model, variable, value).map(|code| [code, code.saturating_add(1)]);
            let sign = if matches!(value, Value::Int(..0)) { -1 } else { 1 };
            let known = uses.edges.entry(variable).or_default();
            match model.exprs[id] {
                Expr::Equal(..) => known.extend(edges.into_iter().flatten()),
                Expr::Less(..) => known.extend(edges.map(|edges| edges[usize::from(!is_first)])),
                Expr::Arithmetic(Arithmetic::Add, ..) => _ = uses.directions.insert(variable, sign),
                Expr::Arithmetic(Arithmetic::Subtract, ..) if is_first => {
                    _ = uses.directions.entry(variable).or_insert(-sign)
                }
                _ => {}
            }
        }
        uses
    }

    fn part(&self, model: &Model, Register { variable, bits }: Register, is_eager: bool) -> Part {
        let all = 0..=u64::MAX >> u64::BITS.saturating_sub(bits.len() as u32);
        let codes = variable.and_then(|variable| codes(&model.variable(variable).domain)).unwrap_or(all);
        let (spread, least) = (codes.end() - codes.start(), if is_eager { 2 } else { MOST_CONTROL_VALUES / 2 });
        let kind = match variable.map_or(Some(&1), |variable| self.directions.get(&variable)) {
            Some(&direction) if spread >= least && bits.len() <= MOST_TIMER_BITS => {
                let edges = variable.and_then(|variable| self.edges.get(&variable)).into_iter().flatten();
                Kind::Timer { direction, edges: edges.copied().sorted().dedup().collect() }
            }
            _ if spread < MOST_CONTROL_VALUES => Kind::Control,
            _ => Kind::Data,
        };
        Part { bits, codes, kind, variable }
    }

    fn tested_by(&self, model: &Model, parts: &[Part]) -> Tested {
        let steps = parts.iter().filter_map(|part| self.steps.get(&part.variable?).copied());
        let tests = model.exprs.below(steps).into_iter().filter(|&id| matches!(model.exprs[id], Expr::Equal(..)));
        let tests = tests.filter_map(|id| with_constant(model, id));
        tests.filter_map(|(variable, value, _)| Some((variable, code(model, variable, value)?))).collect()
    }
}

/// The operands of a comparison or a sum of a variable and a constant, and whether the variable comes first.
fn with_constant(model: &Model, id: ExprId) -> Option<(VarId, &Value, bool)> {
    let (Expr::Equal(a, b) | Expr::Less(a, b) | Expr::Arithmetic(_, a, b)) = model.exprs[id] else { return None };
    let read = |a: ExprId, b, is_first| Some((model.exprs[a].as_variable()?.0, model.exprs.as_constant(b)?, is_first));
    read(a, b, true).or_else(|| read(b, a, false))
}

fn code(model: &Model, variable: VarId, value: &Value) -> Option<u64> {
    match (&model.variable(variable).domain, value) {
        (Domain::Word(_), Value::Word(number)) => u64::try_from(&**number).ok(),
        (domain, _) => code_of(domain, value),
    }
}
