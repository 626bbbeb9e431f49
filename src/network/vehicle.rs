//! The kinds of vehicle that street rules tell apart.

use std::ops::{BitOr, Not};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VehicleClass {
    #[default]
    Solo,
    Pool2,
    Pool3,
    Pool4,
    /// One that may go wherever a light or a heavy one may.
    Truck,
    LightTruck,
    HeavyTruck,
    Taxi,
    Bus,
    Rail,
}

impl VehicleClass {
    pub const ALL: [VehicleClass; 10] = {
        use VehicleClass::*;
        [Solo, Pool2, Pool3, Pool4, Truck, LightTruck, HeavyTruck, Taxi, Bus, Rail]
    };

    /// That of one who is driven by someone else.
    pub const PASSENGER: VehicleClass = VehicleClass::Pool2;

    /// The fewest people that are in one.
    pub fn occupants(self) -> usize {
        VehicleClass::ALL[..4].iter().position(|pool| *pool == self).unwrap_or(0) + 1
    }

    /// A private car counts as a car pool by who is in it. Other vehicles stay what they are.
    pub fn carrying(self, occupants: usize) -> VehicleClass {
        let pools = &VehicleClass::ALL[..4];
        if pools.contains(&self) { pools[(occupants.clamp(1, 4) - 1).max(self as usize)] } else { self }
    }
}

/// A set of vehicle classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes(u16);

impl Classes {
    pub const NONE: Classes = Classes(0);
    pub const ALL: Classes = Classes((1 << VehicleClass::ALL.len()) - 1);

    pub fn meets(self, other: Classes) -> bool {
        self & other != Classes::NONE
    }

    pub fn of(classes: &[VehicleClass]) -> Classes {
        Classes(classes.iter().fold(0, |bits, class| bits | 1 << *class as u8))
    }

    #[inline]
    pub fn contains(self, class: VehicleClass) -> bool {
        self.0 >> class as u8 & 1 == 1
    }
}

impl BitOr for Classes {
    type Output = Classes;
    fn bitor(self, other: Classes) -> Classes {
        Classes(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Classes {
    type Output = Classes;

    fn bitand(self, other: Classes) -> Classes {
        Classes(self.0 & other.0)
    }
}

impl Not for Classes {
    type Output = Classes;
    fn not(self) -> Classes {
        Classes(self.0 ^ Classes::ALL.0)
    }
}
