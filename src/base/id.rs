//! The ids of users' files, and the dense indices that stand for them in memory.

use std::fmt;
use std::sync::Arc;

/// A user's name for a thing. It prints exactly as it was read; numbers sort by value and before text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Id {
    Number(i64),
    Text(Arc<str>),
}

impl Id {
    pub fn number(&self) -> Option<i64> {
        match self {
            Id::Number(number) => Some(*number),
            Id::Text(_) => None,
        }
    }

    /// The same value on every machine and in every release, so that seeded draws are too.
    pub fn stable_hash(&self) -> u64 {
        match self {
            Id::Number(number) => number.cast_unsigned(),
            Id::Text(text) => xxhash_rust::xxh3::xxh3_64(text.as_bytes()),
        }
    }
}

impl From<&str> for Id {
    fn from(text: &str) -> Id {
        // `007` stays text: it has to be written back as it came.
        let plain = text == "0" || text.starts_with(|first| matches!(first, '1'..='9'));
        text.parse().ok().filter(|_| plain).map_or_else(|| Id::Text(text.into()), Id::Number)
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Id::Number(number) => number.fmt(f),
            Id::Text(text) => text.fmt(f),
        }
    }
}

/// Declares a `u32` newtype that indexes one kind of table.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("a table has fewer than 2^32 rows"))
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> usize {
                id.index()
            }
        }
    };
}
pub(crate) use index_type;
