//! Reads a saved trace, and points at what is wrong with one.

use indexmap::{IndexMap, IndexSet};
use num_traits::ToPrimitive;
use serde_json::{Map, Value as Json};

use super::columns::{Column, integer};
use super::document::{SHAPE, Unreadable, parse};
use super::locate::Key::{Field, Index};
use super::locate::{Key, locate};
use crate::budget::Budget;
use crate::model::{Model, State, VarId, Variable};
use crate::syntax::{Diagnostic, FileId, Sources, Span};
use crate::trace::{Block, Lasso, MAX_TRACE_LENGTH};

/// Reading a block costs twice as much with each level.
const MAX_NESTING: usize = 12;

/// A trace read back, with what `Universe::Trace` needs. Its lasso has a cycle.
#[derive(Clone, Debug)]
pub struct SavedTrace {
    pub variables: Vec<Variable>,
    pub symbols: Vec<String>,
    pub lasso: Lasso,
}

/// Reads a bare trace, or the first in a result file.
pub fn read_json(sources: &Sources, file: FileId, budget: &Budget) -> Result<SavedTrace, Unreadable> {
    let document = parse(sources.text(file), file, budget)?;
    let mut reader = Reader::new(sources.text(file), file, budget);
    let lasso = reader.lasso(&document, true)?;
    let columns = reader.columns.into_iter().flatten();
    let variables =
        columns.map(|(name, column)| Variable { name: name.into(), domain: column.domain(), is_input: false });
    Ok(SavedTrace { variables: variables.collect(), symbols: reader.symbols.into_iter().collect(), lasso })
}

/// The same, as a lasso over the variables of a model. It may be a finite path unless it `needs_loop`.
pub fn read_json_for(
    model: &Model,
    needs_loop: bool,
    sources: &Sources,
    file: FileId,
    budget: &Budget,
) -> Result<Lasso, Unreadable> {
    let document = parse(sources.text(file), file, budget)?;
    let columns = model.variables.iter().map(|variable| (&*variable.name, Column::Stated(variable.domain.clone())));
    let (columns, symbols) = (Some(columns.collect()), model.symbols.iter().cloned().collect());
    Reader { columns, symbols, has_model: true, ..Reader::new(sources.text(file), file, budget) }
        .lasso(&document, needs_loop)
}

