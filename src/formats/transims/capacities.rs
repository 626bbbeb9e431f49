//! The links' capacities, and the keys that turn volumes into times.

use super::control::Control;
use super::means::span;
use crate::formats::equation::parse_equation;
use crate::formats::error::Fault;
use crate::formats::table::{Column, Names, Row, Table, value};
use crate::network::{Capacities, Capacity, CapacityChange, Equation};

const CAPACITY: [Names; 2] = [&["CAP_AB", "CAPACITYB", "CAPACITY_AB"], &["CAP_BA", "CAPACITYA", "CAPACITY_BA"]];

/// The names of each class of link, from class 1.
const CLASSES: [&[&str]; 17] = [
    &["FREEWAY"],
    &["EXPRESSWAY", "XPRESSWAY"],
    &["PRINCIPAL"],
    &["MAJOR", "PRIARTER"],
    &["MINOR", "SECARTER"],
    &["COLLECTOR"],
    &["LOCAL"],
    &["FRONTAGE"],
    &["RAMP"],
    &["BRIDGE", "OTHER"],
    &["WALKWAY"],
    &["BIKEWAY"],
    &["BUSWAY"],
    &["LIGHTRAIL"],
    &["HEAVYRAIL"],
    &["FERRY"],
    &["EXTERNAL", "ZONECONN"],
];
/// That of a link whose table gives none.
const USUAL_CLASS: usize = 3;
const EQUATION_KEY: &str = "EQUATION_PARAMETERS_";
const FIRST_EQUATION: Equation = Equation::Bpr { a: 0.15, b: 4.0, c: 0.75, least_speed: None };

/// After how many drives link times are worked out again, if they are.
pub fn update_rate(control: &Control<'_>) -> Option<u64> {
    control.integer("LINK_DELAY_UPDATE_RATE", 0..=5000).filter(|rate| *rate > 0).map(i64::cast_unsigned)
}

/// Reads them from the rows of the link table.
pub struct CapacityColumns {
    capacity: [Column; 2],
    class: Column,
    /// By class.
    equations: Vec<Equation>,
}

impl CapacityColumns {
    pub fn new(control: &Control<'_>, table: &Table<'_>, class: Column) -> CapacityColumns {
        let mut equations: Vec<Equation> = Vec::new();
        for key in (1..=CLASSES.len()).map(|class| format!("{EQUATION_KEY}{class}")) {
            let stated =
                control.text(&key).map(|text| parse_equation(text).map_err(|cause| control.fault(&key, cause)));
            let stated = stated.and_then(|equation| control.log.or_report(equation));
            equations.push(stated.or(equations.last().copied()).unwrap_or(FIRST_EQUATION));
        }
        let is_for_a_class = |number: &str| (1..=CLASSES.len()).any(|class| class.to_string() == number);
        for [key, _] in control
            .stated()
            .filter(|[key, _]| key.strip_prefix(EQUATION_KEY).is_some_and(|number| !is_for_a_class(number)))
        {
            control.log.warn(
                control.fault(key, format!("ignored, since the classes of links run from 1 to {}", CLASSES.len())),
            );
        }
        CapacityColumns { capacity: CAPACITY.map(|names| table.column(names)), class, equations }
    }

    /// Of one direction, with so many through lanes.
    pub fn read(&self, row: &Row<'_>, direction: usize, lanes: usize) -> Result<Capacity, Fault> {
        let class = self.class(row)?;
        let by_lanes = lanes.max(1) as f64 * [2000.0, 1400.0, 1400.0].get(class).unwrap_or(&800.0);
        let stated = row.optional(self.capacity[direction], Row::quantity)?.filter(|capacity| *capacity > 0.0);
        Ok(Capacity::of(stated.unwrap_or(by_lanes), self.equations[class]))
    }

    /// From 0.
    fn class(&self, row: &Row<'_>) -> Result<usize, Fault> {
        let text = row.text(self.class);
        let named = CLASSES.iter().position(|names| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
        let numbered = value::integer(text).and_then(|number| usize::try_from(number.checked_sub(1)?).ok());
        let class =
            named.or(numbered.filter(|class| *class < CLASSES.len())).or(text.is_empty().then_some(USUAL_CLASS));
        class.ok_or_else(|| row.expected(self.class, "a class such as FREEWAY, MAJOR or LOCAL, for its equation"))
    }
}

pub fn with_keys(control: &Control<'_>, roads: Vec<Capacity>, changes: Vec<CapacityChange>) -> Capacities {
    Capacities {
        changes,
        scale: control.integer("LINK_DELAY_VOL_FACTOR", 1..=1_000_000).unwrap_or(1) as f64,
        are_whole: true,
        interpolates: control.is_on("INTERPOLATE_LINK_DELAYS"),
        span: span(control),
        ..Capacities::new(roads)
    }
}
