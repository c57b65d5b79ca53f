//! A model's counters, each with what it does as a timer or why it is none.

use itertools::Itertools;

use super::behaviour::Flaw;
use super::counters::thresholds;
use super::setting::{Posed, Subject};
use super::survey::{Survey, Timer};
use crate::model::{Model, VarId};
use crate::symbolic::slice::Cone;
use crate::zone::MAX_VALUE;

pub struct Counter {
    pub variable: VarId,
    /// What it does as a timer, or why it is none.
    pub role: Result<String, String>,
}

const READ: &str = "the model tells too many of its values apart, as a sum, a copy, a remainder or a bit of it does";
const UPDATE: &str =
    "a step does more than add a constant to it, keep it, or load it from a constant, a range or a preset";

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
                let survey = &setting.survey;
                let timer = |timer: &Timer| {
                    Some(Counter { variable: timer.variable?, role: Ok(role(self.model, survey, timer)) })
                };
                listed.extend(survey.timers.iter().filter_map(timer));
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

fn role(model: &Model, survey: &Survey, Timer { variable, behaviour, .. }: &Timer) -> String {
    if !behaviour.counts() {
        let ends = survey.links.iter().flat_map(|(link, _)| [(link.plus, link.minus), (link.minus, link.plus)]);
        let partners = ends.filter(|&(own, _)| Some(own) == *variable).map(|(_, other)| other).unique();
        return format!(
            "holds a value for {}",
            partners.map(|other| format!("`{}`", model.variable(other).name)).join(" and ")
        );
    }
    let moving = behaviour.amounts.iter().rev().filter(|&&amount| amount != 0);
    let ways =
        moving.map(|&amount| format!("{} by {}", if amount > 0 { "up" } else { "down" }, amount.abs())).join(" or ");
    format!("counts {ways}{}", if behaviour.amounts.contains(&0) { ", and pauses" } else { "" })
}
