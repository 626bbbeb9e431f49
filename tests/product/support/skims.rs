//! A skim's cells against the answers of `modec path`.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Folder, Row};

/// By `from`, `to`, `mode` and `period`.
pub type Cells = BTreeMap<[String; 4], Row>;

impl Folder {
    pub fn cells(&self, skim: &str) -> Cells {
        self.rows(skim)
            .into_iter()
            .map(|row| (["from", "to", "mode", "period"].map(|key| row[key].clone()), row))
            .collect()
    }
}

/// The columns that no tie can change, and then the others.
fn measures(answer: &Value) -> [Vec<(&'static str, f64)>; 2] {
    let number = |value: &Value| value.as_f64().unwrap();
    let legs = answer["legs"].as_array().unwrap();
    let sum = |of: &dyn Fn(&Value) -> f64| legs.iter().map(of).sum::<f64>();
    let moving = |leg: &Value| number(&leg["arrive"]) - number(&leg["depart"]) - number(&leg["wait"]);
    let is_ride = |leg: &Value| !leg["route_id"].is_null();
    let boardings = legs.chunk_by(|a, b| is_ride(a) && is_ride(b)).filter(|same| is_ride(&same[0])).count();
    [
        vec![
            ("seconds", number(&answer["arrive"]) - number(&answer["depart"])),
            ("generalised_cost", number(&answer["generalised_cost"])),
            ("boardings", boardings as f64),
        ],
        vec![
            ("metres", sum(&|leg| number(&leg["metres"]))),
            ("walk", sum(&|leg| if leg["mode"] == "w" { moving(leg) } else { 0.0 })),
            ("wait", sum(&|leg| number(&leg["wait"]))),
            ("ride", sum(&|leg| if leg["mode"] == "w" { 0.0 } else { moving(leg) })),
            ("cost", sum(&|leg| number(&leg["cost"]))),
        ],
    ]
}

/// Checks that both have a path or neither, and that it is as good. Says whether it also has the same sums.
#[track_caller]
pub fn is_same_trip(cell: Option<&Row>, answer: &Value, what: &str) -> bool {
    assert_eq!(cell.is_some(), answer["found"] == true, "{what}");
    let Some(cell) = cell else { return true };
    let [decided, others] = measures(answer);
    for (column, wanted) in decided {
        assert_eq!(cell[column].parse::<f64>().unwrap(), wanted, "{what}: {column}");
    }
    others.into_iter().all(|(column, wanted)| cell[column].parse::<f64>().unwrap() == wanted)
}
