//! `export --to c` and `--to verilog`: the checkers, run on random logs, fail where `monitor` says.

use std::process::Command;

use itertools::Itertools;

use crate::support::{Scratch, run, run_on};

/// Each way of counting, and some automata. `N` is a small number, and `P` a condition.
const DHS: &[&str] = &[
    "at_most(P, N)",
    "at_least(P, N)",
    "apart(P, N)",
    "recurs(P, N + 1)",
    "answered(P, P, N)",
    "duty(P, N, 9)",
    "starts(P, N, 14)",
    "recurs(rises(P), N + 4)",
    "answered(falls(p), rises(q), N)",
    "always(len = 8 -> dur(P) >= N)",
    "always(left(P) & right(P) & len in 3..N + 3 -> dur(P) != 2)",
    "always(all(P) & len >= N -> dur(P) < 3)",
    "always(maximal(P) -> dur(P) <= N | len < 3)",
    "always(len >= 9 -> 3 * dur(P) <= 2 * len + N)",
    "always(left(p) & all(P) & len >= 3 -> 2 * dur(q) - dur(r) <= N)",
    "always(len = 6 -> dur(p) - dur(q) <= N)",
    "always(len in 2..5 -> 2 * dur(p) + dur(q) <= N + 4)",
    "always(!chop(all(P) & len > N, right(P) & len = 2))",
    "always(point & n > 3 -> n * 2 - 1 != N + 8 & n / (N + 1) != 5 | v[1] = (n mod 2 = 0))",
];
const LTL: &[&str] = &[
    "G (p -> F [2,N + 2] P)",
    "G (p -> G [N,5] P)",
    "G (p -> (q | r) U P)",
    "G (p & q -> X (q U r))",
    "G (p -> O [N,6] P)",
    "G (p -> H [1,N + 1] P)",
    "G (p & q -> P S r)",
    "G (p & q -> r V P)",
    "G (p -> G [0,2] !q & F [3,3] q)",
    "G (p & v[1] -> G [N,6] !q) & G (r & Y !r & v[0] -> F [N + 1,N + 1] q)",
    "(p | q) U (r & X v[0])",
];
const CONDITIONS: &[&str] = &["p", "q", "r", "!p", "!q", "(p | q)", "(q | !r)", "(v[0] | r)"];
const LOGS: usize = 12;
const STEPS: usize = 60;

/// p, q, r, v[0], v[1] and n.
type Row = [i32; 6];

struct Trial {
    scratch: Scratch,
    specs: usize,
    logs: Vec<Vec<Row>>,
    /// A line for each log, with the step at which each spec is violated, or -1.
    expected: String,
}

impl Trial {
    fn new(seed: u64, instances: usize) -> Trial {
        let (scratch, mut random) = (Scratch::new(), oorandom::Rand32::new(seed));
        let mut below = |count: usize| random.rand_range(0..count as u32) as usize;
        let templates = DHS.iter().map(|text| ("DHSSPEC", text)).chain(LTL.iter().map(|text| ("LTLSPEC", text)));
        let mut specs = Vec::new();
        for (keyword, template) in templates.cartesian_product(0..instances).map(|(template, _)| template) {
            let number = below(5);
            let fill = |symbol| match symbol {
                'P' => CONDITIONS[below(CONDITIONS.len())].into(),
                'N' => number.to_string(),
                _ => symbol.to_string(),
            };
            let text: String = template.chars().map(fill).collect();
            let spec = format!("{keyword} NAME s{} := {text}\n", specs.len());
            // A few instances are always true.
            let export = run(&format!("export --to c --specs {}", scratch.write("one.smv", &spec)));
            specs.extend((!export.err.contains("no finite run can violate")).then(|| (export.exits(0), spec).1));
        }
        assert!(specs.len() > 25);
        let path = scratch.write("specs.smv", specs.concat());
        let log = |_| {
            let (odds, mut row): ([usize; 6], Row) = (std::array::from_fn(|_| 1 + below(7)), [0; 6]);
            let step = |_| {
                (0..5).for_each(|signal| row[signal] ^= i32::from(below(odds[signal]) == 0));
                row[5] = below(12) as i32 - 4;
                row
            };
            (0..STEPS).map(step).collect_vec()
        };
        let logs = (0..LOGS).map(log).collect_vec();
        let line = |log: &Vec<Row>| {
            let table = format!("p,q,r,v[0],v[1],n\n{}\n", log.iter().map(|row| row.iter().join(",")).join("\n"));
            let json = run_on(&table, &format!("monitor - --json --specs {path}")).json();
            let at = |result: &serde_json::Value| {
                if result["verdict"] == "violated" { result["decided_at"].to_string() } else { "-1".into() }
            };
            json["results"].as_array().unwrap().iter().map(at).join(" ") + " \n"
        };
        let expected: String = logs.iter().map(line).collect();
        assert!(expected.split(' ').unique().count() > 15);
        for (language, file) in [("c", "requirements.h"), ("verilog", "requirements.v")] {
            scratch.write(file, run(&format!("export --to {language} --specs {path}")).exits(0).out);
        }
        Trial { scratch, specs: specs.len(), logs, expected }
    }

