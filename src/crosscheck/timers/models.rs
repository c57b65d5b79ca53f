//! Random models with small timers, in the spellings that people use. Each defines the conditions `p` and `q`.

use proptest::prelude::*;

/// The spellings in which a timer stands alone.
const ALONE: &[usize] = &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 14, 15];
const WITH_PRESETS: &[usize] = &[10, 11, 12];
/// Cascades, and those that need sums of timers or stand-ins.
const JOINED: &[usize] = &[16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27];

/// Hands out choices from a tape, so that a model shrinks with it.
struct Tape(std::vec::IntoIter<u8>);

impl Tape {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    fn of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }
}

struct Timer {
    name: String,
    spelling: usize,
    top: usize,
}

impl Timer {
    fn constant(&self, value: usize) -> String {
        match self.spelling {
            7 | 8 | 20 | 22 | 23 | 27 => format!("0ud4_{value}"),
            9 => format!("(0sd5_{value} - 0sd5_3)"),
            _ => value.to_string(),
        }
    }

    fn test(&self, tape: &mut Tape) -> String {
        let inner = tape.below(self.top + 1);
        let value = tape.of(&[0, self.top, self.top, inner]);
        let comparison = tape.of(if value == self.top { &["=", ">=", "<", "="] } else { &["=", ">", "<=", "!="] });
        let (t, size) = (&self.name, self.top + 1);
        let read = match (self.spelling, tape.below(3)) {
            (20, _) => format!("{t}_now - {t}"),
            (21, 0) => format!("({t}_now >= {t} ? {t}_now - {t} : {t}_now + {size} - {t})"),
            (21, _) => format!("({t}_now - {t} + {size}) mod {size}"),
            (22, _) => return format!("signed({t}_now - {t}) {comparison} 0sd4_{}", value % 3),
            (23, 0) => return format!("{t}[1:0] {comparison} 0ud2_{}", value % 4),
            (23, 1) => return format!("bool({t}[2:2] xor word1(({t} & 0ud4_3) = 0ud4_0))"),
            (24, 0 | 1) => return format!("{t} mod 3 {comparison} {}", value % 3),
            (18 | 19 | 25, 0) => return format!("{t} + {} {comparison} {t}_preset", value % 3),
            (26, 0) => format!("{t} + 2 * {t}_other"),
            _ => t.clone(),
        };
        format!("{read} {comparison} {}", self.constant(value))
    }

