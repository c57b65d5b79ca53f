//! Gives raw tokens their meaning in context. The section decides which words are operators, so the
//! words of DHS and CHL stay legal names in models, and one grammar serves all logics.

use super::SpecKind;
use super::ast::{Binary, Builtin, Prefix};
use super::duration::is_unit;
use super::nesting::Nesting;
use super::token::{
    CTL_PREFIXES, LTL_INFIXES, LTL_PREFIXES, PATH_PREFIXES, Section, Spanned, Token, keyword, raw_tokens,
};
use crate::budget::{Budget, Stop};

/// Binary operators of other tools' LTL. They are read only in order to say what NuSMV calls them.
const FOREIGN_INFIXES: [&str; 3] = ["R", "W", "M"];

pub struct Lexer<'a> {
    text: &'a str,
    raw: Vec<Spanned<'a>>,
    position: usize,
    /// The logic of the current section; `None` in the model proper.
    logic: Option<SpecKind>,
    previous: Token<'a>,
    nesting: Nesting,
    after_operand: bool,
    /// Whether a binder still waits for its dot, which starts a formula and not a field.
    in_binder: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, logic: Option<SpecKind>, budget: &Budget) -> Result<Lexer<'a>, Stop> {
        let raw = raw_tokens(text).map(|token| budget.tick().map(|()| token)).collect::<Result<_, _>>()?;
        Ok(Lexer {
            text,
            raw,
            position: 0,
            logic,
            previous: Token::Semicolon,
            nesting: Nesting::default(),
            after_operand: false,
            in_binder: false,
        })
    }

    fn peek(&self, ahead: usize) -> Token<'a> {
        self.raw.get(self.position + ahead).map_or(Token::Semicolon, |&(_, token, _)| token)
    }

    fn is_interval_or_hybrid(&self) -> bool {
        matches!(self.logic, Some(SpecKind::Dhs | SpecKind::Chl))
    }

    /// NuSMV reads `p->q` as `p- > q`. In DHS and CHL the dash goes back to the arrow.
    fn split_arrow(&mut self) {
        if let [(_, Token::Name(word), end), (start, after @ Token::Compare(Binary::Greater), _), ..] =
            &mut self.raw[self.position..]
            && end == start
            && let Some(shorter) = word.strip_suffix('-')
        {
            (*word, *after) = (shorter, Token::Implies);
            *end -= 1;
            *start -= 1;
        }
    }

    /// The next token, and how many raw tokens it takes.
    fn classify(&self) -> (Token<'a>, usize) {
        if let Some(modality) = self.modality() {
            return (Token::Prefix(modality), 3);
        }
        if let Some(duration) = self.duration() {
            return (Token::Duration(duration), 2);
        }
        let after_operator = matches!(self.previous, Token::Prefix(_) | Token::Infix(_));
        match (self.peek(0), self.peek(1)) {
            // In LTL a brace may also open a set.
            (Token::OpenBrace, Token::Compare(_)) if after_operator => self.constraint(1),
            (Token::OpenBrace, _) if after_operator && self.is_interval_or_hybrid() => self.constraint(1),
            (Token::Name("_"), Token::OpenBrace) if after_operator => self.constraint(2),
            (Token::OpenBracket, _) if after_operator => (Token::OpenWindow, 1),
            (Token::Plus, Token::Name("oo")) if self.previous == Token::Comma => (Token::Infinity, 2),
            (Token::Name(word), _) => self.word(word),
            (token, _) => (token, 1),
        }
    }

    /// Gives a unit back what followed it, as in `250ms-1` and `250ms->p`, where SMV's dash continues a name.
    fn split_unit(&mut self) {
        if let (Token::Number(_) | Token::Decimal(_), Token::Name(word)) = (self.peek(0), self.peek(1))
            && let Some((unit, _)) = word.split_once('-').filter(|&(unit, _)| is_unit(unit))
            && !self.nesting.is_at_upper_end()
        {
            let at = self.position + 1;
            let (start, _, end) = self.raw[at];
            // The dash may join the next token, as in an arrow.
            let taken = if matches!(self.raw.get(at + 1), Some(&(next, ..)) if next == end) { 2 } else { 1 };
            let rest = start + unit.len() as u32;
            let after = raw_tokens(&self.text[rest as usize..self.raw[at + taken - 1].2 as usize]);
            let after = after.map(|(from, token, to)| (rest + from, token, rest + to));
            self.raw.splice(at..at + taken, [(start, Token::Name(unit), rest)].into_iter().chain(after));
        }
    }

    /// A number with its unit, and at most one space between them.
    fn duration(&self) -> Option<&'a str> {
        let [(start, Token::Number(_) | Token::Decimal(_), gap), (after, Token::Name(unit), end), ..] =
            self.raw[self.position..]
        else {
            return None;
        };
        // In `EBF 0..5 s`, the name is the operand.
        let is_operand = self.nesting.is_at_upper_end() && (gap < after || !self.is_operand_at(2));
        let is_joined = gap == after
            || (self.logic.is_some()
                && self.text[gap as usize..after as usize].parse::<char>().is_ok_and(|space| space != '\n'));
        (is_unit(unit) && is_joined && !is_operand).then(|| &self.text[start as usize..end as usize])
    }

    fn constraint(&self, taken: usize) -> (Token<'a>, usize) {
        match self.peek(taken) {
            Token::Name("sum") | Token::Sigma => (Token::OpenConstraint(true), taken + 1),
            Token::Delta => (Token::OpenConstraint(false), taken + 1),
            _ => (Token::OpenConstraint(false), taken),
        }
    }

    /// `<X>` or `[X]`. It is read in every logic, so that a misplaced one gets a message of its own.
    fn modality(&self) -> Option<Prefix<'a>> {
        self.logic?;
        let universal = match (self.peek(0), self.peek(2)) {
            (Token::Compare(Binary::Less), Token::Compare(Binary::Greater)) => false,
            (Token::OpenBracket, Token::CloseBracket) if !self.after_operand => true,
            _ => return None,
        };
        let (letter, inverse) = match self.peek(1) {
            Token::Barred(letter) => (letter, true),
            Token::Name(word) => {
                let stem = word.strip_suffix("bar").unwrap_or(word);
                (stem.parse().ok().filter(|&letter| "ALBEDO".contains(letter))?, stem != word)
            }
            _ => return None,
        };
        Some(Prefix::Modality { universal, letter, inverse })
    }

    fn word(&self, word: &'a str) -> (Token<'a>, usize) {
        let token = match (word, self.peek(1), self.peek(2)) {
            ("forall" | "exists", Token::Name(_), Token::Name("in")) => Token::Quantifier(word == "forall"),
            ("bind" | "swap", Token::Name(_), Token::Dot) if self.logic.is_some() => Token::Binder(word),
            _ => return self.temporal(word).unwrap_or_else(|| (self.keyword_or_name(word), 1)),
        };
        (token, 1)
    }

    fn keyword_or_name(&self, word: &'a str) -> Token<'a> {
        // Propositions and `-D` constants are not a model's names, so they need not avoid NuSMV's words.
        let may_be_name = self.is_interval_or_hybrid() || (self.logic.is_some() && self.previous == Token::Dot);
        match (keyword(word), self.peek(1)) {
            (Some(Token::Builtin(sign @ (Builtin::Signed | Builtin::Unsigned))), Token::Name("word" | "Word")) => {
                Token::Signedness(sign == Builtin::Signed)
            }
            (Some(builtin @ Token::Builtin(_)), Token::OpenParen) => builtin,
            (Some(Token::Builtin(_)), _) if self.logic.is_none() => Token::Reserved,
            (Some(Token::Builtin(_)), _) | (None, _) => Token::Name(word),
            (Some(Token::Reserved), _) if may_be_name => Token::Name(word),
            (Some(Token::Section(_)), _) if self.stands_as_name() => Token::Reserved,
            (Some(token), _) => token,
        }
    }

    /// Whether no section could start here, as in `state : {INIT, RUN}`.
    fn stands_as_name(&self) -> bool {
        match self.peek(1) {
            Token::Colon | Token::Becomes | Token::Comma | Token::CloseBrace | Token::CloseParen => true,
            Token::Compare(Binary::Equal | Binary::NotEqual) => true,
            _ => {
                matches!(self.previous, Token::Compare(Binary::Equal | Binary::NotEqual) | Token::Becomes)
                    && self.peek(1) == Token::Semicolon
            }
        }
    }

    /// A word as a temporal operator. Those of another logic count where no name could stand.
    fn temporal(&self, word: &'a str) -> Option<(Token<'a>, usize)> {
        let logic = self.logic.filter(|_| self.previous != Token::Dot)?;
        if self.after_operand && matches!(word, "U" | "BU") && self.nesting.awaits_until() {
            return Some((Token::Until(word), 1));
        }
        if self.after_operand {
            let is_infix = LTL_INFIXES.contains(&word) || FOREIGN_INFIXES.contains(&word) || word == "BU";
            return is_infix.then_some((Token::Infix(word), 1));
        }
        let is_hybrid_operator = logic == SpecKind::Chl && ["F", "G", "P", "H"].contains(&word);
        let is_prefix = LTL_PREFIXES.contains(&word) || CTL_PREFIXES.contains(&word);
        if is_hybrid_operator || (is_prefix && (!self.is_interval_or_hybrid() || self.is_operand_at(1))) {
            return Some((Token::Prefix(Prefix::Word(word)), 1));
        }
        let is_path = PATH_PREFIXES.contains(&word) && self.peek(1) == Token::OpenBracket;
        (is_path && !self.is_interval_or_hybrid()).then_some((Token::Path(word), 2))
    }

    fn is_operand_at(&self, ahead: usize) -> bool {
        match self.peek(ahead) {
            Token::Name(word) => {
                matches!(keyword(word), None | Some(Token::Bool(_) | Token::Builtin(_) | Token::Reserved))
            }
            Token::OpenBracket => self.peek(ahead + 2) == Token::Comma,
            token => matches!(token, Token::OpenParen | Token::OpenBrace | Token::Not | Token::Bool(_)),
        }
    }

    fn record(&mut self, token: Token<'a>) {
        match token {
            Token::Section(Section::Spec(kind)) => self.logic = Some(kind),
            Token::Section(Section::Formula) => self.logic = Some(SpecKind::Dhs),
            Token::Section(_) => self.logic = None,
            _ => {}
        }
        self.after_operand = self.nesting.ends_operand(token, &self.raw[self.position..]);
        self.previous = if token == Token::Dot && self.in_binder { Token::Colon } else { token };
        self.in_binder = matches!(token, Token::Binder(_)) || (self.in_binder && token != Token::Dot);
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Spanned<'a>;

    fn next(&mut self) -> Option<Spanned<'a>> {
        let start = self.raw.get(self.position)?.0;
        if self.nesting.awaits_range() {
            self.record(Token::OpenSteps);
            return Some((start, Token::OpenSteps, start));
        }
        self.split_unit();
        if self.is_interval_or_hybrid() {
            self.split_arrow();
        }
        let (token, taken) = self.classify();
        self.position = self.raw.len().min(self.position + taken);
        self.record(token);
        Some((start, token, self.raw[self.position - 1].2))
    }
}
