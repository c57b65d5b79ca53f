//! Random BTOR2 terms against machine arithmetic, and arrays.

use dhs_sym::Verdict;
use proptest::prelude::*;

use super::{check, witness};

const OPERATORS: [&str; 49] = [
    "not", "inc", "dec", "neg", "redand", "redor", "redxor", "uext", "sext", "slice", "concat", "ite", "eq", "neq",
    "ugt", "sgt", "ugte", "sgte", "ult", "slt", "ulte", "slte", "and", "nand", "nor", "or", "xnor", "xor", "rol",
    "ror", "sll", "sra", "srl", "add", "mul", "udiv", "sdiv", "smod", "urem", "srem", "sub", "uaddo", "saddo", "sdivo",
    "umulo", "smulo", "usubo", "ssubo", "constd",
];
/// The line of each sort has its width as its number.
const WIDEST: u32 = 6;

#[derive(Clone, Copy)]
struct Term {
    id: i64,
    width: u32,
    value: i64,
}

impl Term {
    fn signed(self) -> i64 {
        self.value << (64 - self.width) >> (64 - self.width)
    }
}

struct Script {
    text: String,
    terms: Vec<Term>,
}

impl Script {
    fn line(&mut self, rest: String) -> i64 {
        let id = self.text.lines().count() as i64 + 1;
        self.text += &format!("{id} {rest}\n");
        id
    }

    fn add(&mut self, operator: &str, width: u32, arguments: String, value: i64) -> Term {
        let term =
            Term { id: self.line(format!("{operator} {width} {arguments}")), width, value: value & ((1 << width) - 1) };
        self.terms.push(term);
        term
    }

    /// An earlier term, perhaps negated, and cut or extended to a width.
    fn pick(&mut self, choice: u8, width: u32) -> Term {
        let a = self.terms[self.terms.len() - 1 - usize::from(choice / 4) % self.terms.len().min(6)];
        let a =
            if choice.is_multiple_of(4) { Term { id: -a.id, value: !a.value & ((1 << a.width) - 1), ..a } } else { a };
        match width.checked_sub(a.width) {
            Some(more) => self.add("uext", width, format!("{} {more}", a.id), a.value),
            None => self.add("slice", width, format!("{} {} 0", a.id, width - 1), a.value),
        }
    }

    fn apply(&mut self, operator: &str, width: u32, [first, second, third]: [u8; 3]) {
        let (a, b) = (self.pick(first, width), self.pick(second, width));
        let (x, y, s, t, w) = (a.value, b.value, a.signed(), b.signed(), i64::from(width));
        let (one, two, part) = (a.id.to_string(), format!("{} {}", a.id, b.id), u32::from(third) % width);
        let spills = |exact: i64| !(0..1 << w).contains(&exact);
        let test = match operator {
            "eq" => Some(x == y),
            "neq" => Some(x != y),
            "ugt" | "ulte" => Some((x > y) == (operator == "ugt")),
            "ult" | "ugte" => Some((x < y) == (operator == "ult")),
            "sgt" | "slte" => Some((s > t) == (operator == "sgt")),
            "slt" | "sgte" => Some((s < t) == (operator == "slt")),
            "uaddo" => Some(spills(x + y)),
            "usubo" => Some(spills(x - y)),
            "umulo" => Some(spills(x * y)),
            "saddo" => Some(spills(s + t + (1 << (w - 1)))),
            "ssubo" => Some(spills(s - t + (1 << (w - 1)))),
            "smulo" => Some(spills(s * t + (1 << (w - 1)))),
            "sdivo" => Some(s == -1 << (w - 1) && t == -1),
            _ => None,
        };
        let (width, arguments, value) = match operator {
            _ if let Some(truth) = test => (1, two, truth.into()),
            "constd" => (width, (s - 1).max(-1 << (w - 1)).to_string(), (s - 1).max(-1 << (w - 1))),
            "not" => (width, one, !x),
            "inc" => (width, one, x + 1),
            "dec" => (width, one, x - 1),
            "neg" => (width, one, -x),
            "redand" => (1, one, (s == -1).into()),
            "redor" => (1, one, (x != 0).into()),
            "redxor" => (1, one, x.count_ones().into()),
            "uext" | "sext" => (WIDEST, format!("{one} {}", WIDEST - width), if operator == "uext" { x } else { s }),
            "slice" => (width - part, format!("{one} {} {part}", width - 1), x >> part),
            "concat" if width < WIDEST => {
                let low = self.pick(third, WIDEST - width);
                (WIDEST, format!("{one} {}", low.id), x << low.width | low.value)
            }
            "concat" => return,
            "ite" => {
                let condition = self.pick(third, 1);
                (width, format!("{} {two}", condition.id), if condition.value == 1 { x } else { y })
            }
            _ => (width, two, arithmetic(operator, a, b)),
        };
        self.add(operator, width, arguments, value);
    }
}

