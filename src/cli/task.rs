//! What the command line needs from each command.

use std::path::Path;

use dhs_sym::{Checker, Error, Report};

use super::args::{CommonArgs, OrderArgs, OutputArgs};
use super::inputs::Inputs;

/// A command whose inputs have been read or opened.
pub type Work = Box<dyn FnOnce() -> Result<Report, Error>>;

pub trait Task {
    /// The flags that it shares with other commands. One without traces has no further outputs.
    fn flags(&self) -> (&CommonArgs, Option<&OutputArgs>);

    fn order(&self) -> Option<&OrderArgs> {
        None
    }

    /// Where the logs of its report go.
    fn log_folder(&self) -> Option<&Path> {
        None
    }

    /// Reads the inputs. Signals are taken over only afterwards, so that one can still end a wait for standard input.
    fn prepare(&self, checker: Checker, inputs: &mut Inputs) -> Result<Work, String>;
}
