//! BTOR2 (Niemetz, Preiner, Wolf and Biere), with arrays of bit vectors.

mod arrays;
mod operators;
mod text;

use flussab_btor2::btor2::{
    Assignment, AssignmentKind, Line, Node, NodeId, NodeVariant, Output, SingleValueOutputKind, Sort as Declared,
    ValueVariant,
};
use flussab_btor2::{InnerParseError, Parser};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use self::arrays::{Array, Arrays};
use self::operators::{Operand, Sort};
use self::text::Text;
use super::builder::{Builder, checked_width};
use super::design::{Claim, Demand, Listing, Origin, Port, Signal};
use super::error::{ImportError, Read};
use super::memory::check_size;
use super::names::path;
use crate::model::{Expr, ExprId, VarId};
use crate::syntax::{FileId, Sources, Span};

pub fn read(file: FileId, sources: &Sources, builder: &mut Builder) -> Read<(Origin, FileId)> {
    builder.budget.phase("reading the design");
    let text = Text::new(sources, file)?;
    let (sorts, nodes, states, listing, arrays, inits, counts) = Default::default();
    let mut reader = Reader { builder, sorts, nodes, states, listing, arrays, inits, counts, negated: Vec::new() };
    let mut parser = Parser::from_read(text.plain.as_bytes(), Default::default()).expect("no input is read yet");
    for (span, negated) in &text.lines {
        reader.negated.clone_from(negated);
        let outcome = match parser.next_line().map_err(|error| *error) {
            Ok(Some(Line::Node(node))) => reader.line(node, *span),
            Ok(_) => Ok(()),
            Err(InnerParseError::SyntaxError(error)) => Err(ImportError::new(error.msg)),
            Err(other) => Err(ImportError::new(other.to_string())),
        };
        outcome.map_err(|error| error.at(*span))?;
    }
    reader.assign_inits();
    Ok((Origin::Btor2(reader.listing), file))
}

struct Reader<'b, 'a> {
    builder: &'b mut Builder<'a>,
    sorts: FxHashMap<NodeId, Sort>,
    nodes: FxHashMap<NodeId, Operand>,
    /// The place of each state in the listing, and its variables.
    states: FxHashMap<NodeId, (usize, Vec<VarId>)>,
    listing: Listing,
    arrays: Arrays,
    inits: Vec<(VarId, ExprId)>,
    /// The bad states and the justice properties so far.
    counts: [usize; 2],
    /// For each field of this line from the third on, whether it has a minus.
    negated: Vec<bool>,
}

impl Reader<'_, '_> {
    fn line(&mut self, node: Node, span: Span) -> Read<()> {
        self.builder.tick()?;
        if self.sorts.contains_key(&node.id) || self.nodes.contains_key(&node.id) {
            return Err(ImportError::new(format!("{} is defined twice", node.id.0)));
        }
        // A symbol is the last field, and may be spelled like a negated operand.
        let symbol = node.symbol.map(|symbol| {
            format!("{}{}", if self.negated.pop() == Some(true) { "-" } else { "" }, String::from_utf8_lossy(symbol))
        });
        match node.variant {
            NodeVariant::Sort(declared) => {
                let sort = self.declared_sort(declared)?;
                self.sorts.insert(node.id, sort);
            }
            NodeVariant::Value(value) => {
                let sort = self.sort(value.sort)?;
                let operand = match value.variant {
                    ValueVariant::Input => self.declare(node.id, sort, symbol.clone(), false)?,
                    ValueVariant::State => self.declare(node.id, sort, symbol.clone(), true)?,
                    ValueVariant::Const(constant) => self.constant(constant, sort)?,
                    ValueVariant::Op(operator) => self.apply(operator)?,
                };
                self.expect(operand, sort)?;
                self.name(symbol, operand);
                self.nodes.insert(node.id, operand);
            }
            NodeVariant::Assignment(assignment) => self.assign(assignment)?,
            NodeVariant::Output(output) => self.output(output, symbol, span)?,
        }
        match self.negated.contains(&true) {
            true => Err(ImportError::new("only an operand can have a minus")),
            false => Ok(()),
        }
    }

    fn sort(&self, id: NodeId) -> Read<Sort> {
        self.sorts.get(&id).copied().ok_or_else(|| ImportError::new(format!("no line above defines a sort {}", id.0)))
    }

    fn declared_sort(&self, declared: Declared) -> Read<Sort> {
        match declared {
            Declared::BitVec(width) => checked_width(width.get()).map(Sort::Bits),
            Declared::Array(array) => match (self.sort(array.0)?, self.sort(array.1)?) {
                (Sort::Bits(index), Sort::Bits(word)) => Ok(Sort::Array(index, word)),
                _ => Err(ImportError::new("arrays of arrays are not supported")),
            },
        }
    }

    /// The node that a field names, counted from the line's third.
    fn operand(&mut self, id: NodeId, field: usize) -> Read<Operand> {
        let known = self.nodes.get(&id).copied();
        let operand = known.ok_or_else(|| ImportError::new(format!("no line above defines a value {}", id.0)))?;
        if self.negated.get_mut(field).is_some_and(std::mem::take) {
            return Ok(Operand::Bits(self.builder.words.not(operand.bits()?)));
        }
        Ok(operand)
    }

