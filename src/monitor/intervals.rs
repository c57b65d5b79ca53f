//! Sets of intervals of which none contains another, and the list of failures that they merge into.

/// Failures past this many, for one part of a spec, are counted and not listed.
pub const MAX_LISTED: u64 = 1_000_000;

/// The interval `from..=to`, and the same one moved later by each number of steps below `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Diagonal {
    pub from: i64,
    pub to: i64,
    pub count: i64,
}

impl Diagonal {
    pub fn one(from: i64, to: i64) -> Diagonal {
        Diagonal { from, to, count: 1 }
    }

    /// Each of these steps on its own.
    pub fn points(first: i64, last: i64) -> Diagonal {
        Diagonal { from: first, to: first, count: last - first + 1 }
    }

    fn last(self) -> Diagonal {
        self.part(self.count - 1, self.count)
    }

    /// The members from one index up to another.
    fn part(self, begin: i64, end: i64) -> Diagonal {
        let begin = begin.max(0);
        Diagonal { from: self.from + begin, to: self.to + begin, count: end.min(self.count) - begin }
    }

    /// The members that contain no member of `other`.
    fn without(self, other: Diagonal) -> impl Iterator<Item = Diagonal> {
        let (first, last) = (other.to - self.to, other.last().from - self.from);
        let can_contain = other.to - other.from <= self.to - self.from;
        let (first, last) = if can_contain { (first, last) } else { (self.count, self.count) };
        [self.part(0, first), self.part(last + 1, self.count)].into_iter().filter(|part| part.count > 0)
    }
}

/// Invariant: the members are in order of their starts, and so of their ends.
#[derive(Clone, Debug, Default)]
pub struct Antichain(Vec<Diagonal>);

impl Antichain {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn earliest_end(&self) -> Option<i64> {
        self.0.first().map(|first| first.to)
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Diagonal> {
        self.0.drain(..)
    }

    fn append(&mut self, new: Diagonal) {
        match self.0.last_mut() {
            Some(last) if (last.from + last.count, last.to + last.count) == (new.from, new.to) => {
                last.count += new.count
            }
            _ => self.0.push(new),
        }
    }

    pub fn insert(&mut self, new: Diagonal) {
        self.insert_noting(new, |_, _| {});
    }

    /// `kept` is told each part of `new` that stays, with the interval before it.
    fn insert_noting(&mut self, new: Diagonal, mut kept: impl FnMut(Diagonal, Option<Diagonal>)) {
        let unrelated = self.0.partition_point(|old| old.last().from < new.from && old.last().to < new.to);
        let end = |all: &Antichain| all.0.last().map(|last| last.last());
        if unrelated == self.0.len() {
            kept(new, end(self));
            return self.append(new);
        }
        let related = self.0[unrelated..].partition_point(|old| old.from <= new.last().from || old.to <= new.last().to);
        let trimmed =
            |parts: Vec<Diagonal>, other: &Diagonal| parts.into_iter().flat_map(|part| part.without(*other)).collect();
        let fresh: Vec<_> = self.0[unrelated..][..related].iter().fold(vec![new], trimmed);
        if fresh.is_empty() {
            return;
        }
        let later = self.0.split_off(unrelated + related);
        let old = fresh.iter().fold(self.0.split_off(unrelated), trimmed);
        let mut all: Vec<_> =
            old.iter().map(|&part| (part, false)).chain(fresh.iter().map(|&part| (part, true))).collect();
        all.sort_by_key(|(part, _)| part.from);
        for (part, is_fresh) in all {
            if is_fresh {
                kept(part, end(self));
            }
            self.append(part);
        }
        self.0.extend(later);
    }

    pub fn absorb(&mut self, mut other: Antichain) {
        if other.0.len() > self.0.len() {
            std::mem::swap(self, &mut other);
        }
        other.drain().for_each(|diagonal| self.insert(diagonal));
    }

    /// The intervals as they would be with more steps like `step` after it. What starts there must recur at each.
    pub fn stretch(&mut self, step: i64, by: i64) {
        for diagonal in &mut self.0 {
            if diagonal.from > step {
                (diagonal.from, diagonal.to) = (diagonal.from + by, diagonal.to + by);
            } else if diagonal.last().from >= step {
                diagonal.count += by;
            } else if diagonal.to > step {
                diagonal.to += by;
            }
        }
    }
}

/// The intervals that contain no other, merged where they share a step.
#[derive(Clone, Debug, Default)]
pub struct Failures {
    /// A smaller one may yet be found inside these.
    unsettled: Antichain,
    /// One with a count above 1 is a row of points.
    merged: Vec<Diagonal>,
    /// The last interval that was merged.
    last: Option<Diagonal>,
    pub count: u64,
    /// Intervals that begin a failure, or a row of failing steps, until the caller takes them.
    pub fresh: Vec<Diagonal>,
}

impl Failures {
    pub fn is_empty(&self) -> bool {
        self.count == 0 && self.unsettled.is_empty()
    }

    /// It must end after all that are settled.
    pub fn add(&mut self, new: Diagonal) {
        let new = new.part(self.last.map_or(0, |last| last.from + 1 - new.from), new.count);
        if new.count > 0 {
            self.unsettled.insert_noting(new, |part, before| {
                let is_row = |before: Diagonal| before.from + 1 == part.to && part.from == part.to;
                if before.or(self.last).is_none_or(|before| before.to < part.from && !is_row(before)) {
                    self.fresh.push(part);
                }
            });
        }
    }

    /// Merges what ends before `horizon`. Nothing that is added later may do so.
    #[inline]
    pub fn settle(&mut self, horizon: impl FnOnce() -> Option<i64>) {
        if !self.unsettled.is_empty() {
            self.settle_before(horizon().unwrap_or(i64::MAX));
        }
    }

    fn settle_before(&mut self, horizon: i64) {
        let ready = self.unsettled.0.partition_point(|diagonal| diagonal.last().to < horizon);
        for diagonal in self.unsettled.0.drain(..ready) {
            let (last, is_listed) = (diagonal.last(), self.count <= MAX_LISTED);
            if self.last.replace(last).is_some_and(|before| diagonal.from <= before.to) {
                self.merged.last_mut().filter(|_| is_listed).into_iter().for_each(|merged| merged.to = last.to);
                continue;
            }
            let failure = if diagonal.from == diagonal.to { diagonal } else { Diagonal::one(diagonal.from, last.to) };
            let listed = failure.part(0, MAX_LISTED.saturating_sub(self.count) as i64);
            self.merged.extend(Some(listed).filter(|listed| listed.count > 0));
            self.count += failure.count as u64;
        }
    }

    /// The first and last step of each that is listed.
    pub fn list(&mut self) -> Vec<(u64, u64)> {
        self.settle(|| None);
        let members = |&Diagonal { from, to, count }| (0..count).map(move |k| ((from + k) as u64, (to + k) as u64));
        self.merged.iter().flat_map(members).collect()
    }

    /// That of the last failure that is settled, or 0.
    pub fn last_step(&self) -> u64 {
        self.last.map_or(0, |last| last.to as u64)
    }

    /// Those of some points that are no failure of their own. Everything must be settled.
    pub fn other_points(&self, points: Diagonal) -> Vec<Diagonal> {
        let near = self.merged.partition_point(|known| known.last().to < points.from);
        let mut left = vec![points];
        for known in self.merged[near..].iter().take_while(|known| known.from <= points.last().from) {
            let rest = left.pop();
            left.extend(rest.into_iter().flat_map(|rest| rest.without(*known)));
        }
        left
    }
}
