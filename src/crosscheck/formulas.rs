//! Random formulas of every logic, as text. Shrinking drops operators and lowers constants.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use crate::syntax::SpecKind;

pub type Text = BoxedStrategy<String>;

pub const RELATIONS: &[&str] = &["A", "B", "Bbar", "E", "Ebar", "Abar", "D", "Dbar", "L", "Lbar", "O", "Obar"];
/// The relations on which a difference constraint is decidable.
pub const SIMPLE: &[&str] = &["B", "Bbar", "E", "Ebar", "D", "Dbar"];
pub const MONOTONIC: &[&str] = &["<=", ">=", "<", ">"];
pub const COMPARISONS: &[&str] = &["<=", ">=", "<", ">", "="];

/// What formulas are made of.
#[derive(Clone, Copy, Debug)]
pub struct Grammar {
    pub atoms: &'static [&'static str],
    /// How deep operators nest, not counting a leading `always` or the like.
    pub depth: u32,
    pub largest_constant: i64,
    pub comparisons: &'static [&'static str],
    pub relations: &'static [&'static str],
    /// Those of the relations that may have a difference constraint.
    pub differences: &'static [&'static str],
    pub sums: bool,
    /// `inner`, `left_next` and `maximal`.
    pub rare_forms: bool,
    pub dur_and_chop: bool,
    pub variables: &'static [&'static str],
    pub swap: bool,
}

/// All that the symbolic engine decides.
pub const DECIDABLE: Grammar = Grammar {
    atoms: &["p", "q"],
    depth: 3,
    largest_constant: 3,
    comparisons: COMPARISONS,
    relations: RELATIONS,
    differences: SIMPLE,
    sums: true,
    rare_forms: true,
    dur_and_chop: true,
    variables: &["u", "v"],
    swap: true,
};

/// What the explicit engine takes too.
pub const PAPER_FRAGMENT: Grammar = Grammar {
    comparisons: MONOTONIC,
    relations: &["A", "B", "Bbar"],
    differences: &["B", "Bbar"],
    sums: false,
    rare_forms: false,
    dur_and_chop: false,
    variables: &["u"],
    swap: false,
    ..DECIDABLE
};

fn one_of(texts: &'static [&'static str]) -> Text {
    select(texts).prop_map(String::from).boxed()
}

fn weighted(options: Vec<(u32, Text)>) -> Text {
    Union::new_weighted(options.into_iter().filter(|&(weight, _)| weight > 0).collect()).boxed()
}

/// Puts `parts` for the `@` of each template.
fn fill(templates: Text, parts: Text) -> Text {
    (templates, parts).prop_map(|(template, part)| template.replace('@', &part)).boxed()
}

/// Puts operands for the `%1` and `%2` of a template. Shrinking may leave just one of the operands.
fn apply(templates: Text, first: Text, second: Text) -> Text {
    let kept = || proptest::bool::weighted(0.99);
    let applied =
        (kept(), kept(), templates, first, second).prop_map(|(keep_first, keep_second, template, a, b)| {
            match (keep_first, keep_second) {
                (false, _) => a,
                (_, false) if template.contains("%2") => b,
                _ => format!("({})", template.replace("%1", &a).replace("%2", &b)),
            }
        });
    applied.boxed()
}

fn unary(templates: Text, operand: Text) -> Text {
    apply(templates, operand, Just(String::new()).boxed())
}

const CONNECTIVES: &[&str] = &["%1 & %2", "%1 | %2", "%1 -> %2", "%1 & %2", "%1 & !%2", "%1 <-> %2", "%1 xor %2"];

impl Grammar {
    fn bound(self, least: i64, most: i64) -> Text {
        (select(self.comparisons), least..=most)
            .prop_map(|(comparison, constant)| format!("{comparison} {constant}"))
            .boxed()
    }

    fn literal(self) -> Text {
        fill(one_of(&["(@)", "(!(@))"]), one_of(self.atoms))
    }

