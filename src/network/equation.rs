//! Volume-delay functions, as TRANSIMS 4 has them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Equation {
    /// The Bureau of Public Roads': `t0 (1 + a (x / c)^b)`. No link is slower than `least_speed`, in metres a second.
    Bpr { a: f64, b: f64, c: f64, least_speed: Option<f64> },
    /// Each kilometre takes `a e^(b x)` seconds more, but at most `c`.
    Exponential { a: f64, b: f64, c: f64 },
    /// Spiess's, which doubles the time at capacity. `a` is above 1.
    Conical { a: f64 },
}

impl Equation {
    pub const TEXTBOOK: Equation = Equation::bpr(0.15, 4.0);

    pub const fn bpr(a: f64, b: f64) -> Equation {
        Equation::Bpr { a, b, c: 1.0, least_speed: None }
    }

    /// A link's time, where `x` is its volume over its capacity. It is never below `free_flow`.
    #[inline]
    pub fn seconds(self, free_flow: f64, metres: f64, x: f64) -> f64 {
        let seconds = match self {
            Equation::Bpr { a, b, c, least_speed } => {
                let power = if b == 4.0 { (x / c).powi(2).powi(2) } else { (x / c).powf(b) };
                let seconds = free_flow + free_flow * a * power.min(1e200);
                least_speed.map_or(seconds, |speed| seconds.min(metres / speed))
            }
            Equation::Exponential { a, b, c } => free_flow + metres / 1000.0 * (a * (b * x).exp()).min(c),
            Equation::Conical { a } => {
                let (b, spare) = ((2.0 * a - 1.0) / (2.0 * a - 2.0), a * (1.0 - x));
                free_flow * (2.0 - b - spare + spare.hypot(b))
            }
        };
        seconds.max(free_flow)
    }
}

/// As a control file states it.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Equation::Bpr { a, b, c, least_speed: None } => write!(f, "BPR, {a}, {b}, {c}"),
            Equation::Bpr { a, b, c, least_speed: Some(d) } => write!(f, "BPR_PLUS, {a}, {b}, {c}, {d}"),
            Equation::Exponential { a, b, c } => write!(f, "EXPONENTIAL, {a}, {b}, {c}"),
            Equation::Conical { a } => write!(f, "CONICAL, {a}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Equation::{self, *};

    #[test]
    fn each_equation_gives_its_known_values() {
        let slow = Bpr { a: 0.5, b: 2.0, c: 1.0, least_speed: Some(2.0) };
        for (equation, x, wanted) in [
            (Equation::TEXTBOOK, 1.0, 115.0),
            (Bpr { a: 0.15, b: 4.0, c: 0.75, least_speed: None }, 1.0, 147.407),
            (slow, 2.0, 300.0),
            (slow, 10.0, 1000.0),
            (Bpr { a: 0.5, b: 2.0, c: 1.0, least_speed: Some(50.0) }, 2.0, 100.0),
            (Exponential { a: 2.0, b: 3.0, c: 60.0 }, 1.0, 180.342),
            (Exponential { a: 2.0, b: 3.0, c: 60.0 }, 2.0, 220.0),
            (Conical { a: 4.0 }, 0.0, 100.0),
            (Conical { a: 4.0 }, 1.0, 200.0),
            (Conical { a: 4.0 }, 2.0, 900.0),
        ] {
            let seconds = equation.seconds(100.0, 2000.0, x);
            assert!((seconds - wanted).abs() < 0.001, "{equation:?} at {x}: {seconds}");
        }
    }
}
