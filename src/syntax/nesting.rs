//! The brackets and operator bounds that are open, which tell the lexer whether an operand has just ended.

use super::ast::Prefix;
use super::token::{Spanned, Token, keyword};

/// In tokens: how far to look for the `..` of a bounded CTL operator.
const LONGEST_LOWER_END: usize = 64;

/// What an open bracket, brace or parenthesis is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Plain,
    /// An operator's bounds, so an operand follows it.
    Bounds,
    /// CTL's `A [` or `E [`, still without its `U`.
    Path,
}

/// How far the range of a bounded CTL operator has come.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Steps {
    #[default]
    Outside,
    Due,
    /// With the number of brackets that were open at its start.
    Lower(usize),
    Upper(usize),
}

#[derive(Default)]
pub struct Nesting {
    open: Vec<Opening>,
    steps: Steps,
}

impl Nesting {
    pub fn awaits_until(&self) -> bool {
        self.open.last() == Some(&Opening::Path)
    }

    pub fn awaits_range(&self) -> bool {
        self.steps == Steps::Due
    }

    pub fn is_at_upper_end(&self) -> bool {
        self.steps == Steps::Upper(self.open.len())
    }

    /// Takes the next token, which `rest` follows. Tells whether an operand ends with it.
    pub fn ends_operand(&mut self, token: Token, rest: &[Spanned]) -> bool {
        let mut ends_operand = false;
        match token {
            Token::Section(_) => *self = Nesting::default(),
            Token::Path("A" | "E") => self.open.push(Opening::Path),
            Token::Until(_) => *self.open.last_mut().expect("`U` parts an open path") = Opening::Plain,
            Token::OpenBracket | Token::OpenBrace | Token::OpenParen | Token::Path(_) => self.open.push(Opening::Plain),
            Token::OpenWindow | Token::OpenConstraint(_) => self.open.push(Opening::Bounds),
            Token::CloseBracket | Token::CloseBrace | Token::CloseParen => {
                ends_operand = self.open.pop() != Some(Opening::Bounds)
            }
            Token::Name(_)
            | Token::Number(_)
            | Token::Decimal(_)
            | Token::Duration(_)
            | Token::Word(_)
            | Token::Bool(_)
            | Token::Esac
            | Token::SelfKeyword => ends_operand = true,
            _ => {}
        }
        let ends_range = self.is_at_upper_end();
        self.steps = match (self.steps, token) {
            (_, Token::Prefix(Prefix::Word(word)) | Token::Infix(word) | Token::Until(word))
                if word.contains('B') && starts_range(rest) =>
            {
                Steps::Due
            }
            (_, Token::OpenSteps) => Steps::Lower(self.open.len()),
            (Steps::Lower(depth), Token::DotDot) if depth == self.open.len() => Steps::Upper(depth),
            _ if ends_range => Steps::Outside,
            (steps, _) => steps,
        };
        ends_operand && !ends_range
    }
}

/// Whether raw tokens start `from..to`.
fn starts_range(tokens: &[Spanned]) -> bool {
    let mut depth = 0;
    let after_lower_end = tokens.iter().take(LONGEST_LOWER_END).map(|&(_, token, _)| token).find(|&token| {
        depth += i32::from(token == Token::OpenParen);
        let is_part = match token {
            _ if depth > 0 => true,
            Token::Name(word) => keyword(word).is_none() || super::duration::is_unit(word),
            other => matches!(other, Token::Number(_) | Token::Decimal(_)),
        };
        depth -= i32::from(token == Token::CloseParen);
        !is_part
    });
    after_lower_end == Some(Token::DotDot)
}
