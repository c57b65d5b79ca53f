//! Units, offsets and steps, and the values that lie between steps.

use serde_json::json;

use super::monitor;
use crate::support::Run;

/// The steps of a second from one time to another, both included.
#[track_caller]
fn seconds(head: &str, [first, last]: [&str; 2], flags: &str) -> Run {
    let title = head.split(',').next().unwrap();
    monitor(&format!("{head}\n{first},1\n{last},1\n"), &format!("--time '{title}' --step 1s -f 'always(p)' {flags}"))
}

#[test]
fn what_a_log_states_of_its_times_is_obeyed() {
    for (head, times, flags) in [
        ("time [min],p", ["1", "3"], ""),
        ("Time (in hours),p", ["0", "0.033333333333333"], ""),
        ("timeMs,p", ["0", "120000"], ""),
        ("t,p\nms,", ["0", "120000"], ""),
        ("t,p\n[min],[-]", ["0", "2"], ""),
        ("t,p", ["-60000 ms", "1min"], ""),
        ("t (ms),p", ["0", "120"], "--time-format s"),
        ("t,p", ["1900000000", "1900000120"], "--time-format %s"),
        ("t,p", ["2031-044 23:59", "2031-045 00:01"], "--time-format '%Y-%j %H:%M'"),
        ("t,p", ["044 23:59", "045 00:01"], "--time-format '%j %H:%M'"),
        ("t,p", ["01:59:00+01:00", "03:01:00+02:00"], ""),
        ("t,p", ["10:00:00Z", "10:02:00Z"], ""),
        ("t,p", ["2031-03-14 10:00:00 UTC", "2031-03-14 11:02:00 +0100"], ""),
        ("t,p", ["14.03.2031 10:00 GMT-5", "14.03.2031 16:02:00 +0100 CET"], ""),
        ("Time (UTC+1),p", ["2031-03-14 11:00:00", "2031-03-14T10:02:00Z"], ""),
    ] {
        assert_eq!(seconds(head, times, flags).exits(0).first()["steps"], 121, "{head} {times:?}");
    }
    for (head, times, cause) in [
        ("time (ticks),p", ["0", "1"], "`ticks`, which is no known unit"),
        ("t,p", ["47921.375", "47921.37501157"], "a spreadsheet's date"),
        ("time (10 ms),p", ["0", "1"], "no known unit"),
        ("time (s),p\nms,", ["0", "1"], "two units"),
        ("t,p", ["2031-03-30 01:59:00 CET", "2031-03-30 03:01:00 CEST"], "names a zone"),
        ("t,p", ["2031-03-30T01:59[Europe/Oslo]", "2031-03-30T03:01[Europe/Oslo]"], "names a zone"),
        ("t,p", ["10:00:00", "10:02:00+01:00"], "two kinds"),
    ] {
        seconds(head, times, "").exits(2).complains(cause);
    }
    let fine = monitor("t,p\n0 fs,1\n2.5 ps,0\n", "--time t --step 500fs -f 'at_most(p, 2ps)'").exits(1);
    assert_eq!(fine.first()["failures"][0]["times"], json!(["0s", "0.000000000002s"]));
}

#[test]
fn a_date_and_a_time_of_day_make_one_time() {
    let log = "Date,Time,p\n2031-01-01,10:00:00,1\n,10:00:01,1\n2031-01-02,10:00:02,0\n";
    let timed = |log: &str, columns: &str| monitor(log, &format!("{columns} --step 1s -f 'at_most(p, 3)'"));
    assert_eq!(timed(log, "--time date --time time").exits(1).first()["violations"], json!([[0, 86401]]));
    timed(log, "--time time").exits(2).complains("line 4").complains("--time 'Date' --time 'Time'");
    timed(log, "--time date").exits(2).complains("line 3").complains("--time 'Date' --time 'Time'");
    assert_eq!(timed(log, "--time time --time-format %H:%M:%S").exits(0).first()["steps"], 3);
    assert_eq!(timed(&log.replace("01-02", "01-01"), "--time time").exits(0).first()["steps"], 3);
}

