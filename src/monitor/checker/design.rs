//! A synchronous design: values that are computed in each step, and memories that start at zero.
//!
//! An expression is its text, since C and Verilog differ only in their literals. Each is a name, a literal, or in
//! brackets, so that it can stand anywhere. The operands of an operator have one sort, so no width is implied.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Names, comment};
use crate::bits::width_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Verilog,
    C,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Bool,
    /// From 0 up to this.
    Count(u64),
    Signed,
    Real,
}

impl Sort {
    pub fn width(self) -> usize {
        match self {
            Sort::Bool => 1,
            Sort::Count(most) => width_of(most).max(1),
            Sort::Signed | Sort::Real => 64,
        }
    }
}

pub struct Port {
    pub name: String,
    pub sort: Sort,
    /// For a vector of Booleans, how many.
    pub length: Option<u64>,
    /// As the specs write it, if that differs.
    pub origin: Option<String>,
}

pub enum Item {
    Comment(String),
    Value {
        name: String,
        sort: Sort,
        expression: String,
    },
    /// It takes `next` at the end of each step.
    Register {
        name: String,
        sort: Sort,
        next: String,
    },
    /// If `enabled`, it takes `next` at `index`. Both are values.
    Memory {
        name: String,
        sort: Sort,
        length: u64,
        enabled: String,
        index: String,
        next: String,
    },
}

/// A value, and the expression for what it was in the step before.
pub struct State {
    pub now: String,
    pub was: String,
}

pub struct Design {
    pub language: Language,
    pub name: String,
    pub ports: Vec<Port>,
    /// For each spec, the name of its output, and whether it has failed.
    pub verdicts: Vec<(String, State)>,
    items: Vec<Item>,
    names: Names,
    echoes: FxHashMap<String, String>,
    /// The start of the names that belong to the present spec.
    prefix: String,
}

impl Design {
    pub fn new(language: Language, name: &str) -> Design {
        let (ports, verdicts, items, mut names, prefix): (_, _, _, Names, _) = Default::default();
        names.claim(name);
        Design { language, name: name.into(), ports, verdicts, items, names, echoes: FxHashMap::default(), prefix }
    }

    /// The expression that reads it.
    pub fn input(&mut self, origin: &str, sort: Sort, length: Option<u64>) -> String {
        let name = self.names.claim(origin);
        let read = if self.language == Language::C { format!("in->{name}") } else { name.clone() };
        self.ports.push(Port { origin: (name != origin).then(|| comment(origin)), name, sort, length });
        read
    }

    pub fn begin(&mut self, label: &str, text: &str) {
        self.items.push(Item::Comment(comment(&format!("Spec {label}: {text}"))));
        self.prefix = label.into();
    }

    pub fn end(&mut self, label: &str, failed: State) {
        self.verdicts.push((self.names.claim(&format!("ok_{label}")), failed));
    }

    fn claim(&mut self, name: &str) -> String {
        self.names.claim(&format!("{}_{name}", self.prefix))
    }

    fn stored(&self, name: &str) -> String {
        if self.language == Language::C { format!("s->{name}") } else { name.into() }
    }

    pub fn truth(&self, value: bool) -> String {
        if self.language == Language::C { value.to_string() } else { format!("1'b{}", u8::from(value)) }
    }

    pub fn number(&self, sort: Sort, number: i64) -> String {
        let digits = match (self.language, sort) {
            (_, Sort::Bool) => return self.truth(number != 0),
            (Language::C, _) if number == i64::MIN => return "INT64_MIN".into(),
            (Language::C, _) => number.unsigned_abs().to_string(),
            (Language::Verilog, Sort::Count(_)) => format!("{}'d{number}", sort.width()),
            (Language::Verilog, _) => format!("64'sd{}", number.unsigned_abs()),
        };
        if number < 0 { format!("(-{digits})") } else { digits }
    }

    pub fn not(&self, a: &str) -> String {
        let constant = [true, false].into_iter().find(|&value| a == self.truth(value));
        constant.map_or_else(|| a.strip_prefix('!').map_or(format!("!{a}"), str::to_owned), |value| self.truth(!value))
    }

    fn junction(&self, decides: bool, parts: impl IntoIterator<Item = String>) -> String {
        let parts = parts.into_iter().filter(|part| *part != self.truth(!decides)).unique().collect_vec();
        match &parts[..] {
            _ if parts.contains(&self.truth(decides)) => self.truth(decides),
            [] => self.truth(!decides),
            [only] => only.clone(),
            _ => format!("({})", parts.join(if decides { " || " } else { " && " })),
        }
    }

