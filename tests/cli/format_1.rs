//! JSON of format 1, as the first release wrote it. The files in `format-1/` are never regenerated: users have
//! files like them, and scripts that read them.

use serde_json::{Value, json};

use crate::support::run;

const FOLDER: &str = "tests/cli/format-1";
const SKIPPED: &str = r#""verdict":"skipped","code":"unsupported","reason":"CTL specs are read, but not checked""#;

/// Fields whose value may change, though not its type: words for people, and the choice among counterexamples.
const FREE_FIELDS: &[&str] = &["version", "message", "reason", "note", "fragment", "complexity", "prefix", "loop"];

/// Fails unless `new` is `old` with, at most, fields added.
fn assert_extends(new: &Value, old: &Value, path: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old {
                let (new, path) =
                    (new.get(key).unwrap_or_else(|| panic!("{path}.{key} is gone")), format!("{path}.{key}"));
                if FREE_FIELDS.contains(&key.as_str()) || key == "formula" && path.contains("explanation") {
                    assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}");
                } else {
                    assert_extends(new, old, &path);
                }
            }
        }
        (Value::Array(new), Value::Array(old)) => {
            assert_eq!(new.len(), old.len(), "{path}");
            new.iter()
                .zip(old)
                .enumerate()
                .for_each(|(at, (new, old))| assert_extends(new, old, &format!("{path}[{at}]")));
        }
        _ => assert_eq!(new, old, "{path}"),
    }
}

#[test]
fn every_field_keeps_its_name_and_its_meaning() {
    let cases = [
        ("check -D K=2", include_str!("format-1/check.json")),
        ("info --spec brief", include_str!("format-1/info.json")),
        ("bound --param K --spec brief", include_str!("format-1/bound.json")),
    ];
    for (command, saved) in cases {
        let new = run(&format!("{command} {FOLDER}/model.smv --json")).json();
        // That release skipped CTL, which is now checked.
        let saved = saved.replace(SKIPPED, r#""verdict":"holds""#);
        assert_extends(&new, &serde_json::from_str(&saved).unwrap(), command);
    }
}

#[test]
fn a_saved_result_is_read() {
    for file in ["check.json", "bound.json"] {
        let formulas = "-f 'always(all(phase = busy) -> len <= 2)' -f 'always(point -> w + 0ud64_1 = 0ud64_0)'";
        let run = run(&format!("eval --trace {FOLDER}/{file} --json {formulas}")).exits(1);
        assert_eq!(run.verdicts(), ["violated", "holds"]);
        assert_eq!(run.first()["interval"], json!([1, 3]));
    }
}

#[test]
fn a_saved_trace_is_read_and_written_back_as_it_was() {
    let formula = "always(all(p[1].state = request & mode != off & big > 0 & w < 0sd8_0) -> len <= 2000000)";
    let result = run(&format!("eval --trace {FOLDER}/trace.json --json -f '{formula}'")).exits(1).first();
    assert_eq!(result["interval"], json!([1, 2_000_001]));
    assert_eq!(result["trace"], serde_json::from_str::<Value>(include_str!("format-1/trace.json")).unwrap());
}
