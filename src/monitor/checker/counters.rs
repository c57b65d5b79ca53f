//! A clause as counters. Only the first step at which it is met need be right, since a checker stays failed.
//!
//! Where only the oldest start of an interval matters, or only the newest, a counter holds its length, and is 0 if there
//! is none. Otherwise the steps are numbered, and rings of their numbers are the delay lines of `scan`.

use itertools::{Itertools, iproduct};

use super::design::{Design, Sort};
use super::inputs::Inputs;
use crate::bdd::Bdd;
use crate::budget::Stop;
use crate::logic::Direction;
use crate::monitor::shape::{Clause, Look, Range, Sum};
use crate::monitor::signal::Alphabet;

const MAX_RING: i64 = 1 << 24;
/// So a total of 64 bits lasts for 2^43 steps at least.
const MAX_WEIGHT: i128 = 1 << 20;
const STAMP: Sort = Sort::Count(u64::MAX);

pub struct Counters<'a, 'b, 'c> {
    pub design: &'a mut Design,
    pub inputs: &'a mut Inputs<'b>,
    pub alphabet: &'a Alphabet<'c>,
}

/// A condition, and how often it may hold.
type Count = (String, Range);

/// Whether the longest interval that ends at a step has the greatest sum.
fn slides(clause: &Clause, sum: &Sum) -> bool {
    sum.weights[0].0 >= 0 && clause.first.is_plain() && clause.first.now.is_true() && clause.counts.is_empty()
}

/// A sum is counted if its interval has one length that matters, or no greatest.
pub fn can_count(clause: &Clause) -> bool {
    clause.sum.as_ref().is_none_or(|sum| {
        clause.length.most.is_none_or(|most| most == clause.length.least || slides(clause, sum))
            && clause.counts.iter().all(|(_, times)| times.most == Some(0))
            && sum.weights.iter().all(|(weight, _)| weight.abs() <= MAX_WEIGHT)
            && i64::try_from(sum.least).is_ok()
    })
}

