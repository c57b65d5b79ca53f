use proptest::prelude::*;

use super::{NONE, P, Q};
use crate::crosscheck::lassos::{self, Letters};
use crate::crosscheck::runner::for_all;
use crate::trace::Lasso;

#[test]
fn tidying_keeps_the_word_and_leaves_the_shortest_cycle_and_prefix() {
    for_all(1000, (lassos::folded(5), 0..3usize, 1..4usize), |(letters, unrolled, turns)| {
        let Lasso { prefix, cycle } = letters.lasso();
        let turns_of_cycle = |count: usize| std::iter::repeat_n(cycle.clone(), count).flatten();
        let lasso = Lasso {
            prefix: prefix.into_iter().chain(turns_of_cycle(unrolled)).collect(),
            cycle: turns_of_cycle(turns).collect(),
        };
        let tidy = lasso.clone().tidied();
        prop_assert!((0..3 * lasso.length()).all(|at| tidy.state(at) == lasso.state(at)));
        let (start, period) = (tidy.prefix_length(), tidy.cycle_length());
        let repeats =
            |from: u64, shift: u64| (from..start + period).all(|at| lasso.state(at) == lasso.state(at + shift));
        prop_assert!(!(1..period).any(|shift| repeats(start, shift)));
        prop_assert!(start == 0 || !repeats(start - 1, period));
        prop_assert_eq!(tidy.clone().tidied(), tidy);
        Ok(())
    });
}

#[test]
fn repeats_in_a_plain_list_are_folded() {
    let plain = [vec![NONE], vec![P; 500], [P, Q, Q].repeat(40)].concat();
    let folded = Letters::new(&[(1, &[NONE]), (501, &[P]), (39, &[Q, Q, P]), (2, &[Q])], &[]);
    assert_eq!(Letters::new(&[(1, &plain)], &[]).lasso().tidied(), folded.lasso());
}

#[test]
fn huge_repeats_are_never_unrolled() {
    const MANY: u64 = 1_000_000_000_000_037;
    let untidy = Letters::new(&[(1, &[NONE]), (MANY, &[P, Q])], &[(1, &[P]), (MANY, &[Q, P]), (1, &[Q])]);
    assert_eq!(untidy.lasso().tidied(), Letters::new(&[(1, &[NONE])], &[(1, &[P, Q])]).lasso());
    let twice = Letters::new(&[(7, &[P]), (1, &[Q])], &[(MANY, &[P]), (1, &[Q]), (MANY, &[P]), (1, &[Q])]);
    assert_eq!(twice.lasso().tidied(), Letters::new(&[], &[(7, &[P]), (1, &[Q]), (MANY - 7, &[P])]).lasso());
}

#[test]
fn a_finite_path_has_no_state_past_its_end() {
    let path = Letters::new(&[(3, &[P, Q])], &[]).lasso();
    assert_eq!(path.state(5).as_deref(), Some(&path.prefix[0].states[1]));
    assert_eq!(path.state(6), None);
}
