//! A tester as latches and gates.
//!
//! Its steps are a relation, but most of its bits are registers whose next value that relation decides. The groups
//! of bits are eliminated from the last to the first, and each gets a function where there is one. What is left of
//! the relation is a constraint.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lit, Wire, Wires};
use crate::bdd::{Bdd, Bit, Var, VarSet};
use crate::bits::{Algebra, Boolean};
use crate::tester::Tester;

/// Functions are not worth more work than this for one group.
const MOST_WORK: u64 = 1 << 20;

/// The values that the steps allow a bit to take next.
struct Options {
    set: Bdd,
    /// `None` if it is never allowed together with `set`.
    clear: Option<Bdd>,
}

/// Adds a tester with no outer clock, given a wire for each of its atoms. Sets `bad` and adds to `justice`.
/// Returns the latches of each group of its bits, least significant first.
pub fn add_tester<'c>(wires: Wires<'c>, tester: &Tester, atoms: &[Wire<'c>]) -> Vec<Vec<Lit>> {
    let gadgets = [&tester.determined, &tester.guessed];
    let groups = gadgets.iter().flat_map(|gadget| &gadget.bits).collect_vec();
    let (options, steps) = eliminate(&groups, gadgets.iter().flat_map(|gadget| &gadget.steps).cloned().collect());
    let init = gadgets.iter().flat_map(|gadget| &gadget.init).collect_vec();

    let mut images: FxHashMap<Var, Wire> = FxHashMap::default();
    let mut constraints = Vec::new();
    let all = gadgets.iter().flat_map(|gadget| gadget.constraints());
    let read: FxHashSet<Var> = all.flat_map(Bdd::support).collect();
    for (&(bit, _), atom) in tester.atoms.iter().zip(atoms) {
        images.insert(bit.now(), *atom);
        if read.contains(&bit.next()) {
            let (guess, (index, guessed)) = (wires.input(), wires.edit(|circuit| circuit.latch(None)));
            wires.edit(|circuit| circuit.latches[index].next = guess.lit);
            images.insert(bit.next(), guess);
            constraints.push(wires.wire(guessed).iff(atom));
        }
    }
    let (resets, init): (Vec<_>, Vec<_>) = init.into_iter().partition(|init| is_all_clear(init, tester));
    let cleared: FxHashSet<Var> = resets.into_iter().flat_map(Bdd::support).collect();
    let bits = groups.iter().copied().flatten().copied().collect_vec();
    let latch = |bit: &Bit| wires.edit(|circuit| circuit.latch(cleared.contains(&bit.now()).then_some(false)));
    let latches = bits.iter().map(latch).collect_vec();
    images.extend(bits.iter().zip(&latches).map(|(bit, &(_, now))| (bit.now(), wires.wire(now))));
    for (bit, (index, _)) in bits.iter().zip(latches) {
        let import = |function| import(wires, function, &images);
        let next = match options.get(bit) {
            None => wires.input(),
            Some(Options { set, clear: None }) => import(set),
            Some(Options { set, clear: Some(clear) }) => import(set).and(&import(clear).not().or(&wires.input())),
        };
        images.insert(bit.next(), next);
        wires.edit(|circuit| circuit.latches[index].next = next.lit);
    }

    let import = |function| import(wires, function, &images);
    if !init.is_empty() {
        let first = wires.wire(wires.edit(|circuit| circuit.delayed(Lit::FALSE, true)));
        constraints.extend(init.into_iter().map(|init| first.not().or(&import(init))));
    }
    constraints.extend(steps.iter().map(import));
    let justice = gadgets.iter().flat_map(|gadget| &gadget.fair).map(|fair| import(fair).lit).collect_vec();
    let goal = import(&tester.goal).lit;
    wires.edit(|circuit| {
        circuit.constraints.extend(constraints.iter().map(|constraint| constraint.lit));
        circuit.justice.extend(justice);
        circuit.bad = goal;
    });
    groups.iter().map(|group| group.iter().rev().map(|bit| images[&bit.now()].lit).collect()).collect()
}

/// Whether a condition says only that some of the tester's own bits are clear.
fn is_all_clear(condition: &Bdd, tester: &Tester) -> bool {
    let read = condition.support();
    read.iter().all(|var| tester.atoms.iter().all(|&(bit, _)| bit != var.bit))
        && *condition == condition.manager().cube(read.into_iter().map(|var| (var, false)))
}

/// The options of the bits that have a function, over earlier groups, and the steps that are still to be demanded.
fn eliminate(groups: &[&Vec<Bit>], steps: Vec<Bdd>) -> (FxHashMap<Bit, Options>, Vec<Bdd>) {
    let group_of: FxHashMap<Var, usize> =
        groups.iter().zip(0..).flat_map(|(bits, group)| bits.iter().map(move |bit| (bit.next(), group))).collect();
    let last_group = |step: &Bdd| step.support().iter().filter_map(|var| group_of.get(var).copied()).max();
    let mut buckets: FxHashMap<Option<usize>, Vec<Bdd>> = FxHashMap::default();
    steps.into_iter().for_each(|step| buckets.entry(last_group(&step)).or_default().push(step));
    let (mut options, mut kept) = (FxHashMap::default(), Vec::new());
    for (group, bits) in groups.iter().enumerate().rev() {
        let Some(steps) = buckets.remove(&Some(group)) else { continue };
        match steps[0].manager().attempt(MOST_WORK, || functions(bits, &steps)).flatten() {
            Some((found, possible)) => {
                options.extend(bits.iter().copied().zip(found));
                buckets.entry(last_group(&possible)).or_default().push(possible);
            }
            None => kept.extend(steps),
        }
    }
    kept.extend(buckets.remove(&None).into_iter().flatten());
    (options, kept)
}

/// The options of each bit, and where there are any. `None` if several bits have a choice to make together.
fn functions(bits: &[Bit], steps: &[Bdd]) -> Option<(Vec<Options>, Bdd)> {
    let manager = steps[0].manager();
    let (relation, next): (_, VarSet) =
        (manager.all(steps.iter().cloned()), bits.iter().map(|bit| bit.next()).collect());
    let options = |bit: &Bit| {
        let [set, clear] = [true, false].map(|value| relation.and(&manager.cube([(bit.next(), value)])).exists(&next));
        let clear = Some(clear).filter(|clear| clear.intersects(&set));
        (clear.is_none() || bits.len() == 1).then_some(Options { set, clear })
    };
    Some((bits.iter().map(options).collect::<Option<_>>()?, relation.exists(&next)))
}

fn import<'c>(wires: Wires<'c>, function: &Bdd, images: &FxHashMap<Var, Wire<'c>>) -> Wire<'c> {
    let mut nodes = vec![wires.constant(false), wires.constant(true)];
    for node in function.decisions() {
        nodes.push(images[&node.var].choose(&nodes[node.high], &nodes[node.low]));
    }
    nodes[function.size() - 1]
}
