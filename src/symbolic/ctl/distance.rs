//! The fewest and the most steps from one set of fair states to another, each with a trail that takes them.

use super::path::trail_at;
use crate::bdd::Bdd;
use crate::symbolic::search::{Rings, System, Trail};

pub fn fewest(system: &System, fair: &Bdd, starts: Bdd, ends: &Bdd) -> Option<(u64, Trail)> {
    let mut rings = Rings::new(starts);
    let arrivals = rings.until(|states| system.image(states).and(fair), |states| states.and(ends))?;
    let mut trail = trail_at(system, arrivals);
    rings.trace_back(system, &mut trail);
    Some((rings.depth() as u64, trail))
}

/// The most steps until the first end. With no bound, it gives instead the states that can be met before an end.
///
/// Layer k is the states after k steps with no end so far. Once a layer brings no new state, it is widened to those
/// after k steps or more. From there the layers only shrink, so a long period need not be waited for.
pub fn most(system: &System, fair: &Bdd, starts: Bdd, ends: &Bdd) -> Result<(u64, Trail), Bdd> {
    let waiting = fair.and_not(ends);
    let wait = |states: &Bdd| system.image(states).and(&waiting);
    let (mut layers, mut layer) = (Vec::new(), starts.and(&waiting));
    let (mut seen, mut is_shrinking) = (layer.clone(), false);
    while !layer.is_false() {
        let mut next = wait(&layer);
        system.manager.report(1);
        if next == layer {
            return Err(seen);
        }
        if !is_shrinking {
            is_shrinking = next.is_within(&seen);
            seen = seen.or(&next);
            if is_shrinking && !next.is_within(&layer) {
                let mut later = Rings::new(next);
                while later.advance(wait) {}
                next = later.reached;
            }
        }
        layers.push(std::mem::replace(&mut layer, next));
    }
    // No path is longer, so on the way back no widened layer offers a state that is further from the start.
    let mut trail = trail_at(system, layers.last().map_or(starts, |last| system.image(last).and(fair)));
    layers.iter().rev().for_each(|layer| trail.retreat(system, layer));
    Ok((layers.len() as u64, trail))
}
