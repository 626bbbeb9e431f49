//! The 26 labels that a link can bear, and their families.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// One of `a` to `z`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Letter(u8);

impl Letter {
    pub const COUNT: usize = 26;
    pub const WALK: Letter = Letter::of(b'w');
    pub const LOT_EXIT: Letter = Letter::of(b'x');
    pub const BICYCLE: Letter = Letter::of(b'i');
    pub const FERRY: Letter = Letter::of(b'f');
    pub const CAR: Letter = Letter::of(b'c');
    pub const DRIVEN: Letter = Letter::of(b'k');

    /// For letters written in the source. Anything but `a` to `z` is a bug.
    pub const fn of(ascii: u8) -> Letter {
        assert!(ascii.is_ascii_lowercase());
        Letter(ascii - b'a')
    }

    pub fn from_char(character: char) -> Option<Letter> {
        character.is_ascii_lowercase().then(|| Letter::of(character as u8))
    }

    #[inline]
    pub const fn ascii(self) -> u8 {
        self.0 + b'a'
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The labels that this letter matches in an expression.
    pub fn family(self) -> LetterSet {
        match self.ascii() {
            b'w' => LetterSet::WALK,
            b'r' => LetterSet::RAIL,
            b't' => LetterSet::TRANSIT,
            _ => self.into(),
        }
    }

    /// The letter as outputs show it, where the walk out of a lot is a walk like any other.
    pub fn plain(self) -> Letter {
        if self == Letter::LOT_EXIT { Letter::WALK } else { self }
    }

    /// What a traveller calls the mode.
    pub fn noun(self) -> &'static str {
        match self.ascii() {
            b'w' => "walk",
            b'x' => "park-and-ride lot",
            b'i' => "bicycle",
            b'c' => "car",
            b'k' => "lift",
            b'b' => "bus",
            b'y' => "trolleybus",
            b's' => "tram",
            b'l' => "light rail",
            b'p' => "metro",
            b'g' => "regional rail",
            b'f' => "ferry",
            b'o' => "other transit",
            b'r' => "rail",
            b't' => "transit",
            _ => "link",
        }
    }
}

impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        char::from(self.ascii()).fmt(f)
    }
}

/// A set of letters. It iterates in alphabetical order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LetterSet(u32);

impl LetterSet {
    pub const NONE: LetterSet = LetterSet(0);
    pub const ALL: LetterSet = LetterSet((1 << Letter::COUNT) - 1);
    pub const WALK: LetterSet = LetterSet::of("wx");
    pub const STREET: LetterSet = LetterSet::of("ck");
    pub const RAIL: LetterSet = LetterSet::of("rslpg");
    pub const TRANSIT: LetterSet = LetterSet::of("trslpgbyfo");

    pub const fn of(letters: &str) -> LetterSet {
        let mut bits = 0;
        let mut at = 0;
        while at < letters.len() {
            bits |= 1 << Letter::of(letters.as_bytes()[at]).0;
            at += 1;
        }
        LetterSet(bits)
    }

    #[inline]
    pub fn contains(self, letter: Letter) -> bool {
        self.0 >> letter.0 & 1 == 1
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn meets(self, other: LetterSet) -> bool {
        self.0 & other.0 != 0
    }

    pub fn covers(self, other: LetterSet) -> bool {
        (other - self).is_empty()
    }
}

impl From<Letter> for LetterSet {
    #[inline]
    fn from(letter: Letter) -> LetterSet {
        LetterSet(1 << letter.0)
    }
}

impl FromIterator<Letter> for LetterSet {
    fn from_iter<I: IntoIterator<Item = Letter>>(letters: I) -> LetterSet {
        letters.into_iter().fold(LetterSet::NONE, |set, letter| set | letter.into())
    }
}

/// The letters of a set that are still to come.
#[derive(Clone)]
pub struct Letters(u32);

impl Iterator for Letters {
    type Item = Letter;

    #[inline]
    fn next(&mut self) -> Option<Letter> {
        let lowest = (self.0 != 0).then(|| Letter(self.0.trailing_zeros() as u8))?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

impl IntoIterator for LetterSet {
    type Item = Letter;
    type IntoIter = Letters;

    #[inline]
    fn into_iter(self) -> Letters {
        Letters(self.0)
    }
}

impl BitOr for LetterSet {
    type Output = LetterSet;
    fn bitor(self, other: LetterSet) -> LetterSet {
        LetterSet(self.0 | other.0)
    }
}

impl BitOrAssign for LetterSet {
    fn bitor_assign(&mut self, other: LetterSet) {
        self.0 |= other.0;
    }
}

impl BitAnd for LetterSet {
    type Output = LetterSet;
    fn bitand(self, other: LetterSet) -> LetterSet {
        LetterSet(self.0 & other.0)
    }
}

impl Sub for LetterSet {
    type Output = LetterSet;
    fn sub(self, other: LetterSet) -> LetterSet {
        LetterSet(self.0 & !other.0)
    }
}

/// The set as a short expression that matches just these labels, such as `w`, `[bl]` or `[^c]`.
impl fmt::Display for LetterSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A family's own letter stands for its members. Without one of them, the set has no spelling.
        let spell = |set: LetterSet| {
            let implied: LetterSet = set.into_iter().flat_map(|letter| letter.family() - letter.into()).collect();
            set.covers(implied).then(|| (set - implied).into_iter().map(|l| l.to_string()).collect::<String>())
        };
        match (spell(*self), spell(LetterSet::ALL - *self)) {
            _ if *self == LetterSet::ALL => f.write_str("."),
            (Some(inside), _) if inside.len() == 1 => f.write_str(&inside),
            (Some(inside), Some(outside)) if inside.len() <= outside.len() => write!(f, "[{inside}]"),
            (_, Some(outside)) if self.0.count_ones() > 13 => write!(f, "[^{outside}]"),
            (Some(inside), _) => write!(f, "[{inside}]"),
            _ => {
                let whole: LetterSet = self.into_iter().flat_map(Letter::family).collect();
                match spell(whole - *self) {
                    Some(_) => write!(f, "{whole} - {}", whole - *self),
                    None => write!(f, "only {}", self.into_iter().map(|l| l.to_string()).collect::<String>()),
                }
            }
        }
    }
}
