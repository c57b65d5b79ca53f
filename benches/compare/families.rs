//! The scalable models of the suite, each with its question put to NuSMV.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::bench::Bench;
use crate::nusmv::Job;
use crate::table::text;
use crate::tools::{CPU_LIMIT, check};

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = tempfile::tempdir().expect("a temporary folder");
    python(&suite, &["families.py", text(folder.path())]);
    let files = folder.path().read_dir().expect("the folder exists").flatten();
    let mut names: Vec<_> =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".nusmv.smv")?.to_owned())).collect();
    names.sort();
    let run = |name: String| {
        let ours = check(&[text(&folder.path().join(format!("{name}.smv")))], CPU_LIMIT);
        let theirs = bench.peer(&folder.path().join(format!("{name}.nusmv.smv")), &Job::CHECK);
        (name, ours, theirs)
    };
    bench.side_by_side(names.into_iter().map(run).collect());
}

/// Writes the member of a family that `call` names, such as `scheduler(8, 100)`: our file, and NuSMV's.
pub fn member(suite: &Path, call: &str, folder: &Path) -> [PathBuf; 2] {
    let files = ["member.smv", "member.nusmv.smv"].map(|name| folder.join(name));
    let script = format!(
        "import families, sys\n\
         model, formula, peer, _ = families.{call}\n\
         open(sys.argv[1], 'w').write(model + 'DHSSPEC ' + formula)\n\
         open(sys.argv[2], 'w').write(model + peer)"
    );
    python(suite, &["-c", &script, text(&files[0]), text(&files[1])]);
    files
}

pub fn python(suite: &Path, arguments: &[&str]) {
    let status = Command::new("python3").arg("-B").args(arguments).current_dir(suite).status();
    assert!(status.is_ok_and(|status| status.success()), "python3 writes the families");
}
