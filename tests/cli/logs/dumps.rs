//! VCD as simulators write it, and FST.

use std::process::Command;

use serde_json::json;

use super::monitor;
use crate::support::{PULSE, Run, Scratch, run, run_on};

fn vcd(declarations: &str, changes: &str, flags: &str) -> Run {
    let variables: String = declarations.split(';').map(|one| format!("$var {one} $end ")).collect();
    let head =
        format!("$timescale 1ns $end $scope module $end $scope interface bus $end {variables} $enddefinitions $end");
    monitor(&format!("{head}\n{changes}\n"), &format!("--format vcd {flags}"))
}

/// A clock, and a vector of four bits.
fn dump(changes: &str, flags: &str) -> Run {
    vcd("wire 1 ! clk; wire 4 % n", changes, &format!("--clock clk {flags}"))
}

#[test]
fn each_dialect_gives_its_values() {
    let ones = "1".repeat(128);
    for (declarations, changes, condition, steps) in [
        ("logic 1 k ok; reg 1 u other", "#0 Uu Hk #1 Lk b? u #2 1k", "ok", [1, 1]),
        ("wire 1 e err", "$dumpvars 1e $end #1 0e #2", "!err", [0, 0]),
        ("string 1 m note; wire 1 k ok", "#0 sgo m 1k #1 s m 0k #2 1k", "ok", [1, 1]),
        ("string 0 m note", "#0 s3 m #1 sa\\040b m #2 s3 m", "note = 3 & note != \"a b\"", [1, 1]),
        ("wire 1 a n [1]; wire 1 b n [0]", "#0 0a 0b #1 1a #2 1b", "n != 2", [1, 1]),
        ("reg 2 a mode [0][1:0]; reg 2 b mode[1] [1:0]", "#0 b0 a b10 b #1 b1 b", "mode[1] != 2", [0, 0]),
        ("reg 4 d data [3:0]; reg 1 e data_1", "#0 b10 d 0e #1 b0 d", "!data[1]", [0, 0]),
        (
            "reg 128 k key [127:0]; int 128 j signed_key",
            &format!("#0 b0 k b0 j #1 b{ones} k b{ones} j"),
            "key < 9 | signed_key != -1",
            [1, 1],
        ),
        ("reg 2 $ n", "#0.0 b0b10 $ #1e0 b0b0 $", "bus.n != 2", [0, 0]),
        ("event 1 k kick", "#0 $dumpvars 1k $end #2 1k #9", "!kick", [2, 2]),
    ] {
        let run = vcd(declarations, changes, &format!("--step 1ns --logic ltl -f 'G ({condition})'")).exits(1);
        assert_eq!(run.first()["violations"], json!([steps]), "{declarations}");
    }
    let always = |declarations, changes| vcd(declarations, changes, "--step 1ns -f 'always(n != 2)'").exits(2);
    always("wire 1 a n [0]; wire 1 b n [1]", "#0 0a 1b").complains("not from its top bit down");
    always("reg 2 a n", "#0 b1W a").complains("`bus.n` is x or z at step 0");
    always("reg 2 a n", "#0 b1 a\n#1 ?a").complains("line 3: this is not VCD");
}

#[test]
fn an_event_is_true_for_one_step_and_can_be_the_clock() {
    let events =
        |changes, flags| vcd("event 1 e ev; wire 1 c clk", changes, &format!("--logic ltl {flags}")).exits(1).first();
    let by_time = events("#0 0c #15 1e #40 1e #61 1e #62", "--step 10ns -f 'G !ev'");
    assert_eq!(by_time["violations"], json!([[2, 2], [4, 4], [7, 7]]));
    let changes = "#0 0c #5 1c #7 1e #10 0c #15 1c #20 0c #25 1c 1e #30 0c #35 1c #40 0c #45 1c #47 1e #48 1e";
    assert_eq!(events(changes, "--clock clk -f 'G !ev'")["violations"], json!([[1, 1], [3, 3]]));
    let clocked = events(changes, "--clock ev -f 'G clk'");
    assert_eq!((&clocked["steps"], &clocked["violations"]), (&json!(4), &json!([[1, 1]])));
}

#[test]
fn steps_are_not_counted_across_a_gap_in_the_clock() {
    let (start, off, on) = ("#0 0! b1 % #1 1! #2 0!\n", "#3 $dumpoff x! bx % $end\n", "#8 $dumpon 0! b1 % $end #9 1!");
    for undefined in ["", "--undefined hold", "--undefined 0", "--undefined 1"] {
        let flags = format!("-f 'at_most(n = 1, 1)' {undefined}");
        dump(&format!("{start}{off}{on}"), &flags).exits(2).complains("line 3: the clock `clk` is not recorded");
        assert_eq!(dump(&format!("{start}{off}#9"), &flags).exits(0).first()["steps"], 1);
        assert_eq!(dump(&format!("#0 0! b1 % {off}{on}"), &flags).exits(0).first()["steps"], 1);
    }
    let unknown = format!("{start}#3 x! #4 1!");
    dump(&unknown, "-f 'at_most(n = 1, 1)'").exits(2).complains("`clk` is x or z, so the steps after step 0");
    assert_eq!(dump(&unknown, "-f 'at_most(n = 1, 1)' --undefined hold").exits(1).first()["steps"], 2);
}

