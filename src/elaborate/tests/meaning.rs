//! The meaning of SMV's constructs, and of the flat model when it is printed and read back.

use itertools::Itertools;

use super::{main_with, states, verdicts};
use crate::elaborate::testing::load_model;
use crate::model::{Property, SmvText};
use crate::syntax::SpecKind;

/// The model has that many states and its invariants all hold, and so it is with its flat text.
#[track_caller]
fn assert_means(count: u64, sections: &str) {
    let model = load_model(&main_with(sections), SpecKind::Dhs, &[]).model;
    let text = SmvText::new(&model);
    let invariants = model.specs.iter().map(|spec| match spec.property {
        Property::Invariant(invariant) => format!("INVARSPEC {}", text.expr(invariant.expr)),
        _ => panic!("not an invariant"),
    });
    let flat = format!("{}{}", text.module(&[]).strip_prefix("MODULE main").unwrap(), invariants.format("\n"));
    for version in [sections, &flat] {
        assert_eq!((states(version), verdicts(version)), (count, "T".repeat(model.specs.len())), "{version}");
    }
}

#[test]
fn parameters_are_names_in_the_caller() {
    assert_means(
        4,
        "VAR a : node(b, self, 1); b : node(a, self, 2); shared : boolean;
        DEFINE a.extra := !shared; b.extra := shared;
        INVARSPEC a.mine != b.mine & a.other.other.id = 1
        INVARSPEC sum = 3 IN b
        MODULE node(other, top, id) VAR own : boolean; DEFINE mine := extra; sum := id + other.id;
        ASSIGN own := id = 1 ? other.own : {top.shared, !top.shared};",
    );
}

#[test]
fn arrays_take_variable_indices_and_whole_assignments() {
    assert_means(
        24,
        "VAR grid : array -1..0 of array 0..2 of 0..9; row : -1..0; column : word[2]; copy : array 0..2 of 0..9; p : boolean;
        DEFINE table := [[1, 2, 3], [4, 5, 6]]; line := p ? grid[-1] : grid[0];
        ASSIGN grid[-1] := table[0]; grid[0] := table[1]; copy := line; init(row) := 0;
        VAR spare[3] : boolean; spare.bit : {1};
        INVAR column < 0ud2_3
        INVARSPEC column < 0ud2_3 -> grid[row][column] = 3 * row + 4 + toint(column)
        INVARSPEC copy[2] = (p ? 3 : 6) & next(line)[0] = next(copy[0])",
    );
}

#[test]
fn arrays_are_compared_element_by_element() {
    assert_means(
        32,
        "VAR grid : array 0..1 of array 0..1 of 0..1; row : array 0..1 of 0..2; i : 0..1;
        DEFINE pair := [0, 1];
        INVAR row = grid[i] TRANS next(grid) = grid
        INVARSPEC (row != pair) = (row[0] != 0 | row[1] != 1)
        INVARSPEC grid[0] = grid[1] <-> grid[0][0] = grid[1][0] & grid[0][1] = grid[1][1]
        INVARSPEC next(grid[1][0]) = grid[1][0]",
    );
}

#[test]
fn an_index_may_be_a_signed_word_or_a_mixed_enumeration() {
    assert_means(
        12,
        "VAR a : array -2..3 of -2..3; w : signed word[2]; turn : {nobody, -1, 2};
        INVAR forall i in -2..3 : a[i] = i
        INVARSPEC a[w] = toint(unsigned(w)) & a[-0sd2_1] = 3
        INVARSPEC turn != nobody -> a[turn] = turn",
    );
}

#[test]
fn an_instance_may_share_its_name_with_a_symbolic_constant() {
    assert_means(
        2,
        "VAR left : fork; side : {left, right}; p : seat(left);
        ASSIGN side := left.taken ? left : right;
        INVARSPEC p.busy = (side = left) INVARSPEC taken | !taken IN left
        MODULE fork VAR taken : boolean;
        MODULE seat(right) DEFINE busy := right.taken;",
    );
}

