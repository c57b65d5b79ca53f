//! Each operation against the same one on sets of points.

use std::collections::BTreeSet;

use itertools::Itertools;
use proptest::prelude::*;

use super::{Affine, Differences, Form, Point, Polytope, Span, Zone, hull};
use crate::crosscheck::runner::for_all;

const TIMERS: usize = 3;
const DOMAIN: Span = Span { low: -1, high: 4 };
const DOMAINS: [Span; TIMERS + 1] = [Span::only(0), DOMAIN, DOMAIN, DOMAIN];

type Points = BTreeSet<Point>;
type Bounds = Vec<(Form, Span)>;

fn all_points() -> impl Iterator<Item = Point> {
    DOMAINS.iter().map(|span| span.low..=span.high).multi_cartesian_product()
}

fn points(zone: &impl Zone) -> Points {
    all_points().filter(|point| zone.contains(point)).collect()
}

fn bounds() -> impl Strategy<Value = Bounds> {
    let bound = (1..=TIMERS, 0..TIMERS, -3..4i64, 0..5i64);
    let bound =
        bound.prop_map(|(plus, minus, low, more)| (Form::between(plus, minus % plus), Span { low, high: low + more }));
    prop::collection::vec(bound, 0..4)
}

fn zone<Z: Zone>(bounds: &Bounds) -> Option<Z> {
    bounds.iter().try_fold(Z::boxed(&DOMAINS), |zone, &(form, span)| zone.restricted(form, span))
}

fn inside_domains<Z: Zone>(zone: Z) -> Points {
    let inside = (1..=TIMERS).try_fold(zone, |zone, timer| zone.restricted(Form::of(timer), DOMAIN));
    inside.iter().flat_map(points).collect()
}

fn one_zone<Z: Zone>((bounds, timer, rates): (Bounds, usize, [i64; TIMERS])) -> Result<(), TestCaseError> {
    let meets = |point: &Point| bounds.iter().all(|(form, span)| span.contains(form.at(point)));
    let expected: Points = all_points().filter(meets).collect();
    let Some(zone) = zone::<Z>(&bounds) else {
        prop_assert!(expected.is_empty());
        return Ok(());
    };
    prop_assert_eq!(&points(&zone), &expected);
    prop_assert!(expected.contains(&zone.pick().unwrap()));
    let form = Form::between(timer, timer - 1);
    let (low, high) = expected.iter().map(|point| form.at(point)).minmax().into_option().unwrap();
    prop_assert_eq!(zone.range(form), Span { low, high });

    let with = |point: &Point, value| [&point[..timer], &[value], &point[timer + 1..]].concat();
    let (mut shifted, mut loaded, mut later) = (zone.clone(), zone.clone(), zone.clone());
    shifted.shift(timer, 2);
    loaded.load(timer, Span { low: 1, high: 2 });
    let sources: Points = all_points().filter(|point| expected.contains(&with(point, point[timer] - 2))).collect();
    prop_assert_eq!(inside_domains(shifted), sources);
    prop_assert_eq!(
        points(&loaded),
        expected.iter().flat_map(|point| [with(point, 1), with(point, 2)]).collect::<Points>()
    );

    let sums = [
        vec![(timer % TIMERS + 1, 1)],
        vec![(timer, 1)],
        vec![(timer, -1), (timer % TIMERS + 1, 1)],
        vec![(timer, 1), (1, 1)],
    ];
    for terms in sums.into_iter().take(if Z::KNOWS_ONLY_DIFFERENCES { 2 } else { 4 }) {
        let (sum, mut assigned) = (Affine { form: Form::new(terms).unwrap(), constant: 1 }, zone.clone());
        assigned.assign(timer, sum);
        let images = expected.iter().map(|point| with(point, sum.at(point)));
        let (images, found): (Points, _) =
            (images.filter(|point| DOMAIN.contains(point[timer])).collect(), inside_domains(assigned));
        // Doubling leaves gaps, which a zone fills.
        prop_assert!(images.is_subset(&found) && (images == found || sum.form.factor(timer) == 2));
    }

    let mut cast = zone.clone();
    cast.cast(timer, -1);
    let below = |point: &Point| (point[timer]..=DOMAIN.high).any(|value| expected.contains(&with(point, value)));
    prop_assert_eq!(inside_domains(cast), all_points().filter(below).collect::<Points>());

    let rates = [&[0], &rates[..]].concat();
    later.elapse(&rates);
    let later = inside_domains(later);
    for point in all_points() {
        let back = |steps: i64| point.iter().zip(&rates).map(|(value, rate)| value - steps * rate).collect_vec();
        let steps = zone.steps_back(&point, &rates);
        for count in 0..6 {
            prop_assert_eq!(steps.is_some_and(|steps| steps.contains(count)), expected.contains(&back(count)));
            prop_assert!(later.contains(&point) || !expected.contains(&back(count)));
        }
        let is_exact = rates[1..] == [1; TIMERS] && later.contains(&point);
        prop_assert!(!is_exact || steps.is_some_and(|steps| steps.high >= 0));
    }
    Ok(())
}

