//! Fair paths inside a set of states: Emerson–Lei for justice, and around it a loop for compassion.
//!
//! A step that asks is barred once no grant can be reached from its state. When nothing more is barred, every
//! component that the remaining steps cannot leave is fair, and no fair cycle has lost a step.

use crate::bdd::Bdd;
use crate::symbolic::encode::Encoder;
use crate::symbolic::search::{Constraints, System};

pub struct Fairness<'a> {
    system: &'a System,
    /// The steps that ask, and those that grant.
    compassion: Vec<(Bdd, Bdd)>,
}

impl<'a> Fairness<'a> {
    pub fn new(system: &'a System, encoder: &mut Encoder) -> Fairness<'a> {
        let pairs = encoder.layout.model.compassion.iter();
        let compassion = pairs.map(|&(asked, granted)| (encoder.boolean(asked), encoder.boolean(granted))).collect();
        Fairness { system, compassion }
    }

    pub fn has_compassion(&self) -> bool {
        !self.compassion.is_empty()
    }

    /// The states of `within` that start a fair path which stays in it.
    pub fn staying(&self, within: &Bdd) -> Bdd {
        let (_, states) = self.without_vain_requests(within);
        if self.has_compassion() { self.system.reaching(states, within) } else { states }
    }

    /// A system that has justice alone, and states of `within`. Its fair cycles among them are fair cycles of the
    /// model, and each of them leads to one. There are such states if `within` holds a fair cycle.
    pub fn as_justice(&self, within: &Bdd) -> (System, Bdd) {
        let (allowed, mut states) = self.without_vain_requests(within);
        let (system, mut grants) = (self.narrowed(&allowed, Vec::new()), Vec::new());
        for (_, granted) in &self.compassion {
            // No step leaves the states that cannot be granted, and none of theirs asks.
            let hopeless = states.and_not(&hopeful(&system, granted, &states));
            if hopeless.is_false() {
                grants.push(granted.clone());
            } else {
                states = hopeless;
            }
        }
        (self.narrowed(&allowed, grants), states)
    }

    /// For each pair the steps that it allows, and the states that have a just path of those.
    fn without_vain_requests(&self, within: &Bdd) -> (Vec<Bdd>, Bdd) {
        let mut allowed = vec![self.system.manager.constant(true); self.compassion.len()];
        let (mut states, mut narrowed) = (within.clone(), None);
        loop {
            let system = narrowed.as_ref().unwrap_or(self.system);
            states = system.fair_states(&states);
            let mut is_settled = true;
            for ((asked, granted), allowed) in self.compassion.iter().zip(&mut allowed) {
                let vain = states.and_not(&hopeful(system, granted, &states)).and(asked);
                if vain.intersects(allowed) {
                    (*allowed, is_settled) = (allowed.and_not(&vain), false);
                }
            }
            if is_settled {
                return (allowed, states);
            }
            narrowed = Some(self.narrowed(&allowed, Vec::new()));
        }
    }

    fn narrowed(&self, allowed: &[Bdd], more_justice: Vec<Bdd>) -> System {
        let mut constraints: Constraints = self.system.constraints.clone();
        constraints.moves.extend(allowed.iter().filter(|steps| !steps.is_true()).cloned());
        constraints.fair.extend(more_justice);
        System::new(&self.system.manager, constraints, false)
    }
}

/// The states that can take a step of `granted` without leaving `states`.
fn hopeful(system: &System, granted: &Bdd, states: &Bdd) -> Bdd {
    system.reaching(system.preimage(granted, states).and(states), states)
}
