//! Terms as text that parses back to the same tree, with few parentheses.

use super::ast::{Ast, Binary, Limit, Prefix, Term, TermId};
use crate::budget::deep;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Level {
    Binding,
    Implies,
    Iff,
    Conditional,
    Or,
    And,
    Until,
    Modal,
    Comparison,
    In,
    Union,
    Set,
    Shift,
    Sum,
    Product,
    Concat,
    Signed,
    Postfix,
}

impl Binary {
    pub fn symbol(self) -> &'static str {
        self.form().0
    }

    /// The symbol, and the levels of the result and of the right operand.
    fn form(self) -> (&'static str, Level, Level) {
        match self {
            Binary::Implies => ("->", Level::Implies, Level::Implies),
            Binary::Iff => ("<->", Level::Iff, Level::Conditional),
            Binary::Or => ("|", Level::Or, Level::And),
            Binary::Xor => ("xor", Level::Or, Level::And),
            Binary::Xnor => ("xnor", Level::Or, Level::And),
            Binary::And => ("&", Level::And, Level::Until),
            Binary::Equal => ("=", Level::Comparison, Level::In),
            Binary::NotEqual => ("!=", Level::Comparison, Level::In),
            Binary::Less => ("<", Level::Comparison, Level::In),
            Binary::AtMost => ("<=", Level::Comparison, Level::In),
            Binary::Greater => (">", Level::Comparison, Level::In),
            Binary::AtLeast => (">=", Level::Comparison, Level::In),
            Binary::In => ("in", Level::In, Level::Union),
            Binary::Union => ("union", Level::Union, Level::Set),
            Binary::ShiftLeft => ("<<", Level::Shift, Level::Sum),
            Binary::ShiftRight => (">>", Level::Shift, Level::Sum),
            Binary::Add => ("+", Level::Sum, Level::Product),
            Binary::Subtract => ("-", Level::Sum, Level::Product),
            Binary::Multiply => ("*", Level::Product, Level::Concat),
            Binary::Divide => ("/", Level::Product, Level::Concat),
            Binary::Remainder => ("mod", Level::Product, Level::Concat),
            Binary::Concat => ("::", Level::Concat, Level::Signed),
        }
    }
}

fn level(term: &Term) -> Level {
    match term {
        Term::Quantifier { .. } | Term::Binder { .. } => Level::Binding,
        Term::Binary(operator, ..) => operator.form().1,
        Term::Conditional(..) => Level::Conditional,
        Term::Infix(..) => Level::Until,
        Term::Prefix(..) => Level::Modal,
        Term::Range(..) | Term::Set(_) => Level::Set,
        Term::Not(_) | Term::Negate(_) => Level::Signed,
        _ => Level::Postfix,
    }
}

/// May give other text, to stand at the given level, for a free name, for `self`, or for an index outside all binders.
pub type Rename<'r> = &'r mut dyn FnMut(TermId, Level) -> Option<String>;

/// The text of a term that stands where the grammar wants `wanted`.
pub fn print(ast: &Ast, term: TermId, wanted: Level, rename: Rename) -> String {
    let mut printer = Printer { ast, rename, bound: Vec::new(), text: String::new() };
    printer.term("", term, wanted);
    printer.text
}

struct Printer<'r, 'a> {
    ast: &'r Ast<'a>,
    rename: Rename<'r>,
    bound: Vec<&'a str>,
    text: String,
}

