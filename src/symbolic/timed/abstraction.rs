//! From a system over bits to a `Machine`: each timer's bits give way to the codes of its axis.
//!
//! A constraint treats all steps of a cell alike, so it is translated by reading it at the cell's sample. The new
//! manager holds no timer bits, and so no diagram of it depends on the size of a constant.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::axis::{Axis, Code};
use super::behaviour::Change;
use super::lattice::Lattice;
use super::leaning::leaning;
use super::links::{Link, Sum};
use super::machine::{Dial, Machine, Tour};
use super::survey::{Survey, Timer};
use crate::bdd::{Bdd, Bit, Manager, Reordering, Var};
use crate::model::VarId;
use crate::symbolic::encode::Layout;
use crate::symbolic::search::{Constraints, System};
use crate::tuning::Tuning;
use crate::zone::{Affine, Effect, Form, Span};

/// The most zones whose cycles are examined in a BDD.
const MAX_NUMBERED: usize = 1 << 20;

/// With no more state bits than this, the diagrams are many and small, and sifting only costs.
const FEW_BITS: usize = 40;

struct Translation {
    manager: Manager,
    /// What each variable of the source becomes, in a function that reads no timer's next value.
    images: FxHashMap<Var, Bdd>,
    /// The bits of each timer, now and next, in a function that reads its next value.
    step_images: FxHashMap<Var, Bdd>,
    timer_of: FxHashMap<Bit, usize>,
    /// The codes stand for a value of each timer.
    are_values: Vec<Bdd>,
    /// The codes stand for a cell of each timer.
    are_cells: Vec<Bdd>,
}

/// The number and the stride of each linked timer. Timers are numbered in the order of their bits.
struct Coordinates(FxHashMap<VarId, (usize, i64)>);

impl Coordinates {
    fn new(survey: &Survey) -> Coordinates {
        let timers =
            survey.timers.iter().sorted_by_key(|timer| survey.target.manager().position(timer.register.bits[0]));
        let linked = timers.zip(1..).filter(|(timer, _)| survey.is_linked(timer.variable));
        Coordinates(
            linked
                .filter_map(|(timer, number)| Some((timer.variable?, (number, survey.lattice(timer).stride))))
                .collect(),
        )
    }

    /// A sum of values, times 1 or -1.
    fn of(&self, sum: &Sum, sign: i64) -> Affine {
        let terms = sum.terms.iter().map(|&((variable, _), factor)| {
            let (number, stride) = self.0[&variable];
            (number, factor as i64 * stride * sign)
        });
        Affine { form: Form::new(terms).expect("a link fits a form"), constant: sum.constant as i64 * sign }
    }
}

impl Translation {
    fn of(&self, function: &Bdd) -> Bdd {
        let next = function.support().into_iter().filter(|var| var.is_next);
        let stepping: FxHashSet<_> = next.filter_map(|var| self.timer_of.get(&var.bit)).collect();
        function.compose(&self.manager, |var| {
            let is_stepping = self.timer_of.get(&var.bit).is_some_and(|timer| stepping.contains(timer));
            let images = if is_stepping { &self.step_images } else { &self.images };
            images[&var].clone()
        })
    }

    fn reads_timers(&self, function: &Bdd) -> bool {
        function.support().iter().any(|var| self.timer_of.contains_key(&var.bit))
    }

