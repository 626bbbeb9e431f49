//! Which of the searches for a departure a program needs.

use super::departure::Departure;
use crate::search::engine::{Engine, Scratch};
use crate::search::program::Program;
use crate::search::query::{Path, Query, SearchError};

impl Engine {
    /// A path that is in time for a query's deadline, whatever its departure says.
    ///
    /// Where only time is weighed, it leaves at the last second that any can. Otherwise it is the cheapest, with
    /// the price of being early, of those that no other beats in both cost and departure. Either way it is
    /// what [`Engine::search`] gives for its departure.
    pub fn arrive_by(&self, program: &Program, query: &Query<'_>, scratch: &mut Scratch) -> Result<Path, SearchError> {
        let mut departure = Departure { engine: self, query, scratch };
        if let Some(path) = departure.steady(program)? {
            return Ok(path);
        }
        let path = match program.objective.weighs_only_time {
            true => departure.latest(program, program)?,
            false => departure.cheapest(program)?,
        };
        path.ok_or(SearchError::NoPath)
    }
}
