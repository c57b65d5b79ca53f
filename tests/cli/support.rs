//! Running the binary.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

pub const SCHEDULER: &str = "bench-models/scheduler.smv";

/// `busy` for 3 steps, then idle for 2, over and over.
pub const PULSE: &str = "MODULE main
VAR t : 0..4;
DEFINE busy := t < 3;
ASSIGN init(t) := 0; next(t) := (t + 1) mod 5;
";

/// Two propositions that may do anything.
pub const FREE: &str = "MODULE main VAR p : boolean; q : boolean;\n";

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Run {
            code: output.status.code().expect("no signal ends it"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, code, "\n{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Run {
        assert!(self.out.contains(part), "no `{part}` in\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Run {
        assert!(self.err.contains(part), "no `{part}` in\n{}", self.err);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("not JSON:\n{}{}", self.out, self.err))
    }

    /// One field of each element of a list in the JSON, with `null` as an empty string.
    #[track_caller]
    pub fn each(&self, list: &str, field: &str) -> Vec<String> {
        let json = self.json();
        json[list].as_array().unwrap().iter().map(|item| item[field].as_str().unwrap_or_default().into()).collect()
    }

    #[track_caller]
    pub fn verdicts(&self) -> Vec<String> {
        self.each("results", "verdict")
    }

    #[track_caller]
    pub fn warnings(&self) -> Vec<String> {
        self.each("warnings", "code")
    }

    #[track_caller]
    pub fn first(&self) -> Value {
        self.json()["results"][0].take()
    }
}

/// The binary, in the project's root, with all three streams piped.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dhs-sym"));
    command.args(shlex::split(arguments).expect("the quotes match")).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &str) -> Run {
    run_on("", arguments)
}

/// With `input` on standard input.
pub fn run_on(input: &str, arguments: &str) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    // Bad usage ends the process before it reads.
    child.stdin.take().unwrap().write_all(input.as_bytes()).ok();
    child.wait_with_output().unwrap().into()
}

/// A directory that is removed at the end of the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn at(&self, name: &str) -> std::path::PathBuf {
        self.0.path().join(name)
    }

    /// Quoted, for a command line.
    pub fn path(&self, name: &str) -> String {
        shlex::try_quote(self.at(name).to_str().unwrap()).unwrap().into()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.at(name), content).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.at(name)).unwrap()
    }
}
