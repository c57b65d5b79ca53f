//! The imports in `src/` keep to the table in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each room, and the rooms that it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn quoted(cell: &str) -> BTreeSet<String> {
    cell.split('`').skip(1).step_by(2).map(str::to_owned).collect()
}

/// The rooms in the table's first column, each with those in its last.
fn documented() -> Uses {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| In `src/`")).skip(2);
    let cells = rows.take_while(|line| line.starts_with('|')).map(|row| row.split('|').collect::<Vec<_>>());
    cells.flat_map(|cells| quoted(cells[1]).into_iter().map(move |room| (room, quoted(cells[3])))).collect()
}

fn files_in(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files_in(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

fn word_at(text: &str) -> String {
    text.trim_start().chars().take_while(|&letter| letter.is_ascii_lowercase() || letter == '_').collect()
}

/// The first name of each path from `crate`, outside comments and a file's own tests.
fn named_in(code: &str) -> Vec<String> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.join("\n");
    let paths = code.split("crate::").skip(1);
    let names = paths.flat_map(|path| match path.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').map(word_at).collect(),
        None => vec![word_at(path)],
    });
    names.filter(|name| !name.is_empty()).collect()
}

fn actual() -> Uses {
    let (source, mut uses) = (root().join("src"), Uses::new());
    for file in files_in(source.clone()).into_iter().filter(|file| file.extension().is_some_and(|kind| kind == "rs")) {
        let parts = file.strip_prefix(&source).unwrap().with_extension("");
        let parts: Vec<_> = parts.iter().map(|part| part.to_str().unwrap()).collect();
        let is_test = parts.iter().any(|part| ["tests", "testing", "crosscheck"].contains(part));
        if !is_test && !["lib", "main"].contains(&parts[0]) {
            let named = named_in(&fs::read_to_string(&file).unwrap());
            uses.entry(parts[0].into()).or_default().extend(named.into_iter().filter(|name| name != parts[0]));
        }
    }
    uses
}

#[test]
fn each_room_uses_just_what_the_table_says() {
    let (mut actual, mut documented) = (actual(), documented());
    documented.remove("crosscheck");
    for used in actual.values_mut() {
        used.retain(|name| !["budget", "tuning", "bisection"].contains(&name.as_str()));
    }
    let differing: Vec<_> = actual.iter().filter(|(room, used)| documented.get(*room) != Some(used)).collect();
    assert!(differing.is_empty() && actual.len() == documented.len(), "the code has {differing:#?}");
}

#[test]
fn no_rooms_use_each_other_in_a_circle() {
    let mut left = actual();
    while let Some(lowest) = left.keys().find(|room| left[*room].iter().all(|used| !left.contains_key(used))).cloned() {
        left.remove(&lowest);
    }
    assert!(left.is_empty(), "{left:#?}");
}