    fn nest(self, leaf: Text, prefixes: Text, infixes: Text) -> Text {
        (0..self.depth).fold(leaf.clone(), |inner, _| {
            weighted(vec![
                (2, leaf.clone()),
                (1, unary(one_of(&["!%1"]), inner.clone())),
                (5, apply(infixes.clone(), inner.clone(), inner.clone())),
                (9, unary(prefixes.clone(), inner)),
            ])
        })
    }

    /// A formula, mostly read at every place or at some: at the start alone, little of it would matter.
    fn anchored(body: Text, prefixes: &'static [&'static str], infixes: &'static [&'static str]) -> Text {
        weighted(vec![
            (1, body.clone()),
            (3, unary(one_of(prefixes), body.clone())),
            (2, apply(one_of(infixes), body.clone(), body)),
        ])
    }

    fn modality(self) -> Text {
        let most = self.largest_constant;
        let plain = |relations| fill(one_of(&["<@>", "[@]"]), one_of(relations));
        // A difference is mostly given the sign that its relation can meet.
        let signed = (plain(self.differences), select(self.comparisons), -1..=most, any::<bool>());
        let difference = signed.prop_map(|(modality, comparison, size, flip)| {
            let name = &modality[1..modality.len() - 1];
            let shrinks = ["B", "E", "D"].contains(&name) || flip && !SIMPLE.contains(&name);
            format!("{modality}{{{comparison} {}}} %1", if shrinks { -size } else { size })
        });
        let sum = (plain(self.relations), self.bound(1, 2 * most + 1));
        weighted(vec![
            (5, fill(one_of(&["@ %1"]), plain(self.relations))),
            (5, difference.boxed()),
            (self.sums.into(), sum.prop_map(|(modality, bound)| format!("{modality}{{sum {bound}}} %1")).boxed()),
        ])
    }

    /// A DHS formula with nothing put in front.
    pub fn dhs_body(self) -> Text {
        let (most, rare, counting) = (self.largest_constant, u32::from(self.rare_forms), u32::from(self.dur_and_chop));
        let durations = fill(one_of(&["dur(%1) @"]), self.bound(0, most));
        let lengths = Grammar { comparisons: COMPARISONS, ..self }.bound(1, most + 1);
        let leaf = weighted(vec![
            (4, self.literal()),
            (8, fill(one_of(&["right@", "left@", "all@", "some@", "right@"]), self.literal())),
            (3, fill(one_of(&["(len @)"]), lengths)),
            (1, one_of(&["point", "TRUE", "FALSE", "(len != 2)", "(len in 2..3)"])),
            (rare, fill(one_of(&["maximal@"]), self.literal())),
            (counting, unary(durations.clone(), self.literal())),
        ]);
        let prefixes = weighted(vec![
            (24, self.modality()),
            (
                4,
                one_of(&[
                    "left(%1)",
                    "right(%1)",
                    "all(%1)",
                    "some(%1)",
                    "right_next(%1)",
                    "always(%1)",
                    "sometime(%1)",
                ]),
            ),
            (2 * rare, one_of(&["inner(%1)", "left_next(%1)", "maximal(%1)"])),
            (1, one_of(&["point & %1", "point -> %1", "len <= 3 & %1"])),
            (counting, durations),
        ]);
        self.nest(leaf, prefixes, weighted(vec![(6, one_of(CONNECTIVES)), (counting, one_of(&["chop(%1, %2)"]))]))
    }

    pub fn dhs(self) -> Text {
        let prefixes =
            &["always(%1)", "sometime(%1)", "[A][A] %1", "<A> %1", "[A] %1", "[A]<A> %1", "<L>[L] %1", "[L]<L> %1"];
        let infixes = &[
            "always(%1 -> %2)",
            "sometime(%1 & %2)",
            "always(point & %1 -> %2)",
            "[A][A](%1 <-> %2)",
            "always(%1) -> always(%2)",
            "forall n in 1..2 : always(len = n + 1 & %1 -> %2)",
            "exists n in 1..2 : sometime(len > n & %1 & %2)",
        ];
        Grammar::anchored(self.dhs_body(), prefixes, infixes)
    }

    /// Every variable is bound at the start.
    pub fn hybrid(self) -> Text {
        let variable = || one_of(self.variables);
        let leaf = weighted(vec![(4, self.literal()), (3, fill(one_of(&["@", "(!@)", "(P @)", "(F @)"]), variable()))]);
        let modality = || one_of(&["F", "G", "P", "H"]);
        let bounded = (modality(), self.bound(0, self.largest_constant));
        let binders = if self.swap { &["bind @. %1", "swap @. %1"][..] } else { &["bind @. %1"] };
        let prefixes = weighted(vec![
            (3, fill(one_of(&["@ %1"]), modality())),
            (3, bounded.prop_map(|(modality, bound)| format!("{modality}{{{bound}}} %1")).boxed()),
            (1, fill(one_of(binders), variable())),
            (
                3,
                fill(fill(one_of(binders), variable()).prop_map(|bind| bind.replace("%1", "@ %1")).boxed(), modality()),
            ),
        ]);
        let body = self.nest(leaf, prefixes, one_of(CONNECTIVES));
        let prefixes = &["G %1", "F %1", "G (bind u. %1)", "F (bind u. G %1)", "G (bind u. F %1)", "G F %1"];
        let whole =
            Grammar::anchored(body, prefixes, &["G (bind u. %1 -> F %2)", "F (bind u. F (%1 & %2))", "G (%1 -> %2)"]);
        let start: String = self.variables.iter().map(|name| format!("bind {name}. ")).collect();
        whole.prop_map(move |formula| format!("{start}{formula}")).boxed()
    }

    pub fn ltl(self) -> Text {
        let most = self.largest_constant;
        let window = || (0..=most, 0..=most).prop_map(|(from, more)| format!("[{from},{}]", from + more)).boxed();
        let prefixes = weighted(vec![
            (3, fill(one_of(&["@ %1"]), one_of(&["X", "F", "G", "Y", "Z", "O", "H"]))),
            (2, fill(one_of(&["F @ %1", "G @ %1", "O @ %1", "H @ %1"]), window())),
        ]);
        let infixes = weighted(vec![
            (4, one_of(CONNECTIVES)),
            (4, one_of(&["%1 U %2", "%1 V %2", "%1 S %2", "%1 T %2"])),
            (1, fill(one_of(&["%1 U @ %2", "%1 S @ %2"]), window())),
        ]);
        let body = self.nest(self.literal(), prefixes, infixes);
        Grammar::anchored(body, &["G %1", "F %1", "G F %1", "F G %1", "X X %1"], &["G (%1 -> %2)", "F (%1 & %2)"])
    }

    pub fn of(self, logic: SpecKind) -> BoxedStrategy<(SpecKind, String)> {
        let texts = match logic {
            SpecKind::Dhs => self.dhs(),
            SpecKind::Chl => self.hybrid(),
            _ => self.ltl(),
        };
        texts.prop_map(move |text| (logic, text)).boxed()
    }

    pub fn of_any_logic(self) -> BoxedStrategy<(SpecKind, String)> {
        prop_oneof![3 => self.of(SpecKind::Dhs), 1 => self.of(SpecKind::Chl), 1 => self.of(SpecKind::Ltl)].boxed()
    }

    /// A template, or a pair of them, with literals for `%1` and `%2`, a constant for `#` and no larger one for `$`.
    fn instance(self, templates: &'static [&'static str]) -> Text {
        let number = || 1..=self.largest_constant;
        let numbered = (select(templates), number(), number());
        let texts = numbered
            .prop_map(|(template, a, b)| template.replace('#', &a.to_string()).replace('$', &a.min(b).to_string()));
        let one = (texts, self.literal(), self.literal())
            .prop_map(|(text, a, b)| format!("({})", text.replace("%1", &a).replace("%2", &b)))
            .boxed();
        weighted(vec![(3, one.clone()), (1, apply(one_of(CONNECTIVES), one.clone(), one))])
    }

    /// Formulas whose largest constant is mostly that of a `dur`.
    pub fn durations(self) -> BoxedStrategy<(SpecKind, String)> {
        let formulas = self.instance(&[
            "always(dur%1 <= #)",
            "<A>(dur%1 = # & right%2)",
            "always(all%1 -> dur%2 <= #)",
            "always(maximal%1 -> dur%2 >= #)",
            "always(maximal%1 -> dur%2 != #)",
            "sometime(left%2 & dur%1 >= $ & dur%1 <= # & right%2)",
            "sometime(dur%1 >= # & dur%2 <= $)",
            "always(len <= $ -> dur%1 < #)",
            "always(dur(right_next%1) = # -> right%2)",
            "<A>(right%1 & <Abar>(dur(<Ebar>{<= 1} %2) = # & left%1))",
            "sometime(chop(dur%1 = #, all%2 & len > 2))",
        ]);
        (Just(SpecKind::Dhs), formulas).boxed()
    }

    /// Duration requirements as users write them, alone and in pairs, with constants up to the largest.
    pub fn requirements(self) -> BoxedStrategy<(SpecKind, String)> {
        let dhs = self.instance(&[
            "always(all%1 -> len <= #)",
            "always(maximal%1 -> len >= #)",
            "always(maximal%1 -> len != #)",
            "[A][A](maximal%1 & <Bbar>{<= 1} <E> %2 -> len >= $ & len <= #)",
            "always(point & %1 -> <Bbar>{<= #} right%2)",
            "always(point & %1 -> [Bbar]{<= #} right%2)",
            "always(point & %1 -> <Bbar>{>= #} right%2)",
            "always(point & %1 -> <Ebar>{<= #} left%2)",
            "always(len = # -> some%1)",
            "always(len <= # -> dur%1 <= 2)",
            "always(left%1 & right%2 & !inner%2 -> len in $..#)",
            "always(len > # & left%1 -> chop(all%1, some%2))",
        ]);
        let ltl = self.instance(&[
            "G (%1 -> F [0,#] %2)",
            "G (%1 -> F [$,#] %2)",
            "G (%1 -> G [$,#] %2)",
            "G (%1 -> O [0,#] %2)",
            "G !(G [0,#] %1 & F [#,#] %2)",
        ]);
        prop_oneof![3 => (Just(SpecKind::Dhs), dhs), 1 => (Just(SpecKind::Ltl), ltl)].boxed()
    }
}

