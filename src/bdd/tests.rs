//! The fused operations against the library's own, with and without reordering.

use std::hash::BuildHasher;
use std::time::Duration;

use biodivine_lib_bdd::{BddValuation, BddVariable, BddVariableSet};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rustc_hash::FxBuildHasher;

use super::*;
use crate::budget::{Budget, StopCode};

const BITS: usize = 4;

/// A disjunction of cubes; a literal is a `Var::index` and a value.
type Dnf = Vec<Vec<(usize, bool)>>;

fn dnf() -> impl Strategy<Value = Dnf> {
    prop::collection::vec(prop::collection::vec((0..2 * BITS, any::<bool>()), 1..5), 0..7)
}

struct Both {
    manager: Manager,
    vars: Vec<Var>,
    library: BddVariableSet,
}

impl Both {
    fn new(reorder: bool) -> Both {
        let manager = Manager::new(if reorder { Reordering::Eagerly } else { Reordering::Never });
        let vars = (0..BITS).map(|_| manager.new_bit()).flat_map(|bit| [bit.now(), bit.next()]).collect();
        Both { manager, vars, library: BddVariableSet::new_anonymous(2 * BITS as u16) }
    }

    fn build(&self, dnf: &Dnf) -> (Bdd, biodivine_lib_bdd::Bdd) {
        let (mut ours, mut theirs) = (self.manager.constant(false), self.library.mk_false());
        for cube in dnf {
            ours = ours
                .or(&self.manager.all(cube.iter().map(|&(var, value)| self.manager.cube([(self.vars[var], value)]))));
            let literal = |&(var, value)| self.library.mk_literal(BddVariable::from_index(var), value);
            theirs = theirs.or(&cube.iter().map(literal).fold(self.library.mk_true(), |a, b| a.and(&b)));
        }
        (ours, theirs)
    }

    fn assignment(&self, row: usize) -> Assignment {
        let mut assignment = Assignment::default();
        self.vars.iter().for_each(|&var| assignment.set(var, row >> var.index() & 1 == 1));
        assignment
    }

    fn table(&self, ours: &Bdd) -> Vec<bool> {
        (0..1 << (2 * BITS)).map(|row| ours.holds(&self.assignment(row))).collect()
    }
}

