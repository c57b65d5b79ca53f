//! The calls to Yosys. Its scripts are constants: files, the top module and its parameters all reach it as Verilog
//! text on standard input, and it answers on standard output.

use std::io::{ErrorKind, Write as _};
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use itertools::Itertools;

use super::files::Files;
use crate::budget::Budget;
use crate::import::error::{ImportError, Read};
use crate::syntax::Diagnostic;

/// No pass here may choose a value for an `x` or for a register that has no initial one. The attribute marks the
/// name under which a register was declared. Bitwise cells that feed themselves, as in `c = a | c << 1`, are split.
const FLATTEN: &str = "hierarchy -simcheck -top dhs_sym_top; delete dhs_sym_top; hierarchy -auto-top; write_rtlil; \
    proc -noopt -norom; setattr -set dhs_register 1 t:$*dff* t:$*dlatch %u %co:+[Q] w:* %i; \
    setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; flatten -wb; opt_expr -keepdc; \
    scc -set_attr dhs_loop 1; simplemap t:$and t:$or %u t:$xor %u t:$not %u t:$mux %u a:dhs_loop %i; write_json";
const MAX_WARNINGS: usize = 20;

pub struct Yosys<'a> {
    text: String,
    /// Those of its Verilog reader that the design has not yet proved to be too much for.
    options: Vec<&'static str>,
    budget: &'a Budget,
}

struct Answer {
    output: String,
    log: String,
    succeeded: bool,
}

impl<'a> Yosys<'a> {
    pub fn new(files: &Files, budget: &'a Budget) -> Yosys<'a> {
        Yosys { text: files.joined(), options: vec!["-formal", "-noblackbox", "-sv", "-pwires"], budget }
    }

    /// The modules in RTLIL, each with its parameters. With `instances`, they are built with their default values.
    pub fn modules(&mut self, instances: bool, files: &mut Files) -> Read<String> {
        self.ask(if instances { "" } else { "-defer" }, "", "write_rtlil", files).map(|answer| answer.output)
    }

    /// The top module in RTLIL and then, flattened, in JSON; and the warnings. Names must be free of white space.
    pub fn flatten(
        &mut self,
        top: &str,
        parameters: &[(String, i64)],
        files: &mut Files,
    ) -> Read<(String, Vec<Diagnostic>)> {
        let wrapper = format!("module dhs_sym_top; {} dut(); endmodule\n", super::instantiation(top, parameters));
        let Answer { output, log, .. } = self.ask("-defer", &wrapper, FLATTEN, files)?;
        let warnings = log.lines().filter(|line| !line.contains("Replacing memory") && !line.contains("System task"));
        let warnings = warnings.filter_map(|line| files.diagnostic(line, "Warning: ")).take(MAX_WARNINGS);
        Ok((output, warnings.map(|warning| Diagnostic { warning: Some("yosys"), ..warning }).dedup().collect()))
    }

    fn ask(&mut self, defer: &str, more: &str, script: &str, files: &mut Files) -> Read<Answer> {
        let mut first_error = None;
        loop {
            let reader = format!("verilog {} {defer}", self.options.join(" "));
            let answer = self.run(reader.trim_end(), more, script)?;
            if answer.succeeded {
                return Ok(answer);
            }
            let error = answer.log.lines().find_map(|line| files.diagnostic(line, "ERROR: "));
            let error = error.unwrap_or_else(|| {
                Diagnostic::error(
                    None,
                    format!("Yosys failed: {}", answer.log.lines().last().unwrap_or("it said nothing")),
                )
            });
            // A real parameter cannot become a wire, and plain Verilog may use SystemVerilog's keywords as names.
            let suspect = if error.message.contains("syntax error") { "-sv" } else { "-pwires" };
            if suspect == "-pwires" || first_error.is_none() {
                first_error = Some(error);
            }
            match self.options.iter().position(|&option| option == suspect) {
                Some(index) => self.options.remove(index),
                None => return Err(first_error.expect("it was just set").into()),
            };
        }
    }

    fn run(&self, reader: &str, more: &str, script: &str) -> Read<Answer> {
        let program = std::env::var_os("YOSYS").filter(|path| !path.is_empty()).unwrap_or("yosys".into());
        let mut command = Command::new(&program);
        command.args(["-q", "-f", reader, "-p", script, "-"]);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child = started.map_err(|error| {
            let why = if error.kind() == ErrorKind::NotFound { "it was not found".into() } else { error.to_string() };
            ImportError::new(format!("Verilog is read by Yosys, but `{}` cannot be run: {why}", program.display()))
                .with_note("install it with `apt install yosys` or `brew install yosys`, or set YOSYS to its path")
        })?;
        let (input, output, log) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
        thread::scope(|scope| {
            // Yosys may stop reading at an error, which its log then has.
            scope.spawn(|| input.map(|mut input| write!(input, "{}{more}", self.text)));
            let (output, log) = (scope.spawn(|| text_of(output)), scope.spawn(|| text_of(log)));
            let succeeded = self.wait(&mut child)?;
            Ok(Answer { output: output.join().unwrap_or_default(), log: log.join().unwrap_or_default(), succeeded })
        })
    }

    fn wait(&self, child: &mut Child) -> Read<bool> {
        loop {
            match (child.try_wait(), self.budget.check()) {
                (Ok(Some(status)), Ok(())) => return Ok(status.success()),
                (Ok(None), Ok(())) => thread::sleep(Duration::from_millis(2)),
                (_, stop) => {
                    child.kill().and_then(|()| child.wait()).ok();
                    return Ok(stop.map(|()| false)?);
                }
            }
        }
    }
}

fn text_of(pipe: Option<impl std::io::Read>) -> String {
    let mut bytes = Vec::new();
    pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
