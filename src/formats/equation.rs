//! A volume-delay function as text: `BPR, 0.15, 4, 0.75`.

use std::ops::RangeInclusive;

use super::error::quoted;
use super::table::value;
use crate::network::Equation;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Bpr,
    BprPlus,
    Exponential,
    Conical,
}

const KINDS: [(&str, Kind); 7] = [
    ("BPR", Kind::Bpr),
    ("BPR_PLUS", Kind::BprPlus),
    ("BPR+", Kind::BprPlus),
    ("EXPONENTIAL", Kind::Exponential),
    ("EXP", Kind::Exponential),
    ("CONICAL", Kind::Conical),
    ("CON", Kind::Conical),
];

/// The ranges are the TRANSIMS Router's.
pub fn parse_equation(text: &str) -> Result<Equation, String> {
    let mut words =
        text.split(|character: char| character.is_whitespace() || character == ',').filter(|word| !word.is_empty());
    let name = words.next().unwrap_or_default();
    let kind = value::meaning(name, &KINDS).ok_or_else(|| {
        format!("expected BPR, BPR_PLUS, EXPONENTIAL or CONICAL and then its numbers, found {}", quoted(name))
    })?;
    let number = |word| value::decimal(word).ok_or_else(|| format!("expected a number, found {}", quoted(word)));
    let numbers: Vec<f64> = words.map(number).collect::<Result<_, _>>()?;
    if numbers.len() > 4 {
        return Err(format!(
            "{name} takes at most four numbers, with points for decimals, and here are {}",
            numbers.len()
        ));
    }
    let parameter = |index: usize, range: RangeInclusive<f64>| {
        let (letter, least, most) = (["A", "B", "C", "D"][index], range.start(), range.end());
        let found = numbers.get(index).copied();
        found.filter(|number| range.contains(number)).ok_or_else(|| {
            let found = found.map_or("it is missing".to_owned(), |number| format!("it is {number}"));
            format!("{letter} of {name} must be from {least} to {most}, and {found}")
        })
    };
    Ok(match kind {
        Kind::Bpr | Kind::BprPlus => Equation::Bpr {
            a: parameter(0, 0.01..=1e6)?,
            b: parameter(1, 1.0..=100.0)?,
            c: parameter(2, 0.4..=1e6)?,
            least_speed: match numbers.get(3) {
                _ if kind == Kind::Bpr => None,
                Some(speed) if *speed > 0.0 => Some(parameter(3, 0.0..=7.0)?),
                _ => Some(1.0),
            },
        },
        Kind::Exponential => Equation::Exponential {
            a: parameter(0, 0.07..=7.5)?,
            b: parameter(1, 1.0..=20.0)?,
            c: parameter(2, 30.0..=750.0)?,
        },
        Kind::Conical => Equation::Conical { a: parameter(0, 1.0001..=20.0)? },
    })
}