    pub fn all(&self, parts: impl IntoIterator<Item = String>) -> String {
        self.junction(false, parts)
    }

    pub fn any(&self, parts: impl IntoIterator<Item = String>) -> String {
        self.junction(true, parts)
    }

    pub fn choose(&self, condition: &str, yes: &str, no: &str) -> String {
        match [true, false].map(|value| condition == self.truth(value)) {
            [true, _] => yes.into(),
            [_, true] => no.into(),
            _ => format!("({condition} ? {yes} : {no})"),
        }
    }

    pub fn value(&mut self, name: &str, sort: Sort, expression: &str) -> String {
        let name = self.claim(name);
        self.items.push(Item::Value { name: name.clone(), sort, expression: bare(expression).into() });
        name
    }

    /// A value that follows from what it was a step ago.
    pub fn state(&mut self, name: &str, sort: Sort, now: impl FnOnce(&str) -> String) -> State {
        self.state_with(name, sort, |_, was| now(was))
    }

    pub fn state_with(&mut self, name: &str, sort: Sort, now: impl FnOnce(&mut Design, &str) -> String) -> State {
        let register = self.claim(&format!("{name}_q"));
        let was = self.stored(&register);
        let now = now(self, &was);
        let now = self.value(name, sort, &now);
        self.items.push(Item::Register { name: register, sort, next: now.clone() });
        State { now, was }
    }

    /// What a condition was a step ago, and false in the first step.
    pub fn previous(&mut self, condition: &str) -> String {
        if condition == self.truth(false) {
            return condition.into();
        }
        if !self.echoes.contains_key(condition) {
            let was = self.state("seen", Sort::Bool, |_| condition.into()).was;
            self.echoes.insert(condition.into(), was);
        }
        self.echoes[condition].clone()
    }

    /// In a step that is `enabled`: what `input` was so many such steps ago, or zero.
    pub fn delayed(&mut self, name: &str, sort: Sort, length: u64, input: &str, enabled: &str) -> String {
        match length {
            0 => return input.into(),
            1 => return self.state_with(name, sort, |this, was| this.choose(enabled, input, was)).was,
            _ => {}
        }
        let (memory, places) = (self.claim(&format!("{name}_ring")), Sort::Count(length - 1));
        let [zero, one, last] = [0, 1, length as i64 - 1].map(|number| self.number(places, number));
        let moved = |this: &mut Design, was: &str| {
            this.choose(enabled, &format!("({was} == {last} ? {zero} : {was} + {one})"), was)
        };
        let at = self.state_with(&format!("{name}_at"), places, moved).was;
        let fills = self.all([enabled.into(), format!("({at} == {last})")]);
        let is_full = self.state(&format!("{name}_full"), Sort::Bool, |was| format!("{was} || {fills}")).was;
        let read = format!("{is_full} ? {}[{at}] : {}", self.stored(&memory), self.number(sort, 0));
        let [output, enabled, index, next] =
            [("", sort, &*read), ("_shifts", Sort::Bool, enabled), ("_index", places, &at), ("_in", sort, input)]
                .map(|(end, sort, expression)| self.value(&format!("{name}{end}"), sort, expression));
        self.items.push(Item::Memory { name: memory, sort, length, enabled, index, next });
        output
    }

    /// The comments, and the items that some verdict rests on.
    pub fn live_items(&self) -> Vec<&Item> {
        let reads = self.items.iter().filter_map(|item| match item {
            Item::Comment(_) => None,
            Item::Value { name, expression: next, .. } | Item::Register { name, next, .. } => {
                Some((&**name, vec![next]))
            }
            Item::Memory { name, enabled, index, next, .. } => Some((&**name, vec![enabled, index, next])),
        });
        let (reads, mut live) = (reads.collect::<FxHashMap<_, _>>(), FxHashSet::default());
        let mut pending = self.verdicts.iter().map(|(_, failed)| &*failed.now).collect_vec();
        while let Some(name) = pending.pop() {
            let texts = reads.get(name).filter(|_| live.insert(name)).into_iter().flatten();
            pending.extend(texts.flat_map(|text| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')));
        }
        let is_live = |item: &&Item| match item {
            Item::Comment(_) => true,
            Item::Value { name, .. } | Item::Register { name, .. } | Item::Memory { name, .. } => {
                live.contains(&**name)
            }
        };
        self.items.iter().filter(is_live).collect()
    }
}

/// Without the brackets around it all.
fn bare(expression: &str) -> &str {
    let depths = |inner: &&str| {
        let mut depth = 0;
        inner.chars().all(|c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            depth >= 0
        })
    };
    expression.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(depths).unwrap_or(expression)
}
