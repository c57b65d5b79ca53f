//! A model's counters, each with what it does as a timer or why it is none.

use itertools::Itertools;

use super::behaviour::Flaw;
use super::counters::thresholds;
use super::links::StandIn;
use super::setting::{Posed, Subject};
use super::survey::{Survey, Timer};
use crate::model::VarId;
use crate::symbolic::slice::Cone;
use crate::zone::MAX_VALUE;

pub struct Counter {
    pub variable: VarId,
    /// What it does as a timer, or why it is none.
    pub role: Result<String, String>,
}

const READ: &str = "the model tells too many of its values apart, as a product or a bitwise operation does";
const UPDATE: &str = "a step gives it something other than a constant, a range or a sum of timers";

impl Subject<'_> {
    /// The timers, and the large counters that are none, in order of declaration.
    pub fn listing(&self) -> Vec<Counter> {
        let (cone, large) = (Cone::whole(self.model), thresholds(self.tuning).1);
        let mut listed = Vec::new();
        for counter in self.counters.iter().filter(|counter| counter.size >= large) {
            let why = match counter.size {
                u64::MAX => format!("its values pass 2^{}", MAX_VALUE.ilog2()),
                _ if counter.is_index => "it is compared with most of its values".into(),
                _ => continue,
            };
            listed.push(Counter { variable: counter.variable, role: Err(why) });
        }
        if !self.counters_in(&cone).is_empty() {
            self.survey(&cone, &[], Posed::bare, |setting| {
                let (survey, stand_ins) = (&setting.survey, setting.linked.map_or(&[][..], |own| &own.stand_ins));
                let name = |id: VarId| {
                    let old = stand_ins.iter().find(|(_, stand_in)| stand_in.variables().contains(&id));
                    format!("`{}`", self.model.variable(old.map_or(id, |&(old, _)| old)).name)
                };
                let timers =
                    survey.timers.iter().filter_map(|timer| Some((timer.variable?, role(survey, timer, name))));
                let replaced = stand_ins.iter().map(|(variable, stand_in)| match stand_in {
                    &StandIn::Age { clock, .. } => (*variable, format!("holds a time stamp of {}", name(clock))),
                    StandIn::Digits(digits) => (*variable, format!("counts as a cascade of {} parts", digits.len())),
                });
                let roles = timers.filter(|(variable, _)| variable.index() < setting.variables).chain(replaced);
                listed.extend(roles.map(|(variable, role)| Counter { variable, role: Ok(role) }));
                for &(variable, flaw) in &survey.flaws {
                    let is_large =
                        self.counters.iter().any(|counter| counter.variable == variable && counter.size >= large);
                    let why = match flaw {
                        Flaw::Read => READ,
                        Flaw::Update => UPDATE,
                        Flaw::NoCount => continue,
                    };
                    listed.extend(is_large.then(|| Counter { variable, role: Err(why.into()) }));
                }
            });
        }
        listed.sort_by_key(|counter| counter.variable);
        listed
    }
}

fn role(survey: &Survey, timer: &Timer, name: impl Fn(VarId) -> String) -> String {
    let (amounts, own) = (survey.amounts(timer), timer.variable);
    let moving = amounts.iter().rev().filter(|&&amount| amount != 0);
    let constants = moving.map(|&amount| format!("{} by {}", if amount > 0 { "up" } else { "down" }, amount.abs()));
    let sums = survey.sums_for(own).map(|(sum, _)| sum).filter(|sum| sum.variables().any(|id| Some(id) == own));
    let varying = sums.flat_map(|sum| &sum.terms).filter_map(|&((id, _), factor)| match Some(id) == own {
        true => (factor != 1).then(|| format!("by a factor of {factor}")),
        false => Some(format!("{} by {}", if factor > 0 { "up" } else { "down" }, name(id))),
    });
    let ways = constants.chain(varying).unique().join(" or ");
    if ways.is_empty() {
        let links = survey.links.iter().filter(|(link, _)| link.variables().any(|id| Some(id) == own));
        let partners = links.flat_map(|(link, _)| link.variables()).filter(|&id| Some(id) != own).unique();
        return format!("holds a value for {}", partners.map(name).join(" and "));
    }
    format!("counts {ways}{}", if amounts.contains(&0) { ", and pauses" } else { "" })
}
