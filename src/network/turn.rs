//! Turns: which way they go.

use crate::base::index_type;

index_type!(
/// What happens at the end of a drive edge. The default is nothing.
TurnId
);

/// Merging and splitting count as going through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TurnClass {
    #[default]
    Through,
    Left,
    Right,
    UTurn,
}

impl TurnClass {
    pub const ALL: [TurnClass; 4] = [TurnClass::Through, TurnClass::Left, TurnClass::Right, TurnClass::UTurn];

    /// By the change of bearing, in degrees clockwise, with the TRANSIMS Router's thresholds.
    pub(super) fn of_change(degrees: f32) -> TurnClass {
        match (degrees + 180.0).rem_euclid(360.0) - 180.0 {
            change if change.abs() <= 45.0 => TurnClass::Through,
            change if change.abs() > 165.0 => TurnClass::UTurn,
            change if change < 0.0 => TurnClass::Left,
            _ => TurnClass::Right,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::TurnClass::{self, *};

    #[test]
    fn a_change_of_bearing_is_classed_at_45_and_165_degrees() {
        let changes = [0.0, 45.0, 46.0, 165.0, 166.0, 180.0, -45.0, -46.0, -165.0, -166.0, 270.0, -350.0];
        let classes = [Through, Through, Right, Right, UTurn, UTurn, Through, Left, Left, UTurn, Left, Through];
        assert_eq!(changes.map(TurnClass::of_change), classes);
    }
}
