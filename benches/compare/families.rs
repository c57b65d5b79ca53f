//! The scalable models of the suite, each with its question put to NuSMV.

use std::process::Command;

use crate::bench::Bench;
use crate::nusmv::Job;
use crate::table::text;
use crate::tools::{CPU_LIMIT, check, patience};

pub fn run(bench: &mut Bench) {
    let Some(suite) = bench.suite() else { return };
    let folder = tempfile::tempdir().expect("a temporary folder");
    let script = "import families, runpy, sys\n\
                  sys.argv = ['families.py', sys.argv[1]]\n\
                  runpy.run_module('families', run_name='__main__')\n\
                  model, _, peer, _ = families.scheduler(128, 100)\n\
                  open(sys.argv[1] + '/peer-128', 'w').write(model + peer)";
    let written = Command::new("python3").args(["-B", "-c", script, text(folder.path())]).current_dir(&suite).status();
    assert!(written.is_ok_and(|status| status.success()), "python3 writes the families");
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
    println!();
    let theirs = bench.peer(&folder.path().join("peer-128"), &Job::CHECK);
    bench.side_by_side(vec![("scheduler: N = 1024 against NuSMV's N = 128".into(), patience(1024, 100), theirs)]);
}
