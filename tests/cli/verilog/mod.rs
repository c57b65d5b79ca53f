//! Verilog, through Yosys. `YOSYS` chooses its version.

use std::process::Command;

use crate::support::{Run, Scratch, command, run, run_on};

const BRIDGE: &str = "bench-models/hardware/bridge.v";

fn check(design: &str, flags: &str) -> Run {
    run_on(design, &format!("check - --format verilog {flags}"))
}

/// What Icarus Verilog prints for the test bench `bench.v` and a design.
fn simulate(scratch: &Scratch, design: &str) -> String {
    let mut compile = Command::new("iverilog");
    compile.args(["-g2012", "-o"]).args([scratch.at("bench"), scratch.at("bench.v")]).arg(design);
    Run::from(compile.output().expect("iverilog is installed")).exits(0);
    let dump = format!("+vcd={}", scratch.at("bench.vcd").display());
    Run::from(Command::new("vvp").arg(scratch.at("bench")).arg(dump).output().unwrap()).exits(0).out
}

#[test]
fn without_yosys_the_message_says_how_to_get_it() {
    let output = command(&format!("check {BRIDGE}")).env("YOSYS", "no-such-yosys").output().unwrap();
    Run::from(output).exits(2).complains("`no-such-yosys` cannot be run").complains("apt install yosys");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn a_simulator_follows_random_runs_of_every_operator() {
    let (scratch, design) = (Scratch::new(), "tests/cli/verilog/operators.sv");
    for seed in 1..=6 {
        // The inputs follow a generator for 24 steps.
        let flags = format!("-D SEED={seed} --top driver --engine sat --witness {}", scratch.path("bench.v"));
        run(&format!("check {design} {flags}")).exits(1);
        let printed = simulate(&scratch, design);
        assert!(printed.contains("replayed") && !printed.contains("differs"), "{printed}");
    }
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn a_counterexample_fails_alike_in_its_dump_and_in_a_simulator() {
    let (scratch, specs) = (Scratch::new(), "-D TIMEOUT=3000 --specs bench-models/hardware/bridge.smv");
    let outputs = format!("--witness {} --vcd {}", scratch.path("bench.v"), scratch.path("own.vcd"));
    run(&format!("check {BRIDGE} --reset rst_n {specs}")).exits(2).complains("`--reset '!rst_n'`");
    let checked = run(&format!("check {BRIDGE} --reset '!rst_n' {specs} {outputs} --json")).exits(1);
    assert_eq!(checked.verdicts(), ["holds", "holds", "violated"]);
    assert!(simulate(&scratch, BRIDGE).contains("replayed"));
    for dump in ["own.vcd", "bench.vcd"] {
        let flags = "--clock clk --specs bench-models/hardware/bridge.smv --spec brief --json";
        let found = run(&format!("monitor {} {flags}", scratch.path(dump))).exits(1);
        assert_eq!(found.first()["interval"], checked.json()["results"][2]["interval"], "{dump}");
    }
    let changed = std::fs::read_to_string(BRIDGE).unwrap().replace("#(100)", "#(9000)");
    scratch.write("changed.v", changed);
    assert!(simulate(&scratch, scratch.at("changed.v").to_str().unwrap()).contains("differs from the trace"));
}

#[test]
#[ignore = "needs yosys"]
fn assertions_and_assumptions_are_about_the_step_of_their_edge() {
    let design = |more: &str| {
        format!(
            "module part(input clk, input [3:0] n);\n  always @(posedge clk) if (n > 1) small: assert (n != 5);\nendmodule\n\
             module top(input clk, go);\n  reg [3:0] n = 0;\n  always @(posedge clk) n <= n + go;\n  part u(clk, n);\n{more}\nendmodule\n"
        )
        .replace("small", "low")
    };
    let result = check(&design(""), "--json").exits(1).first();
    assert_eq!([&result["name"], &result["instance"], &result["formula"]], ["low", "u", "assert (n != 5)"]);
    assert_eq!((&result["line"], &result["interval"][0]), (&2.into(), &5.into()));
    check(&design("always @(posedge clk) assume (n < 5);"), "").exits(0);
    assert_eq!(check(&design("always @* assume (n > 0);"), "--json").warnings(), ["no-initial-state"]);
    let initially = "reg [1:0] m; initial assume (m == 2); always @(posedge clk) m <= m; (* anyconst *) reg k;";
    check(&design(initially), "--logic ltl -f 'G (m = 2 & (k -> X k))'").exits(0);
    check(&design(initially), "--logic ltl -f 'G k'").exits(1);
    let live = "assert property (s_eventually n == 9);";
    assert_eq!(check(&design(live), "--json").verdicts()[0], "violated");
    assert_eq!(check(&design(&format!("{live} assume property (s_eventually go);")), "--json").verdicts()[0], "holds");
}

#[test]
#[ignore = "needs yosys"]
fn what_verilog_leaves_open_may_be_anything() {
    for (body, verdict) in [
        ("always @* if (a[0]) y = 1; else y = 'bx;", "violated"),
        ("always @* begin y = 0; if (a[0]) begin if (a[1]) y = 1; else y = 2; end y = y != 3; end", "holds"),
        ("wire [1:0] open; always @* y = open;", "violated"),
        ("always @(posedge clk) y <= 1;", "violated"),
        ("always @* y = a / a;", "violated"),
        ("wire [2:0] w = 7; always @* y = w[a];", "violated"),
        ("reg [1:0] m [1:3]; initial begin m[1] = 1; m[2] = 1; m[3] = 1; end always @* y = m[a];", "violated"),
        ("reg [1:0] m [1:3]; initial begin m[1] = 1; m[2] = 1; m[3] = 1; end always @* y = m[a | 1];", "holds"),
    ] {
        let design = format!("module top(input clk, input [1:0] a, output reg [1:0] y); {body} endmodule");
        assert_eq!(check(&design, "-f 'always(y = 1)' --json").verdicts(), [verdict], "{body}");
    }
}

#[test]
#[ignore = "needs yosys"]
fn what_cannot_be_modelled_is_refused_at_its_line() {
    for (body, words) in [
        ("always @(posedge c) p <= d; always @(posedge d) q <= c;", "several clocks: posedge `c`, posedge `d`"),
        ("always @(posedge c) p <= d; always @(negedge c) q <= d;", "negedge `c`, posedge `c`"),
        ("wire g = c & d; always @(posedge g) p <= d;", "the clock, `g`, is not an input"),
        ("always @(posedge c) p <= d; always @* if (c) q = d;", "the level of the clock"),
        ("wire [1:0] n = n + d; always @* p = n[0];", "a loop through `n"),
        ("reg m [0:99999]; always @(posedge c) m[{17{d}}] <= d;", "limit of 65536 words"),
        ("assign p = ;", "syntax error"),
    ] {
        let design = format!("module top(input c, d, output reg p, q);\n{body}\nendmodule\n");
        check(&design, "-f 'always(p)'").exits(2).complains(words).complains("<stdin>:2");
    }
    check("module a(input x); assign y = x; endmodule module b(input x); endmodule", "-f x")
        .exits(2)
        .complains("one of `a`, `b`");
    check("module a(input x); gone g(x); endmodule", "-f x").exits(2).complains("gone");
}

#[test]
#[ignore = "needs yosys"]
fn paths_and_names_are_data() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.at("é [1]; write_json x")).unwrap();
    scratch.write("é [1]; write_json x/width.vh", "`define WIDTH 3\n");
    let part = scratch.write("part.v", "module \\p;q (input [2:0] bit, output [0:2] o); assign o = bit; endmodule\n");
    let top = scratch.write(
        "é [1]; write_json x/top.v",
        "\u{feff}`include \"width.vh\"\r\nmodule top #(parameter N = 1, parameter real R = 0.5) (input [`WIDTH+3:4] i, input \\a+b );\r\n\
         wire is_negative = N < 0;\r\n\\p;q u(i, );\r\nalways @* assert (i != 2);\r\nendmodule\r\n",
    );
    let formula = "-f 'always((i[4] <-> u.o[2]) & i[6:5] = u.o[0:1] & is_negative & N = -5 & (\"a+b\" | i >= 0))'";
    let checked = run(&format!("check {top} --source {part} -D N=-5 {formula} --all --json")).exits(1);
    assert_eq!((checked.verdicts(), &checked.first()["line"]), (vec!["violated".into(), "holds".into()], &5.into()));
    run(&format!("check {top} --source {part} --top 'p;q' -f 'always(o = bit)'")).exits(0);
    run(&format!("check {top} --top 'top; shell' -f i")).exits(2).complains("no such module");
}
