//! Times dhs-sym against NuSMV and against its own explicit engine, and prints the tables of
//! `docs/performance.md`. It fails only if two answers disagree, never because of a time.
//!
//! `NUSMV` names the NuSMV binary. `DHS_SYM_SUITE` names the folder with `families.py` and `cases/`.
//! Arguments pick sections: `families real ltl growth explicit`.

mod measure;
mod tools;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use measure::Cost;
use tools::{Answer, Best, CPU_LIMIT, check, count_and_check, dhs_sym, nusmv};

const SCHEDULER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/scheduler.smv");
const ROUND_ROBIN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/bench-models/round-robin.smv");
/// Files that NuSMV finishes sooner measure little but start-up.
const LEAST_PEER_SECONDS: f64 = 0.2;

/// A model's name, our run and NuSMV's.
type Row = (String, Option<(Cost, Answer)>, Option<Best>);

struct Bench {
    nusmv: Option<String>,
    suite: PathBuf,
    disagreements: usize,
}

fn main() -> ExitCode {
    let suite = std::env::var_os("DHS_SYM_SUITE").map_or_else(|| "../shared".into(), PathBuf::from);
    let nusmv = std::env::var("NUSMV").ok().filter(|path| Command::new(path).arg("-h").output().is_ok());
    if nusmv.is_none() {
        println!("NuSMV is absent: set NUSMV to its binary. Its columns are left empty.");
    }
    let has_suite = suite.join("families.py").exists();
    if !has_suite {
        println!("No suite in {}: set DHS_SYM_SUITE. Only the project's own models are run.", suite.display());
    }
    let asked: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut bench = Bench { nusmv, suite, disagreements: 0 };
    let sections = [
        ("families", has_suite, Bench::families as fn(&mut Bench)),
        ("real", has_suite, Bench::real_files),
        ("ltl", has_suite, Bench::ltl_satisfiability),
        ("growth", true, Bench::growth),
        ("explicit", true, Bench::explicit),
    ];
    for (name, is_possible, run) in sections {
        if is_possible && (asked.is_empty() || asked.iter().any(|asked| asked == name)) {
            println!("\n## {name}\n");
            run(&mut bench);
        }
    }
    println!("\n{} answers disagree.", bench.disagreements);
    ExitCode::from(u8::from(bench.disagreements > 0))
}

fn text(path: &Path) -> &str {
    path.to_str().expect("paths are UTF-8")
}

fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn cells(cost: Option<Cost>) -> String {
    cost.map_or("- | -".into(), |cost| format!("{:.3} | {:.0}", cost.seconds, cost.megabytes))
}