    /// `sums` are those that it may be assigned, each with the input that says so.
    fn add_timer(&mut self, number: usize, timer: &Timer, lattice: Lattice, sums: &[(Affine, Bit)]) -> (Axis, Dial) {
        let (manager, Timer { register, behaviour, .. }) = (&self.manager, timer);
        let adds = behaviour.amounts.iter().flat_map(|&amount| lattice.carries(amount));
        let adds = adds.map(|(added, _)| added).unique().map(Effect::Add);
        let kinds =
            [Effect::Load(Span::ALL)].into_iter().chain(sums.iter().map(|&(sum, _)| Effect::Assign(sum, Span::ALL)));
        let loads = kinds.clone().cartesian_product(lattice.refine(&behaviour.targets));
        let effects = adds.chain(loads.map(|(kind, target)| kind.with_target(target))).collect();
        let residue = Code::new(manager, lattice.residues.len());
        let axis = Axis::new(manager, Form::of(number), lattice.refine(&behaviour.regions), effects);

        let by_residue = |values: Span, holds: &dyn Fn(Span, Bdd) -> Bdd| {
            manager.any(lattice.residues.iter().enumerate().filter_map(|(code, &value)| {
                Some(holds(lattice.coordinates(values, value)?, residue.is(manager, code)))
            }))
        };
        let in_region = |&values| by_residue(values, &|span, residue| axis.meets(manager, span).and(&residue));
        let loads = |&values| {
            let does = |span| manager.any(kinds.clone().map(|kind| axis.does(manager, kind.with_target(span))));
            by_residue(values, &|span, residue| does(span).and(&residue.primed()))
        };
        let (regions, targets) =
            (behaviour.regions.iter().map(in_region).collect_vec(), behaviour.targets.iter().map(loads).collect_vec());
        let adds = |amount| {
            manager.any(lattice.carries(amount).enumerate().map(|(from, (added, to))| {
                let residues = residue.is(manager, from).and(&residue.is(manager, to).primed());
                axis.does(manager, Effect::Add(added)).and(&residues)
            }))
        };
        let cells = behaviour.cells.iter().map(|cell| {
            regions[cell.region].and(&match cell.change {
                Change::Add(amount) => adds(amount),
                Change::Load(target) => targets[target].clone(),
            })
        });
        let cells = cells.collect_vec();

        // Each bit is set in those cases whose sample has it set.
        let spell = |cases: &[Bdd], samples: Vec<i64>, is_next| {
            let codes = samples.into_iter().map(|sample| register.code_of(sample)).collect_vec();
            let bit = |place: usize| {
                manager.any(codes.iter().positions(|code| code >> place & 1 == 1).map(|at| cases[at].clone()))
            };
            register.vars(is_next).enumerate().map(|(place, var)| (var, bit(place))).collect_vec()
        };
        let (values, next_values) = behaviour.cells.iter().map(|cell| cell.sample).unzip();
        self.images.extend(spell(&regions, behaviour.regions.iter().map(|region| region.low).collect(), false));
        self.step_images.extend([spell(&cells, values, false), spell(&cells, next_values, true)].concat());
        self.images
            .extend(sums.iter().map(|&(sum, bit)| (bit.now(), axis.does(manager, Effect::Assign(sum, Span::ALL)))));
        self.are_values.push(manager.any(regions));
        self.are_cells.push(manager.any(cells));
        (axis, Dial { register: register.clone(), variable: timer.variable, lattice, residue })
    }

    /// An axis for each sum that is compared, with its place in a move: just after the last timer that it reads anew.
    fn add_sums(&mut self, survey: &Survey, coordinates: &Coordinates) -> Vec<(usize, Axis)> {
        let tests = survey.links.iter().filter_map(|(link, bit)| match link {
            Link::AtLeast(sum, least) => Some((sum, (*least, *bit))),
            Link::Gives(..) => None,
        });
        let mut axes = Vec::new();
        for (sum, tests) in tests.into_group_map().into_iter().sorted_by_key(|(sum, _)| &sum.terms) {
            let changed =
                sum.terms.iter().filter(|term| term.0.1).map(|term| 2 * survey.depth(Some(term.0.0)) + 2).max();
            let regions = Span::ALL.cut(tests.iter().map(|&(least, _)| least));
            let axis = Axis::new(&self.manager, coordinates.of(sum, 1).form, regions, Vec::new());
            let images =
                tests.iter().map(|&(low, bit)| (bit.now(), axis.meets(&self.manager, Span { low, ..Span::ALL })));
            self.images.extend(images);
            self.are_cells.push(axis.meets(&self.manager, Span::ALL));
            axes.push((changed.unwrap_or(0), Axis { reads_next: changed.is_some(), ..axis }));
        }
        axes
    }
}

