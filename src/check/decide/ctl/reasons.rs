//! The claims about a path, replayed and put into the user's own text.

use crate::budget::Budget;
use crate::check::problem::Problem;
use crate::logic::ctl::Ctl;
use crate::logic::{Dag, Node, Rooted};
use crate::outcome::{Failure, Reason, Witness};
use crate::trace::branching::{Claim, Demonstration, Remark, bears_out};

impl Witness {
    /// The claims are about subformulas of `formula`.
    pub(super) fn of_claims(
        problem: &Problem,
        formula: &Rooted<Ctl>,
        Demonstration { path, claims }: Demonstration,
        interval: Option<(u64, u64)>,
        budget: &Budget,
    ) -> Result<Witness, Failure> {
        let mut witness = Witness { interval, ..Witness::of_model(problem, path, budget)? };
        match bears_out(&problem.model, &formula.dag, &witness.lasso, &claims, budget) {
            Ok(true) => {}
            Ok(false) => return Err(Failure::Internal("a trace failed its replay: a reason is not true on it".into())),
            Err(_) => witness.replayed = false,
        }
        // The depth of the outermost quantifier above the claim.
        let mut bound_at = None;
        let mut decisive = Vec::new();
        for claim in &claims {
            bound_at = bound_at.filter(|&depth| depth < claim.depth);
            witness.reasons.push(reason(problem, &formula.dag, claim, bound_at.is_some()));
            if let Some(Remark::Binding { variable, value }) = &claim.remark {
                bound_at.get_or_insert(claim.depth);
                witness.bindings.push((variable.clone(), value.clone()));
            }
            match formula.dag[claim.node] {
                Node::Atom(atom) => decisive.push(atom),
                Node::Not(inner) if let Node::Atom(atom) = formula.dag[inner] => decisive.push(atom),
                _ => {}
            }
        }
        witness.add_atoms(&decisive, &formula.without_quantifiers());
        Ok(witness)
    }
}

/// The instances of a quantifier share their text, so an atom of one is printed with its values in place.
fn reason(problem: &Problem, dag: &Dag<Ctl>, claim: &Claim, is_instance: bool) -> Reason {
    let formula = match (&dag[claim.node], dag.span(claim.node)) {
        (Node::Const(value), _) => value.to_string().to_uppercase(),
        (&Node::Atom(atom), span) if is_instance || span.is_none() => problem.model.atom(atom).text.clone(),
        (_, span) => span.map_or("...".into(), |span| problem.sources.one_line(span)),
    };
    let step = claim.first;
    let note = match &claim.remark {
        Some(Remark::EveryPath) if claim.holds => {
            Some(format!("on every path from step {step}, so no single trace shows it"))
        }
        Some(Remark::EveryPath) => Some(format!("on no path from step {step}, so no single trace shows it")),
        Some(Remark::AnotherPath) => Some(format!("another path from step {step} shows it")),
        Some(Remark::TooLong) => Some("the path that shows it is too large to print".into()),
        Some(Remark::Binding { variable, value }) => Some(format!("for {variable} = {value}")),
        None => claim.last.is_none().then(|| "and at every later step".into()),
    };
    Reason { depth: claim.depth, formula, interval: (step, claim.last.unwrap_or(step)), holds: claim.holds, note }
}
