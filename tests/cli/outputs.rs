//! Files beside the results, and errors for a program to read.

use std::fs::{self, File};

use serde_json::json;

use crate::support::{FREE, PULSE, Run, SCHEDULER, Scratch, command, run, run_on};

const MIXED: &str = "MODULE cell(on) INVARSPEC NAME lit := on
MODULE main VAR p : boolean; c : array 1..2 of cell(p);
DHSSPEC NAME safe_short := always(p -> len <= 2)
INVARSPEC NAME safe_true := p | !p
PSLSPEC NAME other := always p
";

#[test]
fn a_pipeline_is_ordered_straight_even_if_its_ends_were_declared_together() {
    let stages: String = (2..=300).map(|stage| format!("next(s[{stage}]) := s[{}];", stage - 1)).collect();
    let model = format!(
        "MODULE main IVAR fed : boolean; VAR s : array 1..300 of boolean; used : boolean;
         ASSIGN next(used) := used | fed; next(s[1]) := fed; {stages}"
    );
    let order = Scratch::new();
    let path = order.write("m.ord", "");
    run_on(&model, &format!("info - -o {path}")).exits(0);
    let written = std::fs::read_to_string(&path).unwrap();
    let straight = (1..=300).rev().map(|stage| format!("s[{stage}]")).chain(["fed".into(), "used".into()]);
    assert_eq!(written.lines().collect::<Vec<_>>(), straight.collect::<Vec<_>>());
}

#[test]
fn no_output_replaces_an_input_under_another_name() {
    let scratch = Scratch::new();
    let model = scratch.write("model.smv", MIXED);
    fs::hard_link(scratch.at("model.smv"), scratch.at("link")).unwrap();
    for flag in ["--vcd", "--html", "--junit"] {
        run(&format!("check {model} {flag} {}", scratch.path("link"))).exits(2).complains("which is an input");
        let mut redirected = command(&format!("check - {flag} {model}"));
        let output = redirected.stdin(File::open(scratch.at("model.smv")).unwrap()).output().unwrap();
        Run::from(output).exits(2).complains("which is an input");
    }
    fs::hard_link(scratch.at("model.smv"), scratch.at("1-safe_short.vcd")).unwrap();
    run(&format!("check {model} --vcd-dir {}", scratch.path(""))).exits(2).complains("which is an input");
    assert_eq!(scratch.read("model.smv"), MIXED);
    assert!(scratch.read("4-c_1_lit.vcd").contains("$enddefinitions"), "the other waveforms are written");
}

#[test]
fn an_output_that_fails_does_not_stop_the_others() {
    let scratch = Scratch::new();
    let [html, vcd, junit] = ["missing/page.html", "trace.vcd", "missing/junit.xml"].map(|name| scratch.path(name));
    let run = run(&format!("check {SCHEDULER} --html {html} --vcd {vcd} --junit {junit}")).exits(2);
    run.prints("violated").complains("page.html").complains("junit.xml");
    assert!(scratch.read("trace.vcd").contains("$enddefinitions"));
}

#[test]
fn a_dash_is_standard_output() {
    let page = run(&format!("check {SCHEDULER} --html -")).exits(1).out;
    assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</html>\n"), "{page}");
    run(&format!("check {SCHEDULER} --html - --json")).exits(2).complains("both write to standard output");
    run(&format!("check {SCHEDULER} --html - --vcd -")).exits(2).complains("both write to standard output");
}

#[cfg(target_os = "linux")]
#[test]
fn text_that_cannot_be_written_is_an_error() {
    for arguments in ["--help", "--version", "check --help", "completions bash", "sat p", "sat p --html -"] {
        let output = command(arguments).stdout(File::create("/dev/full").unwrap()).output().unwrap();
        Run::from(output).exits(2).complains("cannot write");
    }
}

#[test]
fn each_failing_spec_gets_a_waveform() {
    let scratch = Scratch::new();
    run_on(MIXED, &format!("check - --vcd-dir {}", scratch.path("waves"))).exits(1);
    let mut names: Vec<_> = fs::read_dir(scratch.at("waves")).unwrap().map(|file| file.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["1-safe_short.vcd", "4-c_1_lit.vcd", "5-c_2_lit.vcd"]);
}