    fn name(&mut self, symbol: Option<String>, operand: Operand) {
        if let (Some(symbol), Operand::Bits(expr)) = (symbol, operand) {
            self.builder.name(Signal::new(path(&symbol), expr));
        }
    }

    fn declare(&mut self, id: NodeId, sort: Sort, symbol: Option<String>, is_state: bool) -> Read<Operand> {
        let name =
            symbol.as_deref().map_or_else(|| format!("{}{}", if is_state { "state" } else { "input" }, id.0), path);
        let (names, width) = match sort {
            Sort::Bits(width) => (vec![name], width),
            Sort::Array(index, width) => {
                ((0..check_size(1_u64.checked_shl(index))?).map(|index| format!("{name}[{index}]")).collect(), width)
            }
        };
        let made: Vec<_> = names.into_iter().map(|name| self.builder.variable(name, width, false)).try_collect()?;
        let (variables, words): (Vec<_>, Vec<_>) = made.into_iter().unzip();
        let is_array = matches!(sort, Sort::Array(..));
        let operand = match is_array {
            true => self.arrays.add(Array::Words(words.clone()), sort),
            false => Operand::Bits(words[0]),
        };
        if is_state {
            self.states.insert(id, (self.listing.states.len(), variables));
        }
        let port = Port { name: symbol.unwrap_or_default(), words, is_array, ..Port::default() };
        if is_state { &mut self.listing.states } else { &mut self.listing.inputs }.push(port);
        Ok(operand)
    }

    fn assign(&mut self, Assignment { state, sort, kind, value }: Assignment) -> Read<()> {
        let (sort, value, is_init) = (self.sort(sort)?, self.operand(value, 2)?, kind == AssignmentKind::Init);
        let known = self.states.get(&state).cloned();
        let (place, variables) = known.ok_or_else(|| ImportError::new(format!("{} is not a state", state.0)))?;
        self.expect(self.nodes[&state], sort)?;
        self.expect(
            value,
            match (sort, value) {
                (Sort::Array(_, word), Operand::Bits(_)) if is_init => Sort::Bits(word),
                _ => sort,
            },
        )?;
        let port = &mut self.listing.states[place];
        if std::mem::replace(if is_init { &mut port.has_init } else { &mut port.has_next }, true) {
            return Err(ImportError::new(format!("the state {} is assigned twice", state.0)));
        }
        for (index, variable) in variables.into_iter().enumerate() {
            let word = match value {
                Operand::Bits(word) => word,
                Operand::Array(array) => self.arrays.word(array, index, self.builder)?,
            };
            if is_init { self.inits.push((variable, word)) } else { self.builder.assign_next(variable, word) }
        }
        Ok(())
    }

    /// An initial value may read other states, even in a circle.
    fn assign_inits(&mut self) {
        let exprs = &self.builder.words.exprs;
        let computed = self.inits.iter().filter(|&&(_, value)| exprs.as_constant(value).is_none());
        let read = exprs.below(computed.map(|&(_, value)| value)).into_iter();
        let read: FxHashSet<_> =
            read.filter_map(|id| if let Expr::Var(own) = exprs[id] { Some(own) } else { None }).collect();
        for &(variable, value) in &self.inits {
            let is_constant = self.builder.words.exprs.as_constant(value).is_some();
            self.builder.assign_init(variable, value, is_constant || !read.contains(&variable));
        }
    }

    fn condition(&mut self, id: NodeId, field: usize) -> Read<ExprId> {
        let operand = self.operand(id, field)?;
        self.expect(operand, Sort::Bits(1))?;
        operand.bits()
    }

    fn output(&mut self, output: Output, symbol: Option<String>, span: Span) -> Read<()> {
        let (kind, demand) = match output {
            Output::Justice(ids) => (
                1,
                Demand::NotAllRecur(ids.iter().zip(1..).map(|(&id, field)| self.condition(id, field)).try_collect()?),
            ),
            Output::SingleValue(single) => match single.kind {
                SingleValueOutputKind::Output => {
                    return self.operand(single.value, 0).map(|own| self.name(symbol, own));
                }
                SingleValueOutputKind::Constraint => {
                    return self.condition(single.value, 0).map(|expr| self.builder.assume(expr));
                }
                SingleValueOutputKind::Fair => {
                    return self.condition(single.value, 0).map(|expr| self.builder.model.justice.push(expr));
                }
                SingleValueOutputKind::Bad => {
                    let bad = self.condition(single.value, 0)?;
                    (0, Demand::Always(self.builder.words.not(bad)))
                }
            },
        };
        let label = format!("{}{}", ["b", "j"][kind], self.counts[kind]);
        self.counts[kind] += 1;
        let name = symbol.map_or_else(|| label.clone(), |symbol| path(&symbol).replace('"', ""));
        self.builder.claims.push(Claim { name: Some(name), instance: "main".into(), span, demand, label });
        Ok(())
    }
}
