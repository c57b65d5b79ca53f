//! The layer that all logics share: connectives, quantifiers and atoms. A `Logic` adds its operators.

use rustc_hash::FxHashMap;

use super::names::{Bound, Closure, Scope};
use super::{Flattener, Lowered};
use crate::logic::{self, Atom, Comparison, Dag, MAX_CONSTANT, Node, NodeId, Operator, Quantified, Rooted};
use crate::model::hazard::Fault;
use crate::model::{AtomDefinition, ExprId};
use crate::syntax::Span;
use crate::syntax::ast::{Binary, Term, TermId};

pub trait Logic: Operator {
    /// Whether an atom is as large as it can be, or stops at the connectives.
    const HAS_MAXIMAL_ATOMS: bool;

    /// The node of a term that is one of the logic's own forms; `None` for any other.
    fn own_form<'a>(
        builder: &mut Builder<'_, 'a, Self>,
        term: TermId,
        scope: Scope,
        quote: Span,
    ) -> Lowered<Option<NodeId>>;
}

pub struct Builder<'f, 'a, T> {
    pub flattener: &'f mut Flattener<'a>,
    pub dag: Dag<T>,
    /// The names that the formula's binders bind, in order.
    pub positions: indexmap::IndexSet<&'a str>,
    /// The faults of the atoms so far.
    faults: Vec<Fault>,
    /// The arguments and bodies of `FORMULA`s so far, with their faults.
    known: FxHashMap<Closure, Lowered<(NodeId, Option<Fault>)>>,
    /// Whether a node has only atoms and connectives, for those that were asked about.
    propositional: FxHashMap<NodeId, bool>,
    /// Whether it is read only for its errors.
    is_skipped: bool,
}

impl<'a> Flattener<'a> {
    fn builder<T: Logic>(&mut self, root: TermId, is_skipped: bool) -> Builder<'_, 'a, T> {
        let bound = |term| if let Term::Binder { variable, .. } = self.ast[term] { Some(variable) } else { None };
        let positions = self.ast.below(root).filter_map(bound).collect();
        Builder {
            flattener: self,
            dag: Dag::default(),
            positions,
            faults: Vec::new(),
            known: FxHashMap::default(),
            propositional: FxHashMap::default(),
            is_skipped,
        }
    }

    pub(super) fn rooted<T: Logic>(&mut self, term: TermId, scope: Scope) -> Lowered<Rooted<T>> {
        let mut builder = self.builder(term, false);
        let root = builder.formula(term, scope)?;
        let Builder { dag, faults, .. } = builder;
        let fault = self.any_fault(faults.into_iter().map(Some));
        self.add_hazard(fault)?;
        Ok(Rooted { dag, root })
    }

    /// Checks the names and types in a formula, and leaves no trace of it in the model's atoms or hazards.
    pub(super) fn check_only<T: Logic>(&mut self, term: TermId, scope: Scope) -> Lowered<()> {
        self.builder::<T>(term, true).formula(term, scope).map(drop)
    }

    /// A constant of a temporal operator.
    pub(super) fn duration(&mut self, term: TermId, scope: Scope) -> Lowered<i64> {
        let constant = self.constant(term, scope)?;
        if constant.unsigned_abs() > MAX_CONSTANT.unsigned_abs() {
            return self.fail(
                self.ast.span(term),
                format!("this passes the limit of 2^{} on a formula's constants", MAX_CONSTANT.ilog2()),
            );
        }
        Ok(constant)
    }

    /// The `~ c` of an operator at `span`.
    pub(super) fn limit(
        &mut self,
        operator: Binary,
        constant: TermId,
        scope: Scope,
        span: Span,
    ) -> Lowered<logic::Bound> {
        let comparison = match operator {
            Binary::Less => Comparison::Less,
            Binary::AtMost => Comparison::AtMost,
            Binary::Equal => Comparison::Equal,
            Binary::AtLeast => Comparison::AtLeast,
            Binary::Greater => Comparison::Greater,
            _ => {
                return self.fail_with(
                    span,
                    "a constraint cannot use `!=`",
                    ["write one operator with `<` and one with `>`".into()],
                );
            }
        };
        Ok(logic::Bound::new(comparison, self.duration(constant, scope)?))
    }
}

