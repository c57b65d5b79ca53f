use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn block(repeat: u64, values: &[i64]) -> Block {
    Block::flat(repeat, values.iter().map(|&value| vec![Value::Int(value), Value::Bool(true)]).collect())
}

fn value_at(lasso: &Lasso, step: u64) -> State {
    let unrolled = |blocks: &[Block]| -> Vec<State> {
        blocks.iter().flat_map(|block| vec![block.states.clone(); block.repeat as usize].concat()).collect()
    };
    let mut states = unrolled(&lasso.prefix).into_iter().chain(unrolled(&lasso.cycle).into_iter().cycle());
    states.nth(step as usize).unwrap()
}

#[test]
fn a_trillion_steps_take_a_few_columns() {
    let lasso = Lasso { prefix: vec![block(500_000_000_000, &[0, 1])], cycle: vec![block(1, &[2])] };
    let table = Table::new(&lasso, &[(1, 999_999_999_999)], &State::clone);
    let headers: Vec<_> = table.columns.iter().map(Column::steps).collect();
    assert_eq!(headers, ["0", "1", "2..999999999997", "999999999998", "999999999999", "1000000000000"]);
    assert_eq!(table.columns[2].cells, [None, Some(Value::Bool(true))]);
}

#[test]
fn a_counter_gives_way_before_the_signal_that_matters() {
    let states = (0..100).map(|step| vec![Value::Bool(step == 50), Value::Int(step)]).collect();
    let mut table = Table::new(&Lasso { prefix: vec![Block::flat(1, states)], cycle: vec![] }, &[], &State::clone);
    table.shorten(10, 1, None);
    assert_eq!(table.columns.iter().map(Column::steps).collect::<Vec<_>>(), ["0..49", "50", "51..99"]);
}

#[test]
fn spare_columns_go_to_the_end_of_the_interval() {
    let states = (0..100).map(|step| vec![Value::Bool(true), Value::Bool(step % 4 < 2)]).collect();
    let lasso = Lasso { prefix: vec![Block::flat(1, states)], cycle: vec![] };
    let mut table = Table::new(&lasso, &[(10, 49)], &State::clone);
    table.shorten(6, 1, Some((10, 49)));
    let headers: Vec<_> = table.columns.iter().map(Column::steps).collect();
    assert_eq!(headers, ["0..9", "10..43", "44..45", "46..47", "48..49", "50..99"]);
}

fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let one = (1..7u64, prop::collection::vec(0..3i64, 1..4)).prop_map(|(repeat, values)| block(repeat, &values));
    prop::collection::vec(one, 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 100, ..ProptestConfig::default() })]

    #[test]
    fn columns_say_only_what_the_trace_does(
        prefix in blocks(), cycle in blocks(), first in 0..60u64, more in 0..60u64, most in 2..40usize,
        essential in 0..2usize, fewer in 0..8usize,
    ) {
        let (lasso, interval) = (Lasso { prefix, cycle }, (first, first + more));
        let mut table = Table::new(&lasso, &[interval], &State::clone);
        table.shorten(most, essential, Some(interval));
        table.shorten(most - fewer.min(most - 1), essential, Some(interval));
        let covered = &table.columns[table.covering(interval)];
        prop_assert_eq!((covered[0].first, covered[covered.len() - 1].last), interval);
        let mut expected_first = 0;
        for column in &table.columns {
            prop_assert_eq!(column.first, expected_first);
            expected_first = column.last + 1;
            prop_assert!(column.kind != Kind::Run || column.cells[..essential].iter().all(Option::is_some));
            for step in column.first..=column.last {
                let state = value_at(&lasso, step);
                prop_assert!(column.cells[0].as_ref().is_none_or(|cell| *cell == state[0]));
                if let Kind::Repeats { period } = column.kind {
                    prop_assert_eq!(state, value_at(&lasso, step - period));
                }
            }
        }
    }
}
