//! Futures that repeat one step, tried at the end of a log for which nothing else can say that a spec is open.

use super::parts::Part;
use crate::bdd::catch;
use crate::logic::Atom;

/// Each value of up to this many atoms is tried.
const MAX_TRIED_ATOMS: usize = 8;
/// No constant is near this many steps.
const FOR_EVER: i64 = 1 << 58;

pub struct Trial {
    /// One that has sums, or scanned ones that can fail after any log.
    parts: Vec<usize>,
    letters: Vec<Vec<bool>>,
}

impl Trial {
    pub fn new(parts: Vec<usize>, atoms: Vec<Atom>, constants: &[Option<bool>]) -> Trial {
        let letter = |values: usize| {
            let mut letter: Vec<_> = constants.iter().map(|&constant| constant == Some(true)).collect();
            for (index, atom) in atoms.iter().enumerate() {
                letter[atom.0 as usize] = values >> (index % MAX_TRIED_ATOMS) & 1 == 1;
            }
            letter
        };
        Trial { parts, letters: (0..1 << atoms.len().min(MAX_TRIED_ATOMS)).map(letter).collect() }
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
        self.letters.iter().any(|letter| own().all(|part| passes(part, letter)))
    }
}
