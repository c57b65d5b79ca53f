//! Futures that repeat one step or two, tried at the end of a log for which nothing else can say that a spec is open.

use itertools::Itertools;

use super::parts::Part;
use super::signal::letters;
use crate::bdd::catch;
use crate::logic::Atom;

/// Each value of up to this many atoms is tried.
const MAX_TRIED_ATOMS: usize = 8;
/// Two letters are tried in turns, step by step, for this many steps in all.
const MAX_TURNS: i64 = 1 << 25;
/// No constant is near this many steps.
const FOR_EVER: i64 = 1 << 58;

pub struct Trial {
    /// One that has sums, or scanned ones that can fail after any log.
    parts: Vec<usize>,
    letters: Vec<Vec<bool>>,
}

impl Trial {
    pub fn new(parts: Vec<usize>, atoms: Vec<Atom>, constants: &[Option<bool>]) -> Trial {
        Trial { parts, letters: letters(&atoms, constants, MAX_TRIED_ATOMS) }
    }

    /// `parts` have read so many steps.
    pub fn shows_open(&self, parts: &[Part], steps: i64) -> bool {
        let own = || self.parts.iter().map(|&part| &parts[part]);
        if let Some(sums) = own().find_map(Part::sums) {
            return catch(|| sums.is_open(&self.letters)).unwrap_or(false);
        }
        let passes = |part: &Part, letter: &[bool]| {
            part.scanners().is_some_and(|scanners| {
                scanners.iter().cloned().all(|mut scanner| {
                    let mut hits = Vec::new();
                    scanner.read(letter, steps, FOR_EVER, &mut hits);
                    hits.is_empty() && scanner.pending().all(|waiting| waiting.to > steps + FOR_EVER / 2)
                })
            })
        };
        self.letters.iter().any(|letter| own().all(|part| passes(part, letter))) || self.passes_in_turns(parts, steps)
    }

    /// Only two letters in turns bring events again and again. Once the log has left every window, the windows repeat.
    fn passes_in_turns(&self, parts: &[Part], steps: i64) -> bool {
        let scanners = self.parts.iter().filter_map(|&part| parts[part].scanners()).flatten().collect_vec();
        let horizon = scanners.iter().try_fold(0, |most: i64, scanner| Some(most.max(scanner.horizon?)));
        let (Some(horizon), mut turns) = (horizon, 0) else { return false };
        self.letters.iter().cartesian_product(&self.letters).filter(|(a, b)| a != b).any(|(a, b)| {
            scanners.iter().all(|&scanner| {
                let (mut scanner, mut hits) = (scanner.clone(), Vec::new());
                (steps..steps + 2 * horizon + 8).zip([a, b].into_iter().cycle()).all(|(step, letter)| {
                    scanner.read(letter, step, 1, &mut hits);
                    turns += 1;
                    hits.is_empty() && turns < MAX_TURNS
                })
            })
        })
    }
}