fn library_table(theirs: &biodivine_lib_bdd::Bdd) -> Vec<bool> {
    let valuation = |row: usize| BddValuation::new((0..2 * BITS).map(|var| row >> var & 1 == 1).collect());
    (0..1 << (2 * BITS)).map(|row| theirs.eval_in(&valuation(row))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn binary_operations_agree_with_the_library(a in dnf(), b in dnf(), reorder: bool) {
        let both = Both::new(reorder);
        let ((a, x), (b, y)) = (both.build(&a), both.build(&b));
        let pairs = [
            (a.and(&b), x.and(&y)),
            (a.or(&b), x.or(&y)),
            (a.xor(&b), x.xor(&y)),
            (a.iff(&b), x.iff(&y)),
            (a.and_not(&b), x.and_not(&y)),
            (a.implies(&b), x.imp(&y)),
        ];
        for (ours, theirs) in pairs {
            prop_assert_eq!(both.table(&ours), library_table(&theirs));
        }
        prop_assert_eq!(a.intersects(&b), !x.and(&y).is_false());
        prop_assert_eq!(a.is_within(&b), x.and_not(&y).is_false());
    }

    #[test]
    fn the_product_agrees_with_the_library(a in dnf(), b in dnf(), chosen: u8, reorder: bool) {
        let both = Both::new(reorder);
        let ((a, x), (b, y)) = (both.build(&a), both.build(&b));
        let chosen = (0..2 * BITS).filter(|var| chosen >> var & 1 == 1);
        let ours = a.and_exists(&b, &chosen.clone().map(|var| both.vars[var]).collect(), Rename::Nothing);
        let theirs = x.and(&y).exists(&chosen.map(BddVariable::from_index).collect::<Vec<_>>());
        prop_assert_eq!(both.table(&ours), library_table(&theirs));

        let image = a.and_exists(&b, &both.vars.iter().copied().step_by(2).collect(), Rename::NextToNow);
        let theirs = x.and(&y).exists(&(0..2 * BITS).step_by(2).map(BddVariable::from_index).collect::<Vec<_>>());
        prop_assert_eq!(both.table(&image.primed()), library_table(&theirs));
        prop_assert_eq!(image.count(&both.manager.bits()) << BITS, theirs.exact_cardinality());
    }

    #[test]
    fn restriction_agrees_with_the_library(a in dnf(), chosen: u8, values: u8, reorder: bool) {
        let both = Both::new(reorder);
        let (a, x) = both.build(&a);
        let value = |var: usize| (chosen >> var & 1 == 1).then_some(values >> var & 1 == 1);
        let fixed: Vec<_> = (0..2 * BITS).filter_map(|var| Some((BddVariable::from_index(var), value(var)?))).collect();
        prop_assert_eq!(both.table(&a.restricted(|var| value(var.index()))), library_table(&x.restrict(&fixed)));
    }

    #[test]
    fn equal_functions_are_equal_and_hash_alike(a in dnf(), b in dnf(), reorder: bool) {
        let both = Both::new(reorder);
        let a = both.build(&a).0;
        let hash = FxBuildHasher.hash_one(&a);
        let b = both.build(&b).0;
        let same = [a.xor(&b).xor(&b), a.not().and_exists(&a.not().or(&b), &VarSet::default(), Rename::Nothing).not()];
        for same in same {
            prop_assert!(same == a);
            prop_assert_eq!(FxBuildHasher.hash_one(&same), hash);
        }
        prop_assert_eq!(a == b, both.table(&a) == both.table(&b));
    }

    #[test]
    fn composition_substitutes(shape in dnf(), images in prop::collection::vec(dnf(), 2 * BITS), reorder: bool) {
        let (source, target) = (Both::new(reorder), Both::new(reorder));
        let shape = source.build(&shape).0;
        let images: Vec<_> = images.iter().map(|image| target.build(image).0).collect();
        let composed = shape.compose(&target.manager, |var| images[var.index()].clone());
        for row in 0..1 << (2 * BITS) {
            let at = target.assignment(row);
            let inner = images.iter().rev().fold(0, |row, image| 2 * row + usize::from(image.holds(&at)));
            prop_assert_eq!(composed.holds(&at), shape.holds(&source.assignment(inner)));
        }
    }

    #[test]
    fn saturation_finds_what_images_find(seeds in dnf(), relation in dnf(), allowance in 1..60u64, reorder: bool) {
        let both = Both::new(reorder);
        let [now, next] = [0, 1].map(|first| both.vars.iter().copied().skip(first).step_by(2).collect::<VarSet>());
        // Few seeds and few steps make for long paths.
        let (seeds, relation) = (both.build(&seeds).0.not().exists(&next), both.build(&relation).0.not());
        for course in [Course::Forward, Course::Backward] {
            let neighbours = |set: &Bdd| match course {
                Course::Forward => set.and_exists(&relation, &now, Rename::NextToNow),
                Course::Backward => set.primed().and_exists(&relation, &next, Rename::Nothing),
            };
            let expected = (0..1 << BITS).fold(seeds.clone(), |set, _| set.or(&neighbours(&set)));
            let (part, is_closed) = seeds.closure(&relation, course, allowance);
            prop_assert!(seeds.is_within(&part) && part.is_within(&expected) && (part == expected || !is_closed));
            prop_assert!(part.closure(&relation, course, u64::MAX) == (expected, true));
        }
    }

    #[test]
    fn a_path_leads_from_the_seeds_to_each_state_of_their_closure(seed: u8, relation in dnf(), reorder: bool) {
        let both = Both::new(reorder);
        let (bits, relation) = (both.manager.bits(), both.build(&relation).0.not());
        let seeds = both.manager.cube(bits.iter().map(|bit| (bit.now(), seed >> bit.index() & 1 == 1)));
        let reached = seeds.closure(&relation, Course::Forward, u64::MAX).0;
        for target in (0..1 << (2 * BITS)).map(|row| both.assignment(row)).filter(|state| reached.holds(state)) {
            let mut here = target.clone();
            for mut before in seeds.path_to(target, &relation) {
                bits.iter().for_each(|bit| before.set(bit.next(), here.get(bit.now())));
                prop_assert!(relation.holds(&before));
                here = before;
            }
            prop_assert!(seeds.holds(&here));
        }
    }

    #[test]
    fn a_bounded_sum_adds_the_weights(terms in prop::collection::vec((dnf(), 0..4u64), 0..6), least in 0..9u64, most in 0..12u64) {
        let both = Both::new(false);
        let terms: Vec<_> = terms.iter().map(|(term, weight)| (both.build(term).0, *weight)).collect();
        let within = both.manager.sum_within(&terms, least, most);
        for at in (0..1 << (2 * BITS)).map(|row| both.assignment(row)) {
            let sum = terms.iter().filter(|(term, _)| term.holds(&at)).map(|(_, weight)| weight).sum();
            prop_assert_eq!(within.holds(&at), (least..=most).contains(&sum));
        }
    }

    #[test]
    fn a_witness_is_a_nearest_solution(a in dnf(), start: u8) {
        let both = Both::new(false);
        let a = both.build(&a).0;
        let solutions = both.table(&a).into_iter().enumerate().filter(|&(_, holds)| holds);
        if let Some(fewest) = solutions.map(|(row, _)| (row as u8 ^ start).count_ones() as usize).min() {
            let (before, mut after) = (both.assignment(start.into()), both.assignment(start.into()));
            a.adjust(&mut after);
            prop_assert!(a.holds(&after));
            prop_assert_eq!(both.vars.iter().filter(|&&var| before.get(var) != after.get(var)).count(), fewest);
        }
    }
}

/// Two words, one wholly above the other: exponential until their bits are interleaved.
fn equal_words(manager: &Manager, width: usize) -> Bdd {
    let bits: Vec<_> = (0..2 * width).map(|_| manager.var(manager.new_bit().now())).collect();
    (0..width).fold(manager.constant(true), |all, i| all.and(&bits[i].iff(&bits[width + i])))
}

#[test]
fn sifting_mends_a_bad_order() {
    assert!(equal_words(&Manager::new(Reordering::Never), 14).size() > 1 << 14);
    assert!(equal_words(&Manager::new(Reordering::Eagerly), 14).size() < 1 << 10);
}

#[test]
fn an_operation_stops_when_the_budget_ends_and_the_manager_lives_on() {
    let manager = Manager::new(Reordering::Never);
    manager.obey(&Budget::default().within(Duration::ZERO));
    assert_eq!(catch(|| equal_words(&manager, 60).size()).unwrap_err().code, StopCode::Timeout);
    manager.obey(&Budget::default());
    assert_eq!(equal_words(&manager, 2).size(), 11);
}

#[test]
fn a_series_of_short_attempts_stops_when_the_budget_ends() {
    let manager = Manager::new(Reordering::Never);
    manager.obey(&Budget::of_checks(3));
    let attempts = || (0..10_000).filter_map(|_| manager.attempt(1_000, || manager.spend(100))).count();
    assert_eq!(catch(attempts).unwrap_err().code, StopCode::Timeout);
}

#[test]
fn diagrams_reach_past_the_levels_that_the_library_can_name() {
    let manager = Manager::with_limit(Reordering::Never, 40_000);
    let bits: Vec<_> = (0..40_000).map(|_| manager.new_bit()).collect();
    let [top, deep, deeper] = [0, 39_000, 39_999].map(|place| manager.var(bits[place].now()));
    let all = top.xor(&deep).and(&deeper.not());
    assert_eq!(all.count(&[bits[0], bits[39_000], bits[39_999]]), 2u8.into());
    assert!(all.not().not() == all && all.primed().support()[2] == bits[39_999].next());
    assert!(all.and(&deep).exists(&[bits[39_000].now(), bits[39_999].now()].into_iter().collect()) == top.not());
    assert_eq!(catch(|| manager.new_bit()).unwrap_err().code, StopCode::Limit);
}
