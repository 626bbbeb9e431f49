//! OpenStreetMap's notation for times: `Mo-Fr 07:00-09:00,16:00-18:00; Dec 24-Jan 06 off`.
//!
//! No day is taken for a holiday, and the sun rises at 6:00 and sets at 18:00. The `opening-hours` crate is not used:
//! it brings a second calendar library and some twenty crates, one of which needs a C compiler.

use jiff::civil::Date;

use super::hour_tokens::{Token, tokens};
use crate::base::{Time, Window};

const DAYS: i32 = 3;
/// What holds at this moment is taken to hold for good.
pub const HORIZON: Time = Time::from_seconds(DAYS as u32 * 86_400);
pub const UNREADABLE: &str = "a condition that is not understood";
const NEEDS_DATE: &str = "a condition on the day, which needs --date";

const DAY_MINUTES: i32 = 24 * 60;

/// A year may be left out.
#[derive(Clone, Copy)]
struct CalendarDay {
    year: Option<i16>,
    month_and_day: (i8, i8),
}

struct Weekdays {
    first: i8,
    last: i8,
    /// Which of them in the month, from its end if negative.
    nth: Option<i8>,
}

/// A list that is empty fits every day, or the whole of it.
#[derive(Default)]
struct Rule {
    dates: Vec<[CalendarDay; 2]>,
    weekdays: Vec<Weekdays>,
    names_holidays: bool,
    /// In minutes from midnight.
    times: Vec<[i32; 2]>,
    is_off: bool,
    /// Whether it adds to the rules before it. Otherwise it replaces them on its days.
    is_additional: bool,
}

/// The moments up to the [`HORIZON`] that a text names, counted from the start of `date`. Fails with the cause.
pub fn windows(text: &str, date: Option<Date>) -> Result<Vec<Window>, &'static str> {
    let rules = tokens(&text.to_lowercase().replace("24/7", "0:00-24:00"))
        .and_then(|tokens| rules(&tokens))
        .ok_or(UNREADABLE)?;
    let mut windows = Vec::new();
    // What a rule turns off past midnight is off in the next day's own times too.
    let mut off_overnight = Vec::new();
    for day in -1..DAYS {
        let date = date.map(|date| date.saturating_add(jiff::Span::new().days(day)));
        let mut times: Vec<[i32; 2]> = Vec::new();
        let off_from_yesterday = std::mem::take(&mut off_overnight);
        for rule in &rules {
            if rule.fits(date).ok_or(NEEDS_DATE)? {
                rule.apply(&mut times);
                off_overnight.extend(
                    rule.times.iter().filter(|_| rule.is_off).map(|span| span.map(|minute| minute - DAY_MINUTES)),
                );
            }
        }
        remove(&mut times, &off_from_yesterday);
        let moment = |minute: i32| Time::from_seconds(60 * (day * DAY_MINUTES + minute).max(0) as u32);
        windows.extend(times.into_iter().map(|[start, end]| Window { start: moment(start), end: moment(end) }));
    }
    Ok(Window::union(windows.into_iter().filter(|window| window.start < window.end)))
}

fn rules(tokens: &[Token]) -> Option<Vec<Rule>> {
    let mut rules = Vec::new();
    for mut rest in tokens.split(|token| *token == Token::Mark(';')).filter(|rule| !rule.is_empty()) {
        let mut rule = Rule::default();
        while let Some(first) = rest.first() {
            let names_days = matches!(first, Token::Weekday(_) | Token::Month(_) | Token::Year(_) | Token::Holiday);
            if names_days && (rule.is_off || !rule.times.is_empty()) {
                // Days that follow times with nothing after them are those times' own.
                if rest.iter().any(|token| matches!(token, Token::Clock(_) | Token::Off)) || rule.names_days() {
                    rules.push(std::mem::replace(&mut rule, Rule { is_additional: true, ..Rule::default() }));
                }
            }
            rest = rule.read(rest)?;
        }
        rules.push(rule);
    }
    // Bare times after a semicolon are meant to add to those before.
    for rule in &mut rules {
        rule.is_additional |= !rule.names_days();
    }
    (!rules.is_empty()).then_some(rules)
}