impl Counters<'_, '_, '_> {
    fn text(&mut self, condition: &Bdd) -> Result<String, Stop> {
        self.inputs.condition(condition, self.alphabet, self.design)
    }

    /// A condition that is true in the first step after which some interval is certain to meet the clause.
    pub fn meets(&mut self, clause: &Clause) -> Result<String, Stop> {
        let (first, now) = (&clause.first, self.text(&clause.first.now)?);
        let unlike_origin = self.text(&if first.at_origin { first.before.not() } else { first.before.clone() })?;
        let was = self.design.previous(&unlike_origin);
        let opens = self.design.all([now, if first.at_origin { self.design.not(&was) } else { was }]);
        if let Some(look) = &first.look {
            return self.look(look, opens);
        }
        let (inside, length) = (self.text(&clause.throughout())?, clause.length);
        let counts = clause.counts.iter().filter(|(_, times)| times.most != Some(0));
        let counts: Vec<Count> =
            counts.map(|(counted, times)| Ok::<_, Stop>((self.text(counted)?, *times))).try_collect()?;
        let has_most = counts.iter().any(|(_, times)| times.most.is_some());
        // If an interval can begin, or end, anywhere, one that is too long has a part that will do.
        let can_shrink = counts.is_empty()
            && (opens == self.design.truth(true) || clause.last.is_plain() && clause.last.now.is_true());
        let found = match (&clause.sum, length.most) {
            (Some(sum), _) => self.sum(sum, &opens, &inside, length)?,
            (_, most) if !has_most && (most.is_none() || can_shrink) => {
                self.oldest(&opens, &inside, length.least, &counts)
            }
            (_, Some(most)) if !has_most && length.least <= 1 && counts.iter().all(|(_, times)| times.least <= 1) => {
                let length = self.newest("length", &opens, None, &inside, Some(most));
                let each = counts
                    .iter()
                    .map(|(counted, _)| self.newest("span", counted, Some(&length.0), &inside, Some(most)).1)
                    .collect_vec();
                if each.is_empty() { length.1 } else { self.design.all(each) }
            }
            _ => self.stamped(&opens, &inside, length, counts)?,
        };
        let (last, after) = (self.text(&clause.last.now)?, self.text(&clause.last.after)?);
        let ends = self.design.all([found, last]);
        if clause.last.after.is_true() {
            return Ok(ends);
        }
        let ended = self.design.previous(&ends);
        Ok(self.design.all([ended, after]))
    }

    /// Whether `ticks` has held `most` times since `goes_on` was false. Gives the counter too.
    fn tally(
        &mut self,
        name: &str,
        most: i64,
        goes_on: impl FnOnce(&Design, &str) -> String,
        ticks: &str,
    ) -> (String, String) {
        let sort = Sort::Count(most as u64);
        let [zero, one, full] = [0, 1, most].map(|number| self.design.number(sort, number));
        let count = self.design.state_with(name, sort, |design, was| {
            let more = design.choose(
                &design.all([ticks.into(), format!("({was} != {full})")]),
                &format!("{was} + {one}"),
                was,
            );
            design.choose(&goes_on(design, &format!("({was} != {zero})")), &more, &zero)
        });
        (format!("({} == {full})", count.now), count.now)
    }

    /// Whether a condition has held for the last so many steps.
    fn lasts(&mut self, condition: &str, steps: i64) -> String {
        let always = self.design.truth(true);
        if steps == 0 || condition == always {
            always
        } else {
            self.tally("run", steps, |_, _| condition.into(), &always).0
        }
    }

    fn oldest(&mut self, opens: &str, inside: &str, least: i64, counts: &[Count]) -> String {
        let goes_on =
            |design: &Design, is_open: &str| design.all([inside.into(), design.any([opens.into(), is_open.into()])]);
        let (is_long, length) = self.tally("length", least, goes_on, &self.design.truth(true));
        let is_open = format!("({length} != {})", self.design.number(Sort::Count(least as u64), 0));
        let each = counts
            .iter()
            .map(|(counted, times)| self.tally("count", times.least, |_, _| is_open.clone(), counted).0)
            .collect_vec();
        self.design.all(each.into_iter().chain([is_long]))
    }

    /// A counter that `starts` sets to `from` or 1, and that is 0 after `most` or without `goes_on`. Also whether it is not 0.
    fn newest(
        &mut self,
        name: &str,
        starts: &str,
        from: Option<&str>,
        goes_on: &str,
        most: Option<i64>,
    ) -> (String, String) {
        let sort = Sort::Count(most.unwrap_or(1) as u64);
        let [zero, one, last] = [0, 1, most.unwrap_or(1)].map(|number| self.design.number(sort, number));
        let age = self.design.state_with(name, sort, |design, was| {
            let older =
                most.map_or(was.into(), |_| format!("({was} == {zero} || {was} == {last} ? {zero} : {was} + {one})"));
            design.choose(goes_on, &design.choose(starts, from.unwrap_or(&one), &older), &zero)
        });
        let is_running = format!("({} != {zero})", age.now);
        (age.now, is_running)
    }

    fn delayed(&mut self, name: &str, sort: Sort, length: i64, input: &str, enabled: &str) -> Result<String, Stop> {
        if length > MAX_RING {
            return Err(Stop::limit(format!("it needs a ring of {length} entries, which passes the limit of 2^24")));
        }
        Ok(self.design.delayed(name, sort, length as u64, input, enabled))
    }

    /// The number of a step as it was `length` ticks ago, or 0.
    fn stamp(&mut self, name: &str, length: i64, input: &str, ticks: &str) -> Result<String, Stop> {
        let output = self.delayed(&format!("{name}_line"), STAMP, length, input, ticks)?;
        Ok(self.design.state_with(name, STAMP, |design, was| design.choose(ticks, &output, was)).now)
    }

    /// Steps count from 1. A start must be no later than each of `latest`, and after each of `excluded`.
    fn stamped(&mut self, opens: &str, inside: &str, length: Range, mut counts: Vec<Count>) -> Result<String, Stop> {
        let [zero, one] = [0, 1].map(|number| self.design.number(STAMP, number));
        let (step, always) =
            (self.design.state("step", STAMP, |was| format!("{was} + {one}")).now, self.design.truth(true));
        let start = if opens == always { step.clone() } else { self.stamp("start", 0, &step, opens)? };
        let (mut latest, mut excluded) = (Vec::new(), Vec::new());
        if counts.iter().all(|(_, times)| times.least < length.least) {
            let back = self.design.number(STAMP, length.least - 1);
            latest.push(match opens == always {
                true => self.design.value("latest", STAMP, &format!("{step} > {back} ? {step} - {back} : {zero}")),
                false => self.stamp("latest", length.least - 1, &start, &always)?,
            });
        }
        counts.extend((inside != always).then(|| (self.design.not(inside), Range::at_most(0))));
        for (counted, times) in &counts {
            latest
                .extend((times.least > 0).then(|| self.stamp("latest", times.least - 1, &start, counted)).transpose()?);
            excluded.extend(times.most.map(|most| self.stamp("excluded", most, &step, counted)).transpose()?);
        }
        let most = length.most.map(|most| self.design.number(STAMP, most));
        let near = iproduct!(&latest, &most).map(|(latest, most)| format!("({step} - {latest} < {most})"));
        let ordered = iproduct!(&latest, excluded.iter().chain([&zero]))
            .map(|(latest, excluded)| format!("({latest} > {excluded})"));
        Ok(self.design.all(ordered.chain(near)))
    }

    /// The sum is the total so far, less the least total before a start that is far enough back.
    fn sum(&mut self, sum: &Sum, opens: &str, inside: &str, length: Range) -> Result<String, Stop> {
        let mut weight = self.design.number(Sort::Signed, sum.weights[0].0 as i64);
        for (own, steps) in &sum.weights[1..] {
            let steps = self.text(steps)?;
            weight = self.design.choose(&steps, &self.design.number(Sort::Signed, *own as i64), &weight);
        }
        let (total, always) =
            (self.design.state("total", Sort::Signed, |was| format!("{was} + {weight}")), self.design.truth(true));
        let base = self.delayed("base", Sort::Signed, length.most.unwrap_or(length.least) - 1, &total.was, &always)?;
        let has_opened = match opens == always {
            true => self.tally("steps", length.least, |_, _| always.clone(), &always).0,
            false => self.delayed("opened", Sort::Bool, length.least - 1, opens, &always)?,
        };
        let is_inside = self.lasts(inside, length.least);
        let (is_new, least) =
            (self.design.all([has_opened, is_inside]), self.design.number(Sort::Signed, sum.least as i64));
        let (has_start, lowest) = match length.most {
            Some(_) => (is_new, base),
            None => {
                let has = self.design.state_with("has_start", Sort::Bool, |design, was| {
                    design.any([is_new.clone(), design.all([was.into(), inside.into()])])
                });
                let lower = |was: &str| format!("{is_new} && (!{} || {base} < {was}) ? {base} : {was}", has.was);
                (has.now.clone(), self.design.state("lowest", Sort::Signed, lower).now)
            }
        };
        Ok(self.design.all([has_start, format!("({} - {lowest} >= {least})", total.now)]))
    }

    fn look(&mut self, look: &Look, opens: String) -> Result<String, Stop> {
        let (goal, hold, always) = (self.text(&look.goal)?, self.text(&look.hold)?, self.design.truth(true));
        let (least, width) = (look.distance.least, look.distance.most.map(|most| most - look.distance.least + 1));
        let source = if look.direction == Direction::Future { &opens } else { &goal };
        let arrives = self.delayed("delay", Sort::Bool, least, source, &always)?;
        if look.direction == Direction::Past || look.exists {
            // Whether what began a step ago, or earlier, reaches this step.
            let link =
                if look.direction == Direction::Past || hold == always { hold } else { self.design.previous(&hold) };
            let is_linked = self.lasts(&link, least);
            let arrives = self.design.all([arrives, is_linked]);
            let reaches = self.newest("age", &arrives, None, &self.design.any([arrives.clone(), link]), width).1;
            let reaches = if look.exists { reaches } else { self.design.not(&reaches) };
            return Ok(self.design.all([reaches, if look.direction == Direction::Past { opens } else { goal }]));
        }
        let waits = |design: &Design, has_waited: &str| {
            design.all([design.not(&goal), design.any([arrives, has_waited.into()])])
        };
        let (is_late, waited) = self.tally("waited", width.unwrap_or(1), waits, &always);
        let sort = Sort::Count(width.unwrap_or(1) as u64);
        let mut waiting = vec![format!("({waited} != {})", self.design.number(sort, 0))];
        waiting.extend((least > 0).then(|| self.newest("early", &opens, None, &always, Some(least)).1));
        let mut ways = vec![self.design.all([self.design.any(waiting), self.design.not(&hold)])];
        if let Some(width) = width {
            let blocking = self.text(&self.alphabet.ruling_out(&look.goal))?;
            ways.extend([
                is_late,
                self.design.all([blocking, format!("({waited} == {})", self.design.number(sort, width - 1))]),
            ]);
        }
        Ok(self.design.any(ways))
    }
}
