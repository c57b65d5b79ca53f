//! Counters of a question that can only help it by being larger, or by being smaller, as the length of an interval
//! that must not be too long.
//!
//! From the better value every step of the worse can be taken too, to a value that is no worse. So a zone covers all
//! that lies on its worse side, and a search keeps only the runs that began to count at the best moment.

use itertools::Itertools;

use super::behaviour::Probe;
use crate::bdd::Bdd;
use crate::symbolic::register::Register;
use crate::symbolic::search::Constraints;
use crate::zone::Span;

/// 1 if the larger values of a register are no worse on the way to `target` and on any fair path, else -1 if the
/// smaller are.
pub fn leaning(register: &Register, constraints: &Constraints, target: &Bdd) -> Option<i64> {
    let (manager, Constraints { moves, invariants, fair, .. }) = (target.manager(), constraints);
    let (probe, reads) =
        (Probe::new(register, manager), |part: &Bdd| part.support().iter().any(|var| register.bits.contains(&var.bit)));
    let step = manager.all(moves.iter().cloned().chain(invariants.iter().map(Bdd::primed)).filter(reads));
    let [later, higher, both] = [[true, false], [false, true], [true, true]].map(|by| probe.shifted(&step, by));
    let (can_grow, can_follow) = (probe.steppable([true, false]), probe.steppable([true, true]));
    let conditions = fair.iter().chain([target]).filter(|part| reads(part));
    let conditions = conditions
        .map(|part| [part.clone(), probe.shifted(part, [true, false])].map(|own| own.and(&can_grow)))
        .collect_vec();
    let reads_next = |part: &Bdd| part.support().iter().any(|var| var.is_next && register.bits.contains(&var.bit));
    let is_upward = || {
        step.and(&can_grow).is_within(&later.or(&both.and(&can_follow)))
            && conditions.iter().all(|[low, high]| low.is_within(high))
    };
    // A step from the larger value is matched by one to the same value, or to one less.
    let is_downward = || {
        let to_least = register.within(manager, Span::only(register.domain.low), true);
        both.and(&can_follow).is_within(&higher.or(&step))
            && later.and(&can_grow).and(&to_least).is_within(&step)
            && conditions.iter().all(|[low, high]| high.is_within(low))
    };
    (!fair.iter().any(reads_next)).then_some(())?;
    if is_upward() { Some(1) } else { is_downward().then_some(-1) }
}