    /// Its sections, which load it on `load`, and let it count on `run` where it can pause.
    fn text(&self, load: &str, run: &str, tape: &mut Tape) -> String {
        let (t, top, stride) = (&self.name, self.top, 2 + tape.below(2));
        let (zero, one, last) = (self.constant(0), "0ud4_1", self.constant(top));
        let next = match self.spelling {
            0 => format!("{load} ? 0 : min({t} + 1, {top})"),
            1 => format!("({t} + 1) mod {}", top + 1),
            2 => format!("case {load} : {top}; {t} > 0 : {t} - 1; TRUE : 0; esac"),
            3 => format!("case {load} : {}..{top}; {t} > 0 : {t} - 1; TRUE : 0; esac", 1 + tape.below(top)),
            4 => format!("case {load} : 0; {run} & {t} < {top} : {t} + 1; TRUE : {t}; esac"),
            5 => format!("{load} ? {} : min({t} + {stride}, {top})", tape.below(2)),
            6 => format!("case {run} : min({t} + 1, {top}); {load} : max({t} - {}, 0); TRUE : {t}; esac", stride - 1),
            7 => format!("{load} | {t} = {last} ? {zero} : {t} + {one}"),
            8 => format!("bool(word1({load})) ? {last} : resize(resize({t}, 8) - resize(word1({t} != {zero}), 8), 4)"),
            9 => format!("{load} ? {zero} : {t} < {last} ? {t} + 0sd5_1 : {t}"),
            10 => format!("case {load} : 0; {t} < {t}_preset : {t} + 1; TRUE : {t}; esac"),
            11 => format!("case {load} : {t}_preset; {t} > 0 : {t} - 1; TRUE : 0; esac"),
            12 => format!("{load} ? 0 : min({t} + 1, {t}_preset)"),
            13 => format!("({t} + {stride}) mod {}", top + 1),
            14 => format!("case {t} = {top} : 0; {run} : {{{t}, {t} + 1}}; TRUE : {t} + 1; esac"),
            16 => format!("case {load} : 0; {t}_low = 3 & {t}_mid = 2 : ({t} + 1) mod {}; TRUE : {t}; esac", top + 1),
            17 => format!("{load} ? 0 : min({t} + {t}_step, {top})"),
            18 => format!("{load} ? 0 : min({t} + {t}_step, {t}_preset)"),
            19 => format!("{load} | {t} >= {t}_preset ? 0 : min({t} + 1, {top})"),
            20 => format!("case {load} : {t}_now; {run} & {t}_now - {t} >= 0ud4_5 : {t} + 0ud4_5; TRUE : {t}; esac"),
            21 => format!("{load} ? {} : {t}", tape.of(&[format!("{t}_now"), format!("next({t}_now)")])),
            22 => format!("{load} ? {t}_now + 0ud4_{} : {t}", top / 2),
            23 => format!("{load} ? {zero} : {t} + {one}"),
            24 => format!("case {load} : 1; {t} < {top} : {t} + 1; TRUE : {}; esac", tape.of(&["0", t])),
            26 => format!("{load} ? {t}_other : max({t} - 1, 0)"),
            27 => format!("case {load} : {t}_base << {t}_tries; {t} > {zero} : {t} - {one}; TRUE : {t}; esac"),
            _ => String::new(),
        };
        if self.spelling == 25 {
            return format!(
                "VAR {t} : 0..{top}; {t}_up : 0..{top}; FROZENVAR {t}_preset : 2..{top};
                ASSIGN {t} := max({t}_preset - {t}_up, 0); next({t}_up) := {load} ? 0 : min({t}_up + 1, {top});\n"
            );
        }
        let domain = match self.spelling {
            7 | 8 | 20 | 22 | 23 | 27 => "unsigned word[4]".into(),
            9 => "signed word[5]".into(),
            _ => format!("0..{top}"),
        };
        let mut text = format!("VAR {t} : {domain};\n");
        if tape.below(6) > 0 {
            text += &format!("ASSIGN init({t}) := {zero};\n");
        }
        text += &match (self.spelling, tape.below(3)) {
            (10..=12, 0) => format!(
                "VAR {t}_preset : 2..{top};\nASSIGN next({t}_preset) := case {load} & go : 2..{top}; TRUE : {t}_preset; esac;\n"
            ),
            (10..=12, _) => format!("FROZENVAR {t}_preset : 2..{top};\n"),
            (16, _) => format!(
                "VAR {t}_low : 0..3; {t}_mid : 0..2; ASSIGN init({t}_low) := 0; next({t}_low) := ({t}_low + 1) mod 4;
                next({t}_mid) := {t}_low = 3 ? ({t}_mid + 1) mod 3 : {t}_mid;\n"
            ),
            (17, kind) => format!("{} {t}_step : 1..4;\n", ["IVAR", "VAR", "FROZENVAR"][kind]),
            (18, kind) => format!(
                "{} {t}_step : {}..3; IVAR {t}_set : 2..{top}; VAR {t}_preset : 2..{top};
                ASSIGN next({t}_preset) := {load} ? {t}_set : {t}_preset;\n",
                ["IVAR", "VAR", "VAR"][kind],
                kind % 2
            ),
            (19, _) => format!(
                "FROZENVAR {t}_first : 1..3; VAR {t}_preset : 1..{top}; ASSIGN init({t}_preset) := {t}_first;
                next({t}_preset) := case {load} : {t}_first; {t} >= {t}_preset : min(2 * {t}_preset, {top}); TRUE : {t}_preset; esac;\n"
            ),
            (20..=22, kind) => {
                let ticks = match (self.spelling, kind) {
                    (21, 0) => format!("({t}_now + 1) mod {}", top + 1),
                    (21, 1) => format!("{t}_now = {top} ? 0 : {t}_now + 1"),
                    (21, _) => format!("min({t}_now + 1, {top})"),
                    (_, 0) => format!("{run} ? {t}_now + {one} : {t}_now"),
                    _ => format!("{t}_now + {one}"),
                };
                let first = tape.of(&[format!("init({t}_now) := {};", self.constant(3)), String::new()]);
                format!("VAR {t}_now : {domain}; ASSIGN {first} next({t}_now) := {ticks};\n")
            }
            (27, kind) => format!(
                "FROZENVAR {t}_base : {domain}; INIT {t}_base > {zero} & {t}_base <= 0ud4_{}
                VAR {t}_tries : unsigned word[2]; ASSIGN next({t}_tries) := {t}_tries + resize(word1({load}), 2);\n",
                2 + kind
            ),
            (26, _) => format!("VAR {t}_other : 0..{top}; ASSIGN next({t}_other) := {run} ? min({t}_other + 1, {top}) : 0;\n"),
            _ => String::new(),
        };
        // Without an assignment, it blocks at its top unless it is loaded.
        text + &match next.is_empty() {
            true => format!("TRANS {load} & next({t}) = 0 | !{load} & next({t}) - {t} = 1\n"),
            false => format!("ASSIGN next({t}) := {next};\n"),
        }
    }
}

