//! The kinds of stop that terms tell apart.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum StopKind {
    #[default]
    Stop,
    Station,
    /// Such as a point where a route leaves the region. Boarding there costs what it does at a station.
    Other,
}

impl StopKind {
    pub const ALL: [StopKind; 3] = [StopKind::Stop, StopKind::Station, StopKind::Other];
}