#[test]
fn a_step_must_be_the_period_of_the_clock() {
    let gated: String = [10, 20, 31, 40, 400, 410].map(|edge| format!("#{edge} 1! #{} 0! ", edge + 5)).concat();
    let timed = |flags: &str| dump(&format!("#0 0! b1 % {gated}"), &format!("-f 'at_most(n = 1, 100ns)' {flags}"));
    timed("--step 10ns").exits(0);
    for step in ["--step 1ns", "--step 12.5ns", "--step 20ns"] {
        assert_eq!(
            timed(step).exits(2).complains("`clk` are usually 1").complains("--ignore-times").verdicts(),
            ["unknown"]
        );
    }
    timed("--step 1ns --ignore-times").exits(0);
}

#[test]
fn a_vector_whose_sign_matters_needs_one() {
    let changes = "#0 0! b1101 % #1 1! #2 0! b10 % #3 1!";
    for condition in ["n >= 0", "n > -2", "n != -3"] {
        let spec = format!("-f 'always({condition})'");
        dump(changes, &spec).exits(2).complains("`--signed bus.n`, or `--unsigned bus.n` to read it as 13");
        assert_eq!(dump(changes, &format!("{spec} --signed n")).exits(1).first()["violations"], json!([[0, 0]]));
        dump(changes, &format!("{spec} --unsigned n")).exits(0);
        dump("#0 0! b111 % #1 1!", &spec).exits(0);
    }
    dump(changes, "-f 'always(n > 0)'").exits(0);
    dump(changes, "-f 'always(n > 0)' --signed count").exits(2).complains("no signal `count`");
    let vhdl = "wire 1 ! clk $end $attrbegin misc 02 SIGNED 1028 $end $var logic 4 % n[3:0]";
    vcd(vhdl, changes, "--clock clk -f 'always(n > 0)'").exits(1);
}

#[test]
fn a_trace_reads_back_with_its_own_steps() {
    let scratch = Scratch::new();
    let path = scratch.path("trace.vcd");
    run_on(PULSE, &format!("check - -f 'at_most(t >= 0, 2)' --step 5ps --to 7 --vcd {path}")).exits(1);
    assert_eq!(run(&format!("monitor {path} --step 5ps --json -f 'always(t >= 0)'")).exits(0).first()["steps"], 8);
}

#[test]
fn what_is_not_fst_is_refused() {
    for content in ["", "p\n1\n", "\0\0\0\0\0\0\0\x01I"] {
        monitor(content, "--format fst --step 1ns -f 'always(p)'").exits(2).complains("not a whole FST file");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_simulation_reads_the_same_as_vcd_and_as_fst() {
    let scratch = Scratch::new();
    let bench = "`timescale 1ns/1ps
        module tb; reg clk = 0; reg [69:0] n = 1; integer k = 3; real r = 0.5; event ev; reg [255:0] name;
        always #5 clk = !clk;
        always @(posedge clk) begin n <= n << 1; k <= k - 1; r <= r + 0.25; if (k == 1) -> ev; end
        initial begin if ($value$plusargs(\"to=%s\", name)) $dumpfile(name); $dumpvars; #700 $dumpoff; #50 $dumpon; #50 $finish; end
        endmodule";
    scratch.write("tb.v", bench);
    let tool = |line: &[&str]| {
        assert!(Command::new(line[0]).args(&line[1..]).current_dir(scratch.at("")).output().unwrap().status.success())
    };
    tool(&["iverilog", "tb.v"]);
    for format in ["vcd", "fst"] {
        tool(&["vvp", "a.out", &format!("-{format}"), &format!("+to=run.{format}")]);
        let specs = "--logic ltl -f 'G !n[66]' -f 'G k != -2' -f 'G r != 1.5' -f 'G !ev' --undefined 0 --json";
        let log = scratch.path(&format!("run.{format}"));
        let run = run(&format!("monitor {log} --clock clk --step 10ns {specs}")).exits(2).complains("after `$dumpoff`");
        let decided: Vec<_> = (0..4).map(|spec| run.json()["results"][spec]["decided_at"].clone()).collect();
        assert_eq!(decided, [66, 5, 4, 3], "{format}");
    }
}
