//! Seeded draws, in whole numbers only so that every platform makes the same ones.

pub struct Chance(fastrand::Rng);

impl Chance {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn seed(&mut self) -> u64 {
        self.0.u64(..)
    }

    /// From `low` up to, but not including, `high`.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.i64(low..high.max(low + 1))
    }

    pub fn percent(&mut self, percent: u32) -> bool {
        self.0.u32(..100) < percent
    }

    pub fn any<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.0.u32(..items.len() as u32) as usize]
    }

    /// Favours the first items: a tenth of them get almost half of the draws.
    pub fn skewed<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        let cube = u128::from(self.0.u32(..)).pow(3) >> 64;
        &items[((cube * items.len() as u128) >> 32) as usize]
    }

    pub fn weighted<'a, T>(&mut self, items: &'a [(u32, T)]) -> &'a T {
        let mut left = self.0.u32(..items.iter().map(|(weight, _)| weight).sum::<u32>());
        for (weight, item) in items {
            match left.checked_sub(*weight) {
                Some(rest) => left = rest,
                None => return item,
            }
        }
        &items[0].1
    }

    /// A round number: two digits, then between `fewest` and `most` zeros.
    pub fn round(&mut self, fewest: u32, most: u32) -> i64 {
        self.between(10, 100) * 10_i64.pow(self.0.u32(fewest..=most))
    }
}
