//! A model's variables as wires.
//!
//! A variable gets latches only if something reads or assigns its next value. An assignment becomes a function, with
//! inputs for its choices. A free value is some inputs, whose codes outside the domain stand for the first value. So
//! assignments and domains need no constraint, and any inputs at all continue a run of the variables that have none.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Lit, Wire, Wires};
use crate::bits::{Algebra, Boolean, Encode, Encoded, Number, code_of, codes, width};
use crate::budget::deep;
use crate::model::{Assigned, Condition, Domain, Expr, ExprId, Model, Value, VarId};

type Code<'c> = Number<Wire<'c>>;

/// What is said of one variable, and what it has become.
#[derive(Clone, Default)]
struct Plan<'c> {
    /// Its assignments, or for `init` a conjunct of `INIT` that gives it a constant.
    init: Option<ExprId>,
    always: Option<ExprId>,
    step: Option<ExprId>,
    is_stored: bool,
    /// The index of its first latch, once it has them.
    latches: Option<usize>,
    /// Now and next.
    codes: [Option<Code<'c>>; 2],
}

/// The conditions that did not become functions.
#[derive(Default)]
pub struct Conditions {
    pub of_states: Vec<Lit>,
    pub of_steps: Vec<Lit>,
}

pub struct Variables<'m, 'c> {
    model: &'m Model,
    wires: Wires<'c>,
    encoded: Encoded<Wire<'c>>,
    plans: Vec<Plan<'c>>,
    /// Conditions that are still to be encoded: of the first state, of each state, and of each step.
    left: [Vec<ExprId>; 3],
    first: Option<Wire<'c>>,
}

impl<'m, 'c> Variables<'m, 'c> {
    /// Each has any value of its domain, now and next.
    pub fn free(model: &'m Model, wires: Wires<'c>) -> Self {
        let (encoded, left, first) = Default::default();
        Variables { model, wires, encoded, plans: vec![Plan::default(); model.variables.len()], left, first }
    }

    /// They behave as the model says. Besides that, only `asked` may read their next values.
    pub fn of_model(model: &'m Model, wires: Wires<'c>, asked: &[ExprId]) -> Self {
        let mut this = Variables::free(model, wires);
        for (time, conditions) in [&model.init, &model.invar, &model.trans].into_iter().enumerate() {
            for &Condition { expr, assigns, .. } in conditions {
                match assigns.map(|variable| &mut this.plans[variable.index()]) {
                    Some(plan) => *[&mut plan.init, &mut plan.always, &mut plan.step][time] = Some(expr),
                    None => this.left[time].push(expr),
                }
            }
        }
        for condition in std::mem::take(&mut this.left[0]) {
            this.take_resets(condition);
        }
        for id in model.exprs.below(model.trans.iter().map(|condition| condition.expr).chain(asked.iter().copied())) {
            if let Expr::Next(variable) = model.exprs[id] {
                this.plans[variable.index()].is_stored = true;
            }
        }
        this
    }

    /// Treats each conjunct of an `INIT` that only gives a variable a constant as its assignment.
    fn take_resets(&mut self, condition: ExprId) {
        let (model, exprs) = (self.model, &self.model.exprs);
        let fits = |variable, value| model.variable(variable).domain.contains(value).then_some(variable);
        let variable = match exprs[condition] {
            Expr::And(ref parts) => return parts.iter().for_each(|&part| deep(|| self.take_resets(part))),
            Expr::Var(variable) => Some(variable),
            Expr::Not(inner) => exprs[inner].as_variable().map(|(variable, _)| variable),
            Expr::Equal(a, b) if let (&Expr::Var(variable), Expr::Const(value)) = (&exprs[a], &exprs[b]) => {
                fits(variable, value)
            }
            _ => None,
        };
        match variable.map(|variable| &mut self.plans[variable.index()]) {
            Some(Plan { init: init @ None, always: None, .. }) => *init = Some(condition),
            _ => self.left[0].push(condition),
        }
    }

