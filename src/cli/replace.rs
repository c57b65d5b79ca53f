//! Which files an output may replace. `--junit *.smv` is one slip away, so the answer is: only one of its own kind.

use std::env;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use same_file::Handle;

/// So much of a file tells its kind.
const HEAD_BYTES: u64 = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Html,
    Vcd,
    Junit,
    Order,
    Witness,
}

/// What a path leads to, whatever links are on the way.
#[derive(PartialEq)]
pub enum Identity {
    Existing(Handle),
    Planned(PathBuf),
}

impl Identity {
    /// `None` for standard output or a device such as /dev/null, which lose nothing.
    pub fn of(path: &Path) -> Option<Identity> {
        if super::inputs::is_standard_stream(path) {
            return None;
        }
        if path.exists() {
            return path.is_file().then(|| Handle::from_path(path).ok().map(Identity::Existing))?;
        }
        let path = std::path::absolute(path).ok()?;
        Some(Identity::Planned(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?)))
    }

    /// How often the command line names this file, under any name or as its standard input. Unlike a list of the
    /// files that were opened, this is known even if the command stops before it comes to them.
    pub fn mentions(&self) -> usize {
        let Identity::Existing(file) = self else { return 0 };
        let names_it = |word: &std::ffi::OsString| {
            let text = word.to_str().unwrap_or_default();
            let value = text.strip_prefix("--").and_then(|flag| Some(flag.split_once('=')?.1)).unwrap_or(text);
            let paths = [Path::new(word), Path::new(value.trim_start_matches('@'))];
            paths.into_iter().any(|path| path.is_file() && Handle::from_path(path).is_ok_and(|other| other == *file))
        };
        env::args_os().skip(1).filter(names_it).count() + usize::from(Handle::stdin().is_ok_and(|stdin| stdin == *file))
    }
}

impl Format {
    /// Whether nothing of the user's is lost if a file of this format takes the place of this existing one.
    pub fn may_replace(self, path: &Path) -> bool {
        let mut head = Vec::new();
        if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
            return false;
        }
        let head = String::from_utf8_lossy(&head);
        let ends_in = |endings: &[&str]| {
            path.extension().is_some_and(|own| endings.iter().any(|&it| own.eq_ignore_ascii_case(it)))
        };
        let is_our_report = head.starts_with("<!DOCTYPE html>\n<html lang=\"en\"><head>")
            || head.starts_with("<?xml") && head.contains("<testsuites name=\"dhs-sym\"")
            || head.split_whitespace().next_tuple() == Some(("$version", "dhs-sym"));
        head.trim().is_empty()
            || is_our_report
            || match self {
                Format::Html => ends_in(&["html", "htm"]),
                Format::Junit => ends_in(&["xml"]),
                Format::Vcd => false,
                Format::Witness => super::design::is_witness(&head),
                Format::Order => ends_in(&["ord"]) || !ends_in(&["csv", "tsv", "log"]) && is_list_of_names(&head),
            }
    }
}

/// Whether each line is a name of its own, as in an order file. The last may be cut off.
fn is_list_of_names(text: &str) -> bool {
    let whole_lines = text.rsplit_once('\n').map_or(text, |(lines, _)| lines).lines().map(str::trim);
    let mut lines = whole_lines.filter(|line| !line.is_empty() && !line.starts_with("--"));
    let is_name = |line: &str| {
        let mut unquoted = line.split('"').step_by(2).flat_map(str::chars);
        line.starts_with(|first: char| first.is_alphabetic() || "_\"".contains(first))
            && unquoted.all(|symbol| symbol.is_alphanumeric() || "_$#-.[]".contains(symbol))
    };
    lines.clone().all(is_name) && lines.all_unique()
}
