//! What a control file says about the legs of its plan file.

use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::table::value;
use crate::formats::transims::control::Control;
use crate::formats::transims::demand_cells::number;
use crate::formats::transims::plans::{PlanLayout, PlanLeg, TripPlan};
use crate::formats::transims::settings::Dialect;
use crate::formats::transims::{terms, vehicles};
use crate::search::Cost;

/// The codes that a plan file may hold.
#[derive(Default)]
struct Filter {
    /// Whether `codes` are the only ones kept, and not the ones left out.
    is_inclusive: bool,
    codes: Vec<i64>,
}

impl Filter {
    fn read(control: &Control<'_>, [include, exclude]: [&str; 2], names: &[(&str, i64)]) -> Result<Filter, Fault> {
        let is_inclusive = control.text(include).is_some();
        if is_inclusive && control.text(exclude).is_some() {
            return Err(control.fault(exclude, format!("only one of this key and {include} can be given")));
        }
        let code = |word: &str| value::integer(word).or_else(|| value::meaning(word, names));
        let parse =
            |text: &str| text.split([' ', '\t', ',', ';', '/']).filter(|word| !word.is_empty()).map(code).collect();
        let wanted =
            format!("codes, or names among {}", names.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", "));
        Ok(Filter {
            is_inclusive,
            codes: control.parsed(if is_inclusive { include } else { exclude }, wanted, parse).unwrap_or_default(),
        })
    }

    fn keeps(&self, code: i64) -> bool {
        self.codes.contains(&code) == self.is_inclusive
    }
}

pub struct PlanStyle {
    pub dialect: Dialect,
    pub layout: PlanLayout,
    pub details_walks: bool,
    /// Whether the process link into or out of a lot is always a leg of its own.
    pub splits_walks_at_lots: bool,
    /// Whether the wait for a vehicle is part of the ride, and not of the walk before.
    pub waits_in_ride: bool,
    /// The impedance of a second.
    cost_unit: f64,
    modes: Filter,
    vehicles: Filter,
}

impl PlanStyle {
    pub fn new(control: &Control<'_>, layout: PlanLayout) -> Result<PlanStyle, Fault> {
        const MODES: [(&str, i64); 8] = [
            ("CAR", 0),
            ("AUTO", 0),
            ("TRANSIT", 1),
            ("WALK", 2),
            ("PEDESTRIAN", 2),
            ("BICYCLE", 3),
            ("BIKE", 3),
            ("ACTIVITY", 4),
        ];
        let dialect = Dialect::of(control);
        let is_chapter = dialect == Dialect::Chapter;
        Ok(PlanStyle {
            dialect,
            layout,
            details_walks: control.flag("WALK_PATH_DETAILS").unwrap_or(is_chapter),
            splits_walks_at_lots: control.follows_router,
            waits_in_ride: control.flag("ADD_WAIT_TO_TRANSIT_LEG").unwrap_or(is_chapter),
            cost_unit: if is_chapter { 0.0 } else { terms::cost_unit(control) },
            modes: Filter::read(control, ["ROUTER_FILTER_INCLUDE_MODE", "ROUTER_FILTER_EXCLUDE_MODE"], &MODES)?,
            vehicles: Filter::read(
                control,
                ["ROUTER_FILTER_INCLUDE_VEHICLE", "ROUTER_FILTER_EXCLUDE_VEHICLE"],
                &vehicles::TYPES,
            )?,
        })
    }

    pub fn traveller(&self, household: &Id, person: &Id) -> i64 {
        let [household, person] = [household, person].map(number);
        if self.dialect == Dialect::Chapter { person } else { household * self.layout.scaling_factor + person }
    }

    pub fn impedance(&self, cost: Cost) -> i64 {
        (cost.seconds() * self.cost_unit + 0.5) as i64
    }

    /// Adds a leg to a plan, unless a filter leaves it out.
    pub fn add(&self, plan: &mut TripPlan, leg: PlanLeg, vehicle_type: Option<i64>, tokens: &[i64]) {
        if self.modes.keeps(leg.mode.0) && vehicle_type.is_none_or(|code| self.vehicles.keeps(code)) {
            plan.push(leg, tokens);
        }
    }
}