    /// Gives every variable its wires, and every latch its next value.
    pub fn connect(&mut self) -> Conditions {
        for variable in self.model.variable_ids() {
            self.code(variable, false);
            if let Some(first) = self.plans[variable.index()].latches {
                let next = self.bits(variable, true);
                self.wires.edit(|circuit| circuit.latches[first..].iter_mut().zip(next).for_each(|(l, n)| l.next = n));
            }
        }
        let [init, invar, of_steps] =
            std::mem::take(&mut self.left).map(|list| list.into_iter().map(|id| self.boolean(id).lit).collect_vec());
        let init = init.into_iter().map(|condition| self.first().not().or(&self.wires.wire(condition)).lit);
        Conditions { of_states: init.chain(invar).collect(), of_steps }
    }

    /// A variable's code, least significant bit first.
    pub fn bits(&mut self, variable: VarId, is_next: bool) -> Vec<Lit> {
        let code = self.code(variable, is_next);
        (0..width(self.domain(variable))).map(|place| code.bit(place).lit).collect()
    }

    /// The latches that keep a variable's code. They hold it from the second step on, if not from the first.
    pub fn latches(&self, variable: VarId) -> Option<Vec<Lit>> {
        let (first, width) = (self.plans[variable.index()].latches?, width(self.domain(variable)));
        Some(self.wires.edit(|circuit| circuit.latches[first..first + width].iter().map(|latch| latch.now).collect()))
    }

