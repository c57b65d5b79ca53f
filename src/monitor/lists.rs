//! The failures of a formula, from those of its parts.

use itertools::Itertools;

use super::parts::Listing;

/// Each interval is its first and last step.
pub struct Lists {
    pub violations: Vec<(u64, u64)>,
    pub pending: Vec<(u64, u64)>,
    /// The violations past the limit on the list.
    pub unlisted: u64,
    /// Some of those may share a step with a failure of another part.
    pub may_count_twice: bool,
}

impl Lists {
    pub fn new(listings: &[Listing]) -> Lists {
        let all = |of: fn(&Listing) -> &Vec<(u64, u64)>| merged(listings.iter().map(of).kmerge().copied());
        let (violations, pending) = (all(|listing| &listing.violations), all(|listing| &listing.pending));
        let (unlisted, may_count_twice) = unlisted(listings, &violations);
        Lists { violations, pending, unlisted, may_count_twice }
    }
}

/// How many failures the list leaves out, and whether some of those may share a step with another part's.
fn unlisted(listings: &[Listing], listed: &[(u64, u64)]) -> (u64, bool) {
    let (mut count, mut may_overlap) = (0, false);
    for (part, listing) in listings.iter().enumerate() {
        let Some(&(_, end)) = listing.violations.last().filter(|&&(_, end)| end < listing.last_step) else { continue };
        if !listed.iter().any(|&(from, to)| from <= end + 1 && listing.last_step <= to) {
            count += listing.count - listing.violations.len() as u64;
            may_overlap |= listings.iter().enumerate().any(|(other, own)| other != part && own.last_step > end);
        }
    }
    (count, may_overlap)
}

/// Joins those of some sorted intervals that share a step.
fn merged(intervals: impl Iterator<Item = (u64, u64)>) -> Vec<(u64, u64)> {
    intervals.coalesce(|a, b| if b.0 <= a.1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }).collect()
}
