//! Circuits as AIGER 1.9 files. Inputs and latches keep their order, which is how a witness is matched to its model.

mod question;
mod syntax;

use std::io::Write;

use itertools::Itertools;
use rustc_hash::FxHashMap;

pub use self::question::Form;
pub use self::syntax::{MAX_VARIABLES, Slip, parse};
use super::{Circuit, Latch, Lit};

/// The first line of the comment in every file that is written here.
const SIGNATURE: &str = "written by dhs-sym";
const SHADOWS: &str = "INTERVENTION ";

/// A circuit whose `bad` and `justice` are two properties, each to be refuted by itself.
#[derive(Clone, Default)]
pub struct Aiger {
    pub circuit: Circuit,
    /// In a witness's `justice`, each of these inputs stands for the value of a literal in a second state.
    pub shadows: Vec<Shadow>,
}

#[derive(Clone, Copy)]
pub struct Shadow {
    pub of: Lit,
    pub input: Lit,
}

impl Aiger {
    /// The binary form. `names` are those of latches.
    pub fn write(&self, names: &FxHashMap<Lit, String>) -> Vec<u8> {
        let Circuit { gates, latches, constraints, bad, justice } = &self.circuit;
        let roots = self.circuit.roots().chain(latches.iter().map(|latch| latch.next));
        let is_read = gates.cone(roots.chain(self.shadows.iter().map(|shadow| shadow.of)), |_| None);
        let ands = is_read.iter().positions(|&is_read| is_read).map(Lit::of_node);
        let (inputs, ands) = (self.circuit.inputs(), ands.filter(|&gate| gates.operands(gate).is_some()).collect_vec());
        let mut numbers = vec![0; gates.size()];
        let order = inputs.iter().chain(latches.iter().map(|latch| &latch.now)).chain(&ands);
        order.zip(1..).for_each(|(lit, number)| numbers[lit.node()] = number);
        let code = |lit: &Lit| 2 * numbers[lit.node()] + usize::from(lit.is_negated());

        let bad = Some(bad).filter(|&&bad| justice.is_empty() || bad != Lit::FALSE);
        let leaves = inputs.len() + latches.len();
        let counts =
            [leaves + ands.len(), inputs.len(), latches.len(), 0, ands.len(), bad.iter().len(), constraints.len()];
        let mut lines = vec![format!("aig {}{}", counts.iter().join(" "), if justice.is_empty() { "" } else { " 1" })];
        lines.extend(latches.iter().map(|Latch { now, next, reset }| match reset {
            Some(false) => code(next).to_string(),
            _ => format!("{} {}", code(next), reset.map_or(code(now), usize::from)),
        }));
        lines.extend(bad.into_iter().chain(constraints).map(|lit| code(lit).to_string()));
        lines.extend(
            (!justice.is_empty()).then(|| format!("{}\n{}", justice.len(), justice.iter().map(code).join("\n"))),
        );
        let mut bytes = (lines.join("\n") + "\n").into_bytes();
        for gate in &ands {
            let [a, b] = gates.operands(*gate).expect("it is a gate").map(|operand| code(&operand));
            for mut delta in [code(gate) - a.max(b), a.abs_diff(b)] {
                while delta >= 0x80 {
                    bytes.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                bytes.push(delta as u8);
            }
        }
        let named = latches
            .iter()
            .enumerate()
            .filter_map(|(index, latch)| Some(format!("l{index} {}", names.get(&latch.now)?)));
        let shadows = self.shadows.iter().map(|shadow| format!("{} {}", code(&shadow.of), code(&shadow.input)));
        let shadows = [format!("{SHADOWS}{}", self.shadows.len())].into_iter().chain(shadows);
        let rest = named.chain(["c".into(), SIGNATURE.into()]).chain(shadows.filter(|_| !justice.is_empty()));
        rest.for_each(|line| writeln!(bytes, "{line}").expect("a vector takes any bytes"));
        bytes
    }

    /// Takes either form, if each gate comes after its operands.
    pub fn read(bytes: &[u8]) -> Result<Aiger, String> {
        let aig = parse(bytes).map_err(|slip| slip.message)?;
        if aig.justice_properties.len() > 1 || !aig.fairness_constraints.is_empty() {
            return Err("it has fairness constraints, or several justice properties".into());
        }
        let (mut circuit, mut nodes) = (Circuit::default(), FxHashMap::from_iter([(0, Lit::FALSE)]));
        let known = |nodes: &FxHashMap<u32, Lit>, code: u32| {
            nodes
                .get(&(code / 2))
                .map(|node| node.is(code.is_multiple_of(2)))
                .ok_or(format!("{code} is not defined before its use"))
        };
        let define = |nodes: &mut FxHashMap<u32, Lit>, code: u32, lit| match nodes.insert(code / 2, lit) {
            None if code.is_multiple_of(2) => Ok(()),
            _ => Err(format!("{code} cannot be defined here")),
        };
        aig.inputs.iter().try_for_each(|&input| define(&mut nodes, input, circuit.gates.leaf()))?;
        aig.latches
            .iter()
            .try_for_each(|latch| define(&mut nodes, latch.state, circuit.latch(latch.initialization).1))?;
        for gate in &aig.and_gates {
            let both = circuit.gates.and(known(&nodes, gate.inputs[0])?, known(&nodes, gate.inputs[1])?);
            define(&mut nodes, gate.output, both)?;
        }
        for (own, latch) in circuit.latches.iter_mut().zip(&aig.latches) {
            own.next = known(&nodes, latch.next_state)?;
        }
        let all = |codes: &[u32]| codes.iter().map(|&code| known(&nodes, code)).collect::<Result<Vec<_>, _>>();
        let is_old = aig.bad_state_properties.is_empty() && aig.justice_properties.is_empty();
        circuit.bad = circuit.gates.any(all(if is_old { &aig.outputs } else { &aig.bad_state_properties })?);
        circuit.constraints = all(&aig.invariant_constraints)?;
        circuit.justice = all(&aig.justice_properties.concat())?;

        let mut lines = aig.comment.iter().flat_map(|comment| comment.lines());
        let count = lines.find_map(|line| line.strip_prefix(SHADOWS)).map_or(Ok(0), |count| count.trim().parse());
        let shadows = lines.take(count.map_err(|_| "the number of interventions is missing")?).map(|line| {
            let codes = line.split_whitespace().flat_map(str::parse).collect_tuple();
            let (of, input) =
                codes.filter(|(_, input)| aig.inputs.contains(input)).ok_or("an intervention must be on an input")?;
            Ok::<_, String>(Shadow { of: known(&nodes, of)?, input: known(&nodes, input)? })
        });
        Ok(Aiger { shadows: shadows.try_collect()?, circuit })
    }
}
