//! Value change dumps.

use std::collections::HashMap;

use crate::support::{PULSE, SCHEDULER, Scratch, run, run_on};

/// The changes of each signal, as `time:value`.
fn waveforms(dump: &str) -> HashMap<String, String> {
    let (mut names, mut changes, mut now) = (HashMap::new(), HashMap::<_, String>::new(), 0);
    for command in vcd::Parser::new(dump.as_bytes()) {
        let (code, value) = match command.unwrap() {
            vcd::Command::ChangeScalar(code, value) => (code, value.to_string()),
            vcd::Command::ChangeVector(code, value) => (code, value.to_string()),
            vcd::Command::ChangeString(code, value) => (code, value),
            vcd::Command::VarDef(_, _, code, name, _) => {
                names.insert(code, name);
                continue;
            }
            vcd::Command::Timestamp(time) => {
                assert!(time > std::mem::replace(&mut now, time) || time == 0);
                continue;
            }
            _ => continue,
        };
        *changes.entry(names[&code].clone()).or_default() += &format!("{now}:{value} ");
    }
    changes
}

#[test]
fn a_waveform_has_the_variables_the_loop_and_the_interval() {
    let scratch = Scratch::new();
    let vcd = scratch.path("r.vcd");
    run_on(PULSE, &format!("check - -f 'always(left(t = 4) -> len < 3)' --vcd {vcd}")).exits(1);
    let signals = waveforms(&scratch.read("r.vcd"));
    assert_eq!(signals["t"], "0:000 1:001 2:010 3:011 4:100 5:000 6:001 ");
    assert_eq!((&*signals["loop"], &*signals["interval"]), ("0:1 5:0 ", "0:0 4:1 7:0 "));
    run(&format!("check {SCHEDULER} -D M=1000000 --vcd {vcd}")).exits(1);
    assert!(waveforms(&scratch.read("r.vcd"))["p[1].state"].starts_with("0:idle 1:request 1000002:idle "));
    run_on(PULSE, &format!("check - -f TRUE --vcd {vcd}")).exits(0).complains("no trace");
}

fn dump(model: &str, flags: &str) -> String {
    let scratch = Scratch::new();
    run_on(model, &format!("check - {flags} --vcd {}", scratch.path("r.vcd"))).exits(1);
    scratch.read("r.vcd")
}

#[test]
fn names_stay_apart_and_numbers_keep_their_kind() {
    let model = r#"MODULE main
        VAR a$b : boolean; a_b : boolean; "a b" : boolean; x$end : boolean; n : {1, 5}; w : signed word[4]; m : {off, 7};
        INVAR a$b & !a_b & "a b" & n = 5 & w = -0sd4_3 & m = 7 INVARSPEC FALSE"#;
    let dump = dump(model, "");
    let signals = waveforms(&dump);
    assert_eq!(signals.len(), 7 + 2, "{dump}");
    assert_eq!([&signals["a$b"], &signals["a_b"], &signals["n"], &signals["w"]], ["0:1 ", "0:0 ", "0:101 ", "0:1101 "]);
    let kind =
        |name: &str| dump.lines().find(|line| line.ends_with(&format!(" {name} $end"))).unwrap().split(' ').nth(1);
    assert_eq!(["n", "w", "m"].map(kind), ["wire", "integer", "string"].map(Some));
}

#[test]
fn signals_steps_and_times_are_those_asked_for() {
    let dump = dump(PULSE, "-f 'always(left(t = 4) -> len < 3)' --show busy --from 1001 --to 1006 --step 250ms");
    assert!(dump.contains("$timescale 10 ms $end") && dump.ends_with("#25175\n"), "{dump}");
    let signals = waveforms(&dump);
    assert_eq!((signals.len(), &*signals["busy"]), (3, "25025:1 25075:0 25125:1 "));
    assert_eq!(signals["loop"], "25025:0 ");
}
