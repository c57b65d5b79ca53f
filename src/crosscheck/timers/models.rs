//! Random models with small timers, in the spellings that people use. Each defines the conditions `p` and `q`.

use proptest::prelude::*;

const SPELLINGS: usize = 16;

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
            7 | 8 => format!("0ud4_{value}"),
            9 => format!("(0sd5_{value} - 0sd5_3)"),
            _ => value.to_string(),
        }
    }

    fn test(&self, tape: &mut Tape) -> String {
        let inner = tape.below(self.top + 1);
        let value = tape.of(&[0, self.top, self.top, inner]);
        let comparison = tape.of(if value == self.top { &["=", ">=", "<", "="] } else { &["=", ">", "<=", "!="] });
        format!("{} {comparison} {}", self.name, self.constant(value))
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
            _ => String::new(),
        };
        let domain = match self.spelling {
            7 | 8 => "unsigned word[4]".into(),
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

fn text(mut tape: Tape) -> String {
    let tape = &mut tape;
    let timer = |index| Timer { name: format!("t{index}"), spelling: tape.below(SPELLINGS), top: 5 + tape.below(8) };
    let timers: Vec<_> = (0..3).map(timer).collect();
    let timers = &timers[..tape.of(&[1, 2, 2, 3])];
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

pub fn model() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 240).prop_map(|tape| text(Tape(tape.into_iter())))
}