    fn domain(&self, variable: VarId) -> &'m Domain {
        &self.model.variable(variable).domain
    }

    /// True at the first step only.
    fn first(&mut self) -> Wire<'c> {
        let wires = self.wires;
        *self.first.get_or_insert_with(|| wires.wire(wires.edit(|circuit| circuit.delayed(Lit::FALSE, true))))
    }

    fn any_code(&self, width: usize, codes: Option<(u64, u64)>) -> Code<'c> {
        let code = Number::unsigned(&self.wires, (0..width).map(|_| self.wires.input()));
        let Some((least, most)) = codes else { return code };
        Number::choose(&code.within(least.into(), most.into()), &code, &Number::constant(&self.wires, least.into()))
    }

    fn any_value(&self, variable: VarId) -> Code<'c> {
        let domain = self.domain(variable);
        self.any_code(width(domain), codes(domain).map(|codes| codes.into_inner()))
    }

    fn now(&mut self, variable: VarId) -> Code<'c> {
        let Plan { init, always, is_stored, .. } = self.plans[variable.index()];
        if !is_stored {
            let later = self.allowed(variable, 1, always);
            let Some(init) = init else { return later };
            return Number::choose(&self.first(), &self.allowed(variable, 0, Some(init)), &later);
        }
        // Its next value is read before the state that decides it is known, so it is guessed and then checked.
        self.left[1].extend(always);
        let domain = self.domain(variable);
        let start = (init.is_some() || codes(domain).is_some()).then(|| self.allowed(variable, 0, init));
        let (wires, places) = (self.wires, 0..width(domain));
        let chosen = start.clone().filter(|start| places.clone().any(|place| start.bit(place).as_constant().is_none()));
        // Even where the first value is chosen, the latches start with a value of the domain.
        let least = Number::constant(&wires, codes(domain).map_or(0, |codes| *codes.start()).into());
        let reset = if chosen.is_some() { Some(least) } else { start };
        let latch = |place| {
            let reset = reset.as_ref().and_then(|reset| reset.bit(place).as_constant());
            let (index, now) = wires.edit(|circuit| circuit.latch(reset));
            self.plans[variable.index()].latches.get_or_insert(index);
            wires.wire(now)
        };
        let stored = Number::unsigned(&wires, places.map(latch));
        match chosen {
            Some(chosen) => Number::choose(&self.first(), &chosen, &stored),
            None => stored,
        }
    }

    /// Any value that an assignment allows. `time` says where it goes in `left`, should it be no function.
    fn allowed(&mut self, variable: VarId, time: usize, assignment: Option<ExprId>) -> Code<'c> {
        let function = assignment.map(|id| self.function((variable, time == 2), id, &mut FxHashMap::default()));
        if let Some(None) = function {
            self.left[time].extend(assignment);
        }
        function.flatten().unwrap_or_else(|| self.any_value(variable))
    }

    fn function(&mut self, target: (VarId, bool), id: ExprId, known: &mut Known<'c>) -> Option<Code<'c>> {
        if let Some(code) = known.get(&id) {
            return code.clone();
        }
        let (wires, domain) = (self.wires, self.domain(target.0));
        let code = deep(|| match self.model.assigned(target, id)? {
            Assigned::Value(value) => Some(self.value(domain, value, &mut FxHashMap::default())),
            Assigned::Truth(truth) => Some(Number::constant(&wires, truth.into())),
            Assigned::Any => Some(self.any_value(target.0)),
            Assigned::Within(low, high) => {
                let [least, most] = [low, high].map(|end| code_of(domain, &Value::Int(end)));
                Some(self.any_code(width(domain), Some((least?, most?))))
            }
            Assigned::Case(branches, otherwise) => self.case(
                branches,
                otherwise,
                |this, part| this.function(target, part, known),
                |guard, yes, no| Some(Number::choose(guard, yes.as_ref()?, no.as_ref()?)),
            ),
            Assigned::Union { options, guards } => {
                let options = options.into_iter().map(|part| self.function(target, part, known));
                let options: Vec<_> = options.collect::<Option<_>>()?;
                let chosen = options.into_iter().tree_reduce(|a, b| Number::choose(&wires.input(), &b, &a))?;
                if guards.is_empty() {
                    return Some(chosen);
                }
                let is_free = wires.any(guards.into_iter().map(|guard| self.boolean(guard)));
                Some(Number::choose(&is_free, &self.any_value(target.0), &chosen))
            }
        });
        known.insert(id, code.clone());
        code
    }

    /// The code of an expression. A `case` over symbols chooses between codes, and needs no table back from symbols.
    fn value(&mut self, domain: &Domain, id: ExprId, known: &mut FxHashMap<ExprId, Code<'c>>) -> Code<'c> {
        if let Some(code) = known.get(&id) {
            return code.clone();
        }
        let code = match (&self.model.exprs[id], domain) {
            (Expr::Case { branches, otherwise }, Domain::Enum(_)) => {
                deep(|| self.case(branches, *otherwise, |this, part| this.value(domain, part, known), Number::choose))
            }
            (Expr::Const(value), Domain::Enum(_)) => {
                Number::constant(&self.wires, code_of(domain, value).unwrap_or(0).into())
            }
            _ => self.code_in(domain, id),
        };
        known.insert(id, code.clone());
        code
    }
}

type Known<'c> = FxHashMap<ExprId, Option<Code<'c>>>;

impl<'m, 'c> Encode<'m, Wire<'c>> for Variables<'m, 'c> {
    fn model(&self) -> &'m Model {
        self.model
    }

    fn algebra(&self) -> Wires<'c> {
        self.wires
    }

    fn encoded(&mut self) -> &mut Encoded<Wire<'c>> {
        &mut self.encoded
    }

    fn code(&mut self, variable: VarId, is_next: bool) -> Code<'c> {
        let plan = &self.plans[variable.index()];
        if let Some(code) = &plan.codes[usize::from(is_next)] {
            return code.clone();
        }
        let step = plan.step;
        let code = deep(|| if is_next { self.allowed(variable, 2, step) } else { self.now(variable) });
        self.plans[variable.index()].codes[usize::from(is_next)].insert(code).clone()
    }
}
