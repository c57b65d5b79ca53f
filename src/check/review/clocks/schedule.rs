//! Times for a lasso of moves. The tests of the clocks are constraints on differences of times, with the period of the
//! loop as a parameter. Bellman–Ford solves them for one period, or finds a cycle that tells how far to lower it.

use itertools::Itertools;

use super::allowance::Allowance;
use super::moves::{Move, Watch, members};
use crate::budget::Stop;
use crate::check::review::runs::Runs;

/// The loop may take so many turns to find its pace.
const MAX_FIRST_TURNS: usize = 2;

/// How long a loop is to be, where the demand leaves a choice.
#[derive(Clone, Copy)]
pub struct Periods {
    /// One that nothing bounds gets about so many steps.
    pub patience: i64,
    /// Down to a power of two, so that the traces of many searches soon repeat together.
    pub are_rounded: bool,
}

/// The time at which a move begins, plus some periods and some steps.
#[derive(Clone, Copy, Default)]
struct Moment {
    index: usize,
    periods: i128,
    steps: i128,
}

/// The move `to` begins at least so many periods and steps after `from` does.
struct Constraint {
    from: usize,
    to: usize,
    periods: i128,
    steps: i128,
}

/// The prefix is as short as it can be, and the loop about as long, so that a long wait has few changes in it.
pub fn timed(
    watch: &Watch,
    prefix: &[Move],
    cycle: &[Move],
    periods: Periods,
    allowance: &mut Allowance,
) -> Result<Option<Runs>, Stop> {
    let effects = || cycle.iter().flat_map(|taken| [Some(taken.first), taken.last]).flatten();
    let (tested, started) =
        effects().fold((0, 0), |so_far, effect| (so_far.0 | effect.tested, so_far.1 | effect.started));
    if tested & watch.capped & !started != 0 {
        return Ok(None);
    }
    let waits = effects().flat_map(|effect| members(effect.tested)).map(|clock| i128::from(watch.limit(clock).max(0)));
    let longest = (waits.sum::<i128>() + cycle.len() as i128).max(periods.patience.into());
    for turns in 0..=MAX_FIRST_TURNS {
        let moves = [prefix, &cycle.repeat(turns + 1)].concat();
        let (first, mut period) = (moves.len() - cycle.len(), longest);
        let constraints = constraints(watch, &moves, first);
        let mut times = loop {
            match earliest(&constraints, moves.len(), period, allowance)? {
                Ok(times) => break times,
                Err((periods @ 1.., steps)) => period = (-steps).div_euclid(periods),
                Err(_) => break Vec::new(),
            }
        };
        if let Some(rounded) =
            period.checked_ilog2().map(|exponent| 1 << exponent).filter(|_| periods.are_rounded && !times.is_empty())
            && let Ok(earlier) = earliest(&constraints, moves.len(), rounded, allowance)?
        {
            (times, period) = (earlier, rounded);
        }
        let Some(&start) = times.get(first) else { continue };
        times.push(start + period);
        let lengths = times.iter().tuple_windows().map(|(begin, end)| u64::try_from(end - begin).unwrap_or(u64::MAX));
        let mut runs =
            moves.iter().map(|taken| watch.alphabet.letters[taken.letter].values.clone()).zip(lengths).collect_vec();
        let cycle = runs.split_off(first);
        return Ok(Some(Runs::new(watch.alphabet.signals.clone(), runs, cycle)));
    }
    Ok(None)
}

/// Those of the moves, and of one more turn of the loop that begins at `first`. Later turns repeat that one's.
fn constraints(watch: &Watch, moves: &[Move], first: usize) -> Vec<Constraint> {
    let turn = moves.len() - first;
    let moment = |index: usize| match index.checked_sub(first) {
        Some(inside) => Moment { index: first + inside % turn, periods: (inside / turn) as i128, steps: 0 },
        None => Moment { index, ..Moment::default() },
    };
    let (mut constraints, mut starts) = (Vec::new(), [Moment::default(); u64::BITS as usize]);
    let mut at_least = |earlier: Moment, later: Moment, steps: i64| {
        let (periods, steps) = (earlier.periods - later.periods, earlier.steps - later.steps + i128::from(steps));
        constraints.push(Constraint { from: earlier.index, to: later.index, periods, steps });
    };
    for (index, taken) in moves.iter().chain(&moves[first..]).enumerate() {
        let (begin, end) = (moment(index), Moment { steps: -1, ..moment(index + 1) });
        at_least(begin, end, 0);
        if taken.last.is_none() {
            at_least(end, begin, 0);
        }
        for (now, effect) in [(begin, taken.first), (end, taken.last.unwrap_or_default())] {
            for clock in members(effect.tested) {
                match watch.capped >> clock & 1 {
                    1 => at_least(now, starts[clock], -watch.limit(clock)),
                    _ => at_least(starts[clock], now, watch.limit(clock)),
                }
            }
            members(effect.started).for_each(|clock| starts[clock] = now);
        }
    }
    constraints
}

/// The least solution, or else the periods and steps along a cycle of constraints whose sum is positive.
fn earliest(
    constraints: &[Constraint],
    count: usize,
    period: i128,
    allowance: &mut Allowance,
) -> Result<Result<Vec<i128>, (i128, i128)>, Stop> {
    let (mut times, mut causes) = (vec![0; count], vec![None::<&Constraint>; count]);
    loop {
        allowance.spend(1 + constraints.len() / 4)?;
        let mut has_moved = false;
        for constraint in constraints.iter().chain(constraints.iter().rev()) {
            let least = times[constraint.from] + constraint.periods * period + constraint.steps;
            if times[constraint.to] < least {
                (times[constraint.to], causes[constraint.to], has_moved) = (least, Some(constraint), true);
            }
        }
        if !has_moved {
            return Ok(Ok(times));
        }
        let causes_from = |index: usize| std::iter::successors(causes[index], |cause| causes[cause.from]);
        let mut visited_from = vec![None; count];
        for origin in 0..count {
            let met = causes_from(origin).map(|cause| cause.to).find(|&index| {
                let was_visited = visited_from[index].is_some();
                visited_from[index].get_or_insert(origin);
                was_visited
            });
            if let Some(met) = met.filter(|&met| visited_from[met] == Some(origin)) {
                let cycle = causes_from(met).take_while_inclusive(|cause| cause.from != met);
                return Ok(Err(cycle.fold((0, 0), |sum, cause| (sum.0 + cause.periods, sum.1 + cause.steps))));
            }
        }
    }
}
