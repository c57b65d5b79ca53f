//! The witness syntaxes of AIGER 1.9 and BTOR2.

use std::io::{self, Write};

use super::{Step, states};
use crate::import::{Claim, Demand, Listing, Port};
use crate::model::Evaluator;
use crate::outcome::Witness;

/// The labels of the properties that the last state breaks, or the loop.
pub fn broken<'a>(witness: &Witness, claims: &'a [Claim]) -> Vec<&'a str> {
    let Witness { model, lasso, .. } = witness;
    let Some(last) = lasso.length().checked_sub(1).and_then(|at| lasso.state(at)) else { return Vec::new() };
    let mut last = Evaluator::new(model, &last, &[]);
    let in_loop = || states(witness).skip(lasso.prefix_length() as usize);
    let is_broken = |claim: &&Claim| match claim.demand {
        Demand::Always(expr) => lasso.cycle.is_empty() && !last.holds(expr),
        Demand::NotAllRecur(ref all) => {
            let recurs = |&expr| in_loop().any(|state| Evaluator::new(model, &state, &[]).holds(expr));
            !lasso.cycle.is_empty() && all.iter().all(recurs)
        }
        Demand::Answered(..) => false,
    };
    claims.iter().filter(is_broken).map(|claim| &*claim.label).collect()
}

pub fn write_aiger(witness: &Witness, ports: &Listing, broken: &[&str], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "1\n{}", broken.concat())?;
    for (at, state) in states(witness).enumerate() {
        let mut step = Step::new(&witness.model, &state);
        for line in (at == 0).then_some(&ports.states).into_iter().chain([&ports.inputs]) {
            writeln!(out, "{}", line.iter().map(|port| step.of(port)).collect::<String>())?;
        }
    }
    writeln!(out, ".")
}

pub fn write_btor(witness: &Witness, ports: &Listing, broken: &[&str], out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "sat\n{}", broken.join(" "))?;
    for (at, state) in states(witness).enumerate() {
        let mut step = Step::new(&witness.model, &state);
        let is_free = |(_, port): &(usize, &Port)| !if at == 0 { port.has_init } else { port.has_next };
        let free: Vec<_> = ports.states.iter().enumerate().filter(is_free).collect();
        let states = (at == 0 || !free.is_empty()).then_some(('#', free));
        for (mark, listed) in states.into_iter().chain([('@', ports.inputs.iter().enumerate().collect())]) {
            writeln!(out, "{mark}{at}")?;
            for (number, port) in listed {
                let name = if port.name.is_empty() { String::new() } else { format!(" {}{mark}{at}", port.name) };
                for (index, &word) in port.words.iter().enumerate() {
                    let width = port.words.len().ilog2() as usize;
                    let index = if port.is_array { format!(" [{index:0width$b}]") } else { String::new() };
                    writeln!(out, "{number}{index} {}{name}", step.bits(word))?;
                }
            }
        }
    }
    writeln!(out, ".")
}