fn arithmetic(operator: &str, a: Term, b: Term) -> i64 {
    let (x, y, s, t, w) = (a.value, b.value, a.signed(), b.signed(), i64::from(a.width));
    match operator {
        "and" => x & y,
        "nand" => !(x & y),
        "or" => x | y,
        "nor" => !(x | y),
        "xor" => x ^ y,
        "xnor" => !(x ^ y),
        "rol" => x << (y % w) | x >> (w - y % w),
        "ror" => x >> (y % w) | x << (w - y % w),
        "sll" => x << y.min(w),
        "srl" => x >> y,
        "sra" => s >> y,
        "add" => x + y,
        "sub" => x - y,
        "mul" => x * y,
        "udiv" => x.checked_div(y).unwrap_or(-1),
        "sdiv" => s.checked_div(t).unwrap_or(if s < 0 { 1 } else { -1 }),
        "urem" => x.checked_rem(y).unwrap_or(x),
        "srem" => s.checked_rem(t).unwrap_or(s),
        "smod" => s.checked_rem(t).map_or(s, |rest| (rest + t) % t),
        _ => unreachable!("{operator}"),
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(500))]

    #[test]
    fn operators_match_machine_arithmetic(
        starts in prop::array::uniform2(0..1_i64 << WIDEST),
        steps in prop::collection::vec((prop::sample::select(&OPERATORS[..]), 1..=WIDEST, any::<[u8; 3]>()), 1..10),
    ) {
        let text = (1..=WIDEST).map(|width| format!("{width} sort bitvec {width}\n")).collect();
        let mut script = Script { text, terms: Vec::new() };
        let mut is_right = script.line("one 1".into());
        let mut compare = |script: &mut Script, term: Term| {
            let value = script.line(format!("constd {} {}", term.width, term.value));
            let is_equal = script.line(format!("eq 1 {} {value}", term.id));
            is_right = script.line(format!("and 1 {is_right} {is_equal}"));
            is_right
        };
        for start in starts {
            let input = script.add("input", WIDEST, String::new(), start);
            let is_pinned = compare(&mut script, input);
            script.line(format!("constraint {is_pinned}"));
        }
        steps.into_iter().for_each(|(operator, width, choices)| script.apply(operator, width, choices));
        let all_are_right = script.terms.clone().into_iter().fold(0, |_, term| compare(&mut script, term));
        script.line(format!("bad {all_are_right}"));
        // The replay of the trace evaluates every term.
        let report = check("random.btor2", script.text.clone()).unwrap();
        prop_assert_eq!(report.outcomes()[0].verdict(), Verdict::Violated, "{}", script.text);
    }
}

/// `m` starts with any words and `zeros` with none but 0. While `we` is true, both take `d` at `a`.
const MEMORIES: &str = "1 sort bitvec 1\n2 sort bitvec 2\n3 sort array 1 2\n4 input 1 we\n5 input 1 a\n6 input 2 d\n\
                        7 zero 2\n8 state 3 m\n9 state 3 zeros\n10 init 3 9 7\n11 write 3 8 5 6\n12 ite 3 4 11 8\n\
                        13 next 3 8 12\n14 write 3 9 5 6\n15 ite 3 4 14 9\n16 next 3 9 15\n";

#[test]
fn arrays_keep_what_is_written() {
    let verdict = |more: &str| check("m.btor2", format!("{MEMORIES}{more}")).unwrap().outcomes()[0].verdict();
    assert_eq!(verdict("17 read 2 11 5\n18 neq 1 17 6\n19 bad 18\n"), Verdict::Holds);
    assert_eq!(verdict("17 read 2 11 -5\n18 neq 1 17 6\n19 bad 18\n"), Verdict::Violated);
    let once_equal =
        "17 eq 1 8 9\n18 state 1 was\n19 zero 1\n20 init 1 18 19\n21 next 1 18 17\n22 and 1 18 -17\n23 bad 22\n";
    assert_eq!(verdict(once_equal), Verdict::Holds);
    assert_eq!(verdict("17 read 2 9 5\n18 redor 1 17\n19 constraint -4\n20 bad 18\n"), Verdict::Holds);
    assert_eq!(verdict("17 read 2 9 5\n18 redor 1 17\n19 fair 4\n20 justice 2 18 -18\n"), Verdict::Violated);
}

#[test]
fn a_witness_lists_the_free_words_and_each_input() {
    let more = "17 read 2 8 5\n18 redand 1 17\n19 read 2 8 -5\n20 redor 1 19\n21 and 1 18 -20\n22 and 1 21 5\n\
                23 constraint 4\n24 redand 1 6\n25 constraint 24\n26 bad -4\n27 bad 22\n";
    let expected = "sat\nb1\n#0\n0 [0] 00 m#0\n0 [1] 11 m#0\n@0\n0 1 we@0\n1 1 a@0\n2 11 d@0\n.\n";
    assert_eq!(witness(&check("m.btor2", format!("{MEMORIES}{more}")).unwrap()), expected);
}
