use std::io::{Cursor, Read};

use itertools::Itertools;

use super::*;
use crate::budget::Budget;

/// The steps as `count x values`, and after a `|` the code of a cut last line, or the error with its line.
fn read(bytes: impl Into<Vec<u8>>, names: &[&str], options: Options) -> String {
    let wanted = names.iter().map(|name| match name.strip_suffix('?') {
        Some(name) => Wanted::column(name, Kind::Boolean),
        None => Wanted::column(name, Kind::Any),
    });
    let fault = |halt| match halt {
        Halt::Flaw(flaw) => format!("|{}: {}; {}", flaw.line.unwrap_or(0), flaw.message, flaw.notes.join("; ")),
        Halt::Stop(stop) => panic!("{stop}"),
    };
    let input = Input::Stream(Box::new(Cursor::new(bytes.into())));
    let reader = match Reader::open(input, wanted.collect(), &options, &Patience::default(), None) {
        Ok(reader) => reader,
        Err(halt) => return fault(halt),
    };
    let mut runs = Vec::new();
    let summary = reader.read(&Budget::default(), |run| {
        runs.extend((run.steps > 0).then(|| (run.steps, run.cells.iter().join(","))));
        Ok(true)
    });
    let runs = runs.into_iter().coalesce(|a, b| if a.1 == b.1 { Ok((a.0 + b.0, a.1)) } else { Err((a, b)) });
    let cut = summary.cut.filter(|cut| cut.is_likely).and_then(|cut| cut.flaw.warning).map(|code| format!("|{code}"));
    runs.map(|(steps, cells)| format!("{steps}x{cells}")).join(" ")
        + &cut.unwrap_or_default()
        + &summary.halt.map(fault).unwrap_or_default()
}

