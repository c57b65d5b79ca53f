//! The double description of a polyhedral cone (Motzkin, Chernikova): its generators and its constraints, each
//! without redundancy. The two are dual, so one routine adds either kind.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;
use num_traits::{Num, One, Signed};

pub type Row = Vec<i128>;

/// A side with more rows is given up: the next operation would cost their cube.
const MAX_ROWS: usize = 512;

struct Overflow;

/// Runs `work`, and gives it up if a polytope's numbers or rows pass their limits.
pub fn unless_overflow<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(value) => Some(value),
        Err(payload) if payload.is::<Overflow>() => None,
        Err(payload) => resume_unwind(payload),
    }
}

fn overflow() -> ! {
    resume_unwind(Box::new(Overflow))
}

/// An entry of a row leaves room for a few sums.
pub fn entry(value: i128) -> i128 {
    if value.unsigned_abs() >> 120 == 0 { value } else { overflow() }
}

/// Most entries fit in 64 bits, where a product needs no check.
pub fn product(a: i128, b: i128) -> i128 {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => i128::from(a) * i128::from(b),
        _ => entry(a.checked_mul(b).unwrap_or_else(|| overflow())),
    }
}

pub fn dot(a: &[i128], b: &[i128]) -> i128 {
    let products = a.iter().zip(b).map(|(&a, &b)| product(a, b));
    products.fold(0, |sum: i128, product| sum.checked_add(product).unwrap_or_else(|| overflow()))
}

fn gcd<N: Num + Clone>(mut a: N, mut b: N) -> N {
    while !b.is_zero() && !b.is_one() {
        (a, b) = (b.clone(), a % b);
    }
    if b.is_zero() { a } else { b }
}

/// `p * a - q * b`, in lowest terms.
pub fn combined(p: i128, a: &[i128], q: i128, b: &[i128]) -> Row {
    let term = |(&a, &b): (&i128, &i128)| p.checked_mul(a)?.checked_sub(q.checked_mul(b)?);
    let Some(row) = a.iter().zip(b).map(term).collect::<Option<Row>>() else { return combined_widely(p, a, q, b) };
    let divisor = row.iter().fold(0, |divisor, value| gcd(value.unsigned_abs(), divisor)).max(1) as i128;
    row.into_iter().map(|value| entry(if divisor == 1 { value } else { value / divisor })).collect()
}

/// The same where the products pass 128 bits, though their lowest terms may not.
fn combined_widely(p: i128, a: &[i128], q: i128, b: &[i128]) -> Row {
    let row = a.iter().zip(b).map(|(&a, &b)| BigInt::from(p) * a - BigInt::from(q) * b).collect_vec();
    let divisor = row.iter().fold(BigInt::ZERO, |divisor, value| gcd(value.abs(), divisor)).max(BigInt::one());
    row.into_iter().map(|value| entry((value / &divisor).try_into().unwrap_or_else(|_| overflow()))).collect()
}

pub fn negated(row: &[i128]) -> Row {
    row.iter().map(|value| -value).collect()
}

/// Which of some rows are orthogonal to one row, as bits.
#[derive(PartialEq)]
struct Contacts(Vec<u64>);

impl Contacts {
    fn of(row: &[i128], others: &[Row]) -> Contacts {
        let word = |chunk: &[Row]| chunk.iter().fold(0, |word, other| word << 1 | u64::from(dot(row, other) == 0));
        Contacts(others.chunks(64).map(word).collect())
    }

    fn common(&self, other: &Contacts) -> usize {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    fn has_common(&self, a: &Contacts, b: &Contacts) -> bool {
        self.0.iter().zip(&a.0).zip(&b.0).all(|((own, a), b)| a & b & !own == 0)
    }
}

/// The generators of a cone, or its constraints.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Side {
    /// Lines, or equalities.
    pub two_way: Vec<Row>,
    /// Rays, or inequalities.
    pub one_way: Vec<Row>,
}

