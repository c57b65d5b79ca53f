//! Random SMV expressions, each as its text and as a Rust function that never saw the text.

use std::fmt;
use std::rc::Rc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

pub const DECLARATIONS: &str = "MODULE main
IVAR i : boolean; v : unsigned word[2]; two : 2..2;
VAR p : boolean; x : 0..3; w : unsigned word[2]; a : array 0..1 of boolean; one : 1..1; only : {sole};
DEFINE pair := [i, p];";

/// The values of p, x, w, a[0] and a[1].
pub type State = [i64; 5];
pub const SIZES: State = [2, 4, 4, 2, 2];

#[derive(Clone, Copy, Default)]
pub struct Step {
    pub now: State,
    pub i: i64,
    pub v: i64,
    pub next: State,
}

/// How much of a step an expression may read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reads {
    /// The state, and no input by name, as in `INIT`.
    State,
    /// The state. It may name an input or a next value that has no say: a size, the only value, an unused element.
    Names,
    Inputs,
    Next,
}

#[derive(Clone)]
pub struct Term {
    pub text: String,
    pub reads: Reads,
    value: Rc<dyn Fn(&Step) -> i64>,
}

impl Term {
    pub fn value(&self, step: &Step) -> i64 {
        (self.value)(step)
    }

    pub fn holds(&self, step: &Step) -> bool {
        self.value(step) != 0
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// A `Number` is never negative, and a `Word` has two bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Truth,
    Number,
    Word,
}
use Sort::{Number, Truth, Word};

type Leaf = (Sort, Reads, &'static str, fn(&Step) -> i64);

const LEAVES: &[Leaf] = &[
    (Truth, Reads::State, "p", |step| step.now[0]),
    (Truth, Reads::State, "a[0]", |step| step.now[3]),
    (Truth, Reads::State, "a[one]", |step| step.now[4]),
    (Truth, Reads::State, "(x = 3)", |step| (step.now[1] == 3).into()),
    (Truth, Reads::State, "(p = (only = sole))", |step| step.now[0]),
    (Truth, Reads::Names, "pair[1]", |step| step.now[0]),
    (Truth, Reads::Names, "(x <= two)", |step| (step.now[1] <= 2).into()),
    (Truth, Reads::Inputs, "i", |step| step.i),
    (Truth, Reads::Inputs, "pair[0]", |step| step.i),
    (Truth, Reads::Next, "next(p)", |step| step.next[0]),
    (Truth, Reads::Next, "next(a[x mod 2])", |step| step.next[3 + step.next[1] as usize % 2]),
    (Number, Reads::State, "x", |step| step.now[1]),
    (Number, Reads::State, "(x + one)", |step| step.now[1] + 1),
    (Number, Reads::State, "toint(w)", |step| step.now[2]),
    (Number, Reads::State, "2", |_| 2),
    (Number, Reads::Names, "two", |_| 2),
    (Number, Reads::Names, "sizeof(v)", |_| 2),
    (Number, Reads::Inputs, "toint(i)", |step| step.i),
    (Number, Reads::Next, "next(x)", |step| step.next[1]),
    (Word, Reads::State, "w", |step| step.now[2]),
    (Word, Reads::State, "(w + 0ud2_1)", |step| (step.now[2] + 1) % 4),
    (Word, Reads::State, "0ud2_3", |_| 3),
    (Word, Reads::Inputs, "v", |step| step.v),
    (Word, Reads::Next, "next(w)", |step| step.next[2]),
];

fn signed(word: i64) -> i64 {
    word - 4 * (word / 2)
}

/// The operands stand for `%0`, `%1` and `%2`.
type Operator = (Sort, &'static str, &'static [Sort], fn(&[i64], &Step) -> i64);

const OPERATORS: &[Operator] = &[
    (Truth, "!%0", &[Truth], |of, _| 1 - of[0]),
    (Truth, "%0 & %1", &[Truth, Truth], |of, _| of[0] & of[1]),
    (Truth, "%0 | %1", &[Truth, Truth], |of, _| of[0] | of[1]),
    (Truth, "%0 -> %1", &[Truth, Truth], |of, _| (1 - of[0]) | of[1]),
    (Truth, "%0 xor %1", &[Truth, Truth], |of, _| of[0] ^ of[1]),
    (Truth, "%0 < %1", &[Number, Number], |of, _| (of[0] < of[1]).into()),
    (Truth, "%0 != %1", &[Number, Number], |of, _| (of[0] != of[1]).into()),
    (Truth, "%0 in {1, %1}", &[Number, Number], |of, _| (of[0] == 1 || of[0] == of[1]).into()),
    (Truth, "%0 >= %1", &[Word, Word], |of, _| (of[0] >= of[1]).into()),
    (Truth, "signed(%0) < signed(%1)", &[Word, Word], |of, _| (signed(of[0]) < signed(of[1])).into()),
    (Truth, "bool(%0[1:1])", &[Word], |of, _| of[0] / 2),
    (Truth, "a[%0 mod 2]", &[Number], |of, step| step.now[3 + of[0] as usize % 2]),
    (Number, "%0 + %1", &[Number, Number], |of, _| of[0] + of[1]),
    (Number, "%0 * %1", &[Number, Number], |of, _| of[0] * of[1]),
    (Number, "%0 / (%1 + 1)", &[Number, Number], |of, _| of[0] / (of[1] + 1)),
    (Number, "abs(%0 - %1)", &[Number, Number], |of, _| (of[0] - of[1]).abs()),
    (Number, "min(%0, %1)", &[Number, Number], |of, _| of[0].min(of[1])),
    (Number, "count(%0, %1)", &[Truth, Truth], |of, _| of[0] + of[1]),
    (Number, "%0 ? %1 : %2", &[Truth, Number, Number], |of, _| of[2 - of[0] as usize]),
    (Word, "%0 - %1", &[Word, Word], |of, _| (of[0] - of[1]).rem_euclid(4)),
    (Word, "%0 * %1", &[Word, Word], |of, _| of[0] * of[1] % 4),
    (Word, "%0 xor !%1", &[Word, Word], |of, _| of[0] ^ (3 - of[1])),
    (Word, "%0 << 1", &[Word], |of, _| of[0] * 2 % 4),
    (Word, "word1(%0) :: %1[1:1]", &[Truth, Word], |of, _| 2 * of[0] + of[1] / 2),
    (Word, "case %0 : %1; TRUE : %2; esac", &[Truth, Word, Word], |of, _| of[2 - of[0] as usize]),
];

fn applied(&(_, template, _, meaning): &Operator, operands: Vec<Term>) -> Term {
    let fill = |text: String, (index, operand): (usize, &Term)| text.replace(&format!("%{index}"), &operand.text);
    Term {
        text: format!("({})", operands.iter().enumerate().fold(template.to_owned(), fill)),
        reads: operands.iter().map(|operand| operand.reads).max().unwrap_or(Reads::State),
        value: Rc::new(move |step| {
            let mut values = [0; 3];
            values.iter_mut().zip(&operands).for_each(|(value, operand)| *value = operand.value(step));
            meaning(&values, step)
        }),
    }
}

/// Expressions that read no more than `most`.
pub fn terms(sort: Sort, most: Reads, depth: u32) -> BoxedStrategy<Term> {
    let leaves = [Truth, Number, Word].map(|sort| {
        let fitting = LEAVES.iter().filter(|leaf| leaf.0 == sort && leaf.1 <= most);
        let fitting = fitting.map(|&(_, reads, text, value)| Term { text: text.into(), reads, value: Rc::new(value) });
        select(fitting.collect::<Vec<_>>()).boxed()
    });
    let by_sort = (0..depth).fold(leaves.clone(), |inner, _| {
        [Truth, Number, Word].map(|sort| {
            let applications = OPERATORS.iter().filter(|operator| operator.0 == sort).map(|operator| {
                let operands: Vec<_> = operator.2.iter().map(|&sort| inner[sort as usize].clone()).collect();
                operands.prop_map(|operands| applied(operator, operands))
            });
            prop_oneof![1 => leaves[sort as usize].clone(), 3 => Union::new(applications)].boxed()
        })
    });
    by_sort[sort as usize].clone()
}
