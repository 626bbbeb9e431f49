//! What a ride is called, where its vehicle may go on as another run of another route.

use super::timetable::{CallId, StopEvent, Timetable};
use super::transit::Continuation;
use crate::base::Id;

/// As its feed calls it.
#[derive(Clone, Copy)]
pub struct RouteName<'a> {
    pub id: &'a Id,
    pub name: Option<&'a str>,
}

impl Timetable {
    /// The last of its line's that has begun by a call.
    fn continuation(&self, call: CallId) -> Option<usize> {
        let position = self.call(call).position as usize;
        self.line(call).continuations.iter().rposition(|continuation| continuation.position <= position)
    }

    /// Whether a call is the first of a continuation.
    pub fn continues_at(&self, call: CallId) -> bool {
        let position = self.call(call).position as usize;
        self.line(call).continuations.iter().any(|continuation| continuation.position == position)
    }

    pub fn route(&self, call: CallId) -> RouteName<'_> {
        let line = self.line(call);
        match self.continuation(call).map(|index| &line.continuations[index]) {
            Some(Continuation { route, name, .. }) => RouteName { id: route, name: name.as_deref() },
            None => RouteName { id: &line.route, name: line.name.as_deref() },
        }
    }

    pub fn run_id(&self, StopEvent { call, run }: StopEvent) -> &Id {
        let run = self.run(call, run);
        self.continuation(call).map_or(&run.id, |index| &run.later_ids[index])
    }
}
