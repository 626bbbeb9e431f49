//! What a city's map and feeds hold, before it is a graph.

use super::places::CityPlaces;
use crate::base::LetterSet;
use crate::formats::InputFile;
use crate::network::{Capacities, Description, Graph};
use crate::scenario::source::Supply;

#[derive(Clone)]
pub struct Described(pub Description, pub CityPlaces);

impl Described {
    pub(super) fn build(self, letters: LetterSet) -> Supply {
        let Described(mut description, places) = self;
        description.keep_only(letters);
        Supply::new(Graph::build(description), places)
    }
}

/// The same, kept for several jobs.
pub struct CityReading {
    pub(super) described: Described,
    pub(super) capacities: Capacities,
    pub(super) inputs: Vec<InputFile>,
}

impl CityReading {
    pub fn build(&self, letters: LetterSet) -> Supply {
        self.described.clone().build(letters)
    }
}
