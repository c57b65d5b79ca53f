//! Cuts a file into items and parses each alone, so that one run reports a syntax error in each.

use lalrpop_util::ParseError;

use super::ast::{Ast, Item, SpecItem};
use super::complaint::{Complaint, section_hint};
use super::lexer::Lexer;
use super::smv::ItemParser;
use super::token::{Section, Spanned, Token};
use super::{Diagnostic, FileId, MAX_ERRORS, Sources, SpecKind};
use crate::budget::{Budget, Stop};

/// What was parsed, or its syntax errors.
pub type Parsed<T> = Result<T, Vec<Diagnostic>>;

pub fn parse_items<'a>(
    sources: &'a Sources,
    file: FileId,
    ast: &mut Ast<'a>,
    budget: &Budget,
) -> Result<Parsed<Vec<Item<'a>>>, Stop> {
    ast.file = Some(file);
    let tokens = lex(sources.text(file), None, budget)?;
    let (mut items, mut errors) = (Vec::new(), Vec::new());
    for chunk in tokens.chunk_by(|_, (_, token, _)| !matches!(token, Token::Section(_))) {
        let (keyword @ (start, token, end), body) = (chunk[0], &chunk[1..]);
        let Token::Section(section) = token else {
            let span = ast.span_of(start, end);
            let message = format!("expected a section such as `MODULE main`, but found `{}`", sources.brief(span));
            let complaint = Complaint { sources, whole: span, keyword, tokens: chunk, at: 0, expected: Vec::new() };
            let stray = || Diagnostic { notes: section_hint(sources.slice(span)), ..Diagnostic::error(span, message) };
            errors.push(complaint.refusal(keyword).unwrap_or_else(stray));
            continue;
        };
        for piece in pieces(section, body) {
            if errors.len() >= MAX_ERRORS {
                return Ok(Err(errors));
            }
            match parse_item(sources, ast, keyword, piece, budget)? {
                Ok(item) => items.push(item),
                Err(error) => errors.push(error),
            }
        }
    }
    Ok(if errors.is_empty() { Ok(items) } else { Err(errors) })
}

/// A text that holds one formula.
pub fn parse_formula<'a>(
    sources: &'a Sources,
    file: FileId,
    kind: SpecKind,
    ast: &mut Ast<'a>,
    budget: &Budget,
) -> Result<Parsed<SpecItem>, Stop> {
    ast.file = Some(file);
    let tokens = lex(sources.text(file), Some(kind), budget)?;
    if tokens.is_empty() {
        return Ok(Err(vec![Diagnostic::error(ast.span_of(0, 0), "the formula is empty")]));
    }
    let keyword = (0, Token::Section(Section::Spec(kind)), 0);
    Ok(match parse_item(sources, ast, keyword, &tokens, budget)? {
        Ok(Item::Spec(spec)) => Ok(SpecItem { keyword: spec.span, ..spec }),
        Ok(_) => unreachable!("the keyword of a specification leads to a specification"),
        Err(error) => Err(vec![error]),
    })
}

fn lex<'a>(text: &'a str, logic: Option<SpecKind>, budget: &Budget) -> Result<Vec<Spanned<'a>>, Stop> {
    Lexer::new(text, logic, budget)?.map(|token| budget.tick().map(|()| token)).collect()
}

/// The items of one section. In a list of declarations, each ends at a `;` outside `case`.
fn pieces<'t, 'a>(section: Section, body: &'t [Spanned<'a>]) -> Vec<&'t [Spanned<'a>]> {
    let is_list = matches!(section, Section::Variables(_) | Section::Define | Section::Assign | Section::Formula);
    if !is_list {
        return vec![body];
    }
    let mut open_cases = 0_usize;
    let ends_item = |(_, token, _): &Spanned| {
        match token {
            Token::Case => open_cases += 1,
            Token::Esac => open_cases = open_cases.saturating_sub(1),
            _ => {}
        }
        *token == Token::Semicolon && open_cases == 0
    };
    body.split_inclusive(ends_item).collect()
}

fn parse_item<'a>(
    sources: &'a Sources,
    ast: &mut Ast<'a>,
    keyword: Spanned<'a>,
    tokens: &[Spanned<'a>],
    budget: &Budget,
) -> Result<Result<Item<'a>, Diagnostic>, Stop> {
    if keyword.1 == Token::Section(Section::Spec(SpecKind::Psl))
        && !tokens.iter().any(|(_, token, _)| *token == Token::UnclosedComment)
        && let Some(item) = psl(ast, keyword, tokens)
    {
        return Ok(Ok(item));
    }
    let mut polled = Ok(());
    let stream = [keyword].into_iter().chain(tokens.iter().copied()).take_while(|_| {
        polled = budget.tick();
        polled.is_ok()
    });
    let parsed = ItemParser::new().parse(ast, stream);
    polled?;
    Ok(parsed.map_err(|error| {
        let (at, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (tokens.partition_point(|t| t.0 < token.0), expected),
            ParseError::ExtraToken { token } => (tokens.partition_point(|t| t.0 < token.0), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (tokens.len(), expected),
            ParseError::InvalidToken { .. } => (tokens.len(), Vec::new()),
        };
        Complaint { sources, whole: ast.span_of(0, 0), keyword, tokens, at, expected }.diagnostic()
    }))
}

/// PSL has a grammar of its own and is never checked, so only its name and extent are read.
fn psl<'a>(ast: &mut Ast<'a>, keyword: Spanned<'a>, tokens: &[Spanned<'a>]) -> Option<Item<'a>> {
    let (name, formula) = match *tokens {
        [(_, Token::NameKeyword, _), (start, Token::Name(name), end), (_, Token::Becomes, _), ref formula @ ..] => {
            (Some(ast.add(start, end, super::ast::Term::Name(name))), formula)
        }
        _ => (None, tokens),
    };
    let last = formula.iter().rfind(|(_, token, _)| *token != Token::Semicolon)?;
    let span = ast.span_of(formula[0].0, last.2);
    Some(Item::Spec(SpecItem {
        kind: SpecKind::Psl,
        keyword: ast.span_of(keyword.0, keyword.2),
        name,
        body: None,
        span,
        context: None,
    }))
}