impl<'a> Printer<'_, 'a> {
    fn term(&mut self, before: &str, id: TermId, wanted: Level) {
        self.text.push_str(before);
        let term = &self.ast[id];
        let is_free = matches!(term, Term::SelfName) || matches!(term, Term::Name(name) if !self.bound.contains(name));
        if is_free && let Some(text) = (self.rename)(id, wanted) {
            return self.text.push_str(&text);
        }
        let (open, close) = if level(term) < wanted { ("(", ")") } else { ("", "") };
        self.text.push_str(open);
        deep(|| self.form(term));
        self.text.push_str(close);
    }

    fn list(&mut self, open: &str, terms: &[TermId], close: &str) {
        self.text.push_str(open);
        for (index, &term) in terms.iter().enumerate() {
            self.term(if index == 0 { "" } else { ", " }, term, Level::Binding);
        }
        self.text.push_str(close);
    }

    fn form(&mut self, term: &Term<'a>) {
        match *term {
            Term::Bool(value) => self.text.push_str(if value { "TRUE" } else { "FALSE" }),
            Term::Number(text) | Term::Decimal(text) | Term::Duration(text) | Term::Word(text) | Term::Name(text) => {
                self.text.push_str(text)
            }
            Term::SelfName => self.text.push_str("self"),
            Term::Field(base, name) => {
                self.term("", base, Level::Postfix);
                // `1.2` would be a real number.
                let gap =
                    if self.text.ends_with(char::is_numeric) && name.starts_with(char::is_numeric) { " " } else { "" };
                self.text.extend([gap, ".", name]);
            }
            Term::Index(base, index) => {
                self.term("", base, Level::Postfix);
                match self.bound.is_empty().then(|| (self.rename)(index, Level::Binding)).flatten() {
                    Some(text) => self.text.extend(["[", &text, "]"]),
                    None => self.list("[", &[index], "]"),
                }
            }
            Term::Bits(base, high, low) => {
                self.term("", base, Level::Postfix);
                self.term("[", high, Level::Binding);
                self.list(":", &[low], "]");
            }
            Term::Call(callee, ref arguments) => {
                match self.ast[callee] {
                    Term::Name(function) => self.text.push_str(function),
                    _ => self.term("", callee, Level::Postfix),
                }
                self.list("(", arguments, ")");
            }
            Term::Builtin(function, ref arguments) => self.list(&format!("{}(", function.name()), arguments, ")"),
            Term::Not(a) => self.term("!", a, Level::Signed),
            // `--` would start a comment.
            Term::Negate(a) => self.term("-", a, Level::Postfix),
            Term::Binary(operator, a, b) => {
                let (symbol, own, right) = operator.form();
                self.term("", a, if operator == Binary::Implies { Level::Iff } else { own });
                self.term(&format!(" {symbol} "), b, right);
            }
            Term::Range(low, high) => {
                self.term("", low, Level::Shift);
                self.term("..", high, Level::Shift);
            }
            Term::Set(ref members) => self.list("{", members, "}"),
            Term::Array(ref elements) => self.list("[", elements, "]"),
            Term::Path(word, ref operands) => self.list(&format!("{word} ["), operands, "]"),
            Term::PathUntil(quantifier, word, limit, a, b) => {
                self.term(&format!("{quantifier} ["), a, Level::Binding);
                self.text.extend([" ", word]);
                self.limit(limit);
                self.list(" ", &[b], "]");
            }
            Term::Case(ref branches) => {
                for (index, &(condition, value)) in branches.iter().enumerate() {
                    self.term(if index == 0 { "case " } else { "; " }, condition, Level::Binding);
                    self.term(" : ", value, Level::Binding);
                }
                self.text.push_str("; esac");
            }
            Term::Conditional(condition, a, b) => {
                self.term("", condition, Level::Or);
                self.term(" ? ", a, Level::Binding);
                self.term(" : ", b, Level::Conditional);
            }
            Term::Quantifier { universal, variable, domain, body } => {
                let keyword = if universal { "forall" } else { "exists" };
                self.term(&format!("{keyword} {variable} in "), domain, Level::Set);
                self.binding(" : ", variable, body);
            }
            Term::Binder { keyword, variable, body } => {
                self.binding(&format!("{keyword} {variable}. "), variable, body)
            }
            Term::Prefix(operator, limit, a) => {
                self.text.push_str(&operator.to_string());
                self.limit(limit);
                self.operand(a);
            }
            Term::Infix(word, limit, a, b) => {
                self.term("", a, Level::Until);
                self.text.extend([" ", word]);
                self.limit(limit);
                self.operand(b);
            }
        }
    }

    /// After a temporal operator, a brace or a bracket would open its bounds.
    fn operand(&mut self, id: TermId) {
        self.text.push(' ');
        let start = self.text.len();
        self.term("", id, Level::Modal);
        if self.text[start..].starts_with(['{', '[']) && level(&self.ast[id]) != Level::Modal {
            self.text.insert(start, '(');
            self.text.push(')');
        }
    }

    fn binding(&mut self, before: &str, variable: &'a str, body: TermId) {
        self.bound.push(variable);
        self.term(before, body, Level::Binding);
        self.bound.pop();
    }

    fn limit(&mut self, limit: Limit) {
        match limit {
            Limit::None => {}
            Limit::Window(from, Some(to)) => self.list(" [", &[from, to], "]"),
            Limit::Window(from, None) => self.list(" [", &[from], ", +oo)"),
            Limit::Constraint { sum, comparison, constant } => {
                let sum = if sum { "sum " } else { "" };
                self.term(&format!("{{{sum}{} ", comparison.symbol()), constant, Level::Shift);
                self.text.push('}');
            }
        }
    }
}

impl std::fmt::Display for Prefix<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Prefix::Word(word) => out.write_str(word),
            Prefix::Modality { universal, letter, inverse } => {
                let (open, close) = if universal { ('[', ']') } else { ('<', '>') };
                write!(out, "{open}{letter}{}{close}", if inverse { "bar" } else { "" })
            }
        }
    }
}
