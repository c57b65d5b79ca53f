//! From a cube that is blocked to a short lemma. Literals are dropped one by one, those first that few lemmas have.
//!
//! Where a state steps into the wider cube, the literal stays. The dearer way blocks that state if it can be (a
//! counterexample to generalisation: Hassan, Bradley and Somenzi), and otherwise widens the cube to take it in.

use itertools::Itertools;

use super::cube::Cube;
use super::levels::Levels;
use crate::budget::Stop;
use crate::circuit::Lit;

/// The states that may be blocked in a row, to drop one literal.
const MOST_OBSTACLES: usize = 3;
/// What is left of a latch's activity after each lemma.
const DECAY: f32 = 0.99;

/// Blocks a cube that no step enters at `level`, with as many other states as it can. Returns the level it got to.
pub fn learn(levels: &mut Levels, cube: Cube, level: usize, blocks_obstacles: bool) -> Result<usize, Stop> {
    let mut cube = shortened(levels, cube, level, blocks_obstacles)?;
    let mut level = level;
    while level < levels.last()
        && let Some(part) = levels.unreachable_part(&cube, level + 1)?
    {
        (cube, level) = (part, level + 1);
    }
    levels.favour(&cube, DECAY);
    levels.add(cube, 1..=level);
    Ok(level)
}

fn shortened(levels: &mut Levels, mut cube: Cube, level: usize, blocks_obstacles: bool) -> Result<Cube, Stop> {
    // A lemma of the level below is likely to hold here too (Xia and others), so its literals go last.
    let parent = levels.lemmas(level - 1).iter().find(|lemma| lemma.covers(&cube));
    let rank = |lit: &Lit| (parent.is_some_and(|parent| parent.has(*lit)), levels.activity[lit.node()].to_bits());
    let mut needed = Vec::new();
    for lit in cube.iter().copied().sorted_by_key(rank).collect_vec() {
        if cube.has(lit) {
            match blockable(levels, cube.keeping(|other| other != lit), level, &needed, blocks_obstacles)? {
                Some(wider) => cube = wider,
                None => needed.push(lit),
            }
        }
    }
    Ok(cube)
}

/// A cube that covers this one and that no step enters, unless it would lose a literal that is `needed`.
fn blockable(
    levels: &mut Levels,
    mut cube: Cube,
    level: usize,
    needed: &[Lit],
    blocks_obstacles: bool,
) -> Result<Option<Cube>, Stop> {
    let mut obstacles = 0;
    while !levels.meets_start(&cube) {
        if let Some(part) = levels.unreachable_part(&cube, level)? {
            return Ok(Some(part));
        }
        if !blocks_obstacles {
            break;
        }
        let joined = levels.shared_with_predecessor(&cube, level);
        if level > 1 && obstacles < MOST_OBSTACLES {
            let (obstacle, _) = levels.predecessor(&cube, level);
            if !levels.meets_start(&obstacle)
                && let Some(part) = levels.unreachable_part(&obstacle, level - 1)?
            {
                learn(levels, part, level - 1, false)?;
                obstacles += 1;
                continue;
            }
        }
        if needed.iter().any(|&lit| cube.has(lit) && !joined.has(lit)) {
            break;
        }
        (cube, obstacles) = (joined, 0);
    }
    Ok(None)
}