fn rows(table: &Path) -> Vec<Vec<String>> {
    let table = std::fs::read_to_string(table).expect("the suite has this table");
    table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

fn patience(clients: u64, longest: u64) -> Option<(Cost, Answer)> {
    check(&[SCHEDULER, "--spec", "patience", "-D", &format!("N={clients}"), "-D", &format!("M={longest}")], CPU_LIMIT)
}

impl Bench {
    fn expect_same<T: PartialEq + std::fmt::Debug>(&mut self, what: &str, ours: &T, theirs: &T) {
        if ours != theirs {
            println!("DISAGREEMENT on {what}: {ours:?} against {theirs:?}");
            self.disagreements += 1;
        }
    }

    fn peer(&self, model: &Path, count_states: bool) -> Option<Best> {
        nusmv(self.nusmv.as_ref()?, text(model), count_states)
    }

    fn side_by_side(&mut self, results: Vec<Row>) {
        heading(&["Model", "dhs-sym s", "MB", "NuSMV s", "MB", "Options", "Time ratio", "Memory ratio"]);
        let mut ratios = Vec::new();
        for (name, ours, theirs) in results {
            let costs = [ours.as_ref().map(|ours| ours.0), theirs.as_ref().map(|theirs| theirs.cost)];
            print!("| {name} | {} | {} | ", cells(costs[0]), cells(costs[1]));
            let (Some((cost, answer)), Some(peer)) = (ours, theirs) else {
                println!("| - | - |");
                continue;
            };
            let (time, memory) = (cost.seconds / peer.cost.seconds, cost.megabytes / peer.cost.megabytes);
            println!("{} | {time:.3} | {memory:.2} |", peer.options);
            ratios.push((time, memory));
            self.expect_same(&name, &answer, &peer.answer);
        }
        if !ratios.is_empty() {
            let mean = (ratios.iter().map(|ratio| ratio.0.ln()).sum::<f64>() / ratios.len() as f64).exp();
            let (time, memory) =
                ratios.iter().fold((0f64, 0f64), |worst, ratio| (worst.0.max(ratio.0), worst.1.max(ratio.1)));
            println!("\nTime ratio: geometric mean {mean:.3}, worst {time:.3}. Memory ratio: worst {memory:.2}.");
        }
    }

    fn families(&mut self) {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let script = "import families, runpy, sys\n\
                      sys.argv = ['families.py', sys.argv[1]]\n\
                      runpy.run_module('families', run_name='__main__')\n\
                      model, _, peer, _ = families.scheduler(128, 100)\n\
                      open(sys.argv[1] + '/peer-128', 'w').write(model + peer)";
        let written =
            Command::new("python3").args(["-B", "-c", script, text(folder.path())]).current_dir(&self.suite).status();
        assert!(written.is_ok_and(|status| status.success()), "python3 writes the families");
        let files = folder.path().read_dir().expect("the folder exists").flatten();
        let mut names: Vec<_> =
            files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".nusmv.smv")?.to_owned())).collect();
        names.sort();
        let run = |name: String| {
            let ours = check(&[text(&folder.path().join(format!("{name}.smv")))], CPU_LIMIT);
            let theirs = self.peer(&folder.path().join(format!("{name}.nusmv.smv")), false);
            (name, ours, theirs)
        };
        self.side_by_side(names.into_iter().map(run).collect());
        println!();
        let theirs = self.peer(&folder.path().join("peer-128"), false);
        self.side_by_side(vec![("scheduler: N = 1024 against NuSMV's N = 128".into(), patience(1024, 100), theirs)]);
    }

    fn real_files(&mut self) {
        let folder = self.suite.join("cases/smv");
        let accepted = rows(&folder.join("expected.tsv")).into_iter().filter(|row| row[5] == "ok");
        let run = |row: Vec<String>| {
            let model = folder.join(&row[0]);
            (row[0].clone(), count_and_check(text(&model)), self.peer(&model, true))
        };
        let is_light = |row: &Row| row.2.as_ref().is_some_and(|theirs| theirs.cost.seconds <= LEAST_PEER_SECONDS);
        let (light, heavy): (Vec<Row>, Vec<Row>) = accepted.map(run).partition(is_light);
        self.side_by_side(heavy);
        let wins = |(_, ours, theirs): &Row| {
            ours.as_ref().zip(theirs.as_ref()).is_some_and(|(ours, theirs)| ours.0.seconds <= theirs.cost.seconds)
        };
        let (won, lost): (Vec<Row>, Vec<Row>) = light.into_iter().partition(wins);
        println!("\nOf the lighter files, {} take no longer than in NuSMV. The others:\n", won.len());
        self.side_by_side(lost);
    }

    fn ltl_satisfiability(&mut self) {
        let formulas = rows(&self.suite.join("cases/ltl-sat.tsv"));
        let (mut seconds, mut unanswered) = (0.0, Vec::new());
        for row in &formulas {
            let run = dhs_sym(&["sat", "--logic", "ltl", "--timeout", "10", &row[5]], CPU_LIMIT);
            match run.filter(|(_, report)| report["results"][0]["verdict"] != "unknown") {
                Some((cost, report)) => {
                    seconds += cost.seconds;
                    self.expect_same(&row[0], &report["results"][0]["verdict"].as_str(), &Some(row[3].as_str()));
                }
                None => unanswered.push(row[0].as_str()),
            }
        }
        let answered = formulas.len() - unanswered.len();
        println!(
            "{answered} of {} answered within 10 s each, in {seconds:.1} s together. Unanswered: {unanswered:?}.",
            formulas.len()
        );
    }

    fn growth(&mut self) {
        heading(&["N", "M", "s", "MB"]);
        let sizes = [16, 64, 256, 512, 1024].map(|clients| (clients, 100));
        let bounds = [100, 10_000, 1_000_000, 1_000_000_000].map(|longest| (48, longest));
        for (clients, longest) in sizes.into_iter().chain(bounds) {
            let run = patience(clients, longest);
            println!("| {clients} | {longest} | {} |", cells(run.as_ref().map(|run| run.0)));
            run.inspect(|(_, answer)| self.expect_same("patience", &answer.verdicts, &[0, 1]));
        }
        println!();
        self.duty_cycle();
    }

    /// Two large constants, of which the outer clock can count only one.
    fn duty_cycle(&mut self) {
        heading(&["W", "K", "s", "MB"]);
        for window in [1_000, 10_000, 100_000] {
            let budget = window / 2 + 2;
            let spec = format!("always(len <= {window} -> dur(turn = 1) <= {budget})");
            let run = check(&[ROUND_ROBIN, "-f", &spec], CPU_LIMIT);
            println!("| {window} | {budget} | {} |", cells(run.as_ref().map(|run| run.0)));
            run.inspect(|(_, answer)| self.expect_same(&spec, &answer.verdicts, &[1, 0]));
        }
    }

    /// A spec that holds, so that neither engine can stop early.
    fn explicit(&mut self) {
        const SPEC: &str = "[A][A](p[1].state = use -> [Bbar]{<= 1} right(owner <= 1))";
        heading(&["N", "explicit s", "MB", "symbolic s", "MB", "Speed-up"]);
        for clients in 6.. {
            let run = |engine| check(&[SCHEDULER, "-f", SPEC, "-D", &format!("N={clients}"), "--engine", engine], 60.0);
            let (Some(explicit), Some(symbolic)) = (run("explicit"), run("symbolic")) else {
                return println!("| {clients} | over 60 | | | | |");
            };
            let speed_up = explicit.0.seconds / symbolic.0.seconds;
            println!("| {clients} | {} | {} | {speed_up:.0} |", cells(Some(explicit.0)), cells(Some(symbolic.0)));
            self.expect_same("the two engines", &symbolic.1, &explicit.1);
        }
    }
}