#[track_caller]
fn assert_has(text: String, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

fn timed(step_ms: u64) -> Options {
    Options { time: vec!["t".into()], step: Some(i128::from(step_ms) * 10_i128.pow(12)), ..Options::default() }
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    let utf16 = |text: &str| [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect_vec();
    let texts = [
        "motor_on,speed\n1,2.5\n1,2.5\n0,1200\n",
        "motor_on,speed\n1,2.5\n1,2.5\n0,1200",
        "\u{feff}Motor On;Speed (rpm)\r\nTRUE;2,5\r\ntrue;\r\n;\r\nFALSE;1.200,0\r\n",
        "motor_on\tspeed\ryes\t2.50\ron\t25e-1\roff\t1 200\r",
        "Run 7, \"motor_on\" test\n\nsep=,\n\"motor_on\", \"speed\",\n\"1\",\"2,5\",\n\n1, 2.5,\n0,\"1,200.0\",\n",
        "\"motor\non\"|note|speed\n1|\"a|\nb\"|2.5\n1.0||\n0||0x4B0\n",
    ];
    for bytes in texts.iter().map(|text| text.as_bytes().to_vec()).chain([utf16(texts[0])]) {
        let text = String::from_utf8_lossy(&bytes).into_owned();
        assert_eq!(read(bytes, &["motor_on?", "speed"], Options::default()), "2x1,2.5 1x0,1200", "{text}");
    }
    assert_eq!(read("x\n1,5\n2\n", &["x"], Options::default()), "1x1.5 1x2");
    assert_eq!(read(*b"Temp (\xb0C)\n7\n", &["temp"], Options::default()), "1x7");
    assert_has(read(*b"caf\xe9\n1\n", &["café"], Options::default()), &["not UTF-8"]);
}

#[test]
fn a_last_line_that_is_cut_short_is_left_out() {
    for end in ["0", "0\n", "0,", "0,TR", "0,\"TR"] {
        assert_eq!(read(format!("a,b\n1,TRUE\n{end}"), &["a?", "b?"], Options::default()), "1x1,1|cut-short", "{end}");
    }
    assert_eq!(read("a,b\n1,1\n1,\n0,", &["a?", "b?"], Options::default()), "2x1,1 1x0,1");
}

#[test]
fn a_fault_names_its_line_and_the_flag() {
    let table = |text: &str| read(text, &["a?", "b"], Options::default());
    for end in ["\n", "\r\n", "\r"] {
        assert_has(table(&"title\na,b\n1,2\n2,2\n".replace('\n', end)), &["1x1,2|4: `a` is `2`, but a Boolean"]);
    }
    assert_has(table("a,b\r\n\r\n1,2\r\n\r\n1\r\n1,2\r\n"), &["|5: this row has 1 cell", "--delimiter"]);
    assert_has(table("a,b\n1,2,5\n"), &["|2: this row has 3 cells", "decimal comma"]);
    assert_has(table("a,b\n1,\"1,234\"\n"), &["|2: `1,234` may be 1234 or 1.234", "--decimal-mark"]);
    assert_has(table("a,b\n1,\n1,2\n"), &["|2: `b` has no value yet at step 0", "--undefined hold"]);
    assert_has(table("a,B,b \n1,2,3\n"), &["1x1,3"]);
    assert_has(table("a,b,b\n1,2,3\n"), &["may be any of the columns"]);
    assert_has(table("a,b,c\n1,2,\"open\n0,3,x\n"), &["never closed"]);
    assert_has(table("a,b\n1,2\nNaN,2\n"), &["1x1,2|3: `a` is marked as missing at step 1"]);
    assert_eq!(table("a,b\n[-],[bar]\n1,2\n"), "1x1,2");
    assert_has(table("a,b\n"), &["no rows"]);
    assert_has(table(""), &["empty"]);
    assert_has(read("Log\npressure,t\n1,2\n", &["presure"], Options::default()), &["did you mean `pressure`?"]);
    assert_eq!(read("a\n\"1,234\"\n", &["a"], Options { decimal_mark: Some(b','), ..Options::default() }), "1x1.234");
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    for end in ["\n", "\r\n", "\r"] {
        let table = |rows: &str| read(format!("a,b\n0,w\n{rows}").replace('\n', end), &["a"], Options::default());
        for rows in ["1,\"x\n1,y\n1,\"z\n0,y\n", "1,\"x\n1,y\n", "1,\"x\n", "1,\"x\n1,y", "\"1,x\n\"1,y\n"] {
            assert_has(table(rows), &["1x0|3: a quote that opens on this line"]);
        }
        assert_has(table("1,\"\n1,\"\n2,y\n"), &["1x0|3: ", "look like rows", "--multiline"]);
        assert_eq!(table("1,\"a \"\"long\"\"\nnote\" \n2,5\" pipe\n"), "1x0 1x1 1x2");
    }
}

#[test]
fn limits_are_enforced_before_the_input_ends() {
    let endless = |start: &str, byte| {
        let bytes = Box::new(Cursor::new(start.to_owned()).chain(std::io::repeat(byte)));
        let options = Options::default();
        let reader = Reader::open(
            Input::Stream(bytes),
            vec![Wanted::column("a", Kind::Any)],
            &options,
            &Patience::default(),
            None,
        );
        format!("{:?}", reader.map(|reader| reader.read(&Budget::default(), |_| Ok(true)).halt))
    };
    let titled = |rows| read("title\n".repeat(rows) + "a,b\n1,2\n", &["a"], Options::default());
    assert_eq!(titled(200), "1x1");
    assert_has(titled(201), &["no column `a`", "limit of 200 rows above"]);
    assert_has(endless("", b'a'), &["limit of 1048576 bytes"]);
    assert_has(endless("a\n1\n\"", b'\n'), &["limit of 1048576 bytes"]);
    assert_has(read("a,".repeat(20_000) + "\n1\n", &["a"], Options::default()), &["limit of 16384 columns"]);
}

#[test]
fn a_step_has_the_values_that_stand_at_its_time() {
    let spellings = [
        ["5", "5.1", "5.30000000000000004", "5.3", "5.55"],
        ["23:59:58", "23:59:58.1", "23:59:58.3", "", "23:59:58.55"],
        [
            "2031-03-14T23:59:59.9Z",
            "2031-03-15T01:00:00+01:00",
            "2031-03-15 00:00:00.2Z",
            "2031-03-15T00:00:00.200Z",
            "2031-03-15T00:00:00.45Z",
        ],
        [
            "14.03.2031 09:00:00",
            "14.03.2031 09:00:00.1",
            "14.03.2031 09:00:00.3",
            "14.03.2031 09:00:00.3",
            "14.03.2031 09:00:00.55",
        ],
    ];
    for times in spellings {
        let rows = times.iter().zip([1, 2, 9, 3, 3]).map(|(time, value)| format!("{time},{value}\n")).join("");
        assert_eq!(read(format!("t,a\n{rows}"), &["a"], timed(100)), "1x1 2x2 3x3", "{rows}");
    }
    assert_eq!(read("t,a\n0,1\n0.01,2\n0.02,1\n1e9,1\n", &["a"], timed(100)), "10000000001x1");
    assert_has(read("t,a\n0,1\n2,1\n1,1\n", &["a"], timed(1000)), &["3x1|4: the time goes backwards"]);
    assert_has(read("t,a\n01/02/2031 10:00,1\n", &["a"], timed(1000)), &["|2: ", "day or the month", "--time-format"]);
    assert_eq!(read("t,a\n31/01/2031 23:59,1\n01/02/2031 00:01,2\n", &["a"], timed(60_000)), "2x1 1x2");
    let with = |format: &str| Options { time_format: Some(format.into()), ..timed(30_000) };
    assert_eq!(read("t,a\n01/02/2031 10:00,1\n01/02/2031 10:01,2\n", &["a"], with("%d/%m/%Y %H:%M")), "2x1 1x2");
    assert_eq!(read("t (ms),a\n0,1\n60000,2\n", &["a"], timed(1)), "60000x1 1x2");
    assert_eq!(read("t,a\n47921.3930555556,1\n47921.39375,2\n", &["a"], with("days")), "2x1 1x2");
    assert_eq!(read("t (ms),a\n0,1\n60000,2\n", &["a"], with("ms")), "2x1 1x2");
}

const DUMP: &str = "$timescale 100 ps $end $scope module tb $end $var reg 1 ! clk $end $var reg 4 # up [0:3] $end
$scope module a $end $var wire 1 ! clk $end $var reg 4 \" n[3:0] $end $var real 1 % v $end $upscope $end
$scope module b $end $var integer 4 $ n $end $upscope $end $upscope $end $enddefinitions $end
$dumpvars 0! bx1 \" b1110 $ r0.1 % b1000 # $end
#0
#10 1! b10 \"
#20 0!
#30 1! b11 $ r-2.5e3 %
#40 0!
#50 1!
#60
";

#[test]
fn a_dump_is_sampled_by_time_or_by_its_clock() {
    let by_time = Options { format: Format::Vcd, step: Some(timeline::NANOSECOND), ..Options::default() };
    let by_clock = Options { format: Format::Vcd, clock: Some("clk".into()), ..Options::default() };
    assert_eq!(
        read(DUMP, &["b.n", "V", "up[0]?", "a.n[0]?"], by_time.clone()),
        "1x-2,0.1,1,1 2x-2,0.1,1,0 4x3,-2500,1,0"
    );
    assert_eq!(read(DUMP, &["tb.b.n", "clk?"], by_clock.clone()), "2x-2,0 1x3,0");
    assert_has(read(DUMP, &["n"], by_clock.clone()), &["`tb.a.n`, `tb.b.n`", "--scope tb.a"]);
    assert_has(read(DUMP, &["up[4]"], by_clock.clone()), &["bits 0 to 3"]);
    let within = |undefined| Options { scope: Some("tb.a".into()), undefined, ..by_clock.clone() };
    assert_has(read(DUMP, &["n"], within(Undefined::Refused)), &["|4: `tb.a.n` is x or z at step 0 (1ns)"]);
    let read_as =
        [Undefined::Zero, Undefined::One, Undefined::Held].map(|undefined| read(DUMP, &["n"], within(undefined)));
    assert_eq!(read_as, ["1x1 2x2", "1x15 2x2", "2x2"]);

    let paused = DUMP.replace("#40 0!", "#40 $dumpoff x! bx $ $end #45 $dumpon 0! b1 $ $end");
    assert_has(read(paused.clone(), &["b.n"], by_time.clone()), &["3x-2 1x3|", "`$dumpoff` at step 4"]);
    assert_eq!(read(paused, &["b.n"], Options { undefined: Undefined::Held, ..by_time.clone() }), "3x-2 2x3 2x1");
    assert_eq!(read(DUMP.to_owned() + "b10", &["b.n"], by_time.clone()), "3x-2 4x3|cut-short");
    for (end, steps) in [("#70", "3x-2 5x3"), ("b1 $", "3x-2 3x3 1x1"), ("#7", "3x-2 4x3|cut-short")] {
        assert_eq!(read(DUMP.to_owned() + end, &["b.n"], by_time.clone()), steps);
    }
    assert_has(read(DUMP.replace("#50", "#5"), &["b.n"], by_time), &["|10: the time goes backwards"]);
}

#[test]
fn decimals_are_exact() {
    let number = |text: &str| Decimal::parse(text.as_bytes()).unwrap();
    assert_eq!(number("0.1").plus(number(".2")), number("3e-1"));
    assert_eq!(number("-1.5").times(number("0.02")).to_string(), "-0.03");
    assert_eq!(number("1e300").plus(number("1e-300")), number("1e300"));
    let rising = ["-1e99", "-2", "-1e-99", "0", "1e-99", "0.3", "0.30000000000000004", "9007199254740993", "1e99"];
    assert!(rising.map(number).is_sorted_by(|a, b| a < b));
    assert!(
        ["", "-", ".", "1e", "1.2.3", "1e99999", "nan"].iter().all(|text| Decimal::parse(text.as_bytes()).is_none())
    );
}
