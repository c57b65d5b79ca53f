//! AIGER 1.9, binary or ASCII.

mod buses;
mod graph;
mod parse;

use flussab_aiger::aig::SymbolTarget;

use self::buses::Symbols;
use self::graph::Graph;
use super::builder::Builder;
use super::design::{Claim, Demand, Listing, Origin, Port};
use super::error::{Read, lines};
use super::names::path;
use crate::syntax::{FileId, Sources};

pub fn read(name: &str, bytes: &[u8], sources: &mut Sources, builder: &mut Builder) -> Read<(Origin, FileId)> {
    builder.budget.phase("reading the design");
    let (mut aig, layout) = parse::parse(name, bytes, sources)?;
    let is_old = aig.bad_state_properties.is_empty() && aig.justice_properties.is_empty();
    let symbols = Symbols::of(&aig);
    let mut graph = Graph::new(&aig).map_err(|flaw| layout.locate(flaw, sources))?;
    let registers = symbols.declare(&aig, &mut graph, builder)?;
    graph.build(builder)?;
    registers.assign(&aig, &graph, builder);
    symbols.name_all(&graph, builder);

    let mut exprs = |literals: &[u32]| literals.iter().map(|&literal| graph.expr(literal, builder)).collect::<Vec<_>>();
    let (constraints, fairness) = (exprs(&aig.invariant_constraints), exprs(&aig.fairness_constraints));
    let latches: Vec<_> = aig.latches.iter().map(|latch| latch.state).collect();
    let [inputs, states] = [&aig.inputs, &latches]
        .map(|literals| exprs(literals).into_iter().map(|expr| Port::new(String::new(), expr)).collect());
    let justice: Vec<_> = aig.justice_properties.iter().map(|literals| exprs(literals)).collect();
    let negated = |literals: &[u32]| literals.iter().map(|literal| literal ^ 1).collect::<Vec<_>>();
    let safety = exprs(&negated(if is_old { &aig.outputs } else { &aig.bad_state_properties }));
    constraints.into_iter().for_each(|expr| builder.assume(expr));
    builder.model.justice = fairness;

    // A binary file has no text to quote, so specs point into one that says in words what each of these lines is.
    let kind = if is_old { "output" } else { "bad state" };
    let mut text = "\n".repeat(layout.first_output - 1 + if is_old { 0 } else { aig.outputs.len() });
    text.extend((0..safety.len()).map(|index| format!("never {kind} {index}\n")));
    text.extend(aig.invariant_constraints.iter().map(|_| "\n"));
    text.extend((0..justice.len()).map(|index| format!("no fair path for justice property {index}\n")));
    let file = sources.add(name, text.as_bytes())?;
    let bad = if is_old { SymbolTarget::Output } else { SymbolTarget::BadStateProperty };
    let safety = (0..).zip(safety).map(|(index, expr)| (format!("b{index}"), bad(index), Demand::Always(expr)));
    let justice = (0..).zip(justice).map(|(index, conditions)| {
        (format!("j{index}"), SymbolTarget::JusticeProperty(index), Demand::NotAllRecur(conditions))
    });
    let names: rustc_hash::FxHashMap<_, _> = aig.symbols.drain(..).map(|symbol| (symbol.target, symbol.name)).collect();
    let spans = lines(sources, file).filter(|span| span.start < span.end);
    builder.claims.extend(safety.chain(justice).zip(spans).map(|((label, target, demand), span)| {
        let name = names.get(&target).map_or_else(|| label.clone(), |name| path(name).replace('"', ""));
        Claim { name: Some(name), instance: "main".into(), span, demand, label }
    }));
    Ok((Origin::Aiger(Listing { inputs, states }), file))
}
