//! `monitor --model`.

use super::monitor;
use crate::support::Scratch;

const KETTLE: &str = "MODULE main
IVAR press : boolean;
VAR mode : {idle, heating, done}; left : 0..3; sum : signed word[4];
DEFINE lamp := mode = heating; starts := press & mode = idle; phase := lamp ? hot : mode;
CONSTANTS hot;
ASSIGN init(mode) := idle; next(left) := lamp ? max(left - 1, 0) : 3; next(sum) := sum - 0sd4_1;
  next(mode) := case starts : heating; lamp & left = 0 : done; TRUE : mode; esac;
TRANS lamp -> !press
TRANS mode != done
";

#[test]
fn the_first_step_that_the_model_cannot_take_is_named() {
    let scratch = Scratch::new();
    let model = scratch.write("kettle.smv", KETTLE);
    for (rows, departure) in [
        ("lamp 0 0 1 1 1 1 0", None),
        ("Press,Mode,other 0,IDLE,x 1,idle,x 0,heating,x", None),
        ("sum,phase,starts 1,idle,1 0,hot,0 15,hot,0 -2,hot,0", None),
        ("lamp 0 1 1 1 0", Some((4, "lamp = `0`"))),
        ("lamp 1", Some((0, "it allows FALSE"))),
        ("press,lamp 0,0 0,1", Some((1, "lamp = `1`"))),
        ("press,lamp 1,0 1,1", Some((1, "press = `1`"))),
        ("mode idle boiling", Some((1, "mode = `boiling`"))),
        ("left 3 4", Some((1, "it allows 3"))),
        ("lamp 0 1 1 1 1 0 0", Some((6, "deadlock"))),
    ] {
        let result = monitor(&(rows.replace(' ', "\n") + "\n"), &format!("--model {model}"))
            .exits(departure.is_some().into())
            .first();
        assert_eq!(result["decided_at"].as_u64(), departure.map(|(step, _)| step), "{rows}");
        assert!(departure.is_none_or(|(_, why)| result["failures"].to_string().contains(why)), "{result}");
    }
    monitor("lmap\n0\n", &format!("--model {model}"))
        .exits(2)
        .complains("none of the model's variables")
        .complains("`lmap`");
    let both = monitor("lamp\n0\n1\n1\n", &format!("--model {model} -f 'at_most(lamp, 1)'")).exits(1);
    assert_eq!(both.verdicts(), ["violated", "open"]);
    let timed = |rows: &str| monitor(&format!("t,lamp\n{rows}"), &format!("--model {model} --time t --step 1ns"));
    assert_eq!(timed("0,0\n86400,1\n86401,1\n").exits(1).first()["decided_at"], 86_400_000_000_004_u64);
    assert_eq!(timed("0,0\n1,1\n1,0\n2,0\n").exits(3).first()["code"], "undersampled");
}
