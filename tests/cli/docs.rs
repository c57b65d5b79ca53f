//! The `console` blocks of README.md and docs/*.md show real commands with their real output.
//!
//! The commands of one page run in order, in a directory of their own that has `bench-models`. An `smv` block that
//! starts with `-- NAME.smv` is saved there first. A command is `dhs-sym ...` or `cargo run --release -- ...`,
//! perhaps with `> FILE`, or `echo $?`, or a call of Icarus Verilog. A line of `...` stands for any lines.
//!
//! `DHS_SYM_REWRITE_DOCS=1 cargo test --test cli docs` puts the real output into the pages.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { fs::copy(from, to).map(drop).unwrap() }
    }
}

fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        [first, rest @ ..] if first.trim() == "..." => (0..=actual.len()).any(|skip| matches(rest, &actual[skip..])),
        [first, rest @ ..] => actual.first() == Some(first) && matches(rest, &actual[1..]),
    }
}

struct Shell {
    folder: tempfile::TempDir,
    last_code: i32,
    commands_run: usize,
}

impl Shell {
    fn new() -> Shell {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&root().join("bench-models"), &folder.path().join("bench-models"));
        Shell { folder, last_code: 0, commands_run: 0 }
    }

    /// Standard output and error together, as a terminal shows them.
    fn run(&mut self, line: &str) -> String {
        if line == "echo $?" {
            return self.last_code.to_string();
        }
        if let Some((tool @ ("iverilog" | "vvp"), arguments)) = line.split_once(' ') {
            let output = Command::new(tool).args(arguments.split(' ')).current_dir(&self.folder).output().unwrap();
            return String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        }
        let arguments = line.strip_prefix("dhs-sym ").or(line.strip_prefix("cargo run --release -- "));
        let arguments = arguments.unwrap_or_else(|| panic!("`{line}` cannot be tested: put it in an `sh` block"));
        let redirection = arguments.rsplit_once(" > ").filter(|(_, file)| !file.contains([' ', '\'', '"']));
        let (mut reader, writer) = std::io::pipe().unwrap();
        let out: Stdio = match redirection {
            Some((_, file)) => File::create(self.folder.path().join(file)).unwrap().into(),
            None => writer.try_clone().unwrap().into(),
        };
        let mut command = command(redirection.map_or(arguments, |(arguments, _)| arguments));
        // Which strategy wins a race between cores differs from run to run, and so may its trace.
        let races = ["check ", "bound ", "sat ", "valid ", "equiv ", "implies ", "review "];
        command.args(races.iter().any(|name| arguments.starts_with(name)).then_some("--jobs=1"));
        let mut child =
            command.current_dir(&self.folder).stdin(Stdio::null()).stdout(out).stderr(writer).spawn().unwrap();
        // The command holds the pipe open.
        drop(command);
        let mut output = String::new();
        reader.read_to_string(&mut output).unwrap();
        self.last_code = child.wait().unwrap().code().unwrap();
        self.commands_run += 1;
        output
    }

    /// The block, with the real output wherever it shows another.
    fn console_block(&mut self, block: &[&str]) -> Vec<String> {
        let mut lines = Vec::new();
        for part in block.chunk_by(|_, next| !next.starts_with("$ ")) {
            let (typed, expected) = part.split_at(part.iter().take_while(|line| line.ends_with('\\')).count() + 1);
            let line: String = typed.iter().map(|line| line.trim_end_matches('\\')).collect();
            let output = self.run(line.strip_prefix("$ ").expect("a console block starts with a command"));
            let actual: Vec<_> = output.trim_end().lines().map(str::trim_end).collect();
            let shown = expected.len() - expected.iter().rev().take_while(|line| line.is_empty()).count();
            let output = if matches(&expected[..shown], &actual) { expected } else { &actual };
            lines.extend(typed.iter().chain(output).map(|&line| line.to_owned()));
        }
        lines
    }

    fn page(&mut self, text: &str) -> String {
        let mut lines = text.lines();
        let mut page = Vec::new();
        while let Some(line) = lines.next() {
            page.push(line.to_owned());
            let Some(language) = line.strip_prefix("```") else { continue };
            let block: Vec<_> = lines.by_ref().take_while(|line| *line != "```").collect();
            let name = block.first().and_then(|line| line.strip_prefix("-- ")).filter(|name| name.ends_with(".smv"));
            if let Some(name) = name {
                fs::write(self.folder.path().join(name), block.join("\n")).unwrap();
            }
            match language {
                "console" => page.extend(self.console_block(&block)),
                _ => page.extend(block.iter().map(|&line| line.to_owned())),
            }
            page.push("```".into());
        }
        page.join("\n") + "\n"
    }
}

#[test]
fn the_pages_show_real_output() {
    let pages = files(".", "md").into_iter().chain(files("docs", "md"));
    let commands_run = run_pages(pages.filter(|path| !path.ends_with("hardware.md")));
    assert!(commands_run > 10, "the tutorial alone has more than {commands_run} commands");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn the_hardware_guide_shows_real_output() {
    assert!(run_pages([root().join("docs/hardware.md")]) > 0);
}

/// Returns the number of commands.
fn run_pages(pages: impl IntoIterator<Item = PathBuf>) -> usize {
    let (mut stale, mut commands_run) = (Vec::new(), 0);
    for path in pages {
        let (text, mut shell) = (fs::read_to_string(&path).unwrap(), Shell::new());
        let real = shell.page(&text);
        commands_run += shell.commands_run;
        let Some(line) = itertools::diff_with(text.lines(), real.lines(), |a, b| a == b) else { continue };
        let (itertools::Diff::FirstMismatch(line, ..)
        | itertools::Diff::Shorter(line, _)
        | itertools::Diff::Longer(line, _)) = line;
        if std::env::var_os("DHS_SYM_REWRITE_DOCS").is_some() {
            fs::write(&path, &real).unwrap();
        } else {
            stale.push(format!("{}:{} should be: {}", path.display(), line + 1, real.lines().nth(line).unwrap_or("")));
        }
    }
    assert!(stale.is_empty(), "{}\nSet DHS_SYM_REWRITE_DOCS=1 to update the pages.", stale.join("\n"));
    commands_run
}

#[test]
fn stale_output_is_noticed() {
    let page = |output: &str| format!("```console\n$ dhs-sym sat 'p & !p'\n{output}\n$ echo $?\n1\n```\n");
    assert_eq!(Shell::new().page(&page("sat  p & !p")), page("unsat  p & !p"));
    assert_eq!(Shell::new().page(&page("...")), page("..."));
}
