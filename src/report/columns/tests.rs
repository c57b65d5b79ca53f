use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Column, Kind, Strip, Table};
use crate::model::{Domain, Model, State, Value, VarId, Variable};
use crate::trace::{Block, Lasso, Probe};

/// Of a lasso with two variables, as far as the loop and the intervals reach.
fn table(lasso: &Lasso, intervals: &[(u64, u64)]) -> Table {
    let variable = Variable { name: "x".into(), domain: Domain::Bool, is_input: false };
    let model = Model { variables: vec![variable; 2], ..Model::default() };
    let strip = Strip::new(&model, lasso, &[0, 1].map(|id| Probe::Variable(VarId(id)))).unwrap();
    Table::new(&strip, intervals, 0..=intervals.iter().map(|&(_, last)| last).fold(lasso.length() - 1, u64::max))
}

fn block(repeat: u64, values: &[i64]) -> Block {
    Block::flat(repeat, values.iter().map(|&value| vec![Value::Int(value), Value::Bool(true)]).collect())
}

fn ramp(repeat: u64, values: &[i64], slope: i64) -> Block {
    Block { slope: Vec::from_iter((slope != 0).then_some((VarId(0), slope))), ..block(repeat, values) }
}

fn value_at(lasso: &Lasso, step: u64) -> State {
    lasso.state(step).unwrap().into_owned()
}

fn number(lasso: &Lasso, step: u64) -> i64 {
    let Value::Int(number) = value_at(lasso, step)[0] else { panic!("the first variable is a number") };
    number
}

#[test]
fn a_trillion_steps_take_a_few_columns() {
    let lasso = Lasso { prefix: vec![block(500_000_000_000, &[0, 1])], cycle: vec![block(1, &[2])] };
    let table = table(&lasso, &[(1, 999_999_999_999)]);
    let headers: Vec<_> = table.columns.iter().map(Column::steps).collect();
    assert_eq!(headers, ["0", "1", "2..999999999997", "999999999998", "999999999999", "1000000000000"]);
    assert_eq!(table.columns[2].cells, [None, Some(Value::Bool(true))]);
}

#[test]
fn a_ramp_is_one_column_between_cuts() {
    let lasso = Lasso { prefix: vec![ramp(1 << 40, &[5], 2), ramp(1 << 40, &[0, 7], 1)], cycle: vec![] };
    let table = table(&lasso, &[(1, 99)]);
    let columns: Vec<_> = table.columns.iter().map(|column| (column.first, column.is_ramp(0))).collect();
    let second = 1 << 40;
    assert_eq!(columns[..5], [(0, false), (1, true), (100, true), (second, false), (second + 1, false)]);
    assert!(
        table.footnotes(|_| "t")[0].ends_with(&format!("repeat steps {second}..{}, with t counting on", second + 1))
    );
}

#[test]
fn a_counter_gives_way_before_the_signal_that_matters() {
    let states = (0..100).map(|step| vec![Value::Bool(step == 50), Value::Int(step)]).collect();
    let mut table = table(&Lasso { prefix: vec![Block::flat(1, states)], cycle: vec![] }, &[]);
    table.shorten(10, 1, None);
    assert_eq!(table.columns.iter().map(Column::steps).collect::<Vec<_>>(), ["0..49", "50", "51..99"]);
}

#[test]
fn spare_columns_go_to_the_end_of_the_interval() {
    let states = (0..100).map(|step| vec![Value::Bool(true), Value::Bool(step % 4 < 2)]).collect();
    let lasso = Lasso { prefix: vec![Block::flat(1, states)], cycle: vec![] };
    let mut table = table(&lasso, &[(10, 49)]);
    table.shorten(6, 1, Some((10, 49)));
    let headers: Vec<_> = table.columns.iter().map(Column::steps).collect();
    assert_eq!(headers, ["0..9", "10..43", "44..45", "46..47", "48..49", "50..99"]);
}

fn blocks() -> impl Strategy<Value = Vec<Block>> {
    let parts = (1..7u64, prop::collection::vec(0..3i64, 1..4), prop_oneof![Just(0), -2..3i64]);
    let one = parts.prop_map(|(repeat, values, slope)| ramp(repeat, &values, slope));
    let nested = (1..6u64, prop::collection::vec(one.clone(), 1..3), -9..9i64);
    let nested = nested.prop_map(|(repeat, blocks, slope)| Block { blocks, ..ramp(repeat, &[], slope) });
    prop::collection::vec(prop_oneof![3 => one, 1 => nested], 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 100, ..ProptestConfig::default() })]

    #[test]
    fn columns_say_only_what_the_trace_does(
        prefix in blocks(), cycle in blocks(), first in 0..60u64, more in 0..60u64, most in 2..40usize,
        essential in 0..2usize, fewer in 0..8usize,
    ) {
        let (lasso, interval) = (Lasso { prefix, cycle }, (first, first + more));
        let mut table = table(&lasso, &[interval]);
        table.shorten(most, essential, Some(interval));
        table.shorten(most - fewer.min(most - 1), essential, Some(interval));
        let covered = &table.columns[table.covering(interval)];
        prop_assert_eq!((covered[0].first, covered[covered.len() - 1].last), interval);
        let mut expected_first = 0;
        for column in &table.columns {
            prop_assert_eq!(column.first, expected_first);
            expected_first = column.last + 1;
            prop_assert!(column.kind != Kind::Run || (0..essential).all(|row| column.cells[row].is_some() || column.is_ramp(row)));
            for step in column.first..=column.last {
                let state = value_at(&lasso, step);
                prop_assert!(column.cells[0].as_ref().is_none_or(|cell| *cell == state[0]));
                let period = if let Kind::Repeats { period } = column.kind { period } else { 1 };
                let gain = |step: u64| number(&lasso, step) - number(&lasso, step - period);
                if column.kind != Kind::Run && column.kind != Kind::Omitted || column.is_ramp(0) && step > column.first {
                    prop_assert_eq!(gain(step), if column.ramps.is_empty() { 0 } else { gain(column.last) });
                }
            }
        }
    }
}
