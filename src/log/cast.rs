//! A cell as a value of the kind that the specs need of its column.

use itertools::Itertools;

use super::flaw::quoted;
use super::names::{Found, Names};
use super::{Cell, Decimal, Flaw, Kind, Options, Wanted};

pub const MISSING: &str = "is marked as missing";
/// What loggers write for a value that they do not have.
const GAPS: [&str; 9] = ["x", "z", "nan", "na", "n/a", "#n/a", "<na>", "null", "none"];

#[derive(Clone)]
pub struct Cast {
    /// Its place among the cells.
    pub cell: usize,
    pub kind: Kind,
    pub name: String,
    /// Those that mark a missing value here.
    gaps: Vec<&'static str>,
}

impl Cast {
    /// One for each wanted name that has a column.
    pub fn all(wanted: &[Wanted], found: &[Option<Found>], names: &Names, options: &Options) -> Vec<(Found, Cast)> {
        let bare = wanted.iter().zip(found).filter(|(_, found)| found.is_none()).map(|(wanted, _)| &wanted.name);
        let symbols = bare.chain(&options.texts).collect_vec();
        let is_symbol = |gap: &&str| symbols.iter().any(|symbol| symbol.eq_ignore_ascii_case(gap));
        let among_symbols = GAPS.into_iter().filter(|gap| !is_symbol(gap)).collect_vec();
        let cast = |(cell, (wanted, found)): (usize, (&Wanted, &Option<Found>))| {
            let gaps = if wanted.kind == Kind::Any { among_symbols.clone() } else { GAPS.to_vec() };
            found.map(|found| (found, Cast { cell, kind: wanted.kind, name: names.show(found), gaps }))
        };
        wanted.iter().zip(found).enumerate().filter_map(cast).collect()
    }

    pub fn apply(&self, cell: Cell) -> Result<Cell, Flaw> {
        if let Some(truth) = cell.spelt_truth(self.kind) {
            return Ok(Cell::of_truth(truth));
        }
        let fault = |needed| format!("{} is {}, but {needed} is needed", quoted(&self.name), quoted(&cell.to_string()));
        match (self.kind, &cell) {
            (_, Cell::Text(text)) if self.gaps.iter().any(|gap| gap.eq_ignore_ascii_case(text)) => {
                Ok(Cell::Undefined(MISSING))
            }
            (Kind::Any, _) | (_, Cell::Undefined(_)) | (Kind::Number, Cell::Number(_) | Cell::Wide(_)) => Ok(cell),
            (Kind::Boolean, Cell::Number(number)) if number.is_zero() || *number == Decimal::ONE => Ok(cell),
            (Kind::Boolean, _) => Err(Flaw::new(fault("a Boolean"))
                .with("a Boolean is 0 or 1, true or false, yes or no, on or off")
                .with("to read other values, compare the column in the spec, as in `x != 0` or `x = open`")),
            (Kind::Number, _) => Err(Flaw::new(fault("a number"))
                .with("a number is written as `-2.5`, `1e-3` or `0x1F`, and a missing one as `NaN`")
                .with("if the column has words too, compare it with a number in quotes, as in `x = \"1\"`")),
        }
    }
}
