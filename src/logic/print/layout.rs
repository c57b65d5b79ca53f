//! How each operator is written.

use std::fmt;

use crate::budget::Stop;
use crate::logic::{
    Atom, Bound, Comparison, Constraint, Dhs, Direction, Formula, Hybrid, Linear, Ltl, MAX_CONSTANT, Modality, Node,
    Operator, PositionVar, Window,
};

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Comparison::Less => "<",
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
            Comparison::AtLeast => ">=",
            Comparison::Greater => ">",
        })
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {}", self.comparison, self.constant)
    }
}

impl fmt::Display for Modality {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (open, close) = if self.universal { ('[', ']') } else { ('<', '>') };
        write!(f, "{open}{:?}{close}", self.relation)?;
        match self.constraint {
            Some(Constraint::Difference(bound)) => write!(f, "{{{bound}}}"),
            Some(Constraint::Sum(bound)) => write!(f, "{{sum {bound}}}"),
            None => Ok(()),
        }
    }
}

/// How a node is written: `before`, then its children with `between` between them, then `after`.
#[derive(Default)]
pub struct Layout {
    pub before: String,
    between: String,
    /// If there are any, they stand between the children in turn, in place of `between`.
    betweens: Vec<String>,
    pub after: String,
    /// It needs brackets as an operand.
    pub loose: bool,
    /// Its own brackets enclose its children.
    pub encloses: bool,
}

impl Layout {
    fn prefix(before: impl Into<String>) -> Layout {
        Layout { before: before.into(), ..Layout::default() }
    }

    fn infix(between: impl fmt::Display) -> Layout {
        Layout { between: format!(" {between} "), loose: true, ..Layout::default() }
    }

    fn call(name: &str) -> Layout {
        Layout {
            before: format!("{name}("),
            between: ", ".into(),
            after: ")".into(),
            encloses: true,
            ..Layout::default()
        }
    }

    /// What follows the child with this index.
    pub fn between(&self, index: usize) -> &str {
        self.betweens.get(index).unwrap_or(&self.between)
    }

    fn loose(self) -> Layout {
        Layout { loose: true, ..self }
    }
}

/// The texts of a formula's atoms, which its keywords and variables must keep clear of.
pub struct Names {
    atoms: rustc_hash::FxHashMap<Atom, String>,
    words: rustc_hash::FxHashSet<String>,
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || "_$#".contains(character)
}

impl Names {
    pub fn new(formula: &Formula, atom_text: &dyn Fn(Atom) -> String) -> Names {
        let atoms: rustc_hash::FxHashMap<_, _> = formula.atoms().into_iter().map(|a| (a, atom_text(a))).collect();
        let words = atoms.values().flat_map(|text| text.split(|c| !is_word_part(c))).map(String::from).collect();
        Names { atoms, words }
    }

    fn keyword<'a>(&self, usual: &'a str, unmistakable: &'a str) -> &'a str {
        if self.words.contains(usual) { unmistakable } else { usual }
    }

    fn variable(&self, variable: PositionVar) -> String {
        let candidates = ["x", "y", "z"].map(String::from).into_iter().chain((1u64..).map(|n| format!("x{n}")));
        candidates.filter(|name| !self.words.contains(name)).nth(variable.0 as usize).expect("names never run out")
    }
}

pub trait Printable: Operator {
    /// Names that would not be read as atoms.
    const RESERVED: &[&str];

    fn layout(&self, names: &Names) -> Result<Layout, Stop>;
}

fn readable(bound: Bound) -> Result<Bound, Stop> {
    if bound.constant.abs() > MAX_CONSTANT {
        return Err(Stop::limit(format!("the result would pass the limit of {MAX_CONSTANT} on constants")));
    }
    Ok(bound)
}

impl Printable for Dhs {
    const RESERVED: &[&str] = &["len", "point", "true", "false"];

    fn layout(&self, names: &Names) -> Result<Layout, Stop> {
        Ok(match *self {
            Dhs::Modal(modality, _) => {
                if let Some(Constraint::Difference(bound) | Constraint::Sum(bound)) = modality.constraint {
                    readable(bound)?;
                }
                Layout::prefix(format!("{modality} "))
            }
            Dhs::Len(bound) => {
                Layout::prefix(format!("{} {}", names.keyword("len", "len()"), readable(bound)?)).loose()
            }
            Dhs::Point => Layout::prefix(names.keyword("point", "point()")),
            Dhs::Always(_) => Layout::call("always"),
            Dhs::Sometime(_) => Layout::call("sometime"),
            Dhs::Left(_) => Layout::call("left"),
            Dhs::Right(_) => Layout::call("right"),
            Dhs::All(_) => Layout::call("all"),
            Dhs::Some(_) => Layout::call("some"),
            Dhs::Inner(_) => Layout::call("inner"),
            Dhs::LeftNext(_) => Layout::call("left_next"),
            Dhs::RightNext(_) => Layout::call("right_next"),
            Dhs::Maximal(_) => Layout::call("maximal"),
            Dhs::Dur(_, bound) => Layout { after: format!(") {bound}"), ..Layout::call("dur").loose() },
            Dhs::Linear(ref sum) => linear(sum, names.keyword("len", "len()"))?,
            Dhs::Chop(..) => Layout::call("chop"),
        })
    }
}

