//! The tester's bits join the model's, and its atoms are replaced by the model's BDDs.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::Guess;
use super::placement::{Placement, depth};
use crate::bdd::{Bdd, Bit, Manager, VarSet};
use crate::model::ExprId;
use crate::symbolic::encode::Encoder;
use crate::symbolic::search::{Query, System, Witness};
use crate::symbolic::slice::Slice;
use crate::tester::{Clock, Tester};
use crate::tuning::Tuning;

pub struct Product {
    pub system: System,
    /// Every guessed position has passed. It is closed under successors.
    pub goal: Bdd,
    pub clock: Option<Clock>,
    /// Where a dormant tester waits, if the search is to start from the model's reachable states.
    pub idle: Option<Bdd>,
    /// For each compassion constraint, the bit that says it is never asked again. None of them ever falls.
    pub stops: Vec<Bit>,
    /// What each bit of the tester stands for.
    images: FxHashMap<Bit, Bdd>,
}

/// A fair path of the slice that the tester accepts.
pub fn find_witness(slice: &mut Slice, tester: &Tester, encoder: &mut Encoder, tuning: Tuning) -> Option<Witness> {
    Product::new(&slice.system, tester, encoder, tuning).search(slice, tuning)
}

impl Product {
    /// It is valid until the next product of this encoder is made, which takes the same spare bits.
    pub fn new(base: &System, tester: &Tester, encoder: &mut Encoder, tuning: Tuning) -> Product {
        let model = encoder.layout.model;
        let atoms = tester.atoms.iter().map(|&(_, atom)| vec![model.atom(atom).expr]).collect_vec();
        Product::of_instances(base, tester, &atoms, encoder, tuning)
    }