#[test]
fn what_counts_as_a_constant() {
    assert_means(
        4,
        "VAR size : 3..3; x : 0..size; INVARSPEC uwconst(-1, size) = 0ub_111 & swconst(-2, 0ud2_2) = 0sb_10",
    );
}

#[test]
fn an_assignment_in_a_process_can_fail_only_when_that_runs() {
    assert_means(
        3,
        "VAR p : process counter; INVARSPEC p.n < 3
        MODULE counter VAR n : 0..2; ASSIGN init(n) := 0; next(n) := case running : (n + 1) mod 3; esac;",
    );
}

/// NuSMV 2.7 says that this holds, and without the `COMPASSION`, which excludes no path, that it does not.
#[test]
fn compassion_keeps_the_paths_that_start_with_an_unfair_input() {
    let model = "VAR p : boolean; IVAR i : boolean; ASSIGN init(p) := FALSE; next(p) := p | !i;
        JUSTICE i COMPASSION (p, p) LTLSPEC G !p";
    assert_eq!(verdicts(model), "F");
}

#[test]
fn arrays_of_instances_know_their_index() {
    assert_means(
        3,
        "DEFINE N := 3;
        VAR ring : array i in 1..N of seat(i, ring[i mod N + 1], ring, N); who : 1..N;
        INVARSPEC forall i in 1..N : ring[i].neighbour.id = i mod N + 1
        INVARSPEC ring[who].before = who - 1
        INVARSPEC forall i in 1..N : i < N -> ring[i + 1].id > ring[i].id
        INVARSPEC (exists s in {ring[1], ring[2]} : s.id = who) <-> who != 3
        INVARSPEC (forall i in 1..0 : FALSE) & !exists i in 1..0 : TRUE
        MODULE seat(id, neighbour, all, size) DEFINE before := id > 1 ? all[id - 1].id : 0;",
    );
}

#[test]
fn sets_and_mixed_enumerations() {
    assert_means(
        12,
        "VAR m : {off, 1, 2, 9}; n : 0..1000000; CONSTANTS spare;
        DEFINE low := 1..2; choices := m = off ? 5..7 : {0} union 999999..1000000;
        ASSIGN n := choices;
        INVARSPEC (m in low) = (m = 1 | m = 2)
        INVARSPEC (n = 0 ? spare : m) in {spare, off} union 1..9
        INVARSPEC choices in 0..1000000 & low in {1, 2, n} & !({1, 3} in low)
        INVARSPEC m != n & m != spare",
    );
}

#[test]
fn integer_functions() {
    assert_means(
        35,
        "VAR x : -3..3; y : -2..2;
        INVARSPEC abs(x) = max(x, -x) & min(x, y) + max(x, y) = x + y
        INVARSPEC count(x > 0, y > 0, TRUE) = toint(x > 0) + toint(y > 0) + 1
        INVARSPEC bool(x) xor x = 0
        INVARSPEC y != 0 -> abs(x mod y) < abs(y) & abs(x / y) <= 3
        INVARSPEC pow(2, 40) / pow(2, 38) = 4",
    );
}

