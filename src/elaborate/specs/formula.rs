//! The layer that all logics share: connectives, quantifiers and atoms. A `Logic` adds its operators.
//!
//! A *quote* is the text that stands for a node in messages: its own, or the call whose body it is.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::atom_text::bound_text;
use super::atoms::Atoms;
use super::quotes::Quotes;
use crate::budget::Budget;
use crate::elaborate::diagnostics::{Diagnostics, Lowered};
use crate::elaborate::expressions::Expressions;
use crate::elaborate::request::Universe;
use crate::elaborate::scopes::{Bound, Closure, Scope};
use crate::logic::{self, Comparison, Dag, Formula, MAX_CONSTANT, Node, NodeId, Operator, Quantified};
use crate::model::{ExprId, Fault};
use crate::syntax::ast::{Ast, Binary, Term, TermId};
use crate::syntax::{Diagnostic, Span};

pub trait Logic: Operator {
    /// Whether an atom is as large as it can be, or stops at the connectives.
    const HAS_MAXIMAL_ATOMS: bool;

    /// The node of a term that is one of the logic's own forms; `None` for any other.
    fn own_form(builder: &mut Builder<Self>, term: TermId, scope: Scope, quote: Closure) -> Lowered<Option<NodeId>>;

    /// Adds a formula of any logic, if it can be said in this one. Also tells whether it keeps its meaning wherever
    /// it is read, and not only at the start of a trace.
    fn adopt(_: &mut Dag<Self>, _: &Formula, _: &Budget) -> Option<(NodeId, bool)> {
        None
    }
}

pub struct Builder<'e, 'a, T> {
    pub diag: &'a Diagnostics<'a>,
    pub ast: &'a Ast<'a>,
    pub lower: &'e mut Expressions<'a>,
    /// `None` if the formula is read only for its errors, and is to leave no atom or hazard behind.
    atoms: Option<&'e mut Atoms>,
    pub dag: Dag<T>,
    /// The names that the formula's binders bind, in order.
    pub positions: IndexSet<&'a str>,
    /// The faults of the atoms so far.
    faults: Vec<Fault>,
    /// The arguments and bodies of `FORMULA`s so far, with their faults.
    known: FxHashMap<Closure, Lowered<(NodeId, Option<Fault>)>>,
    /// Whether a node has only atoms and connectives, for those that were asked about.
    propositional: FxHashMap<NodeId, bool>,
    quotes: Quotes,
    /// The nodes that are right only at the start of a trace, since they have a translated spec in them.
    anchored: FxHashSet<NodeId>,
}

impl<'e, 'a, T: Logic> Builder<'e, 'a, T> {
    /// A builder for the formulas below `root`.
    pub fn new(lower: &'e mut Expressions<'a>, atoms: Option<&'e mut Atoms>, root: TermId) -> Self {
        let (diag, ast) = (lower.diag, lower.ast);
        let bound = |term| if let Term::Binder { variable, .. } = ast[term] { Some(variable) } else { None };
        let positions = ast.below(root).filter_map(bound).collect();
        let (dag, faults, known, propositional, quotes, anchored) = Default::default();
        Builder { diag, ast, lower, atoms, dag, positions, faults, known, propositional, quotes, anchored }
    }

    /// Makes the faults of its atoms the model's.
    pub fn finish(self) -> Lowered<Dag<T>> {
        let fault = self.lower.values.any_fault(self.faults.into_iter().map(Some));
        self.lower.values.add_hazard(fault).map(|()| self.dag)
    }

    pub fn formula(&mut self, term: TermId, scope: Scope) -> Lowered<NodeId> {
        self.quoted(term, scope, Closure { term, scope })
    }

    /// Lowers every term, even after one fails.
    pub fn formulas(&mut self, terms: &[TermId], scope: Scope) -> Lowered<Vec<NodeId>> {
        let results: Vec<_> = terms.iter().map(|&term| self.formula(term, scope)).collect();
        results.into_iter().collect()
    }

