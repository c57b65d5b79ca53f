//! Lemmas about any two processes: under a guard of a few atoms, a bound on a difference of timers, or nothing at all.

use indexmap::IndexMap;
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::cast::{Cast, Kind, Part};
use super::explore::{Bounds, Seen};
use super::has_code;
use crate::bits::{Algebra, Boolean, Number};
use crate::budget::{Budget, Stop};
use crate::circuit::{Lit, Wires};

/// With more guards than this, none of that size is tried.
const MOST_GUARDS: usize = 4_000;

/// A part, by its index among the shared ones or among those of the first or the second process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    process: Option<usize>,
    index: usize,
}

#[derive(Clone, Copy, Debug)]
enum Atom {
    Is(Place, u64),
    /// An index names this process, or does not.
    Names(Place, usize, bool),
}

#[derive(Debug)]
pub struct Template {
    guard: Vec<Atom>,
    /// The first timer exceeds the second by so much at most. `None` stands for 0. With no bound, the guard never holds.
    pub bound: Option<([Option<Place>; 2], i64)>,
}

impl Place {
    fn part<'c>(self, cast: &'c Cast, processes: &[usize]) -> &'c Part {
        &self.process.map_or(&cast.shared, |process| &cast.instances[processes[process]])[self.index]
    }

    /// Its index in `Cast::parts`.
    fn position(self, cast: &Cast, processes: &[usize]) -> usize {
        self.index + self.process.map_or(0, |process| cast.shared.len() + processes[process] * cast.instances[0].len())
    }
}

impl Atom {
    /// It says that a part has a code, or has not.
    fn meaning(self, cast: &Cast, processes: &[usize]) -> (Place, u64, bool) {
        match self {
            Atom::Is(place, code) => (place, code, true),
            Atom::Names(place, process, value) => match &place.part(cast, processes).kind {
                Kind::Index(ids) => (place, ids[processes[process]], value),
                _ => unreachable!("only an index names a process"),
            },
        }
    }

    fn process(self) -> Option<usize> {
        match self {
            Atom::Is(place, _) => place.process,
            Atom::Names(_, process, _) => Some(process),
        }
    }
}

impl Template {
    /// Those that it speaks of, sorted.
    fn processes(&self) -> Vec<usize> {
        let timers = self.bound.iter().flat_map(|(timers, _)| timers).flatten().filter_map(|timer| timer.process);
        self.guard.iter().filter_map(|atom| atom.process()).chain(timers).sorted().dedup().collect()
    }

    /// The lemma for each choice among the first so many processes. `latch` says what a bit of a part is here.
    pub fn stated(&self, wires: Wires, cast: &Cast, count: usize, latch: &dyn Fn(Lit) -> Lit) -> Vec<Lit> {
        let for_choice = |processes: Vec<usize>| {
            let bits = |place: Place| place.part(cast, &processes).bits.iter().map(|&bit| latch(bit)).collect_vec();
            let guard = wires.all(self.guard.iter().map(|atom| {
                let (place, code, value) = atom.meaning(cast, &processes);
                wires.wire(has_code(wires, &bits(place), code).lit.is(value))
            }));
            let Some((timers, most)) = self.bound else { return guard.not().lit };
            // What counts down changes sides, so that both sides are sums.
            let mut sides = [(-most).max(0), most.max(0)].map(|number| Number::constant(&wires, number.into()));
            let lengths = timers.iter().flatten().map(|&timer| bits(timer).len());
            let width = lengths.chain([crate::bits::width_of(most.unsigned_abs())]).max().unwrap_or(0) + 2;
            for (side, timer) in timers.into_iter().enumerate().filter_map(|(side, timer)| Some((side, timer?))) {
                let side = side ^ usize::from(direction(timer.part(cast, &processes)) == Some(-1));
                sides[side] = sides[side].add(&wires.number(&bits(timer)), width);
            }
            guard.and(&sides[1].less(&sides[0])).not().lit
        };
        (0..count).permutations(self.processes().len()).map(for_choice).unique().collect()
    }
}

fn direction(part: &Part) -> Option<i64> {
    if let Kind::Timer { direction, .. } = part.kind { Some(direction) } else { None }
}

/// All that a template can speak of.
struct Vocabulary {
    atoms: Vec<Atom>,
    /// 0 comes first.
    timers: Vec<Option<Place>>,
    /// What the domains of the timers say.
    widest: Bounds,
}

