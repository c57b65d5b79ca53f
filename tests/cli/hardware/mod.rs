//! AIGER and BTOR2.

mod aiger;
mod btor;

use dhs_sym::{Checker, Error, Report, Source};
use proptest::prelude::*;

use crate::support::{Scratch, run, run_on};

fn check(name: &str, content: impl Into<Vec<u8>>) -> Result<Report, Error> {
    Checker::new().check(&Source::new(name, content))
}

fn witness(report: &Report) -> String {
    let mut text = Vec::new();
    assert!(report.write_witness(&mut text).unwrap());
    String::from_utf8(text).unwrap()
}

const FILES: [(&str, &[u8]); 3] = [
    (
        "a.aag",
        b"aag 5 1 2 1 2 1 1 1 1\n2\n4 10 4\n6 5 1\n8\n8\n3\n1\n4\n7\n8 4 6\n10 9 2\ni0 go\nl0 n[0]\nl1 n[1]\nc\nhi\n",
    ),
    ("a.aig", b"aig 5 1 2 0 2 1\n10 4\n5 1\n8\n\x02\x02\x01\x07i0 go\nl0 n[0]\n"),
    (
        "a.btor2",
        b"1 sort bitvec 1\n2 sort bitvec 2\n3 sort array 2 2\n4 state 3 m\n5 input 2 i\n6 read 2 4 -5\n7 consth 2 3\n\
          8 write 3 4 5 7\n9 next 3 4 8\n10 slice 1 6 1 1\n11 bad 10 ; top\n12 justice 1 -10\n13 uext 2 10 1\n",
    ),
];

proptest! {
    #![proptest_config(ProptestConfig::with_cases(600))]

    #[test]
    fn a_damaged_file_is_read_or_refused_with_its_name(
        file in 0..FILES.len(),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"0123456789 -\n\xff"[..])), 0..3),
        kept in prop::option::weighted(0.3, any::<prop::sample::Index>()),
    ) {
        let (name, mut bytes) = (FILES[file].0, FILES[file].1.to_vec());
        for (at, byte) in edits {
            *at.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(kept.map_or(usize::MAX, |kept| kept.index(bytes.len())));
        match Checker::new().formula(Source::new("f", "true")).export_smv(&Source::new(name, bytes)) {
            Ok(report) => prop_assert_eq!(report.exit_code(), 0),
            Err(error) => prop_assert!(error.exit_code() == 2 && error.to_string().contains(name), "{error}"),
        }
    }
}

#[test]
fn faults_are_located() {
    let cases = [
        ("a.aag", "aag 2 1 0 1 1\n2\n4\n4 2\n", 4, "expected"),
        ("a.aag", "aag 3 1 0 1 1\n2\n4\n4 2 6\n", 4, "the literal 6 is not defined"),
        ("a.aag", "aag 2 1 0 1 1\n2\n4\n4 2 5\n", 4, "depends on itself"),
        ("a.aag", "aag 2 1 1 0 0\n2\n2 3\n", 3, "is defined twice"),
        ("a.aag", "aag 900000000 0 0 0 900000000\n", 1, "more than the file can hold"),
        ("a.btor2", "1 sort bitvec 2\n\n2 input 1\n3 bad 2\n", 4, "expected a vector of width 1"),
        ("a.btor2", "1 sort bitvec 1\n2 not 1 7\n", 2, "no line above defines a value 7"),
        ("a.btor2", "1 sort bitvec 1\n2 input -1\n", 2, "only an operand can have a minus"),
        ("a.btor2", "1 sort bitvec 2\n2 constd 1 4\n", 2, "does not fit"),
        ("a.btor2", "1 sort bitvec 1\n2 input 1\n3 bad 2", 3, "may be cut short"),
        ("a.btor2", "1 sort bitvec 99999999999\n", 1, "width limit"),
        ("a.btor2", "1 sort bitvec 32\n2 sort array 1 1\n3 state 2\n", 3, "limit of 65536 words"),
    ];
    for (name, text, line, words) in cases {
        let error = check(name, text).unwrap_err();
        assert!(error.messages()[0].line() == Some(line) && error.to_string().contains(words), "{error}");
    }
    let error = check("a.aig", "aig 900000000 900000000 0 0 0\n").unwrap_err().to_string();
    assert!(error.contains("a.aig:1: the design passes the size limit"), "{error}");
}

