//! Tokens, and the part of reading them that needs no context.

use logos::{FilterResult, Logos};

use super::SpecKind;
use super::ast::{Binary, Builtin, Prefix, Restriction, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Module,
    Variables(Role),
    Define,
    Assign,
    Constraint(Restriction),
    Compassion,
    Constants,
    Isa,
    Spec(SpecKind),
    Formula,
}

/// The variants without a pattern come from `keyword`, or from the lexer's reading of the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
pub enum Token<'a> {
    #[regex(r"[A-Za-z_][A-Za-z0-9_$#-]*")]
    #[regex(r#""[^"\n]*""#)]
    Name(&'a str),
    #[regex("[0-9]+")]
    Number(&'a str),
    #[regex("0[us]?[bBoOdDhH][0-9]*_[0-9a-fA-F][0-9a-fA-F_]*")]
    Word(&'a str),
    #[regex(r"[0-9]+\.[0-9]+|[0-9]+(\.[0-9]+)?[eE][+-]?[0-9]+|[fF]'[0-9]+/[0-9]+")]
    Decimal(&'a str),
    #[token("⊤", |_| true)]
    #[token("⊥", |_| false)]
    Bool(bool),
    /// A relation's letter under a bar, as the paper writes an inverse.
    #[regex("[ALBEDO][\u{304}\u{305}¯‾]", |lexer| lexer.slice().chars().next())]
    #[token("Ā", |_| 'A')]
    #[token("Ē", |_| 'E')]
    #[token("Ō", |_| 'O')]
    Barred(char),
    #[regex("[Δ∆]")]
    Delta,
    #[regex("[Σ∑]")]
    Sigma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(":=")]
    Becomes,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("?")]
    Question,
    #[regex("[!¬]")]
    Not,
    #[token("+")]
    Plus,
    #[regex("[-−]")]
    Minus,
    #[regex("->|[→⇒⟶]")]
    Implies,
    #[regex("<->|[↔⇔⟷]", |_| Binary::Iff)]
    Iff(Binary),
    #[regex("[|∨]", |_| Binary::Or)]
    Or(Binary),
    #[regex("[&∧]", |_| Binary::And)]
    And(Binary),
    #[token("=", |_| Binary::Equal)]
    #[regex("!=|≠", |_| Binary::NotEqual)]
    #[regex("[<⟨\u{2329}\u{3008}]", |_| Binary::Less)]
    #[regex("[>⟩\u{232a}\u{3009}]", |_| Binary::Greater)]
    #[regex("<=|[≤⩽]", |_| Binary::AtMost)]
    #[regex(">=|[≥⩾]", |_| Binary::AtLeast)]
    Compare(Binary),
    #[token("<<", |_| Binary::ShiftLeft)]
    #[token(">>", |_| Binary::ShiftRight)]
    Shift(Binary),
    #[token("*", |_| Binary::Multiply)]
    #[token("/", |_| Binary::Divide)]
    Times(Binary),
    #[token("::", |_| Binary::Concat)]
    Concat(Binary),
    #[token("↓", |_| "bind")]
    Binder(&'a str),
    #[token("/--", block_comment)]
    UnclosedComment,
    Section(Section),
    NameKeyword,
    Context,
    Process,
    Array,
    Of,
    Boolean,
    WordKeyword,
    /// `signed` if true, or `unsigned`, before `word`.
    Signedness(bool),
    Case,
    Esac,
    SelfKeyword,
    In,
    Union(Binary),
    Builtin(Builtin),
    /// `forall` if true, or `exists`.
    Quantifier(bool),
    Prefix(Prefix<'a>),
    Infix(&'a str),
    /// CTL's `A [` and `E [`, and `MIN [` and `MAX [`.
    Path(&'a str),
    /// The `U` or `BU` that parts the two sides of `A [...]` or `E [...]`.
    Until(&'a str),
    /// It takes no text, and stands before the range of a bounded CTL operator.
    OpenSteps,
    Duration(&'a str),
    OpenWindow,
    /// The brace after a modality; true if `sum` follows it.
    OpenConstraint(bool),
    Infinity,
    /// A word that NuSMV reserves, where it means nothing.
    Reserved,
    #[token("#", line_marker)]
    Invalid,
}

/// A token between its byte offsets.
pub type Spanned<'a> = (u32, Token<'a>, u32);

fn block_comment<'a>(lexer: &mut logos::Lexer<'a, Token<'a>>) -> FilterResult<(), ()> {
    let rest = lexer.remainder();
    let Some(at) = rest.find("--/") else {
        lexer.bump(rest.len());
        return FilterResult::Emit(());
    };
    lexer.bump(at + "--/".len());
    FilterResult::Skip
}

/// Skips a line such as `# 12 "model.smv"`, which a preprocessor leaves.
fn line_marker<'a>(lexer: &mut logos::Lexer<'a, Token<'a>>) -> FilterResult<(), ()> {
    let (before, rest) = (&lexer.source()[..lexer.span().start], lexer.remainder());
    let starts_line = before.is_empty() || before.ends_with('\n');
    if !starts_line
        || !rest
            .strip_prefix(|space: char| space.is_whitespace() && space != '\n')
            .is_some_and(|rest| rest.starts_with(|digit: char| digit.is_ascii_digit()))
    {
        return FilterResult::Emit(());
    }
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    FilterResult::Skip
}

/// Every word is still a `Name`.
pub fn raw_tokens(text: &str) -> impl Iterator<Item = Spanned<'_>> {
    Token::lexer(text).spanned().map(|(token, range)| {
        (range.start as u32, token.unwrap_or(Token::Invalid), text.ceil_char_boundary(range.end) as u32)
    })
}

pub const LTL_PREFIXES: [&str; 7] = ["X", "F", "G", "Y", "Z", "O", "H"];
pub const LTL_INFIXES: [&str; 4] = ["U", "V", "S", "T"];
pub const CTL_PREFIXES: [&str; 10] = ["EX", "AX", "EF", "AF", "EG", "AG", "EBF", "ABF", "EBG", "ABG"];
pub const PATH_PREFIXES: [&str; 4] = ["A", "E", "MIN", "MAX"];

/// The token of a word that NuSMV, or the contract, reserves.
pub fn keyword(word: &str) -> Option<Token<'static>> {
    Some(match word {
        "NAME" => Token::NameKeyword,
        "IN" => Token::Context,
        "TRUE" => Token::Bool(true),
        "FALSE" => Token::Bool(false),
        "process" => Token::Process,
        "array" => Token::Array,
        "of" => Token::Of,
        "boolean" => Token::Boolean,
        "word" | "Word" => Token::WordKeyword,
        "case" => Token::Case,
        "esac" => Token::Esac,
        "self" => Token::SelfKeyword,
        "in" => Token::In,
        "union" => Token::Union(Binary::Union),
        "mod" => Token::Times(Binary::Remainder),
        "xor" => Token::Or(Binary::Xor),
        "xnor" => Token::Or(Binary::Xnor),
        "BU" | "FUN" | "READ" | "WRITE" | "CONSTARRAY" | "typeof" | "CONSTRAINT" | "ITYPE" | "SIMPWFF" | "NEXTWFF"
        | "CTLWFF" | "LTLWFF" | "COMPWFF" | "COMPID" => Token::Reserved,
        _ if [&LTL_PREFIXES[..], &LTL_INFIXES, &CTL_PREFIXES, &PATH_PREFIXES].iter().any(|set| set.contains(&word)) => {
            Token::Reserved
        }
        _ => return section(word).map(Token::Section).or_else(|| Builtin::named(word).map(Token::Builtin)),
    })
}

pub const SECTIONS: [(&str, Section); 24] = [
    ("MODULE", Section::Module),
    ("VAR", Section::Variables(Role::State)),
    ("IVAR", Section::Variables(Role::Input)),
    ("FROZENVAR", Section::Variables(Role::Frozen)),
    ("DEFINE", Section::Define),
    ("MDEFINE", Section::Define),
    ("ASSIGN", Section::Assign),
    ("INIT", Section::Constraint(Restriction::Init)),
    ("INVAR", Section::Constraint(Restriction::Invar)),
    ("TRANS", Section::Constraint(Restriction::Trans)),
    ("FAIRNESS", Section::Constraint(Restriction::Justice)),
    ("JUSTICE", Section::Constraint(Restriction::Justice)),
    ("COMPASSION", Section::Compassion),
    ("CONSTANTS", Section::Constants),
    ("ISA", Section::Isa),
    ("FORMULA", Section::Formula),
    ("DHSSPEC", Section::Spec(SpecKind::Dhs)),
    ("CHLSPEC", Section::Spec(SpecKind::Chl)),
    ("LTLSPEC", Section::Spec(SpecKind::Ltl)),
    ("INVARSPEC", Section::Spec(SpecKind::Invar)),
    ("SPEC", Section::Spec(SpecKind::Ctl)),
    ("CTLSPEC", Section::Spec(SpecKind::Ctl)),
    ("PSLSPEC", Section::Spec(SpecKind::Psl)),
    ("COMPUTE", Section::Spec(SpecKind::Compute)),
];

fn section(word: &str) -> Option<Section> {
    SECTIONS.iter().find(|(name, _)| *name == word).map(|&(_, section)| section)
}

/// Whether a model cannot use the word as a name.
pub fn is_reserved(word: &str) -> bool {
    keyword(word).is_some()
}