#[test]
fn word_operators() {
    assert_means(
        256,
        "VAR u : unsigned word[4]; s : signed word[4];
        INVARSPEC toint(u + 0ud4_9) = (toint(u) + 9) mod 16 & toint(u * u) = toint(u) * toint(u) mod 16
        INVARSPEC toint(signed(u)) = (u < 0ub_1000 ? toint(u) : toint(u) - 16) & unsigned(signed(u)) = u
        INVARSPEC -s = !s + 0sd4_1 & (s -> s) = -0sd4_1 & (u xnor u) = 0h_f & (u xor u) = (u & !u)
        INVARSPEC s >> 4 = (s < 0sd4_0 ? 0sh4_f : 0sd4_0) & u << u[1:0] = u * (0ud4_1 << toint(u[1:0]))
        INVARSPEC u[3:2] :: u[1:0] = u & (s :: u)[7:4] = unsigned(s) & sizeof(s :: u) = 8
        INVARSPEC toint(extend(s, 3)) = toint(s) & resize(u, 2) = u[1:0] & resize(s, 2) = signed(s[3:3] :: s[0:0])
        INVARSPEC s != 0sd4_0 -> s * (-0sd4_7 / s) + -0sd4_7 mod s = swconst(-7, 4)
        INVARSPEC bool(word1(u = uwconst(3, 4))) = (u = 0uo4_3) & 0sd4_8 = -0sd4_8
        INVARSPEC u <= 0ud4_4 -> s << u = s * (0sd4_1 << u)",
    );
    assert_means(1, "VAR w : word[100]; ASSIGN w := !0ud100_0; INVARSPEC w + 0ud100_2 = 0ud100_1");
}

#[test]
fn frozen_variables_and_next_in_definitions() {
    assert_means(
        6,
        "FROZENVAR step : 1..2; VAR n : 0..3; moved : boolean;
        DEFINE change := next(n) - n;
        ASSIGN init(n) := 0; next(n) := (n + step) mod 4; init(moved) := TRUE; next(moved) := change != 0;
        INVARSPEC moved & next(step) = step & change in {step, step - 4}",
    );
}

#[test]
fn isa_quoted_names_and_words_that_only_formulas_reserve() {
    assert_means(
        2,
        "ISA base VAR \"a b\" : {\"x y\", left}; forall : boolean; len : {3}; P : {bind};
        ASSIGN forall := \"a b\" = left; point := forall;
        INVARSPEC point = (\"a b\" != \"x y\") & len = 3 & P = bind
        MODULE base VAR point : boolean;",
    );
}

#[test]
fn processes_in_arrays_and_the_selector() {
    assert_means(
        4,
        "VAR t : array i in 0..1 of process toggle; other : process idle;
        INVARSPEC _process_selector_ in {main, other} <-> !exists i in 0..1 : t[i].inner.on != next(t[i].inner.on)
        MODULE toggle VAR inner : bit; FAIRNESS running
        MODULE bit VAR on : boolean; ASSIGN next(on) := !on;
        MODULE idle",
    );
}

#[test]
fn an_error_is_hidden_by_a_guard_as_in_nusmv() {
    let declared = "VAR d : 0..2; q : 2..4; a : array 1..2 of {0};";
    for (count, guarded) in [
        (9, "DEFINE unused := 4 / d; INVARSPEC (4 / d > 0 | d = 0) & (d > 0 -> a[d] = 0)"),
        (2, "INVAR d != 0 ASSIGN q := 4 / d; INVARSPEC q in {2, 4}"),
        (1, "ASSIGN d := 1; q := case d = 1 : 3; esac; INVARSPEC q = 3"),
        (9, "TRANS d = 0 | next(q) = 4 / d INVARSPEC (a[d] = 0 ? 1 : 1) = 1"),
    ] {
        assert_means(count, &format!("{declared} {guarded}"));
    }
}

#[test]
fn a_cycle_that_nusmv_allows_can_deadlock() {
    let model = "VAR x : boolean; y : boolean; ASSIGN next(x) := !next(y); y := x; LTLSPEC FALSE";
    assert_eq!((states(model), verdicts(model).as_str()), (2, "T"));
}

#[test]
fn only_psl_is_skipped() {
    let model = "VAR p : boolean; m : inner;
        SPEC AG (p -> E [p & p U EBF 1..2 !p]) CTLSPEC NAME c := A [p BU 0..3 AX p];
        PSLSPEC NAME s := always ({p[*2]} |=> next! p); COMPUTE MIN [p, !p] INVARSPEC p
        MODULE inner LTLSPEC TRUE";
    assert_eq!(verdicts(model), "TF--FT");
}