/// `Mar`, `Mar 05` or `2024 Mar 05`. A day that is left out is `usual`.
fn calendar_day(tokens: &[Token], usual: i8) -> Option<(CalendarDay, &[Token])> {
    let (year, tokens) = if let [Token::Year(year), rest @ ..] = tokens { (Some(*year), rest) } else { (None, tokens) };
    match tokens {
        [Token::Month(month), Token::Number(day), rest @ ..] => {
            Some((CalendarDay { year, month_and_day: (*month, *day) }, rest))
        }
        [Token::Month(month), rest @ ..] => Some((CalendarDay { year, month_and_day: (*month, usual) }, rest)),
        _ => None,
    }
}

impl Rule {
    fn names_days(&self) -> bool {
        self.names_holidays || !self.dates.is_empty() || !self.weekdays.is_empty()
    }

    /// Takes in one range or word, and gives what follows it.
    fn read<'a>(&mut self, tokens: &'a [Token]) -> Option<&'a [Token]> {
        use Token::*;
        let minutes = |token: &Token| match *token {
            Clock(minutes) => Some(minutes),
            Number(hours @ 0..=24) => Some(60 * i32::from(hours)),
            _ => None,
        };
        let mut weekdays = |first: &i8, last: &i8, nth, rest| {
            self.weekdays.push(Weekdays { first: *first, last: *last, nth });
            Some(rest)
        };
        match tokens {
            [Mark(','), rest @ ..] => Some(rest),
            [Weekday(first), Mark('-'), Weekday(last), rest @ ..] => weekdays(first, last, None, rest),
            [Weekday(day), Mark('['), Number(nth), Mark(']'), rest @ ..] => weekdays(day, day, Some(*nth), rest),
            [Weekday(day), Mark('['), Mark('-'), Number(nth), Mark(']'), rest @ ..] => {
                weekdays(day, day, Some(-nth), rest)
            }
            [Weekday(day), rest @ ..] => weekdays(day, day, None, rest),
            // These weekdays count only within holidays.
            [Holiday, Weekday(_), Mark('-'), Weekday(_), rest @ ..]
            | [Holiday, Weekday(_), rest @ ..]
            | [Holiday, rest @ ..] => {
                self.names_holidays = true;
                Some(rest)
            }
            [Off, rest @ ..] => {
                self.is_off = true;
                Some(rest)
            }
            [Month(_) | Year(_), ..] => self.read_dates(tokens),
            [start, Mark('-'), end, rest @ ..] => {
                let (start, end) = (minutes(start)?, minutes(end)?);
                self.times.push([start, if end <= start { end + DAY_MINUTES } else { end }]);
                Some(rest)
            }
            _ => None,
        }
    }

    fn read_dates<'a>(&mut self, tokens: &'a [Token]) -> Option<&'a [Token]> {
        let (first, rest) = calendar_day(tokens, 1)?;
        let (last, rest) = match rest {
            [Token::Mark('-'), Token::Number(day), rest @ ..] => {
                (CalendarDay { month_and_day: (first.month_and_day.0, *day), ..first }, rest)
            }
            [Token::Mark('-'), rest @ ..] => calendar_day(rest, 31)?,
            _ => calendar_day(tokens, 31)?,
        };
        self.dates.push([first, last]);
        Some(rest)
    }

    /// `None` where that takes a date, and there is none.
    fn fits(&self, date: Option<Date>) -> Option<bool> {
        let on_weekday = |day: i8| {
            self.weekdays
                .iter()
                .filter(move |days| (day - days.first).rem_euclid(7) <= (days.last - days.first).rem_euclid(7))
        };
        let is_daily = (0..7).all(|day| on_weekday(day).any(|days| days.nth.is_none()));
        if self.names_holidays && self.weekdays.is_empty() {
            return Some(false);
        }
        if self.dates.is_empty() && (self.weekdays.is_empty() || is_daily) {
            return Some(true);
        }
        let date = date?;
        let places = [(date.day() - 1) / 7 + 1, -((date.days_in_month() - date.day()) / 7 + 1)];
        let fits_weekday = on_weekday(date.weekday().to_monday_zero_offset())
            .any(|days| days.nth.is_none_or(|nth| places.contains(&nth)));
        Some(
            (self.weekdays.is_empty() || fits_weekday)
                && (self.dates.is_empty() || self.dates.iter().any(|range| is_within(date, *range))),
        )
    }

    fn apply(&self, times: &mut Vec<[i32; 2]>) {
        let own = if self.times.is_empty() { &[[0, DAY_MINUTES]][..] } else { &self.times };
        if self.times.is_empty() || !(self.is_additional || self.is_off) {
            times.clear();
        }
        if self.is_off { remove(times, own) } else { times.extend(own) }
    }
}