    /// A term that may be used many times, lowered once.
    pub fn shared(&mut self, closure: Closure, quote: Closure) -> Lowered<NodeId> {
        if !self.known.contains_key(&closure) {
            let before = self.faults.len();
            let node = self.quoted(closure.term, closure.scope, quote);
            let fault = self.lower.values.any_fault(self.faults.drain(before..).map(Some));
            self.known.insert(closure, node.map(|node| (node, fault)));
        }
        let (node, fault) = self.known[&closure]?;
        self.faults.extend(fault);
        Ok(node)
    }

    pub fn span(&self, quote: Closure) -> Span {
        self.diag.visible(self.ast.span(quote.term))
    }

    /// Equal subformulas keep the quote of the first.
    pub fn add_node(&mut self, node: Node<T>, quote: Closure) -> NodeId {
        let is_anchored =
            !self.anchored.is_empty() && node.children().iter().any(|child| self.anchored.contains(child));
        if is_anchored && matches!(node, Node::Temporal(_)) {
            let message = "a CHL spec, or one of another logic, can be joined to others only by connectives";
            self.diag.report(Diagnostic::error(self.span(quote), message));
        }
        let id = self.dag.add(node);
        self.anchored.extend(is_anchored.then_some(id));
        if self.dag.span(id).is_none() {
            self.dag.locate(id, self.span(quote), self.quotes.of(&self.lower.scopes, quote));
        }
        id
    }

    pub fn add(&mut self, operator: T, quote: Closure) -> Lowered<Option<NodeId>> {
        Ok(Some(self.add_node(Node::Temporal(operator), quote)))
    }

    /// A constant of a temporal operator.
    pub fn constant(&mut self, term: TermId, scope: Scope) -> Lowered<i64> {
        let constant = self.lower.constant(term, scope)?;
        self.within_limit(
            Some(constant).filter(|constant| (-MAX_CONSTANT..=MAX_CONSTANT).contains(constant)),
            self.ast.span(term),
        )
    }

    /// `None` stands for a result with a number past `MAX_CONSTANT`.
    pub fn within_limit<R>(&self, result: Option<R>, span: Span) -> Lowered<R> {
        let message = || format!("this passes the limit of 2^{} on a formula's constants", MAX_CONSTANT.ilog2());
        result.map_or_else(|| self.diag.fail(span, message()), Ok)
    }

    /// The `~ c` of an operator at `span`.
    pub fn limit(&mut self, operator: Binary, constant: TermId, scope: Scope, span: Span) -> Lowered<logic::Bound> {
        Ok(logic::Bound::new(self.comparison_of(operator, span)?, self.constant(constant, scope)?))
    }

    pub fn comparison_of(&self, operator: Binary, span: Span) -> Lowered<Comparison> {
        Ok(match operator {
            Binary::Less => Comparison::Less,
            Binary::AtMost => Comparison::AtMost,
            Binary::Equal => Comparison::Equal,
            Binary::AtLeast => Comparison::AtLeast,
            Binary::Greater => Comparison::Greater,
            _ => {
                return self.diag.fail_with(
                    span,
                    "a constraint cannot use `!=`",
                    ["write one operator with `<` and one with `>`".into()],
                );
            }
        })
    }

    fn quoted(&mut self, term: TermId, scope: Scope, quote: Closure) -> Lowered<NodeId> {
        self.diag.nested(self.span(quote), || self.form(term, scope, quote))
    }

