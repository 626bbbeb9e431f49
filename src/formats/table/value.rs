//! Numbers, times and words as people write them.

use crate::base::Time;
use crate::formats::error::quoted;

/// What a time means when it is a bare number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeUnit {
    Seconds,
    Minutes,
    Hours,
    /// Hours if it has a point or is under 50, and else seconds.
    HoursOrSeconds,
}

/// Nothing but digits, and few enough for an `f64` to hold exactly.
#[inline]
pub fn digits(text: &str) -> Option<i64> {
    let add = |number: i64, byte: u8| byte.is_ascii_digit().then(|| number * 10 + i64::from(byte - b'0'));
    (1..=15).contains(&text.len()).then(|| text.bytes().try_fold(0, add)).flatten()
}

/// A finite number.
#[inline]
pub fn decimal(text: &str) -> Option<f64> {
    digits(text).map(|whole| whole as f64).or_else(|| text.parse().ok().filter(|number: &f64| number.is_finite()))
}

/// Whether a mark stands after one to three digits and before exactly three, as one between thousands does.
pub fn could_group(text: &str, mark: char) -> bool {
    let parts = text.trim_start_matches('-').split_once(mark);
    parts.is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && before != "0" && after.len() == 3 && digits(after).is_some()
    })
}

/// Also as `12.0` or `1e+05`, but not as `1.2E+11`: a spreadsheet that writes that has dropped digits.
pub fn integer(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let plain = whole.parse().ok().filter(|_| fraction.bytes().all(|byte| byte == b'0'));
    plain.or_else(|| {
        decimal(text).filter(|number| number.fract() == 0.0 && number.abs() < 1e11).map(|number| number as i64)
    })
}

/// That of one of some `words`, in any letter case.
pub fn meaning<T: Copy>(text: &str, words: &[(&str, T)]) -> Option<T> {
    words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|(_, meaning)| *meaning)
}

const DAYS: [&str; 10] = ["ALL", "WKD", "WKE", "SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

/// Whether the text is just a day, such as `ALL`, which stands for the whole of it.
pub fn is_whole_day(text: &str) -> bool {
    DAYS.iter().any(|day| day.eq_ignore_ascii_case(text))
}

/// `8:30`, `08:30:00`, `8:30 AM`, `NOON`, `MIDNIGHT`, `1@6:30`, `ALL06:30`, or a bare number. It may be out of range.
pub fn seconds(text: &str, unit: TimeUnit) -> Option<f64> {
    // Hours are written with a few decimals, and mean whole seconds.
    let is_hours = |number: f64| {
        unit == TimeUnit::Hours || (unit == TimeUnit::HoursOrSeconds && (text.contains('.') || number < 50.0))
    };
    let in_seconds = |number: f64| match unit {
        _ if is_hours(number) => (number * 3600.0).round(),
        TimeUnit::Minutes => (number * 60.0).round(),
        _ => number,
    };
    let bare = || decimal(text).map(in_seconds);
    clock(text).or_else(bare).or_else(|| in_words(&text.to_uppercase()))
}

/// The same, from 0 to the limit of 30 days.
pub fn time(text: &str, unit: TimeUnit) -> Result<Time, String> {
    match seconds(text, unit) {
        None if text.is_empty() => Err("expected a time, but there is none".to_owned()),
        None => Err(format!("expected a time such as 8:30, 8:30:00 or 8:30 AM, found {}", quoted(text))),
        Some(seconds) if seconds < 0.0 => Err(format!("the time {} is negative", quoted(text))),
        Some(seconds) if seconds <= Time::MAX_INPUT_SECONDS.into() => Ok(Time::from_fractional_seconds(seconds)),
        Some(_) if unit != TimeUnit::Seconds && !text.contains(':') => Err(format!(
            "{} hours is past the limit of 30 days; if these are seconds, set TIME_OF_DAY_FORMAT SECONDS",
            quoted(text)
        )),
        Some(_) => Err(format!("the time {} is past the limit of 30 days", quoted(text))),
    }
}

/// `h:mm` or `h:mm:ss`, in seconds.
#[inline]
fn clock(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let minutes = digits(minutes).filter(|minutes| *minutes < 60)?;
    let seconds = decimal(seconds).filter(|s| (0.0..60.0).contains(s))?;
    Some((digits(hours)? * 3600 + minutes * 60) as f64 + seconds)
}

fn in_words(text: &str) -> Option<f64> {
    let has_day = text.contains('@');
    let (days, text) = match text.split_once('@') {
        Some((days, rest)) => (digits(days.trim())?, rest.trim()),
        None => (0, DAYS.iter().find_map(|day| text.strip_prefix(day)).unwrap_or(text).trim_start()),
    };
    let halves = [("AM", 0.0), ("A.M.", 0.0), ("PM", 43_200.0), ("P.M.", 43_200.0)];
    let seconds =
        match (text, halves.iter().find_map(|(suffix, start)| Some((text.strip_suffix(suffix)?.trim_end(), start)))) {
            ("NOON", _) => 43_200.0,
            // By itself it ends the day, unless its reader knows that it starts it.
            ("MIDNIGHT", _) => {
                if has_day {
                    0.0
                } else {
                    86_400.0
                }
            }
            (_, Some((time, start))) => {
                let seconds = clock(time).or_else(|| Some(digits(time)? as f64 * 3600.0));
                seconds.filter(|seconds| *seconds < 13.0 * 3600.0)? % 43_200.0 + start
            }
            _ => clock(text)?,
        };
    Some(days as f64 * 86_400.0 + seconds)
}
