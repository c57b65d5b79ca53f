//! Times dhs-sym against NuSMV and against its own explicit engine, and prints the tables of
//! `docs/performance.md`. It fails only if two answers disagree, never because of a time.
//!
//! `NUSMV` names the NuSMV binary. `DHS_SYM_SUITE` names the folder with `families.py` and `cases/`.
//! `NUSMV_EXAMPLES` names the `examples` folder of NuSMV's source tree. Arguments pick parts by name.

mod baseline;
mod bench;
mod certificates;
mod ctl;
mod examples;
mod explicit;
mod families;
mod growth;
mod hardware;
mod large;
mod logs;
mod ltl;
mod measure;
mod nusmv;
mod processes;
mod real;
mod review;
mod table;
mod timers;
mod tools;
mod weighted;

use std::process::ExitCode;

use bench::Bench;

/// A part's name, and the function that prints its tables.
type Part = (&'static str, fn(&mut Bench));

const PARTS: &[Part] = &[
    ("families", families::run),
    ("timers", timers::run),
    ("certificates", certificates::run),
    ("large", large::run),
    ("processes", processes::run),
    ("real", real::run),
    ("hardware", hardware::run),
    ("examples", examples::run),
    ("ltl", ltl::run),
    ("ctl", ctl::run),
    ("weighted", weighted::run),
    ("logs", logs::run),
    ("review", review::run),
    ("growth", growth::run),
    ("explicit", explicit::run),
];

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    if let [flag, cpu_limit, program, rest @ ..] = &arguments[..]
        && flag == measure::LAUNCH
    {
        measure::launch(cpu_limit.parse().expect("a number of seconds"), program, rest);
        return ExitCode::SUCCESS;
    }
    let asked: Vec<_> = arguments.into_iter().filter(|argument| !argument.starts_with('-')).collect();
    let names: Vec<_> = PARTS.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = asked.iter().find(|asked| !names.contains(&asked.as_str())) {
        eprintln!("There is no part `{unknown}`. The parts are: {}.", names.join(", "));
        return ExitCode::from(2);
    }
    let mut bench = Bench::from_environment();
    for &(name, run) in PARTS {
        if asked.is_empty() || asked.iter().any(|asked| asked == name) {
            println!("\n## {name}\n");
            run(&mut bench);
            baseline::summarise();
        }
    }
    println!("\n{} answers disagree.", bench.disagreements());
    ExitCode::from(u8::from(bench.disagreements() > 0))
}