    /// The product with any one of some instances. `atoms` has, for each of the tester's, its expression in each.
    pub fn of_instances(
        base: &System,
        tester: &Tester,
        atoms: &[Vec<ExprId>],
        encoder: &mut Encoder,
        tuning: Tuning,
    ) -> Product {
        let manager = encoder.manager().clone();
        manager.phase("building the product");
        let model = encoder.layout.model;
        let atoms =
            atoms.iter().map(|options| options.iter().map(|&expr| encoder.boolean(expr)).collect_vec()).collect_vec();
        let compassion = model
            .compassion
            .iter()
            .map(|&(asked, granted)| (encoder.boolean(asked), encoder.boolean(granted)))
            .collect_vec();
        encoder.forget();

        let mut placement = Placement::new(&mut encoder.layout.spare, &manager);
        let mut constraints = base.constraints.clone();
        constraints.init.clear();
        let inputs: FxHashSet<Bit> = constraints.input_bits.iter().copied().collect();
        let is_of_steps = |atom: &Bdd| atom.support().iter().any(|var| var.is_next || inputs.contains(&var.bit));
        let (of_steps, of_states): (Vec<_>, Vec<_>) = tester
            .atoms
            .iter()
            .map(|&(bit, _)| bit)
            .zip(&atoms)
            .partition(|(_, options)| options.iter().any(is_of_steps));

        // What reads many instances belongs above them all.
        let anchor = |options: &[Bdd]| if options.iter().all_equal() { depth(&options[0]) } else { 0 };
        let mut anchors: FxHashMap<Bit, usize> =
            of_states.iter().chain(&of_steps).map(|&(bit, options)| (bit, anchor(options))).collect();
        // An atom that reads an input or the next state gets a state bit, so that it has a next value.
        let mut own: FxHashMap<Bit, Bit> =
            of_steps.iter().map(|&(bit, _)| (bit, placement.bit(anchors[&bit]))).collect();
        let stops =
            compassion.iter().map(|(asked, granted)| placement.bit(depth(asked).max(depth(granted)))).collect_vec();
        for gadget in [&tester.determined, &tester.guessed] {
            // A group of bits goes under the lowest thing that its own constraints read.
            let group_of: FxHashMap<Bit, usize> = gadget
                .bits
                .iter()
                .zip(0..)
                .flat_map(|(bits, group)| bits.iter().map(move |&bit| (bit, group)))
                .collect();
            let supports = gadget.steps.iter().map(|step| step.support().into_iter().map(|var| var.bit).collect_vec());
            let mut by_group =
                supports.into_group_map_by(|bits| bits.iter().filter_map(|bit| group_of.get(bit)).max().copied());
            for (group, bits) in gadget.bits.iter().enumerate() {
                let read = by_group.remove(&Some(group)).into_iter().flatten().flatten();
                let anchor = read.filter_map(|bit| anchors.get(&bit).copied()).max().unwrap_or(0);
                anchors.extend(bits.iter().map(|&bit| (bit, anchor)));
                own.extend(bits.iter().map(|&bit| (bit, placement.bit(anchor))));
            }
        }
        let guess = Guess::place(&atoms, &mut placement);
        constraints.state_bits.extend(placement.finish());
        if let Some((guessed, stays)) = guess.constraints(&manager) {
            constraints.init.push(guessed);
            constraints.moves.push(stays);
        }

        let mut images: FxHashMap<Bit, Bdd> =
            of_states.into_iter().map(|(bit, options)| (bit, guess.select(options))).collect();
        images.extend(own.iter().map(|(&bit, image)| (bit, manager.var(image.now()))));
        let import = |function: &Bdd| import(function, &manager, &images);
        constraints.moves.extend(of_steps.iter().map(|(bit, options)| images[bit].iff(&guess.select(options))));
        for gadget in [&tester.determined, &tester.guessed] {
            constraints.init.extend(gadget.init.iter().map(import));
            constraints.fair.extend(gadget.fair.iter().map(import));
            for step in &gadget.steps {
                // What a step asks of the present state alone is asked of every state, which prunes dead ends.
                let next: VarSet = step.support().into_iter().filter(|var| var.is_next).collect();
                let now = step.exists(&next);
                constraints.invariants.push(import(&now));
                constraints.moves.extend((now != *step).then(|| import(step)));
            }
        }
        // Compassion as justice: either it is granted again and again, or from some point it is never asked.
        for ((asked, granted), stop) in compassion.iter().zip(&stops) {
            let stopped = manager.var(stop.now());
            constraints.moves.push(stopped.implies(&stopped.primed().and_not(asked)));
            constraints.fair.push(stopped.or(granted));
            constraints.init.push(stopped.not());
        }
        let shares_reachable = tuning.share_reachable && tester.is_dormant;
        let idle = shares_reachable.then(|| manager.all(constraints.init.iter().cloned()));
        constraints.init.push(base.init().clone());
        let system = base.extended(constraints, tuning.cluster);

        let clock = tester.clock.as_ref().map(|clock| Clock {
            from: own[&clock.from],
            to: own[&clock.to],
            ticks: import(&clock.ticks),
            steps: clock.steps,
        });
        Product { system, goal: import(&tester.goal), clock, idle, stops, images }
    }

    /// A function of the tester's bits, as one of the product's.
    pub fn import(&self, function: &Bdd) -> Bdd {
        import(function, &self.system.manager, &self.images)
    }

    /// `slice` is the one whose system this product was made from.
    pub fn search(self, slice: &mut Slice, tuning: Tuning) -> Option<Witness> {
        let Product { system, goal, clock, idle, .. } = self;
        let query = Query { system: &system, goal, clock, greedy: tuning.greedy_lasso, began: system.manager.work() };
        match idle {
            Some(idle) => query.search_from_reachable(&slice.system, &mut slice.reachable, &idle),
            None => query.search(),
        }
    }
}

fn import(function: &Bdd, manager: &Manager, images: &FxHashMap<Bit, Bdd>) -> Bdd {
    function.compose(manager, |var| if var.is_next { images[&var.bit].primed() } else { images[&var.bit].clone() })
}
