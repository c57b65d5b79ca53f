//! Spot's syntax for words: `p & !q; !p & q; cycle{p & q}`. What a letter leaves out is false.

use indexmap::IndexSet;
use logos::Logos;
use rustc_hash::FxHashMap;

use super::lasso::Lasso;
use crate::model::{Model, State, Value};
use crate::syntax::{Diagnostic, FileId, Sources, Span};

/// The value that a letter gives to each proposition that it mentions.
type Letter = FxHashMap<usize, bool>;

/// A word in Spot's syntax.
#[derive(Clone, Debug)]
pub struct Word {
    /// Those that some letter mentions, in order of first use.
    pub propositions: IndexSet<String>,
    prefix: Vec<Letter>,
    cycle: Vec<Letter>,
}

impl Word {
    /// Of a variable's name among the propositions.
    pub fn index(&self, name: &str) -> Option<usize> {
        self.propositions.get_index_of(name.trim_matches('"'))
    }

    /// The word over the variables of a model loaded with `Universe::Propositions`.
    pub fn lasso(&self, model: &Model) -> Lasso {
        let indices: Vec<Option<usize>> = model.variables.iter().map(|variable| self.index(&variable.name)).collect();
        let state = |letter: &Letter| -> State {
            indices
                .iter()
                .map(|index| Value::Bool(index.is_some_and(|index| letter.get(&index) == Some(&true))))
                .collect()
        };
        Lasso::from_states(self.prefix.iter().map(state).collect(), self.cycle.iter().map(state).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r"[A-Za-z_]([A-Za-z0-9_.$#-]|\[ *-?[0-9]+ *\])*")]
    Name,
    #[regex(r#""[^"\n]*""#)]
    Quoted,
    #[regex("1|(?i:true)|⊤", priority = 10)]
    True,
    #[regex("0|(?i:false)|⊥", priority = 10)]
    False,
    #[regex("[!~¬]")]
    Not,
    #[regex(r"&&?|/\\|[*∧∩]")]
    And,
    #[regex(r"\|\|?|\\/|[+∨∪]")]
    Or,
    #[regex("==?")]
    Equals,
    /// A combining bar over a proposition negates it.
    #[regex("[\u{304}\u{305}]")]
    Overline,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    Unknown,
    End,
}

const EXAMPLE: &str = "a word looks like `p & !q; !p & q; cycle{p & q}`";

struct Parser<'a> {
    sources: &'a Sources,
    /// The last is `End`.
    tokens: Vec<(Token, Span)>,
    next: usize,
    propositions: IndexSet<String>,
}

pub fn read_word(sources: &Sources, file: FileId) -> Result<Word, Diagnostic> {
    let text = sources.text(file);
    let end = text.trim_end().len();
    let tokens = Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Unknown), range));
    let located = tokens.chain([(Token::End, end..end)]).map(|(token, range)| {
        let (start, end) = (text.floor_char_boundary(range.start), text.ceil_char_boundary(range.end));
        (token, Span { file, start: start as u32, end: end as u32 })
    });
    Parser { sources, tokens: located.collect(), next: 0, propositions: IndexSet::new() }.word()
}

impl Parser<'_> {
    fn peek(&self) -> Token {
        self.tokens[self.next].0
    }

    fn text(&self) -> &str {
        self.sources.slice(self.tokens[self.next].1)
    }

    fn eat(&mut self, token: Token) -> bool {
        if self.peek() != token {
            return false;
        }
        self.next += 1;
        true
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.tokens[self.next].1, message)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        match self.peek() {
            Token::End => self.error(format!("expected {what}, but the word ends here")),
            _ => self.error(format!("expected {what}, but found `{}`", self.text())),
        }
        .with_note(EXAMPLE)
    }

    fn at_cycle(&self) -> bool {
        self.text() == "cycle" && self.tokens[self.next + 1].0 == Token::OpenBrace
    }

    fn word(mut self) -> Result<Word, Diagnostic> {
        let (mut prefix, mut cycle) = (Vec::new(), Vec::new());
        while !self.at_cycle() {
            if self.peek() == Token::End {
                return Err(self.error("a word is infinite, so it must end in `cycle{...}`").with_note(EXAMPLE));
            }
            prefix.push(self.letter()?);
            if !self.eat(Token::Semicolon) && self.peek() != Token::End {
                return Err(self.expected("`&` or `;`"));
            }
        }
        self.next += 2;
        if self.peek() == Token::CloseBrace {
            return Err(self.error("the cycle needs a letter").with_note("in `cycle{1}` every proposition is false"));
        }
        while !self.eat(Token::CloseBrace) {
            cycle.push(self.letter()?);
            if !self.eat(Token::Semicolon) && self.peek() != Token::CloseBrace {
                return Err(self.expected("`&`, `;` or `}`"));
            }
        }
        if self.peek() != Token::End {
            return Err(self.error("the cycle repeats for ever, so nothing can follow it"));
        }
        Ok(Word { propositions: self.propositions, prefix, cycle })
    }

    /// A conjunction of literals. Inside a negated parenthesis that is written as a disjunction.
    fn letter(&mut self) -> Result<Letter, Diagnostic> {
        let mut letter = Letter::default();
        // For each open parenthesis, the value that its content must have.
        let mut open: Vec<bool> = Vec::new();
        loop {
            let mut value = open.last() != Some(&false);
            while self.eat(Token::Not) {
                value = !value;
            }
            if self.eat(Token::OpenParenthesis) {
                open.push(value);
                continue;
            }
            self.literal(&mut letter, value)?;
            while !open.is_empty() && self.eat(Token::CloseParenthesis) {
                open.pop();
            }
            let joins = if open.last() == Some(&false) { Token::Or } else { Token::And };
            match self.peek() {
                token if token == joins => self.next += 1,
                Token::And | Token::Or => {
                    let message = "a letter gives each proposition one value, so it cannot offer a choice";
                    return Err(self.error(message).with_note(EXAMPLE));
                }
                _ if open.is_empty() => return Ok(letter),
                _ => return Err(self.expected("`&` or `)`")),
            }
        }
    }

    /// Makes a constant, or a proposition as in `p`, `p=1` or `p=0`, have the value.
    fn literal(&mut self, letter: &mut Letter, mut value: bool) -> Result<(), Diagnostic> {
        let name = match self.peek() {
            Token::Name if !self.at_cycle() => self.text().replace(' ', ""),
            Token::Quoted => self.text().trim_matches('"').to_owned(),
            token @ (Token::True | Token::False) if value == (token == Token::True) => {
                self.next += 1;
                return Ok(());
            }
            Token::True | Token::False => {
                let note = "write `1` for the letter in which every proposition is false";
                return Err(self.error("no position satisfies this letter").with_note(note));
            }
            _ => return Err(self.expected("a proposition")),
        };
        let span = self.tokens[self.next].1;
        self.next += 1;
        value ^= self.eat(Token::Overline);
        if self.eat(Token::Equals) && !self.eat(Token::True) {
            if !self.eat(Token::False) {
                return Err(self
                    .expected("`0` or `1`")
                    .with_note("a word has only propositions; --trace takes numbers"));
            }
            value = !value;
        }
        let index = self.propositions.insert_full(name).0;
        if letter.insert(index, value) == Some(!value) {
            let message = format!("this letter makes `{}` both true and false", self.propositions[index]);
            return Err(Diagnostic::error(span, message));
        }
        Ok(())
    }
}
