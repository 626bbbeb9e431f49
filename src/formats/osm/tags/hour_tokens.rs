//! The words, numbers and marks of opening hours.

use crate::formats::table::value;

/// That of any tag's value.
const MAX_CHARACTERS: usize = 255;

const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

const SUN: [(&str, i32); 4] = [("dawn", 330), ("sunrise", 360), ("sunset", 1080), ("dusk", 1110)];

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    /// From 0.
    Weekday(i8),
    /// From 1.
    Month(i8),
    Year(i16),
    Number(i8),
    /// In minutes.
    Clock(i32),
    Holiday,
    Off,
    Mark(char),
}

pub fn tokens(text: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = Some(text.trim()).filter(|text| text.len() <= MAX_CHARACTERS)?;
    while let Some(first) = rest.chars().next() {
        let is_part = |next: char| match first {
            'a'..='z' => next.is_ascii_lowercase(),
            _ => first.is_ascii_digit() && (next.is_ascii_digit() || next == ':' || next == '.'),
        };
        let (word, after) = rest.split_at(rest.find(|next| !is_part(next)).unwrap_or(rest.len()).max(first.len_utf8()));
        match (first, word) {
            (_, "open" | ":") => {}
            ('a'..='z', _) => tokens.push(named(word)?),
            ('0'..='9', _) => tokens.push(numbered(word.trim_end_matches(':'))?),
            _ => tokens.push(Token::Mark(if first == '\u{2013}' { '-' } else { first })),
        }
        rest = after.trim_start();
    }
    Some(tokens)
}

fn named(word: &str) -> Option<Token> {
    let among = |names: &[&str], least| names.iter().position(|name| word.len() >= least && name.starts_with(word));
    Some(match (word, among(&WEEKDAYS, 2), among(&MONTHS, 3)) {
        ("ph" | "sh", ..) => Token::Holiday,
        ("off" | "closed", ..) => Token::Off,
        (_, Some(day), _) => Token::Weekday(day as i8),
        (.., Some(month)) => Token::Month(month as i8 + 1),
        _ => Token::Clock(SUN.iter().find(|(name, _)| *name == word)?.1),
    })
}

fn numbered(word: &str) -> Option<Token> {
    let numbers: Vec<i64> = word.split([':', '.']).map(value::digits).collect::<Option<_>>()?;
    match numbers[..] {
        [number @ 0..=31] => Some(Token::Number(number as i8)),
        [year @ 1900..=2999] => Some(Token::Year(year as i16)),
        [hours @ 0..=48, minutes @ 0..60] | [hours @ 0..=48, minutes @ 0..60, 0..60] => {
            Some(Token::Clock((hours * 60 + minutes) as i32))
        }
        _ => None,
    }
}