/// Monotonic CHL1 that leaves x and comes back, again and again. A grammar hardly ever draws that.
pub fn walks_around_a_binder() -> impl Strategy<Value = (SpecKind, String)> {
    const AHEAD: &[&str] = &["F", "G", "F{<= 1}", "G{<= 2}", "F{> 1}"];
    const BACK: &[&str] = &["P", "H", "P{<= 1}", "P{<= 2}", "H{<= 2}"];
    const ON_THE_WAY: &[&str] = &["", "", "", "p &", "P q |"];
    const ON_RETURN: &[&str] = &["x &", "x &", "!x |", "!x |", "!P x &", "F x |", ""];
    let trip = (select(AHEAD), select(ON_THE_WAY), select(BACK), select(ON_RETURN), prop::bool::weighted(0.2));
    let frame = select(&["bind x.", "F bind x.", "G bind x."][..]);
    let end = select(&["x", "!x", "p", "!x | q"][..]);
    (frame, prop::collection::vec(trip, 2..4), end).prop_map(|(frame, trips, end)| {
        let body = trips.into_iter().fold(end.to_owned(), |body, (ahead, on_the_way, back, on_return, is_mirrored)| {
            let (out, home) = if is_mirrored { (back, ahead) } else { (ahead, back) };
            format!("{out} ({on_the_way} {home} ({on_return} ({body})))")
        });
        (SpecKind::Chl, format!("{frame} {body}"))
    })
}