impl Machine {
    /// Each stride is stretched by `period`, which must be 1 if timers are linked.
    pub fn new(survey: &Survey, tuning: Tuning, period: i64) -> Machine {
        let (source, source_manager) = (&survey.constraints, survey.target.manager());
        let is_large = source.state_bits.len()
            - survey.timers.iter().map(|timer| timer.register.bits.len()).sum::<usize>()
            > FEW_BITS;
        let reordering = if is_large || tuning.eager { tuning.reordering() } else { Reordering::Never };
        let manager = Manager::with_limit(reordering, 2 * Layout::MAX_BITS);
        manager.obey(&source_manager.budget());
        let zone_number = Code::new(&manager, MAX_NUMBERED);
        let tour = Tour::new(&manager, source.fair.len());
        let timer_bits = survey
            .timers
            .iter()
            .zip(0..)
            .flat_map(|(timer, index)| timer.register.bits.iter().map(move |&bit| (bit, index)));
        let mut translation = Translation {
            manager: manager.clone(),
            images: FxHashMap::default(),
            step_images: FxHashMap::default(),
            timer_of: timer_bits.collect(),
            are_values: Vec::new(),
            are_cells: Vec::new(),
        };
        let mut constraints = Constraints { state_bits: tour.stage.0.clone(), ..Constraints::default() };
        let coordinates = Coordinates::new(survey);
        let (mut axes, mut dials, mut discrete) = (Vec::new(), Vec::new(), Vec::new());
        let inputs = source.input_bits.iter().filter(|&&bit| survey.links.iter().all(|&(_, linked)| linked != bit));
        let bits = source.state_bits.iter().map(|&bit| (bit, false)).chain(inputs.map(|&bit| (bit, true)));
        for (bit, is_input) in bits.sorted_by_key(|&(bit, _)| source_manager.position(bit)) {
            match translation.timer_of.get(&bit).map(|&index| &survey.timers[index]) {
                Some(timer) if timer.register.bits[0] == bit => {
                    let lattice = survey.lattice(timer).stretched(period);
                    let sums = survey.sums_for(timer.variable);
                    let sums = sums.map(|(sum, bit)| (coordinates.of(sum, lattice.stride), bit)).collect_vec();
                    let (axis, dial) = translation.add_timer(dials.len() + 1, timer, lattice, &sums);
                    constraints.state_bits.extend(&dial.residue.0);
                    axes.push((2 * survey.depth(timer.variable) + 1, axis));
                    dials.push(dial);
                }
                Some(_) => {}
                None => {
                    let own = manager.new_bit();
                    translation
                        .images
                        .extend([(bit.now(), manager.var(own.now())), (bit.next(), manager.var(own.next()))]);
                    if is_input { &mut constraints.input_bits } else { &mut constraints.state_bits }.push(own);
                    discrete.push((bit, own));
                }
            }
        }
        let domains = [Span::only(0)].into_iter().chain(axes.iter().map(|(_, axis)| axis.extent())).collect();
        axes.extend(translation.add_sums(survey, &coordinates));
        let axes = axes.into_iter().sorted_by_key(|&(place, _)| place).map(|(_, axis)| axis).collect_vec();

        let (timed, untimed): (Vec<_>, Vec<_>) =
            source.invariants.iter().partition(|part| translation.reads_timers(part));
        constraints.invariants = untimed.into_iter().map(|part| translation.of(part)).collect();
        let moves = source.moves.iter().cloned().chain(timed.into_iter().map(Bdd::primed));
        constraints.moves =
            moves.map(|part| translation.of(&part)).chain(translation.are_cells.iter().cloned()).collect();
        constraints.init = source.init.iter().chain(&source.invariants).map(|part| translation.of(part)).collect();
        constraints.init.extend(translation.are_values.iter().cloned().chain([tour.stage.is(&manager, Tour::OFF)]));
        constraints.fair = source.fair.iter().map(|steps| translation.of(steps)).collect();
        constraints.moves.push(tour.moves(&manager, &constraints.fair));
        let system = System::new(&manager, constraints, tuning.cluster);
        let own = dials.iter().zip(1..).filter(|(dial, _)| dial.variable.is_none() && tuning.zone_leaning);
        let leanings = own.filter_map(|(dial, timer)| {
            Some((timer, leaning(&dial.register, source, &survey.target)? * dial.lattice.stride.signum()))
        });
        let leanings = leanings.collect();
        let codes = axes.iter().flat_map(Axis::bits).map(|bit| bit.now()).collect();
        Machine {
            target: translation.of(&survey.target),
            leanings,
            idle: translation.of(&survey.idle).exists(&codes),
            latches: survey.latches.iter().map(|bit| translation.of(&source_manager.var(bit.now()))).collect(),
            system,
            axes,
            dials,
            domains,
            discrete,
            holds_inputs: survey.holds_inputs,
            tour,
            zone_number,
            tuning,
        }
    }
}