/// The durations on the left, and the length on the right, as in `20 * dur(leak) <= len + 3`.
fn linear(sum: &Linear, len: &str) -> Result<Layout, Stop> {
    let term = |coefficient: i64, is_first: bool, what: &str| {
        let sign = [[" + ", " - "], ["", "-"]][usize::from(is_first)][usize::from(coefficient < 0)];
        if coefficient.abs() == 1 { format!("{sign}{what}") } else { format!("{sign}{} * {what}", coefficient.abs()) }
    };
    let bound = readable(sum.bound)?;
    let right = match (sum.length, bound.constant) {
        (0, constant) => constant.to_string(),
        (length, 0) => term(-length, true, len),
        (length, constant) => {
            format!("{} {} {}", term(-length, true, len), if constant < 0 { '-' } else { '+' }, constant.abs())
        }
    };
    Ok(Layout {
        before: term(sum.durations[0].0, true, "dur("),
        betweens: sum.durations[1..]
            .iter()
            .map(|&(coefficient, _)| format!("){}", term(coefficient, false, "dur(")))
            .collect(),
        after: format!(") {} {right}", bound.comparison),
        ..Layout::call("dur").loose()
    })
}

fn letter(direction: Direction, future: char, past: char) -> char {
    if direction == Direction::Future { future } else { past }
}

impl Printable for Hybrid {
    const RESERVED: &[&str] = &["F", "G", "P", "H", "true", "false"];

    fn layout(&self, names: &Names) -> Result<Layout, Stop> {
        Ok(match *self {
            Hybrid::At(variable) => Layout::prefix(names.variable(variable)),
            Hybrid::Modal { universal, direction, bound, .. } => {
                let name = if universal { letter(direction, 'G', 'H') } else { letter(direction, 'F', 'P') };
                match bound {
                    Some(bound) => Layout::prefix(format!("{name}{{{}}} ", readable(bound)?)),
                    None => Layout::prefix(format!("{name} ")),
                }
            }
            Hybrid::Bind(variable, _) => Layout::prefix(format!("bind {}. ", names.variable(variable))).loose(),
            Hybrid::Swap(variable, _) => Layout::prefix(format!("swap {}. ", names.variable(variable))).loose(),
        })
    }
}

impl Printable for Ltl {
    const RESERVED: &[&str] = &[];

    fn layout(&self, _: &Names) -> Result<Layout, Stop> {
        let bounded = |name: char, Window { from, to }| match to {
            Some(to) => format!("{name} [{from},{to}]"),
            None if from == 0 => name.to_string(),
            None => format!("{name} [{from},+oo)"),
        };
        Ok(match *self {
            Ltl::Step(way, _) => Layout::prefix(format!("{} ", letter(way, 'X', 'Y'))),
            Ltl::WeakPrevious(_) => Layout::prefix("Z "),
            Ltl::Eventually(way, window, _) => Layout::prefix(bounded(letter(way, 'F', 'O'), window) + " "),
            Ltl::Globally(way, window, _) => Layout::prefix(bounded(letter(way, 'G', 'H'), window) + " "),
            Ltl::Until(way, window, ..) => Layout::infix(bounded(letter(way, 'U', 'S'), window)),
            Ltl::Release(way, ..) => Layout::infix(letter(way, 'V', 'T')),
        }
        .loose())
    }
}

pub fn layout<T: Printable>(node: &Node<T>, names: &Names) -> Result<Layout, Stop> {
    let constant = |value| Layout::prefix(if value { "TRUE" } else { "FALSE" });
    let junction =
        |all, parts: usize| if parts == 0 { constant(all) } else { Layout::infix(if all { "&" } else { "|" }) };
    Ok(match node {
        Node::Const(value) => constant(*value),
        Node::Atom(atom) => {
            let text = &names.atoms[atom];
            let is_reserved = text.split(['.', '[']).next().is_some_and(|first| T::RESERVED.contains(&first));
            let loose = !text.chars().all(|c| is_word_part(c) || ".[]".contains(c));
            Layout { loose, ..Layout::prefix(if is_reserved { format!("self.{text}") } else { text.clone() }) }
        }
        Node::Not(_) => Layout::prefix("!"),
        Node::And(parts) => junction(true, parts.len()),
        Node::Or(parts) => junction(false, parts.len()),
        Node::Quantified(quantified) => junction(quantified.universal, quantified.instances.len()),
        Node::Implies(..) => Layout::infix("->"),
        Node::Iff(..) => Layout::infix("<->"),
        Node::Xor(..) => Layout::infix("xor"),
        Node::Temporal(operator) => operator.layout(names)?,
    })
}
