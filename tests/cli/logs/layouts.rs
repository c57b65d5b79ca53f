//! The rows that loggers write beside their data.

use super::monitor;
use crate::support::run_on;

#[test]
fn rows_below_the_header_are_obeyed() {
    let toa5 =
        "TOA5,site\nTIMESTAMP,RECORD,Volt\nTS,RN,Volts\n,,Avg\n2031-01-01 00:00,0,12.6\n2031-01-01 00:01,1,11.9\n";
    for flags in ["--time TIMESTAMP --step 1min", ""] {
        assert_eq!(monitor(toa5, &format!("{flags} -f 'always(volt > 12)'")).exits(1).first()["decided_at"], 1);
    }
    let ila = "Sample,fill,mask\nRadix - UNSIGNED,HEX,BINARY\n0,040,101\n1,0a1,10\n";
    monitor(ila, "-f 'always(fill in {64, 161} & mask in {5, 2})'").exits(0);
    for units in ["-,km/h", "[-],[knots]", ",%"] {
        assert_eq!(
            monitor(&format!("mode,x\n{units}\nrun,1\n"), "-f 'always(mode = run & x < 5)'").exits(0).first()["steps"],
            1
        );
    }
}

#[test]
fn a_row_of_data_is_not_taken_for_units() {
    for (row, formula) in [("error,OVF", "always(x < 5)"), ("A,V", "always(state != A & x < 5)")] {
        let (log, spec) = (format!("state,x\n{row}\nok,1\n"), format!("-f '{formula}'"));
        monitor(&log, &spec).exits(2).complains("line 2: `x` is").complains("--skip-rows");
        monitor(&log, &format!("{spec} --skip-rows 1")).exits(0);
    }
}

#[test]
fn other_layouts_are_refused_by_name() {
    let brief = |log| monitor(log, "-f 'at_most(mode = run, 3)'").exits(2);
    brief("mode,x\nrun,1\nx,mode\n1,run\n").complains("line 3: the header is repeated");
    brief("mode\nrun\nmode\nrun\n").complains("line 3: the header is repeated");
    let long = "time,signal,value\n0,mode,run\n0,req,1\n1,mode,run\n";
    brief(long).complains("long form");
    monitor(long, "-f 'always(req != 2)'").exits(2).complains("long form");
    let quoted = "x,note\n1,\"pipe\n99,ok\n2,size 3\"\n";
    monitor(quoted, "-f 'always(x < 50)'").exits(2).complains("line 2: a quote").complains("--multiline");
    monitor(quoted, "-f 'always(x < 50)' --multiline").exits(0);
}

#[test]
fn a_missing_symbol_is_no_symbol() {
    let brief = |gap: &str, rest: &str| {
        monitor(&format!("mode\nrun\n{gap}\nrun\n"), &format!("-f 'at_most(mode = run, 2)' {rest}"))
    };
    for gap in ["N/A", "null", "None"] {
        brief(gap, "").exits(2).complains("line 3: `mode` is marked as missing");
        brief(gap, "--undefined hold").exits(1);
        brief(gap, &format!("-f 'sometime(mode = \"{gap}\")'")).exits(0);
    }
}

#[test]
fn a_word_that_is_nearly_spelt_as_a_symbol_is_refused() {
    for word in ["run.", "ｒｕｎ"] {
        let log = format!("mode\nrun\n{word}\nrun\n");
        monitor(&log, "-f 'at_most(mode = run, 2)'").exits(2).complains("may or may not be `run`");
        monitor(&log, "-f 'at_most(mode = \"run\", 2)'").exits(0);
    }
}

#[test]
fn a_number_has_any_size() {
    let log = format!("a,b\n0x1{0}1,0x1{0}0\n", "0".repeat(40));
    monitor(&log, "-f 'always(a != b & a > b & a - b = 1 & a mod 2 = 1 & b > 0.5)'").exits(0);
    monitor("a\n18446744073709551615\n", "-f 'always(a * a mod 10 = 5)'").exits(0);
}

#[test]
fn many_names_are_found_among_many_columns() {
    let row = |cell: &dyn Fn(usize) -> String| (0..10_000).map(cell).collect::<Vec<_>>().join(",");
    let log = format!("{}\n{}\n", row(&|at| format!("Ch[{at}] (V)")), row(&|at| u8::from(at != 1999).to_string()));
    run_on(&log, "monitor - -f 'always(point -> forall i in 0..1999 : ch[i])'").exits(1).prints("i = 1999");
}
