//! Models that are hardware designs: their settings, and their way into a request.

use std::sync::Arc;

use super::checker::{Checker, Source};
use super::problem::Problem;
use super::texts::Texts;
use crate::elaborate::{Request, Universe};
use crate::import::{self, Design, Elaboration, Format, ImportError, Origin};
use crate::outcome::{Error, Failure, guarded};
use crate::syntax::{Diagnostic, FileId};

/// What is said about a design.
#[derive(Clone, Debug, Default)]
pub(super) struct Hardware {
    format: Option<Format>,
    top: Option<String>,
    pub sources: Vec<Source>,
    resets: Vec<String>,
}

impl Checker {
    /// Sets the language of the model. Otherwise the ending of its name tells, and without a known one it is SMV.
    ///
    /// ```
    /// use dhs_sym::{Checker, Format, Source, Verdict};
    ///
    /// let toggle = Source::new("toggle", "aag 1 0 1 0 0\n2 3\nl0 on\n");
    /// let checker = Checker::new().format(Format::Aiger).formula(Source::new("brief", "at_most(on, 1)"));
    /// assert_eq!(checker.check(&toggle)?.outcomes()[0].verdict(), Verdict::Holds);
    /// # Ok::<(), dhs_sym::Error>(())
    /// ```
    #[must_use]
    pub fn format(mut self, format: Format) -> Checker {
        self.hardware.format = Some(format);
        self
    }

    /// Names the top module of a Verilog design. [`Checker::define`] sets its parameters.
    #[must_use]
    pub fn top(mut self, module: impl Into<String>) -> Checker {
        self.hardware.top = Some(module.into());
        self
    }

    /// Adds a file to a Verilog design. These are read in order, before the model's own.
    #[must_use]
    pub fn source(mut self, verilog: Source) -> Checker {
        self.hardware.sources.push(verilog);
        self
    }

    /// Makes an input of a design, such as `rst` or `!rst_n`, true in step 0 and false after it.
    #[must_use]
    pub fn reset(mut self, input: impl Into<String>) -> Checker {
        self.hardware.resets.push(input.into());
        self
    }
}

impl Problem {
    /// Whether it is a design whose specs are all invariants.
    pub fn is_hardware_safety(&self) -> bool {
        self.design.is_some() && self.specs.iter().all(|spec| spec.invariant().is_some())
    }
}

impl Texts {
    /// The request for a model in any language, with the selected formulas.
    pub fn model_request(&mut self, checker: &Checker, model: &Source) -> Result<Request, Error> {
        let (file, design) = match self.design(checker, model)? {
            Some((design, file)) => (file, Some(Arc::new(design))),
            None => (self.add(model)?, None),
        };
        let mut request = self.request(checker, Universe::Model(file), &checker.formulas)?;
        if let Some(Origin::Verilog(module)) = design.as_ref().map(|design| &design.origin) {
            // These are signals of the design now.
            request.defines.retain(|define| !module.parameters.contains(define));
        }
        Ok(Request { design, ..request })
    }

    fn design(&mut self, checker: &Checker, model: &Source) -> Result<Option<(Design, FileId)>, Error> {
        let Hardware { format, top, sources, resets } = &checker.hardware;
        let format = format.or(Format::of_name(&model.name)).unwrap_or(Format::Smv);
        let misplaced = match format {
            Format::Verilog => None,
            _ if top.is_some() || !sources.is_empty() => Some("--top and --source are for Verilog"),
            Format::Smv if !resets.is_empty() => Some("--reset is for a hardware design"),
            _ => None,
        };
        if let Some(rule) = misplaced {
            let error = Diagnostic::error(None, format!("{rule}, and {} is not read as that", model.name));
            return Err(self.error(error.with_note("a model's language is told by its ending, or by --format")));
        }
        let sources = sources.iter().map(|source| (&*source.name, &*source.bytes)).collect();
        let verilog = Elaboration { sources, top: top.as_deref(), defines: &checker.defines };
        let request = import::Request { name: &model.name, bytes: &model.bytes, verilog, resets };
        let read = guarded(|| Ok(import::read(format, &request, Arc::make_mut(&mut self.sources), &checker.budget())));
        read.map_err(Failure::into_error)?.map_err(|error| match error {
            ImportError::Invalid(error) => self.error(error),
            ImportError::Stopped(stop) => Failure::from(stop).into_error(),
        })
    }
}