fn two_zones<Z: Zone>((shared, first, second): (Bounds, Bounds, Bounds)) -> Result<(), TestCaseError> {
    let [first, second] =
        [first, second].map(|own| zone::<Z>(&shared.iter().copied().chain(own.into_iter().take(1)).collect()));
    let Some((first, second)) = first.zip(second) else { return Ok(()) };
    let both = &points(&first) | &points(&second);
    prop_assert_eq!(first.includes(&second), both == points(&first));
    let around = points(&hull(&[&first, &second], &[], 0, &DOMAINS));
    prop_assert!(
        both.is_subset(&around) && around.is_subset(&points(&hull(&[&first, &second], &[&first], 0, &DOMAINS)))
    );
    match first.union(&second) {
        Some(union) => prop_assert_eq!(points(&union), both),
        None => prop_assert!(around != both || !Z::KNOWS_ONLY_DIFFERENCES, "a union was missed"),
    }
    Ok(())
}

#[test]
fn operations_on_one_zone_agree_with_its_points() {
    let cases = || (bounds(), 1..=TIMERS, prop_oneof![Just([1; TIMERS]), prop::array::uniform(-1..3i64)]);
    for_all(100, cases(), one_zone::<Differences>);
    for_all(100, cases(), one_zone::<Polytope>);
}

#[test]
fn inclusion_union_and_hull_agree_with_the_points() {
    for_all(300, (bounds(), bounds(), bounds()), two_zones::<Differences>);
    for_all(150, (bounds(), bounds(), bounds()), two_zones::<Polytope>);
}

#[test]
fn a_hull_drops_a_bound_that_drifts_even_while_it_rests() {
    let domains = [Span::only(0), Span { low: 0, high: 100 }];
    let highest_after = |highs: &[i64]| {
        let zones = highs.iter().map(|&high| Differences::boxed(&[domains[0], Span { low: 0, high }])).collect_vec();
        let zones = zones.iter().collect_vec();
        let (earlier, latest) = zones.split_at(zones.len() - 1);
        hull(latest, earlier, 2, &domains).range(Form::of(1)).high
    };
    let histories: [&[i64]; 4] = [&[1, 2, 3], &[1, 2, 3, 4], &[1, 2, 3, 4, 4], &[1, 2, 3, 4, 5, 5]];
    assert_eq!(histories.map(highest_after), [3, 100, 4, 100]);
}

#[test]
fn a_polytope_keeps_a_sum_that_differences_lose() {
    fn alternating<Z: Zone>() -> Z {
        let mut zone = Z::of_point(&[0; TIMERS + 1]);
        zone.elapse(&[0, 1, 1, 0]);
        zone.elapse(&[0, 1, 0, 1]);
        zone
    }
    assert!(points(&alternating::<Polytope>()).iter().all(|point| point[1] == point[2] + point[3]));
    assert!(alternating::<Polytope>().contains(&[0, 4, 1, 3]) && alternating::<Differences>().contains(&[0, 4, 3, 3]));
}