    fn form(&mut self, term: TermId, scope: Scope, quote: Closure) -> Lowered<NodeId> {
        let ast = self.ast;
        if let Term::Name(name) = ast[term]
            && let Some(Bound::Term(argument)) = self.lower.scopes.bound(name, scope)
        {
            return self.shared(argument, argument);
        }
        if let Some(formula) = self.requirement(term, scope)? {
            let Some((root, is_movable)) = T::adopt(&mut self.dag, &formula, self.diag.budget) else {
                let message =
                    format!("the spec `{}` has no translation into this formula's logic", self.diag.quote(term));
                return self.diag.fail_with(ast.span(term), message, ["choose its own with `--logic`".into()]);
            };
            let named = self.add_node(Node::And(vec![root]), quote);
            self.anchored.extend((!is_movable).then_some(named));
            return Ok(named);
        }
        // After a log the atoms are independent, so `p & q` must not be one beside `p`. Nor is `R1 & R2` an atom.
        let joins = T::HAS_MAXIMAL_ATOMS
            && match self.lower.request.universe {
                Universe::Log => false,
                Universe::Requirements => self.lower.request.spec_files.is_empty(),
                _ => true,
            };
        if joins && !ast.is_temporal(term) && !matches!(ast[term], Term::Quantifier { .. }) {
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
                for value in self.lower.quantified(term, domain, scope)? {
                    let inner = self.lower.scopes.bind(scope, variable, value);
                    instances.push((bound_text(self.lower, value, ast.span(term))?, self.formula(body, inner)?));
                }
                Node::Quantified(Quantified { universal, variable: variable.to_string(), instances })
            }
            _ => return T::own_form(self, term, scope, quote)?.map_or_else(|| self.atom(term, scope, quote), Ok),
        };
        Ok(self.add_node(node, quote))
    }

    /// The formula of the spec that this term names.
    fn requirement(&self, term: TermId, scope: Scope) -> Lowered<Option<Formula>> {
        let Expressions { requirements, scopes, .. } = &*self.lower;
        let span = self.ast.span(term);
        match self.ast[term] {
            _ if requirements.is_empty() => Ok(None),
            Term::Name(name) if scopes.bound(name, scope).is_some() || self.positions.contains(name) => Ok(None),
            Term::Name(name) if requirements.contains_key(name) && scopes.is_declared(name, scope) => {
                self.diag.fail(span, format!("`{name}` names both a spec and something else: rename the spec"))
            }
            Term::Name(_) | Term::Field(..) | Term::Index(..) => {
                Ok(requirements.get(&self.diag.sources.one_line(span)).cloned())
            }
            _ => Ok(None),
        }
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
                guards = vec![self.lower.values.exprs().and(guards)];
                let fault = self.lower.values.any_fault(self.faults.drain(before..).map(Some));
                self.faults.extend(fault.and_then(|fault| self.lower.values.guarded(fault, [guards[0]])));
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
            Node::Atom(atom) => self.atoms.as_ref().map(|atoms| atoms.expr(atom)),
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

    pub fn atom(&mut self, term: TermId, scope: Scope, quote: Closure) -> Lowered<NodeId> {
        let ast = self.ast;
        let is_position = |part| matches!(ast[part], Term::Name(name) if self.positions.contains(name));
        if let Some(position) = ast.below(term).find(|&part| is_position(part)) {
            let name = self.diag.quote(position);
            let note = format!("for a name of the model, write `self.{name}` or rename the position variable");
            return self.diag.fail_with(
                ast.span(position),
                format!("`{name}` is a position variable, so it cannot be part of an atom"),
                [note],
            );
        }
        let condition = self.lower.boolean(term, scope)?;
        self.faults.extend(condition.fault);
        let truth = self.lower.values.model.exprs.as_truth(condition.expr);
        // A constant that names a part of the model stays an atom, so that a vacuous premise can be named.
        let is_literal = |part| match ast[part] {
            Term::Name(name) => {
                self.lower.scopes.local(name, scope).is_none() || self.lower.scopes.bound(name, scope).is_some()
            }
            _ => true,
        };
        let node = match (&mut self.atoms, truth) {
            (None, _) => Node::Const(true),
            (_, Some(value)) if scope.binding.is_some() || ast.below(term).all(is_literal) => Node::Const(value),
            (Some(atoms), _) => Node::Atom(atoms.add(self.lower, condition.expr, Closure { term, scope })?),
        };
        Ok(self.add_node(node, quote))
    }
}
