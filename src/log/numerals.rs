//! The numbers of one CSV file. Those that leave no doubt show its decimal mark, which settles `1.234` and `1,234`.

use super::flaw::quoted;
use super::{Decimal, Flaw};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unknown,
    Given(u8),
    /// From the delimiter.
    Usual(u8),
    /// From the numbers so far.
    Learnt(u8),
    Mixed,
}

#[derive(Clone)]
pub struct Numerals {
    mark: Mark,
    /// The mark that goes with the delimiter.
    usual: u8,
    /// The first number whose value rests on a mark that was not given.
    guessed: Option<String>,
}

impl Numerals {
    pub fn new(given: Option<u8>, has_semicolons: bool) -> Numerals {
        let usual = if has_semicolons { b',' } else { b'.' };
        Numerals { mark: given.map_or(Mark::Unknown, Mark::Given), usual, guessed: None }
    }

    /// One that has no doubts, to tell whether a text is a number at all.
    pub fn lenient(&self) -> Numerals {
        let mark = if let Mark::Given(mark) | Mark::Usual(mark) | Mark::Learnt(mark) = self.mark { mark } else { b'.' };
        Numerals::new(Some(mark), false)
    }

    pub fn has_points(&self) -> bool {
        matches!(self.mark, Mark::Given(b'.') | Mark::Usual(b'.') | Mark::Learnt(b'.'))
    }

    /// `None` if the text is not a number.
    pub fn read(&mut self, text: &str) -> Result<Option<Decimal>, Flaw> {
        if let Some(number) = Decimal::parse(text.as_bytes()) {
            // Nearly every number ends here, so the cheap tests come first.
            let may_be_grouped = matches!(text.as_bytes(), [.., b'.', _, _, _]);
            match self.mark {
                Mark::Given(b'.') => return Ok(Some(number)),
                Mark::Learnt(b'.') if !may_be_grouped || self.guessed.is_some() => return Ok(Some(number)),
                _ if !text.contains('.') => return Ok(Some(number)),
                _ if !is_grouped(text, '.') => return self.learn(b'.', text).map(|()| Some(number)),
                Mark::Usual(b'.') => return Ok(Some(number)),
                _ => {}
            }
        }
        if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
            return Ok(i128::from_str_radix(digits, 16).ok().and_then(Decimal::whole));
        }
        let plain = text.replace('\u{2212}', "-").replace([' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'], "_");
        match (with_mark(&plain, '.', ','), with_mark(&plain, ',', '.')) {
            (Some(point), Some(comma)) if point != comma => self.choose(text, point, comma).map(Some),
            (Some(point), None) => self.learn(b'.', text).map(|()| Some(point)),
            (None, Some(comma)) => self.learn(b',', text).map(|()| Some(comma)),
            (either, _) => Ok(either),
        }
    }

    /// Takes note of a number that can be read only with this mark.
    fn learn(&mut self, shown: u8, text: &str) -> Result<(), Flaw> {
        match (self.mark, &self.guessed) {
            (Mark::Learnt(mark), None) if mark != shown => self.mark = Mark::Mixed,
            (Mark::Usual(mark) | Mark::Learnt(mark), Some(guessed)) if mark != shown => {
                let [before, now] = [mark, shown].map(|mark| if mark == b'.' { "point" } else { "comma" });
                let (text, guessed) = (quoted(text), quoted(guessed));
                let message = format!("{text} needs a decimal {now}, but {guessed} was read with a decimal {before}");
                return Err(Flaw::new(message).with("give `--decimal-mark .` or `--decimal-mark ,`").voiding());
            }
            (Mark::Unknown | Mark::Usual(_), _) => self.mark = Mark::Learnt(shown),
            _ => {}
        }
        Ok(())
    }

    /// One of the two values of a number.
    fn choose(&mut self, text: &str, point: Decimal, comma: Decimal) -> Result<Decimal, Flaw> {
        let mark = match self.mark {
            Mark::Given(mark) | Mark::Learnt(mark) => mark,
            Mark::Unknown | Mark::Usual(_) if text.as_bytes().contains(&self.usual) => {
                self.mark = Mark::Usual(self.usual);
                self.usual
            }
            _ => {
                return Err(Flaw::new(format!("{} may be {point} or {comma}", quoted(text)))
                    .with(format!("give `--decimal-mark .` for {point}, or `--decimal-mark ,` for {comma}")));
            }
        };
        self.guessed.get_or_insert_with(|| text.into());
        Ok(if mark == b'.' { point } else { comma })
    }
}

fn with_mark(text: &str, mark: char, group: char) -> Option<Decimal> {
    let (whole, fraction) = text.split_once(mark).map_or((text, None), |(a, b)| (a, Some(b)));
    let group = [group, '_'].into_iter().find(|&group| is_grouped(whole, group));
    let whole = whole.replace(|c| Some(c) == group, "");
    Decimal::parse(format!("{whole}.{}", fraction.unwrap_or("")).as_bytes())
        .or_else(|| Decimal::parse(whole.as_bytes()).filter(|_| fraction.is_none() && !whole.contains('.')))
}

/// Whether the text is a whole number with its thousands set apart.
fn is_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+']).split(separator);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.contains(separator)
        && groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && first != "0")
        && groups.all(|group| group.len() == 3 && is_digits(group))
}