    /// Its output. It must have nothing to complain of.
    fn tool(&self, line: &str) -> String {
        let words = line.split(' ').collect_vec();
        let output = Command::new(words[0]).args(&words[1..]).current_dir(self.scratch.at("")).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

#[test]
#[ignore = "needs gcc"]
fn the_c_checker_fails_in_the_step_that_monitor_gives() {
    let trial = Trial::new(1, 2);
    let row = |[p, q, r, v0, v1, n]: &Row| format!("{{.p = {p}, .q = {q}, .r = {r}, .v = {{{v0}, {v1}}}, .n = {n}}}");
    let logs = trial.logs.iter().map(|log| format!("{{{}}}", log.iter().map(row).join(","))).join(",\n");
    let (count, checks) = (trial.specs, (0..trial.specs).map(|spec| format!("requirements_ok_s{spec}")).join(","));
    let program = format!(
        "#include <stdio.h>\n#include \"requirements.h\"
        static const struct requirements_inputs logs[{LOGS}][{STEPS}] = {{{logs}}};
        static bool (*checks[])(const struct requirements *) = {{{checks}}};
        int main(void) {{
            for (int log = 0; log < {LOGS}; log++, puts(\"\")) for (int spec = 0; spec < {count}; spec++) {{
                struct requirements state = {{0}};
                int at = -1;
                for (int step = 0; step < {STEPS}; step++) {{
                    bool ok = requirements_step(&state, &logs[log][step]);
                    if (checks[spec](&state) ? at >= 0 : ok) return 1;
                    if (at < 0 && !checks[spec](&state)) at = step;
                }}
                printf(\"%d \", at);
            }}
        }}"
    );
    trial.scratch.write("main.c", program);
    trial.tool("gcc -std=c99 -pedantic -Wall -Wextra -Werror main.c");
    assert_eq!(trial.tool(trial.scratch.at("a.out").to_str().unwrap()), trial.expected);
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn the_verilog_checker_fails_in_the_step_that_monitor_gives() {
    let trial = Trial::new(2, 1);
    trial.tool("verilator --lint-only -Wall requirements.v");
    let (count, outputs) = (trial.specs, (0..trial.specs).map(|spec| format!(".ok_s{spec}(each[{spec}])")).join(","));
    let player = |(index, log): (usize, &Vec<Row>)| {
        let step = |[p, q, r, v0, v1, n]: &Row| format!("{{p, q, r, v}} = 5'b{p}{q}{r}{v1}{v0}; n = {n}; tick;\n");
        format!(
            "module log{index}; reg clk = 0, p, q, r; reg [1:0] v; reg signed [63:0] n; wire ok; wire [{count}-1:0] each;
            integer at [0:{count}]; integer step = 0, i;
            requirements dut(.clk(clk), .p(p), .q(q), .r(r), .v(v), .n(n), .ok(ok), {outputs});
            task tick; begin
                #1 clk = 1; #1 clk = 0;
                if (ok !== &each) $display(\"ok is wrong\");
                for (i = 0; i < {count}; i = i + 1) if (at[i] < 0 && each[i] !== 1) at[i] = step;
                step = step + 1;
            end endtask
            initial begin
                for (i = 0; i < {count}; i = i + 1) at[i] = -1;
                #{index}000 {}
                for (i = 0; i < {count}; i = i + 1) $write(\"%0d \", at[i]);
                $display;
            end endmodule\n",
            log.iter().map(step).join("")
        )
    };
    trial.scratch.write("bench.v", trial.logs.iter().enumerate().map(player).join(""));
    trial.tool("iverilog -g2001 bench.v requirements.v");
    assert_eq!(trial.tool("vvp a.out"), trial.expected);
}

#[test]
fn a_long_bound_is_one_counter() {
    run("export --to c --logic ltl -f 'G (press -> G [0,539] !bell & F [540,540] bell)'").exits(0).prints("ring[540]");
    let header = run("export --to c --name watch --step 1ms -f 'answered(tx.req, int, 1h)'").exits(0);
    let header = header.prints("bool watch_step(struct watch *s").prints("bool tx_req;").prints("bool int_;");
    assert_eq!(header.out.matches("\n    uint32_t ").count(), 1, "{}", header.out);
}

#[test]
fn a_spec_without_a_checker_is_refused_by_name() {
    let scratch = Scratch::new();
    for (spec, why) in [
        ("LTLSPEC NAME it := G (p -> F q)", "no finite run can violate it"),
        ("DHSSPEC NAME it := starts(p, 5, 10)", "no finite run can violate it"),
        ("CTLSPEC NAME it := AG EF p", "it is not about single runs"),
        ("INVARSPEC NAME it := mode = \"idle\"", "it has the symbol `idle`"),
        ("INVARSPEC NAME it := level < 0.5", "it has the decimal `0.5`"),
    ] {
        let specs = scratch.write("specs.smv", format!("INVARSPEC NAME fine := p\n{spec}"));
        run(&format!("export --to verilog --specs {specs}")).exits(2).complains(&format!("`it` has no checker: {why}"));
        run(&format!("export --to verilog --specs {specs} --spec fine")).exits(0).prints("output wire ok_fine");
    }
    run("export --to c -f 'always(level < 0.5)'").exits(0).prints("double level;");
    run("export --to c -f 'always(p)' --name 'a;b'").exits(2).complains("identifier");
}

#[test]
fn the_text_of_a_spec_stays_a_comment() {
    for language in ["c", "verilog"] {
        let text =
            run(&format!(r#"export --to {language} -f 'always(col("*/ oops; ??/") | col("oops\"))'"#)).exits(0).out;
        assert!(!text.contains("??") && !text.contains('\\'), "{text}");
        assert!(text.lines().all(|line| !line.split("//").next().unwrap().contains("*/ oops")), "{text}");
    }
}