fn remove(times: &mut Vec<[i32; 2]>, off: &[[i32; 2]]) {
    for &[from, until] in off {
        let parts = times.iter().flat_map(|&[start, end]| [[start, end.min(from)], [start.max(until), end]]);
        *times = parts.filter(|[start, end]| start < end).collect();
    }
}

fn is_within(date: Date, [first, last]: [CalendarDay; 2]) -> bool {
    let day = (date.month(), date.day());
    let wraps = last.month_and_day < first.month_and_day;
    match first.year.or(last.year.map(|year| year - i16::from(wraps))) {
        Some(year) => {
            let last_year = last.year.unwrap_or(year + i16::from(wraps));
            ((year, first.month_and_day)..=(last_year, last.month_and_day)).contains(&(date.year(), day))
        }
        None if wraps => day >= first.month_and_day || day <= last.month_and_day,
        None => (first.month_and_day..=last.month_and_day).contains(&day),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The windows that start on Tuesday 5 March 2024.
    fn on_the_day(text: &str) -> Result<String, &'static str> {
        let all = windows(text, Some(jiff::civil::date(2024, 3, 5)))?;
        let today = all.iter().filter(|window| window.start.seconds() < 86_400);
        Ok(today.map(|window| format!("{}-{}", window.start, window.end)).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn days_and_times() {
        for (text, wanted) in [
            ("Mo-Fr 07:00-09:00,16:00-18:00", "7:00-9:00 16:00-18:00"),
            ("Sa-Tu 7:00-9:00; PH off", "7:00-9:00"),
            ("Sa,Su,PH 07:00-20:00", ""),
            ("22:00-06:00", "0:00-6:00 22:00-30:00"),
            ("Mo 22:00-02:00", "0:00-2:00"),
            ("Tu", "0:00-24:00"),
            ("24/7", "0:00-72:00"),
            ("Mo-Su 08:00-18:00; Tu 10:00-12:00", "10:00-12:00"),
            ("Mo-Fr 08:00-09:00, Tu 10:00-12:00", "8:00-9:00 10:00-12:00"),
            ("07:00-09:00; 16:00-18:00", "7:00-9:00 16:00-18:00"),
            ("08:00-18:00; 12:00-13:00 off", "8:00-12:00 13:00-18:00"),
            ("08:00-18:00; Tu off", ""),
            ("24/7; 22:00-06:00 off", "6:00-22:00"),
            ("Tu; Mo 22:00-02:00 off", "2:00-24:00"),
            ("07:00-09:00 Mo-Fr", "7:00-9:00"),
            ("07:00-09:00 Sa-Su", ""),
            ("Mo-Fr 09:00-12:00, 15-17", "9:00-12:00 15:00-17:00"),
            ("Monday-Friday 7.00 - 17.00", "7:00-17:00"),
            ("sunset-sunrise", "0:00-6:00 18:00-30:00"),
            ("Nov-Mar: 08:00-17:00", "8:00-17:00"),
            ("Nov 01-Mar 04 08:00-17:00", ""),
            ("Mar 04-05", "0:00-24:00"),
            ("2023 Dec 01-2024 Mar 05", "0:00-24:00"),
            ("2023 Mar", ""),
            ("Tu[1] 06:00-14:00", "6:00-14:00"),
            ("Tu[-1] 06:00-14:00", ""),
            ("SH Mo-Fr 06:00-14:00", ""),
        ] {
            assert_eq!(on_the_day(text).as_deref(), Ok(wanted), "{text}");
        }
    }

    #[test]
    fn what_is_not_understood_is_not_guessed_at() {
        for text in ["", "winter", "07:00", "07:00-99:00", "Mo-", "week 01-10", "\"by appointment\"", "é"] {
            assert_eq!(on_the_day(text), Err(UNREADABLE), "{text}");
        }
        assert_eq!(windows("Mo-Fr 07:00-09:00", None), Err(NEEDS_DATE));
        assert_eq!(windows("Mo-Su 07:00-09:00; PH off", None).map(|all| all.len()), Ok(3));
    }
}
