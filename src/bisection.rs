//! The edge of a monotone property: doubling steps from a start, then bisection.

/// The last value before an edge, and the first past it. Each is `None` if there is no such value.
pub type Sides = (Option<i64>, Option<i64>);

/// Where `is_past` turns from false to true in `-limit..=limit`. The last call with each answer is at that answer's value.
pub fn edge<E>(start: i64, limit: i64, is_past: impl FnMut(i64) -> Result<bool, E>) -> Result<Sides, E> {
    edge_beyond((None, None), start, 1, limit, is_past)
}

/// The same, when the sides are known so far. After `next`, the first step is `stride`.
pub fn edge_beyond<E>(
    (mut before, mut past): Sides,
    mut next: i64,
    mut stride: i64,
    limit: i64,
    mut is_past: impl FnMut(i64) -> Result<bool, E>,
) -> Result<Sides, E> {
    loop {
        *(if is_past(next)? { &mut past } else { &mut before }) = Some(next);
        next = match (before, past) {
            (Some(before), Some(past)) if past - before > 1 => before.midpoint(past),
            (Some(before), None) if before < limit => (before + stride).min(limit),
            (None, Some(past)) if past > -limit => (past - stride).max(-limit),
            found => return Ok(found),
        };
        stride = (2 * stride).min(2 * limit);
    }
}

#[cfg(test)]
mod tests {
    use super::edge;

    #[test]
    fn every_edge_is_found_from_every_start_in_few_steps() {
        for (start, first_past) in itertools::iproduct!(-20..=20, -22..=22) {
            let mut calls = 0;
            let found = edge(start, 20, |value| {
                calls += 1;
                Ok::<_, ()>(value >= first_past)
            });
            let before = (first_past > -20).then_some((first_past - 1).min(20));
            assert_eq!(found, Ok((before, (first_past <= 20).then_some(first_past.max(-20)))));
            assert!(calls <= 12, "{calls} calls from {start} to {first_past}");
        }
    }
}