struct Reader<'a> {
    text: &'a str,
    file: FileId,
    budget: &'a Budget,
    /// From the document to the value being read.
    path: Vec<Key<'a>>,
    types: IndexMap<&'a str, Column>,
    /// The variables of the model; or of the first state, once that has been seen.
    columns: Option<IndexMap<&'a str, Column>>,
    symbols: IndexSet<String>,
    /// The columns are a model's variables.
    has_model: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, file: FileId, budget: &'a Budget) -> Reader<'a> {
        let (path, types, symbols) = Default::default();
        Reader { text, file, budget, path, types, columns: None, symbols, has_model: false }
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        let bytes = locate(self.text, &self.path);
        Diagnostic::error(Span { file: self.file, start: bytes.start as u32, end: bytes.end as u32 }, message)
    }

    fn error_at(&mut self, key: Key<'a>, message: impl Into<String>) -> Diagnostic {
        self.path.push(key);
        self.error(message)
    }

    /// An object that has only the given fields, if any are given.
    fn object(&mut self, json: &'a Json, what: &str, fields: &[&str]) -> Result<&'a Map<String, Json>, Diagnostic> {
        let object =
            json.as_object().ok_or_else(|| self.error(format!("{what} must be an object")).with_note(SHAPE))?;
        match object.keys().find(|key| !fields.is_empty() && !fields.contains(&key.as_str())) {
            Some(key) => Err(self.error_at(Field(key), format!("{what} has no field \"{key}\"")).with_note(SHAPE)),
            None => Ok(object),
        }
    }

    /// The items of a list that is a field of the present object. A missing list is empty.
    fn list<T>(
        &mut self,
        object: &'a Map<String, Json>,
        field: &'a str,
        item: fn(&mut Self, &'a Json) -> Result<T, Unreadable>,
    ) -> Result<Vec<T>, Unreadable> {
        let items = match object.get(field) {
            None => return Ok(Vec::new()),
            Some(Json::Array(items)) => items,
            Some(_) => {
                return Err(self.error_at(Field(field), format!("\"{field}\" must be a list")).with_note(SHAPE).into());
            }
        };
        let outer = self.path.len();
        let read = items.iter().enumerate().map(|(index, json)| {
            self.budget.tick().map_err(Unreadable::Stopped)?;
            self.path.extend([Field(field), Index(index)]);
            item(self, json).inspect(|_| self.path.truncate(outer))
        });
        read.collect()
    }

    fn find_trace(&mut self, document: &'a Json) -> Result<&'a Json, Diagnostic> {
        if document.get("format").is_some_and(|format| format != 1 && format != 2 && format != 3) {
            return Err(self.error_at(Field("format"), "this release of dhs-sym reads only formats 1 to 3"));
        }
        if let Some(results) = document["results"].as_array() {
            let Some(index) = results.iter().position(|result| !result["trace"].is_null()) else {
                let note = "only a result that is `violated`, `sat` or `different` comes with one";
                return Err(self.error_at(Field("results"), "none of these results has a trace").with_note(note));
            };
            self.path = vec![Field("results"), Index(index), Field("trace")];
            return Ok(&results[index]["trace"]);
        }
        Ok(document.get("trace").inspect(|_| self.path.push(Field("trace"))).unwrap_or(document))
    }

    fn lasso(&mut self, document: &'a Json, needs_loop: bool) -> Result<Lasso, Unreadable> {
        let json = self.find_trace(document)?;
        let trace = self.object(json, "a trace", &["prefix", "loop", "types"])?;
        if let Some(types) = trace.get("types").filter(|_| !self.has_model) {
            self.read_types(types)?;
        }
        let lasso =
            Lasso { prefix: self.list(trace, "prefix", Self::block)?, cycle: self.list(trace, "loop", Self::block)? };
        if lasso.cycle.is_empty() && (needs_loop || lasso.prefix.is_empty()) {
            let note = "the trace of a violated invariant is finite; move its last state to \"loop\" to repeat that";
            return Err(self
                .error_at(Field("loop"), "a formula is read on an infinite trace, but this one has no loop")
                .with_note(note)
                .into());
        }
        if lasso.length() > MAX_TRACE_LENGTH {
            return Err(self.error("the trace passes the limit of 2^56 positions").into());
        }
        Ok(lasso)
    }

    fn read_types(&mut self, json: &'a Json) -> Result<(), Diagnostic> {
        self.path.push(Field("types"));
        for (name, stated) in self.object(json, "\"types\"", &[])? {
            let Some(column) = Column::stated(stated, &mut self.symbols) else {
                let message = r#"a type is a word type such as "unsigned word[8]", or a list such as ["idle", 1]"#;
                return Err(self.error_at(Field(name), message));
            };
            self.types.insert(name, column);
        }
        self.path.pop();
        Ok(())
    }

    fn block(&mut self, json: &'a Json) -> Result<Block, Unreadable> {
        let block = self.object(json, "a block", &["repeat", "states", "blocks", "slope"])?;
        let repeat = block.get("repeat").map_or(Some(1), |repeat| integer(repeat)?.to_u64());
        let Some(repeat) = repeat.filter(|repeat| (1..=MAX_TRACE_LENGTH).contains(repeat)) else {
            return Err(self.error_at(Field("repeat"), "\"repeat\" must be a whole number from 1 to 2^56").into());
        };
        if self.path.iter().filter(|key| matches!(key, Field("blocks"))).count() > MAX_NESTING {
            return Err(self.error(format!("blocks are nested more than {MAX_NESTING} deep (the limit)")).into());
        }
        let (states, blocks) = (self.list(block, "states", Self::state)?, self.list(block, "blocks", Self::block)?);
        if !states.is_empty() && !blocks.is_empty() {
            return Err(self.error_at(Field("blocks"), "a block has \"states\" or \"blocks\", but not both").into());
        }
        if states.is_empty() && blocks.is_empty() {
            return Err(self.error_at(Field("states"), "a block needs at least one state").with_note(SHAPE).into());
        }
        let still = Block { repeat, states, blocks, slope: Vec::new() };
        let slope = block.get("slope").map(|slope| self.slope(slope, &still)).transpose()?;
        Ok(Block { slope: slope.unwrap_or_default(), ..still })
    }

    fn slope(&mut self, json: &'a Json, block: &Block) -> Result<Vec<(VarId, i64)>, Diagnostic> {
        self.path.push(Field("slope"));
        let mut slopes = Vec::new();
        for (name, amount) in self.object(json, "a slope", &[])? {
            let column = self.columns.as_mut().and_then(|columns| columns.get_full_mut(name.as_str()));
            let fault = match (column, integer(amount).and_then(|amount| amount.to_i64())) {
                (None, _) => format!("the states have no `{name}`"),
                (_, None) => format!("the slope of `{name}` must be a whole number of at most 64 bits"),
                (_, Some(0)) => continue,
                (Some((index, _, column)), Some(slope)) => {
                    slopes.push((VarId(index as u32), slope));
                    let values = block.values_of(VarId(index as u32), column.rounds_to_check());
                    match values.iter().try_for_each(|first| column.ramp(first, slope, block.repeat)) {
                        Ok(()) => continue,
                        Err(fault) => format!("`{name}` {fault}"),
                    }
                }
            };
            return Err(self.error_at(Field(name), fault));
        }
        self.path.pop();
        slopes.sort_unstable();
        Ok(slopes)
    }

    fn state(&mut self, json: &'a Json) -> Result<State, Unreadable> {
        let (origin, every) = match self.has_model {
            true => (
                "the model",
                "every state gives just the model's variables; are the model, -D and --specs the trace's own?",
            ),
            false => ("the first state", "every state gives every variable"),
        };
        let state = self.object(json, "a state", &[])?;
        let mut columns = self.columns.take().unwrap_or_else(|| {
            let mut column = |name: &str| {
                self.types.swap_remove(name).unwrap_or(Column::Inferred { seen: IndexSet::new(), has_slope: false })
            };
            state.keys().map(|name| (name.as_str(), column(name))).collect()
        });
        if let Some(name) = state.keys().find(|name| !columns.contains_key(name.as_str())) {
            return Err(self.error_at(Field(name), format!("{origin} has no `{name}`")).with_note(every).into());
        }
        let values = columns.iter_mut().map(|(&name, column)| {
            let json =
                state.get(name).ok_or_else(|| self.error(format!("this state has no `{name}`")).with_note(every))?;
            let value = column.read(json, &mut self.symbols);
            value.map_err(|fault| self.error_at(Field(name), format!("the value of `{name}` {fault}")))
        });
        let values = values.collect::<Result<_, _>>()?;
        self.columns = Some(columns);
        Ok(values)
    }
}
