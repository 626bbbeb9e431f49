//! The footpaths of one trip that a closed way makes longer than the shared tables say.
//!
//! The tables know no hours, so their times are lower bounds. Where no slower walk can pay, the best way by those
//! bounds is the best of all if its own walks are open. One that is not gets its true time here, and the rides are
//! searched again. That is many times quicker than to search every footpath for this trip alone.

use super::onward::Footpath;
use super::pedestrian::EvenPace;
use crate::base::Duration;
use crate::network::NodeId;
use crate::search::overlay::StopId;

/// After so many, it is quicker to do without the tables. The tests' towns are small.
const MAX_DETOURS: usize = if cfg!(test) { 3 } else { 16 };

struct Detour {
    ends: [NodeId; 2],
    /// `None` where no way is open.
    time: Option<Duration>,
}

#[derive(Default)]
pub struct Detours(Vec<Detour>);

impl Detours {
    pub fn add(&mut self, ends: [NodeId; 2], time: Option<Duration>) {
        self.0.push(Detour { ends, time });
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn are_too_many(&self) -> bool {
        self.0.len() > MAX_DETOURS
    }

    /// That of a footpath for which the tables give `shared`.
    #[inline]
    pub fn time(&self, ends: [NodeId; 2], shared: Duration) -> Option<Duration> {
        self.0.iter().find(|detour| detour.ends == ends).map_or(Some(shared), |detour| detour.time)
    }

    /// Gives those from `first` on their times, and drops those that then take longer than `limit`.
    pub fn correct(
        &self,
        footpaths: &mut Vec<Footpath>,
        first: usize,
        ends: impl Fn(StopId) -> [NodeId; 2],
        limit: Duration,
        pace: EvenPace,
    ) {
        let is_out_of_reach = |Footpath { stop, walk }: &mut Footpath| {
            let time = self.time(ends(*stop), walk.time).filter(|time| *time <= limit);
            time.map(|time| *walk = pace.walk(time)).is_none()
        };
        if !self.is_empty() {
            footpaths.extract_if(first.., is_out_of_reach).for_each(drop);
        }
    }
}