fn condition(timers: &[Timer], reads_input: bool, tape: &mut Tape) -> String {
    let mut atom = || match tape.below(if reads_input { 8 } else { 7 }) {
        0..=2 => timers[tape.below(timers.len())].test(tape),
        3 | 4 => format!("mode {} {}", tape.of(&["=", "=", "!="]), tape.of(&["a", "b", "c"])),
        5 => "flag".into(),
        6 => "!flag".into(),
        _ => "go".into(),
    };
    let (first, second) = (atom(), atom());
    match tape.below(4) {
        0 | 1 => format!("({first})"),
        2 => format!("({first} & {second})"),
        _ => format!("({first} | {second})"),
    }
}

fn text(mut tape: Tape, spellings: &[usize]) -> String {
    let tape = &mut tape;
    let timer = |index| Timer { name: format!("t{index}"), spelling: tape.of(spellings), top: 5 + tape.below(8) };
    let timers: Vec<_> = (0..3).map(timer).collect();
    let timers = &timers[..tape.of(if spellings == JOINED { &[1, 1, 1, 2] } else { &[1, 2, 2, 3] })];
    let mut text = String::from("MODULE main\nVAR mode : {a, b, c}; flag : boolean;\nIVAR go : boolean;\n");
    for timer in timers {
        let (load, run) = (condition(timers, true, tape), condition(timers, true, tape));
        text += &timer.text(&load, &run, tape);
    }
    text += "ASSIGN init(mode) := a;\n  next(mode) := case";
    for mode in ["a", "b", "c"] {
        let next = tape.of(&["a", "b", "c", "{a, b}", "{b, c}"]);
        text += &format!(" mode = {mode} & {} : {next};", condition(timers, true, tape));
    }
    text += " TRUE : mode; esac;\n";
    let cause = condition(timers, true, tape);
    text += &match tape.below(5) {
        0 => String::new(),
        1 => "  init(flag) := FALSE; next(flag) := !flag;\n".into(),
        2 => format!("  init(flag) := FALSE; next(flag) := flag | {cause};\n"),
        _ => format!("  init(flag) := FALSE; next(flag) := {cause};\n"),
    };
    // No condition reads the first of these, so a trace has to be completed with it.
    let (shown, follows) = (condition(timers, false, tape), timers[tape.below(timers.len())].test(tape));
    text += &format!("VAR shown : boolean; late : boolean;\nASSIGN shown := {shown}; late := {follows};\n");
    for _ in 0..2 {
        let (first, second) = (condition(timers, true, tape), condition(timers, false, tape));
        text += &match tape.below(14) {
            0 | 1 => format!("JUSTICE {first}\n"),
            2 => format!("COMPASSION ({first}, {second})\n"),
            3 => format!("TRANS {first} -> next({second})\n"),
            4 => format!("INVAR mode = c -> {second}\n"),
            _ => String::new(),
        };
    }
    let (p, q) = (condition(timers, false, tape), condition(timers, false, tape));
    text + &format!("DEFINE p := {p}; q := {};\n", tape.of(&[&q, &q, &q, "late"]))
}

fn spelled(spellings: Vec<usize>) -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 240).prop_map(move |tape| text(Tape(tape.into_iter()), &spellings))
}

/// No comparison or assignment in it joins two timers.
pub fn without_links() -> impl Strategy<Value = String> {
    spelled(ALONE.to_vec())
}

pub fn model() -> impl Strategy<Value = String> {
    prop_oneof![spelled([ALONE, WITH_PRESETS].concat()), spelled(JOINED.to_vec())]
}
