//! Syntax errors in the user's terms: what was found, what was wanted, and the likely fix.

use itertools::Itertools;

use super::ast::{Binary, Prefix};
use super::token::{CTL_PREFIXES, LTL_INFIXES, LTL_PREFIXES, SECTIONS, Section, Spanned, Token};
use super::{Diagnostic, Sources, Span, SpecKind, is_reserved};

/// How other languages spell an operator, and how SMV does.
const SPELLINGS: [(&str, &str); 18] = [
    ("&&", "`&`"),
    ("||", "`|`"),
    ("==", "`=`"),
    ("<=>", "`<->`"),
    ("=>", "`->`"),
    ("=<", "`<=`"),
    ("<>", "`!=`, or for \"eventually\" `F` in LTL and `sometime(...)` in DHS"),
    ("[]", "`G` in LTL, and `always(...)` in DHS"),
    ("/\\", "`&`"),
    ("\\/", "`|`"),
    ("//", "`--` to start a comment"),
    ("/*", "`/--` and `--/` around a comment"),
    ("~", "`!`"),
    ("%", "`mod`"),
    ("^", "`xor`, or `pow(a, b)` for a power"),
    ("–", "`-`, or `--` to start a comment"),
    ("—", "`--` to start a comment"),
    ("“", "`\"`"),
];

const BOUNDS: &str = "bounds are written `F [0,3] p` or `F [3,+oo) p` in LTL, and `F{<= 3} p` in CHL";

/// A parser's failure on the tokens of one item.
pub struct Complaint<'t, 'a> {
    pub sources: &'a Sources,
    /// Any span in the file.
    pub whole: Span,
    pub keyword: Spanned<'a>,
    pub tokens: &'t [Spanned<'a>],
    /// The index of the token that does not fit; past the end if the item stops too early.
    pub at: usize,
    /// The grammar's names for the tokens that would fit.
    pub expected: Vec<String>,
}