#[test]
fn times_that_contradict_the_steps_are_refused() {
    let rows = |title: &str, times: &str, flags: &str| {
        let rows: String = times.split(';').map(|time| format!("{time},0\n")).collect();
        monitor(&format!("{title},p\n{rows}"), &format!("-f 'always(!p)' {flags}"))
    };
    for (title, times, step, cause) in [
        ("time", "0;1;2;300", "--step 1s", "moves on by 298s"),
        ("Time (ms)", "0;1;2", "--step 1s", "usually 1ms apart"),
        ("time", "0;1.3;2.6;3.9", "--step 1s", "usually 1.3s apart"),
        ("time", "0;2;4", "--step 1s", "usually 2s apart"),
        ("Logged at", "01/02/2031 10:00:00;01/02/2031 10:00:02", "--step 1s", "usually 2s apart"),
        ("time", "3;2;1", "", "goes backwards"),
        ("time", "1;2;3;4;5;6;7;8;9;10.0;11.0;9.95", "", "goes backwards"),
        ("stamp", "2031-01-02T00:00Z;2031-01-01T00:00Z", "", "goes backwards"),
    ] {
        rows(title, times, step).exits(2).complains(cause).complains("--ignore-times");
        rows(title, times, &format!("{step} --ignore-times")).exits(0);
    }
    for (title, times) in [
        ("Time (ms)", "500;1510;2490"),
        ("time", "23:59:59;00:00:00;00:00:01"),
        ("time to close", "0;5;1"),
        ("T", "9;3"),
    ] {
        rows(title, times, "--step 1s").exits(0);
    }
}

#[test]
fn no_pass_rests_on_a_lost_value() {
    let timed = |rows: &str, formula: &str, flags: &str| {
        monitor(
            &format!("t,p,q,x\n{}\n", rows.replace(' ', "\n")),
            &format!("--time t --step 1s -f '{formula}' {flags}"),
        )
    };
    for (rows, formula, advice) in [
        (
            "0,0,0,0 1.002,1,0,0 2,0,0,0",
            "always(!p)",
            "line 3: `p` has a value at 1.002s that no step has; `--step 2ms`",
        ),
        ("0,0,0,0 0,1,0,0 0,0,0,0 9,0,0,0", "always(!p)", "has; `--sample`"),
        ("0,1,0,0 0,0,0,0 9,0,0,0", "always(!p)", "has; `--sample`"),
        ("0,0,0,0 1.5,0,0,9", "always(x < 9)", "`x < 9` has a value at 1.5s"),
        ("0,0,1,0 0.25,1,1,0 0.5,1,0,0 1,1,0,0", "always(!(p & q))", "a condition of the spec"),
    ] {
        let result = timed(rows, formula, "").exits(3).first();
        assert!(result["code"] == "undersampled" && result["reason"].as_str().unwrap().contains(advice), "{result}");
        timed(rows, formula, "--sample").exits(0);
    }
    timed("0,0,0,0 1.002,1,0,0 2,0,0,0", "always(!p)", "-f 'always(!q)'").exits(3).prints("\"open\"");
    timed("0,0,0,0 1.002,0,0,1 2,0,0,2 2,0,0,3 3,0,0,0", "always(x < 9)", "").exits(0);
    timed("0,0,0,0 0.25,1,0,0 0.5,1,1,0 1,1,1,0", "answered(p, q, 1)", "").exits(0);
    timed("0,1,0,0 1.2,0,0,0 1.4,1,0,0 2,1,0,0", "sometime(p)", "").exits(0);
    assert_eq!(
        timed("0,1,0,0 0.2,0,1,0 0.4,0,0,0 3,0,0,0", "answered(p, q, 1)", "").exits(1).warnings(),
        ["undersampled"]
    );
}