impl Vocabulary {
    fn new(cast: &Cast, processes: &[usize]) -> Vocabulary {
        let own = iproduct!(0..processes.len(), 0..cast.instances.first().map_or(0, Vec::len));
        let shared = (0..cast.shared.len()).map(|index| Place { process: None, index });
        let (mut atoms, mut timers, mut ranges) = (Vec::new(), vec![None], vec![(0, 0)]);
        for place in shared.chain(own.map(|(process, index)| Place { process: Some(process), index })) {
            let Part { codes, kind, .. } = place.part(cast, processes);
            match kind {
                Kind::Control => atoms.extend(codes.clone().map(|code| Atom::Is(place, code))),
                Kind::Index(ids) => {
                    atoms.extend(codes.clone().filter(|code| !ids.contains(code)).map(|code| Atom::Is(place, code)));
                    let cases = iproduct!(0..processes.len(), [true, false]);
                    atoms.extend(cases.map(|(process, value)| Atom::Names(place, process, value)));
                }
                Kind::Timer { direction, .. } => {
                    let [a, b] = [codes.start(), codes.end()].map(|&code| direction * code as i64);
                    timers.push(Some(place));
                    ranges.push((a.min(b), a.max(b)));
                }
                Kind::Data => {}
            }
        }
        Vocabulary { atoms, timers, widest: iproduct!(&ranges, &ranges).map(|(a, b)| a.1 - b.0).collect() }
    }

    /// What was seen, as each pair of processes sees it: by the atoms that hold, the bounds.
    fn views(&self, cast: &Cast, seen: &Seen, pair: usize) -> IndexMap<Vec<bool>, Bounds> {
        let columns = cast.parts(seen.active).positions(|part| direction(part).is_some()).collect_vec();
        let mut views = IndexMap::new();
        for processes in (0..seen.active).permutations(pair) {
            let column = |timer: Place| 1 + columns.partition_point(|&own| own < timer.position(cast, &processes));
            let own = self.timers.iter().map(|timer| timer.map_or(0, column)).collect_vec();
            let meanings = self.atoms.iter().map(|atom| atom.meaning(cast, &processes)).collect_vec();
            for (region, bounds) in &seen.regions {
                let holds =
                    |&(place, code, value): &(Place, _, _)| (region[place.position(cast, &processes)] == code) == value;
                let bounds = iproduct!(&own, &own).map(|(a, b)| bounds[a * (columns.len() + 1) + b]).collect_vec();
                let known = views.entry(meanings.iter().map(holds).collect()).or_insert_with(|| bounds.clone());
                *known = joined(std::mem::take(known), &bounds);
            }
        }
        views
    }
}

fn joined(mut bounds: Bounds, other: &Bounds) -> Bounds {
    bounds.iter_mut().zip(other).for_each(|(most, other)| *most = *other.max(most));
    bounds
}

/// The strongest templates that fit what was seen, with guards of up to `size` atoms, but for those that follow
/// plainly from others. Those come first that are cheapest to state for all processes.
pub fn tightest(cast: &Cast, seen: &Seen, size: usize, budget: &Budget) -> Result<Vec<Template>, Stop> {
    let pair = (0..seen.active.min(2)).collect_vec();
    let vocabulary = Vocabulary::new(cast, &pair);
    let (views, Vocabulary { atoms, timers, widest }) = (vocabulary.views(cast, seen, pair.len()), &vocabulary);
    // The guards that can hold.
    let mut known: FxHashMap<Vec<usize>, Bounds> = FxHashMap::default();
    let mut templates = Vec::new();
    let sizes = (0..=size).take_while(|&size| (0..atoms.len()).combinations(size).nth(MOST_GUARDS).is_none());
    for guard in sizes.flat_map(|size| (0..atoms.len()).combinations(size)) {
        budget.tick()?;
        let shorter =
            guard.iter().map(|left_out| known.get(&guard.iter().copied().filter(|own| own != left_out).collect_vec()));
        let Some(shorter) = shorter.collect::<Option<Vec<_>>>() else { continue };
        let matching = views.iter().filter(|(holds, _)| guard.iter().all(|&atom| holds[atom]));
        let bounds = matching.map(|(_, bounds)| bounds.clone()).reduce(|all, bounds| joined(all, &bounds));
        let template = |bound| Template { guard: guard.iter().map(|&atom| atoms[atom]).collect(), bound };
        let Some(bounds) = bounds else {
            let places =
                guard.iter().filter_map(|&atom| if let Atom::Is(place, _) = atoms[atom] { Some(place) } else { None });
            // That no part has two codes goes without saying.
            templates.extend(places.tuple_windows().all(|(a, b)| a != b).then(|| template(None)));
            continue;
        };
        let at = |a: usize, b: usize| a * timers.len() + b;
        for (a, b) in iproduct!(0..timers.len(), 0..timers.len()).filter(|(a, b)| a != b) {
            let is_implied = a > 0 && b > 0 && bounds[at(a, b)] >= bounds[at(a, 0)] + bounds[at(0, b)];
            if !is_implied && shorter.iter().chain([&widest]).all(|wider| bounds[at(a, b)] < wider[at(a, b)]) {
                templates.push(template(Some(([timers[a], timers[b]], bounds[at(a, b)]))));
            }
        }
        known.insert(guard, bounds);
    }
    // One about the second process alone is there for the first too.
    templates.retain(|template| template.processes() != [1]);
    templates.sort_by_key(|own| (own.processes().len(), own.bound.map(|(timers, _)| timers.iter().flatten().count())));
    Ok(templates)
}