#[test]
fn a_symbol_may_look_like_a_negated_operand() {
    let design = "1 sort bitvec 1\n2 input 1 7\n3 not 1 2 -7\n4 and 1 2 -2 -8 ; never\n5 bad 4 -9\n";
    assert_eq!(run_on(design, "check - --format btor2 --json").verdicts(), ["holds"]);
    let named = run_on(design, "check - --format btor2 --json --logic ltl -f 'G (\"-7\" != \"7\" & !\"-8\")'");
    assert_eq!(named.verdicts(), ["holds"]);
}

/// `n` counts the steps since `clear`, and wraps at 16.
const COUNTER: &str = "1 sort bitvec 1\r\n2\tsort bitvec 4\r\n3 input 1 clear\r\n4 state 2 u.count\r\n5 zero 2\r\n\
                       6 inc 2 4\r\n7 ite 2 3 5 6\r\n8 next 2 4 7\r\n9 sort bitvec 80\r\n10 uext 9 4 76 wide\r\n\
                       11 redand 1 4 in\r\n12 bad 11 full\r\n";

#[test]
fn specs_use_the_names_of_the_design() {
    let verdict = |flags: &str| run_on(COUNTER, &format!("check - --format btor2 --json {flags}")).verdicts().remove(0);
    for holds in [
        "u.count + 1 > 0 & u.count[3:2] <= 3",
        "u.count[0] <-> u.count mod 2 = 1",
        "u.count[clear ? 1 : 0] -> u.count > 0",
        "(wide = 15) = \"in\" & wide[79:4] = 0 & wide >= u.count",
        "clear = 1 -> next(u.count) = 0ud4_0",
    ] {
        assert_eq!(verdict(&format!("--logic ltl -f 'G ({holds})'")), "holds", "{holds}");
    }
    assert_eq!(verdict("-f 'at_most(u.count = 0, 1)'"), "violated");
    assert_eq!(verdict("--reset clear -f 'at_most(u.count = 0, 2)'"), "holds");
    let refused =
        |flags: &str, words| run_on(COUNTER, &format!("check - --format btor2 {flags}")).exits(2).complains(words);
    let exported = run_on(COUNTER, "export - --format btor2 --to smv").exits(0).out;
    run_on(&exported, "check -").exits(1);
    refused("-f 'u.count[4]'", "is no part of `u.count[3:0]`");
    refused("-f 'u.cuont = 0'", "did you mean `count`?");
    refused("--reset '!clear'", "would hold the design in reset");
    refused("--reset u.count", "no free input of one bit");
    refused("-D clear=1", "`clear` is a name of the design");
    refused("--top u", "--top and --source are for Verilog");
    run_on(COUNTER, "bound - --format btor --reset clear --param K -f 'at_most(u.count > 3, K)'").exits(0).prints("13");
}

#[test]
fn outputs_have_the_scopes_of_the_design_and_spare_its_file() {
    let scratch = Scratch::new();
    let design = scratch.write("n.BTOR2", COUNTER);
    let (dump, witness) = (scratch.path("n.vcd"), scratch.path("n.txt"));
    for _ in 0..2 {
        run(&format!("check {design} --vcd {dump} --witness {witness}")).exits(1).prints("full");
        assert!(scratch.read("n.txt").starts_with("sat\nb0\n#0\n0 1111 u.count#0\n@0\n"));
    }
    assert!(scratch.read("n.vcd").contains("$scope module u $end"));
    run(&format!("monitor {dump} --step 1ns -f 'always(u.count != 15)'")).exits(1);
    let other = scratch.write("other.aag", FILES[0].1);
    run(&format!("check {design} --witness {other}")).exits(2).complains("would overwrite");
}