#[test]
fn junit_has_one_case_for_each_result() {
    let xml = run_on(MIXED, "check - --junit -").exits(1).prints(r#"tests="5""#).prints(r#"failures="3""#).out;
    assert_eq!((xml.matches("<testcase ").count(), xml.matches("<skipped").count()), (5, 1));
    assert!(xml.contains("always(p -&gt; len &lt;= 2)") && xml.contains("&lt;stdin&gt;.c[2]"), "{xml}");
    run_on(&format!("{FREE} INIT p & !p INVARSPEC q"), "check - --junit -").exits(3).prints(r#"errors="1""#);
    run_on(PULSE, "bound - --param K -f 'always(len <= K)' --junit -").exits(1).prints(r#"failures="1""#);
}

#[test]
fn a_glob_picks_specs() {
    assert_eq!(run_on(MIXED, "check - --json --spec 'safe_*'").each("results", "name"), ["safe_short", "safe_true"]);
    assert_eq!(run_on(MIXED, "check - --json --spec 'l?t'").each("results", "instance"), ["c[1]", "c[2]"]);
    run_on(MIXED, "check - --spec 'live*'").exits(2).complains("no spec named `live*`");
}

#[test]
fn an_error_comes_as_json_on_request() {
    let wrong = "MODULE main\nVAR p : boolean;\nINVARSPEC p & nosuch\n";
    assert_eq!(run_on(wrong, "check - --json").exits(2).out, "");
    let error = run_on(wrong, "check - --json --error-format json").exits(2).complains("nosuch").json();
    assert_eq!([&error["file"], &error["line"], &error["column"]], [&json!("<stdin>"), &json!(3), &json!(15)]);
    assert_eq!(error["errors"][0]["message"], error["message"]);
    for (arguments, words) in
        [("check nosuch.smv", "cannot read"), ("check - --jobs 0", "--jobs"), ("check", "<MODEL>")]
    {
        let error = run(&format!("{arguments} --json --error-format json")).exits(2).json();
        assert!(error["message"].as_str().unwrap().contains(words) && error["line"].is_null(), "{error}");
    }
}

#[test]
fn an_order_file_is_read_and_may_be_replaced_by_the_new_order() {
    let scratch = Scratch::new();
    let (model, order) =
        (format!("{FREE}VAR n : 0..3; INVARSPEC p | q | n < 3"), scratch.write("m.ord", "q\nn.1\nnosuch\n"));
    for command in ["check", "info"] {
        scratch.write("m.ord", "q\nn.1\nnosuch\n");
        let run = run_on(&model, &format!("{command} - -i {order} -o {order} --json")).complains("m.ord:3:1");
        assert_eq!(run.warnings(), ["order-file"]);
        let written = scratch.read("m.ord");
        assert!(written.starts_with("q\nn.1\n") && written.lines().count() == 4, "{written}");
    }
    run_on(&model, &format!("check - -i {order} --html {order}")).exits(2).complains("an input");
    run_on(PULSE, &format!("info - -i {order}")).exits(2).complains("names no variable");
}

#[test]
fn a_quoted_name_in_an_order_file_reads_back() {
    let (scratch, model) = (Scratch::new(), r#"MODULE main VAR "a b" : boolean; "c--d,e" : 0..3; INVARSPEC "a b""#);
    let order = scratch.path("order");
    run_on(model, &format!("info - -o {order}")).exits(0);
    let written = scratch.read("order");
    assert!(run_on(model, &format!("info - -i {order} -o {order} --json")).exits(0).warnings().is_empty());
    assert_eq!((scratch.read("order"), written.lines().count()), (written.clone(), 2));
}

#[test]
fn no_output_replaces_a_file_of_the_users_that_the_command_does_not_read() {
    let scratch = Scratch::new();
    let dump = "$version Icarus $end $enddefinitions $end\n";
    let files =
        [("a.smv", PULSE), ("specs", "INVARSPEC p\n"), ("a.vcd", dump), ("a.csv", "mode\nrun\n"), ("log", "p\n0\n1\n")];
    for (name, content) in files {
        let path = scratch.write(name, content);
        for flag in ["--junit", "--html", "--vcd", "-o"] {
            run(&format!("check {flag} {path} {SCHEDULER}")).exits(2).complains("did not write");
            run(&format!("check {flag} {path} one.smv two.smv")).exits(2);
            assert_eq!(scratch.read(name), content, "{flag}");
        }
    }
    for flag in ["--junit", "--html", "--vcd", "-o"] {
        for _ in 0..2 {
            run(&format!("check {SCHEDULER} {flag} {}", scratch.path(flag))).exits(1);
        }
    }
}

#[test]
fn no_report_is_left_over_after_an_error() {
    let scratch = Scratch::new();
    let [junit, html, vcd, waves] = ["junit", "html", "vcd", "waves"].map(|name| scratch.path(name));
    let outputs = format!("--junit={junit} --html {html} --vcd {vcd} --vcd-dir {waves}");
    for slip in ["- -f nosuch", "nosuch.smv", "- --nosuch", "- --from x", "- -D K=x", ""] {
        run_on(PULSE, &format!("simulate - {outputs}")).exits(0);
        assert!(scratch.read("junit").contains(r#"errors="0""#) && scratch.at("waves/1-spec.vcd").exists());
        run_on(PULSE, &format!("simulate {slip} {outputs}")).exits(2);
        assert!(scratch.read("junit").contains("<error ") && !scratch.read("html").contains("random run"), "{slip}");
        assert!(scratch.read("vcd").is_empty() && !scratch.at("waves/1-spec.vcd").exists(), "{slip}");
    }
    run_on(PULSE, &format!("simulate - --vcd {vcd}")).exits(0);
    for log in ["", &format!("{vcd} --specs nosuch.smv"), &format!("{vcd} --nosuch")] {
        run(&format!("monitor {log} --vcd {vcd}")).exits(2);
        assert!(scratch.read("vcd").contains("$enddefinitions"), "it was to be read");
    }
}

#[test]
fn the_old_waveform_of_a_spec_goes_and_no_other() {
    let scratch = Scratch::new();
    let check = |specs: &str| run_on(&format!("{FREE}{specs}"), &format!("check - --vcd-dir {}", scratch.path("")));
    check("INVARSPEC NAME a := p INVARSPEC NAME b := q").exits(1);
    scratch.write("7-b.vcd", "$date today $end");
    check("INVARSPEC NAME b := q | !q").exits(0);
    assert_eq!(["1-a.vcd", "2-b.vcd", "7-b.vcd"].map(|name| scratch.at(name).exists()), [true, false, true]);
}

#[test]
fn junit_is_green_only_with_exit_code_0() {
    let scratch = Scratch::new();
    let unwritable = format!("--html {}", scratch.path("missing/page.html"));
    for (more, flags, code) in [("", "", 0), ("", "--deny-warnings", 3), ("PSLSPEC p", "", 3), ("", &unwritable, 2)] {
        let model = format!("{FREE} INVARSPEC p & !p -> q {more}");
        let xml = run_on(&model, &format!("check - --junit - {flags}")).exits(code).out;
        assert_eq!(xml.contains("<error "), code != 0, "{xml}");
    }
    let twice = run_on(&format!("{FREE} INVARSPEC p LTLSPEC p"), "check - --junit -").exits(1);
    twice.prints(r#"<testcase name="p" "#).prints(r#"<testcase name="p #2" "#);
}

#[test]
fn no_control_character_of_an_input_reaches_the_terminal() {
    let scratch = Scratch::new();
    let model = "MODULE main VAR \"a\x1b[2J\" : {\"b\x1b[2J\", c}; INIT \"a\x1b[2J\" != c INVARSPEC \"a\x1b[2J\" = c";
    let (named, broken) = (scratch.write("m\x1b.smv", model), scratch.write("n\x1b.smv", "MODULE main INIT \"\x1b\""));
    let runs = [
        run(&format!("check {named}")).exits(1),
        run(&format!("info {named}")).exits(0),
        run(&format!("check {broken}")).exits(2),
        run("check \x1b.smv").exits(2),
        run_on("mode\nb\x1b[2J\n", "monitor - -f 'always(all(mode = c))'").exits(1),
    ];
    assert!(runs.iter().all(|run| !run.out.contains('\x1b') && !run.err.contains('\x1b')));
}

#[test]
fn a_report_says_what_it_was_made_from() {
    const LOG: (&str, &str) = ("p\n1\n", "705dc81ffec1046d7812fec96a603a279e27102085d472fd6b36da73737efb5e");
    const SPECS: (&str, &str) =
        ("DHSSPEC at_most(p, K)\n", "d8b169b61b87f7a826d76762871bfbacb8a9eaf384565ab4fd59ad585f3ec0bc");
    let scratch = Scratch::new();
    let (log, specs) = (scratch.write("log.csv", LOG.0), scratch.write("s.smv", SPECS.0));
    let flags = format!("--specs {specs} --step 5ms -D K=10ms");
    for log in [&log, "-"] {
        let json = run_on(LOG.0, &format!("monitor {log} {flags} --json")).exits(0);
        assert_eq!(json.each("inputs", "sha256"), [SPECS.1, LOG.1]);
        assert_eq!((&json.json()["step"], &json.json()["defines"]), (&json!("5ms"), &json!({"K": 2})));
    }
    for format in ["--html", "--junit"] {
        let page = run(&format!("monitor {log} {flags} {format} -")).exits(0);
        page.prints(env!("CARGO_PKG_VERSION")).prints("5ms").prints("s.smv").prints(SPECS.1).prints(LOG.1);
    }
    let error = run(&format!("check {log} {flags} --error-format json")).exits(2);
    assert_eq!(error.each("inputs", "sha256"), [SPECS.1, LOG.1]);
}
