//! One share of a run's households.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Households are dealt to shards in turn, in the order of the input.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };

    pub fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= 100_000
    }

    pub fn owns(self, ordinal: u64) -> bool {
        Shard::owner(self.count, ordinal) == self
    }

    /// For the household at this place in the input, counted from 0.
    pub fn owner(count: u64, ordinal: u64) -> Shard {
        Shard { index: ordinal % count + 1, count }
    }

    pub fn share_of(self, households: u64) -> u64 {
        (households + self.count - self.index) / self.count
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(index, count)| Shard { index, count });
        shard
            .filter(|shard| shard.is_valid())
            .ok_or_else(|| "expected I/N, with I from 1 to N, and N at most 100000".to_owned())
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