impl<'a, T: Logic> Builder<'_, 'a, T> {
    pub fn formula(&mut self, term: TermId, scope: Scope) -> Lowered<NodeId> {
        self.quoted(term, scope, self.flattener.ast.span(term))
    }

    /// Lowers every term, even after one fails.
    pub fn formulas(&mut self, terms: &[TermId], scope: Scope) -> Lowered<Vec<NodeId>> {
        let results: Vec<_> = terms.iter().map(|&term| self.formula(term, scope)).collect();
        results.into_iter().collect()
    }

    /// A term that may be used many times, lowered once. `quote` is the text that stands for it.
    pub fn shared(&mut self, closure: Closure, quote: Span) -> Lowered<NodeId> {
        if !self.known.contains_key(&closure) {
            let before = self.faults.len();
            let node = self.quoted(closure.term, closure.scope, quote);
            let fault = self.flattener.any_fault(self.faults.drain(before..).map(Some));
            self.known.insert(closure, node.map(|node| (node, fault)));
        }
        let (node, fault) = self.known[&closure]?;
        self.faults.extend(fault);
        Ok(node)
    }

    pub fn add(&mut self, operator: T, quote: Span) -> Lowered<Option<NodeId>> {
        Ok(Some(self.dag.add_at(Node::Temporal(operator), quote)))
    }

    fn quoted(&mut self, term: TermId, scope: Scope, quote: Span) -> Lowered<NodeId> {
        self.flattener.descend(quote)?;
        let result = crate::budget::deep(|| self.form(term, scope, quote));
        self.flattener.depth -= 1;
        result
    }

    fn form(&mut self, term: TermId, scope: Scope, quote: Span) -> Lowered<NodeId> {
        let ast = self.flattener.ast;
        if let Term::Name(name) = ast[term]
            && let Some(Bound::Term(argument)) = self.flattener.bound(name, scope)
        {
            return self.shared(argument, ast.span(argument.term));
        }
        if T::HAS_MAXIMAL_ATOMS && !ast.is_temporal(term) && !matches!(ast[term], Term::Quantifier { .. }) {
            return self.atom(term, scope, quote);
        }
        let node = match ast[term] {
            Term::Not(a) => Node::Not(self.formula(a, scope)?),
            Term::Binary(Binary::And, ..) => {
                Node::And(self.guarding(&ast.operands(term, Binary::And, false), false, scope)?)
            }
            Term::Binary(Binary::Or, ..) => {
                Node::Or(self.guarding(&ast.operands(term, Binary::Or, false), true, scope)?)
            }
            Term::Binary(Binary::Implies, a, b) => {
                self.guarding(&[a, b], false, scope).map(|both| Node::Implies(both[0], both[1]))?
            }
            Term::Binary(Binary::Iff | Binary::Xnor, a, b) => {
                self.formulas(&[a, b], scope).map(|both| Node::Iff(both[0], both[1]))?
            }
            Term::Binary(Binary::Xor, a, b) => self.formulas(&[a, b], scope).map(|both| Node::Xor(both[0], both[1]))?,
            Term::Quantifier { universal, variable, domain, body } => {
                let mut instances = Vec::new();
                for value in self.flattener.quantified(term, domain, scope)? {
                    let inner = self.flattener.bind(scope, variable, value);
                    instances.push((self.flattener.bound_text(value, quote)?, self.formula(body, inner)?));
                }
                Node::Quantified(Quantified { universal, variable: variable.to_string(), instances })
            }
            _ => return T::own_form(self, term, scope, quote)?.map_or_else(|| self.atom(term, scope, quote), Ok),
        };
        Ok(self.dag.add_at(node, quote))
    }

    /// Operands where one may hide the faults of those after it. The constant `decisive` hides all, as in
    /// `forall i in 1..N : i < N -> all(p[i + 1].idle)`. An atom before `&` or `->` guards those that read no
    /// other points than it does, as in `owner != 0 -> p[owner].busy`.
    fn guarding(&mut self, terms: &[TermId], decisive: bool, scope: Scope) -> Lowered<Vec<NodeId>> {
        let mut kept = None;
        let (mut results, mut guards) = (Vec::new(), Vec::new());
        for &term in terms {
            let before = self.faults.len();
            let result = self.formula(term, scope);
            results.push(result);
            let Ok(node) = result else { continue };
            if self.dag[node] == Node::Const(decisive) {
                kept.get_or_insert(self.faults.len());
            }
            if self.faults.len() > before && !guards.is_empty() && self.is_propositional(node) {
                // Folded into one, so that a long chain stays linear.
                guards = vec![self.flattener.exprs().and(guards)];
                let fault = self.flattener.any_fault(self.faults.drain(before..).map(Some));
                self.faults.extend(fault.and_then(|fault| self.flattener.guarded(fault, [guards[0]])));
            }
            if !decisive {
                guards.extend(self.asserted_atoms(node));
            }
        }
        self.faults.truncate(kept.unwrap_or(usize::MAX));
        results.into_iter().collect()
    }

    /// The node if it is an atom, or the atoms among its conjuncts.
    fn asserted_atoms(&self, node: NodeId) -> Vec<ExprId> {
        let conjuncts = if let Node::And(all) = &self.dag[node] { &all[..] } else { &[node] };
        let expr = |&conjunct: &NodeId| match self.dag[conjunct] {
            Node::Atom(atom) => Some(self.flattener.model.atom(atom).expr),
            _ => None,
        };
        conjuncts.iter().filter_map(expr).collect()
    }

    fn is_propositional(&mut self, node: NodeId) -> bool {
        if let Some(&known) = self.propositional.get(&node) {
            return known;
        }
        let result = !matches!(self.dag[node], Node::Temporal(_))
            && crate::budget::deep(|| self.dag[node].children().into_iter().all(|child| self.is_propositional(child)));
        self.propositional.insert(node, result);
        result
    }

    fn atom(&mut self, term: TermId, scope: Scope, quote: Span) -> Lowered<NodeId> {
        let flattener = &mut *self.flattener;
        let ast = flattener.ast;
        let is_position = |part| matches!(ast[part], Term::Name(name) if self.positions.contains(name));
        if let Some(position) = ast.below(term).find(|&part| is_position(part)) {
            let name = flattener.quote(position);
            let note = format!("for a name of the model, write `self.{name}` or rename the position variable");
            return flattener.fail_with(
                ast.span(position),
                format!("`{name}` is a position variable, so it cannot be part of an atom"),
                [note],
            );
        }
        let condition = flattener.boolean(term, scope)?;
        self.faults.extend(condition.fault);
        let truth = flattener.model.exprs.as_truth(condition.expr);
        // A constant that names a part of the model stays an atom, so that a vacuous premise can be named.
        let is_literal = |part| match ast[part] {
            Term::Name(name) => flattener.local(name, scope).is_none() || flattener.bound(name, scope).is_some(),
            _ => true,
        };
        let node = match truth {
            _ if self.is_skipped => Node::Const(true),
            Some(value) if scope.binding.is_some() || ast.below(term).all(is_literal) => Node::Const(value),
            _ => {
                let constant_text = truth.map(|_| flattener.atom_text(term, scope)).transpose()?;
                let (index, is_new) = flattener.atoms.insert_full((condition.expr, constant_text));
                if is_new {
                    let text = flattener.atom_text(term, scope)?;
                    flattener.model.atoms.push(AtomDefinition { expr: condition.expr, text });
                }
                Node::Atom(Atom(index as u32))
            }
        };
        Ok(self.dag.add_at(node, quote))
    }
}
