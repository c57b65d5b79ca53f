//! The folder of `review --tests`. Nothing in a CSV file says who wrote it, so a list of hashes beside the logs does.

use std::fs;
use std::path::Path;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::inputs::hexadecimal;

/// In the format of `sha256sum`.
const LIST: &str = ".dhs-sym.sha256";

fn line(name: &str, content: &[u8]) -> String {
    format!("{}  {name}", hexadecimal(Sha256::new_with_prefix(content)))
}

/// Puts these logs in the place of those of an earlier run, and says what went wrong. Any other file stays.
pub fn replace_logs(folder: &Path, logs: &[(String, String)]) -> Vec<String> {
    for listed in fs::read_to_string(folder.join(LIST)).unwrap_or_default().lines() {
        if let Some((_, name)) =
            listed.split_once("  ").filter(|(_, name)| Path::new(name).file_name() == Some(name.as_ref()))
            && fs::read(folder.join(name)).is_ok_and(|content| line(name, &content) == listed)
        {
            fs::remove_file(folder.join(name)).ok();
        }
    }
    fs::remove_file(folder.join(LIST)).ok();
    if logs.is_empty() {
        return Vec::new();
    }
    let write = |name: &str, text: &str| {
        let path = folder.join(name);
        if path.exists() && !fs::read(&path).is_ok_and(|content| content == text.as_bytes()) {
            return Err(format!("--tests would overwrite {}, which dhs-sym did not write", path.display()));
        }
        fs::write(&path, text).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        Ok(line(name, text.as_bytes()) + "\n")
    };
    if let Err(error) = fs::create_dir_all(folder) {
        return vec![format!("cannot make the folder {}: {error}", folder.display())];
    }
    let (lines, mut errors): (Vec<_>, Vec<_>) = logs.iter().map(|(name, text)| write(name, text)).partition_result();
    errors.extend(write(LIST, &lines.concat()).err());
    errors
}