impl Side {
    /// Whether every row meets `row` of the dual side.
    pub fn meets(&self, row: &[i128], is_two_way: bool) -> bool {
        self.two_way.iter().all(|own| dot(own, row) == 0)
            && self.one_way.iter().map(|own| dot(own, row)).all(|value| value == 0 || value > 0 && !is_two_way)
    }

    /// Adds a row to this side, and brings the dual side in line.
    pub fn add(&mut self, dual: &mut Side, row: Row, is_two_way: bool) {
        if dual.meets(&row, is_two_way) {
            return;
        }
        match dual.two_way.iter().position(|line| dot(line, &row) != 0) {
            Some(index) => dual.pivot(index, &row, is_two_way),
            None => dual.cut(self, &row, is_two_way),
        }
        if dual.one_way.len() > MAX_ROWS {
            overflow();
        }
        if is_two_way { &mut self.two_way } else { &mut self.one_way }.push(row);
        self.drop_redundant(&dual.one_way);
    }

    /// Slides every row along a line that crosses `row`, until it lies on `row`.
    fn pivot(&mut self, index: usize, row: &[i128], is_two_way: bool) {
        let line = self.two_way.swap_remove(index);
        let line = if dot(&line, row) < 0 { negated(&line) } else { line };
        let slope = dot(&line, row);
        for own in self.two_way.iter_mut().chain(&mut self.one_way) {
            let height = dot(own, row);
            if height != 0 {
                *own = combined(slope, own, height, &line);
            }
        }
        self.one_way.extend((!is_two_way).then_some(line));
    }

    /// Replaces the rays beyond `row` by the places where the edges to them cross it.
    fn cut(&mut self, faces: &Side, row: &[i128], is_two_way: bool) {
        let rays = std::mem::take(&mut self.one_way);
        let heights = rays.iter().map(|ray| dot(ray, row)).collect_vec();
        let contacts = rays.iter().map(|ray| Contacts::of(ray, &faces.one_way)).collect_vec();
        // An edge lies on enough faces to leave two dimensions, which most pairs fail at once.
        let least = row.len().saturating_sub(2 + self.two_way.len() + faces.two_way.len());
        let is_edge = |&(a, b): &(usize, usize)| {
            contacts[a].common(&contacts[b]) >= least
                && (0..rays.len())
                    .all(|third| third == a || third == b || !contacts[third].has_common(&contacts[a], &contacts[b]))
        };
        let with_sign = |sign| heights.iter().positions(move |height| height.signum() == sign);
        let edges = iproduct!(with_sign(1), with_sign(-1)).filter(is_edge);
        self.one_way = edges.map(|(a, b)| combined(heights[a], &rays[b], heights[b], &rays[a])).collect();
        let kept = rays.into_iter().zip(heights).filter(|&(_, height)| height == 0 || height > 0 && !is_two_way);
        self.one_way.extend(kept.map(|(ray, _)| ray));
    }

    fn drop_redundant(&mut self, rays: &[Row]) {
        let (flat, rows): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.one_way).into_iter().partition(|row| rays.iter().all(|ray| dot(row, ray) == 0));
        let contacts = rows.iter().map(|row| Contacts::of(row, rays)).collect_vec();
        let is_implied = |index: usize| {
            let own = &contacts[index];
            contacts.iter().enumerate().any(|(at, other)| other.has_common(own, own) && (other != own || at < index))
        };
        self.one_way =
            rows.into_iter().enumerate().filter(|&(index, _)| !is_implied(index)).map(|(_, row)| row).collect();
        // Gaussian elimination keeps the two-way rows independent.
        let mut pending = std::mem::take(&mut self.two_way);
        pending.extend(flat);
        while let Some(row) = pending.pop() {
            let Some(column) = row.iter().rposition(|&value| value != 0) else { continue };
            for other in pending.iter_mut().filter(|other| other[column] != 0) {
                *other = combined(row[column], other, other[column], &row);
            }
            self.two_way.push(row);
        }
    }
}