impl<'a> Complaint<'_, 'a> {
    pub fn diagnostic(&self) -> Diagnostic {
        let Some(&found) = self.tokens.get(self.at) else {
            let last = self.before(1);
            let message = format!("expected {} after `{}`", self.wanted(), self.text(last));
            return Diagnostic { notes: self.hints(), ..Diagnostic::error(self.span(last), message) };
        };
        self.refusal(found).or_else(|| self.missing_semicolon(found)).unwrap_or_else(|| {
            let message = format!("expected {}, but found `{}`", self.wanted(), self.text(found));
            Diagnostic { notes: self.hints(), ..Diagnostic::error(self.span(found), message) }
        })
    }

    fn span(&self, (start, _, end): Spanned) -> Span {
        Span { start, end, ..self.whole }
    }

    fn text(&self, token: Spanned) -> String {
        self.sources.brief(self.span(token))
    }

    fn before(&self, distance: usize) -> Spanned<'a> {
        self.at.checked_sub(distance).map_or(self.keyword, |index| self.tokens[index])
    }

    fn expects(&self, token: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == token)
    }

    fn wanted(&self) -> String {
        if self.expects("boolean") {
            return "a type, such as `boolean`, `0..7` or `{on, off}`".into();
        }
        if self.expects("name") {
            let what = if self.expects("!") { "an expression" } else { "a name" };
            return if self.expects("esac") { "another branch or `esac`".into() } else { what.into() };
        }
        if matches!(self.before(1).1, Token::OpenConstraint(_)) {
            return "a comparison, as in `{<= 3}`".into();
        }
        let is_in_spec = matches!(self.keyword.1, Token::Section(Section::Spec(_) | Section::Constraint(_)));
        let closers = [")", "]", "}", ":=", ":", ";", "of", ","].into_iter().filter(|token| self.expects(token));
        match closers.map(|token| format!("`{token}`")).join(" or ").as_str() {
            "`;`" if is_in_spec => "an operator or the end of the formula".into(),
            "" if self.expects("(") && !self.expects("&") => "`(`".into(),
            "" if self.expects("[") && !self.expects("&") => "`[`".into(),
            "" => "the next section".into(),
            closers => closers.into(),
        }
    }

    /// A token that is wrong wherever it stands.
    pub fn refusal(&self, found: Spanned<'a>) -> Option<Diagnostic> {
        let word = self.text(found);
        let error = |message: String| Diagnostic::error(self.span(found), message);
        let is_operator = [&LTL_PREFIXES[..], &LTL_INFIXES, &CTL_PREFIXES].concat().contains(&word.as_str());
        let follower = self.tokens.get(self.at + 1).map(|token| token.1);
        Some(match (found.1, word.as_str()) {
            (Token::UnclosedComment, _) => {
                let opening = self.span((found.0, found.1, found.0 + 3));
                Diagnostic::error(opening, "this comment is never closed with `--/`")
            }

            (Token::Invalid, "#") => {
                error("preprocessor lines are not supported, and a comment starts with `--`".into())
                    .with_note("run the file through `cpp -P` first, or use DEFINE and `-D NAME=INT`")
            }
            (Token::Invalid, "@") => {
                error("`@` starts an annotation for timed models, which only nuXmv supports".into())
            }
            (Token::Invalid, _) => Diagnostic { notes: self.hints(), ..error(stray_character(&word)) },
            (Token::Reserved, "FUN") => error("uninterpreted functions (`FUN`) are supported only by nuXmv".into()),
            (Token::Reserved, "READ" | "WRITE" | "CONSTARRAY") => {
                error(format!("`{word}` works on word arrays, which only nuXmv can check"))
            }
            (Token::WordKeyword, _) if self.before(1).1 == Token::Array => {
                error("arrays indexed by a word type can be checked only by nuXmv".into())
                    .with_note("give the array a range, as in `array 0..15 of`; a word can index it")
            }
            (Token::Section(_), _) => {
                error(format!("`{word}` starts a section of a model; give only the formula here"))
                    .with_note("a file of sections goes after `--specs`")
            }
            (Token::Reserved, _) if is_operator && matches!(follower, Some(Token::OpenParen | Token::Name(_))) => {
                error(format!("`{word}` is a temporal operator, which can stand only in a specification"))
            }
            (_, "bool") if self.expects("boolean") => error("the type of TRUE and FALSE is `boolean`".into()),
            _ if is_reserved(&word) && (found.1 == Token::Reserved || self.stands_for_name(follower)) => {
                error(format!("`{word}` is a reserved word in SMV, so it cannot be a name"))
            }
            _ => return None,
        })
    }

    fn stands_for_name(&self, follower: Option<Token>) -> bool {
        self.expects("name") && matches!(follower, Some(Token::Colon | Token::Becomes | Token::Comma))
    }

    /// A new line that starts where a `;` was due.
    fn missing_semicolon(&self, found: Spanned<'a>) -> Option<Diagnostic> {
        let last = self.before(1);
        let is_optional = matches!(self.keyword.1, Token::Section(Section::Spec(_) | Section::Constraint(_)));
        let gap = self.sources.slice(self.span((last.2, found.1, found.0)));
        let is_due = found.1 == Token::Esac || (gap.contains('\n') && !is_optional);
        (self.expects(";") && is_due)
            .then(|| Diagnostic::error(self.span(last), format!("a `;` is missing after `{}`", self.text(last))))
    }

    fn hints(&self) -> Vec<String> {
        let last = self.before(1);
        let found = self.tokens.get(self.at).copied();
        let mut hints = self.spelling().into_iter().chain(self.misuse(last, found)).collect_vec();
        for word in [Some(last), found].into_iter().flatten().filter(|token| matches!(token.1, Token::Name(_))) {
            hints.extend(section_hint(&self.text(word)));
        }
        hints.extend(self.unclosed());
        hints
    }

    fn spelling(&self) -> Option<String> {
        let text = self.sources.text(self.whole.file);
        let found = self.tokens.get(self.at)?.0;
        SPELLINGS.iter().find_map(|(foreign, ours)| {
            let covers =
                |start: u32| text[start as usize..].starts_with(foreign) && start + foreign.len() as u32 > found;
            (covers(found) || covers(self.before(1).0)).then(|| format!("in place of `{foreign}`, write {ours}"))
        })
    }

    fn misuse(&self, last: Spanned<'a>, found: Option<Spanned<'a>>) -> Option<String> {
        let is_dhs = matches!(self.keyword.1, Token::Section(Section::Spec(SpecKind::Dhs) | Section::Formula));
        let relations = "the modalities are A, L, B, E, D and O, and their inverses Abar, Lbar and so on";
        Some(match (last.1, found.map(|token| token.1)) {
            (Token::Name("forall" | "exists"), _) => "a quantifier is written `forall i in 1..N : ...`".into(),
            (Token::Name("bind" | "swap"), _) => "a binder is written `bind x. ...`, with the dot".into(),
            (_, Some(Token::Name(word @ ("and" | "or" | "AND" | "OR")))) | (Token::Name(word @ ("not" | "NOT")), _) => {
                format!("in place of `{word}`, SMV has the operators `&`, `|` and `!`")
            }
            (Token::Number(_) | Token::Decimal(_), Some(Token::Name(_))) if last.2 == found?.0 => {
                format!("the units of time are {}", super::duration::UNIT_LIST)
            }
            (Token::Name("if"), _) => "a conditional is written `c ? a : b`, or `case c : a; TRUE : b; esac`".into(),
            (Token::Name(word), _) if word.len() > 1 && word.chars().all(|letter| "GFX".contains(letter)) => {
                format!("LTL operators stand apart: write `{}`", word.chars().join(" "))
            }
            (Token::Name("always" | "sometime"), _) if is_dhs => format!("write `{}(...)`", self.text(last)),
            (Token::Name("P"), _) => "`P` belongs to CHL (`CHLSPEC` or `--logic chl`); LTL has `O`".into(),
            (_, Some(Token::Compare(_))) if self.expects(":=") => "a definition or assignment uses `:=`".into(),
            (_, Some(Token::Becomes | Token::Colon)) if self.is_naming_spec() => {
                format!("a spec is named as in `{} NAME {} := ...`", self.text(self.keyword), self.text(last))
            }
            (_, Some(Token::Becomes)) if self.expects(":") && self.expects("&") => "a `case` ends with `esac;`".into(),
            (_, Some(Token::Becomes)) if self.expects(":") => "`:=` belongs under `ASSIGN` or `DEFINE`".into(),
            (_, Some(Token::Colon)) if self.expects(":=") => "a variable is declared under `VAR`".into(),
            (_, Some(Token::Compare(_))) if is_dhs && self.text(found?).starts_with(['<', '⟨']) => relations.into(),
            (Token::CloseBracket, _) if is_dhs && self.before(3).1 == Token::OpenBracket => relations.into(),
            (Token::Prefix(Prefix::Word(_)), Some(Token::Compare(Binary::Less | Binary::AtMost))) => BOUNDS.into(),
            _ if self.open_brackets().last().is_some_and(|(opener, _)| opener.1 == Token::OpenWindow) => BOUNDS.into(),
            (Token::Prefix(Prefix::Word(word)), _) => format!("`{word}` is a temporal operator here, not a name"),
            (_, Some(Token::Prefix(_) | Token::Quantifier(_))) if self.expects("name") => {
                "inside a comparison or a sum, put it in parentheses".into()
            }
            _ => return None,
        })
    }

    /// Whether only a name, with or without `NAME`, has followed the keyword of a spec.
    fn is_naming_spec(&self) -> bool {
        let is_in_file = self.keyword.0 < self.keyword.2 && matches!(self.keyword.1, Token::Section(Section::Spec(_)));
        is_in_file && matches!(self.tokens[..self.at], [(_, Token::Name(_), _)] | [(_, Token::NameKeyword, _), _])
    }

    /// The brackets and `case`s that are still open, outermost first, each with its closer.
    fn open_brackets(&self) -> Vec<(Spanned<'a>, &'static str)> {
        let mut open = Vec::new();
        for &token in &self.tokens[..self.at] {
            match token.1 {
                Token::OpenParen => open.push((token, ")")),
                Token::OpenBracket | Token::OpenWindow | Token::Path(_) => open.push((token, "]")),
                Token::OpenBrace | Token::OpenConstraint(_) => open.push((token, "}")),
                Token::Case => open.push((token, "esac")),
                Token::CloseParen | Token::CloseBracket | Token::CloseBrace | Token::Esac => drop(open.pop()),
                _ => {}
            }
        }
        open
    }

    /// The innermost of them, if closing it was an option.
    fn unclosed(&self) -> Option<String> {
        let (opener, _) = self.open_brackets().pop().filter(|(_, closer)| self.expects(closer))?;
        let (line, column) = self.sources.line_and_column(self.span(opener));
        Some(format!("the `{}` at line {line}, column {column} is still open", self.text(opener)))
    }
}

/// The code tells apart the characters that look alike, or do not show at all.
fn stray_character(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '"' => "this quoted name is not closed on its line".into(),
        '\x1b' => "this starts a terminal's colour code, which has no meaning here".into(),
        char::REPLACEMENT_CHARACTER => "this byte is not UTF-8: save the file in that encoding".into(),
        plain if plain.is_ascii_graphic() => format!("the character `{plain}` has no meaning here"),
        other => format!("the character `{other}` (U+{:04X}) has no meaning here", u32::from(other)),
    }
}

/// A note, if the word looks like a misspelt section keyword.
pub fn section_hint(word: &str) -> Vec<String> {
    let upper = word.to_uppercase();
    let is_near =
        |name: &str| name == upper || ((4..12).contains(&word.len()) && strsim::osa_distance(name, word) == 1);
    let near = SECTIONS.iter().find(|(name, _)| is_near(name));
    near.map(|(name, _)| format!("did you mean the section keyword `{name}`?")).into_iter().collect()
}
