//! A plain arc file, which has no demand.

use std::path::PathBuf;

use super::places::{PlaceNames, unknown};
use super::source::{Assignable, Scenario, Source, Supply};
use crate::base::Id;
use crate::formats::{Error, Fault, InputLog, ModeDefinition, arcs};
use crate::lang::Modes;
use crate::network::{Graph, NodeId};
use crate::planner::Endpoint;

pub struct ArcFile(pub PathBuf);

impl Source for ArcFile {
    fn supply(&self, log: &InputLog) -> Result<Supply, Fault> {
        log.note_input("--arcs", self.0.clone());
        Ok(Supply::new(arcs::read(&self.0, log)?, NodeNames))
    }

    /// Letters are only letters.
    fn own_mode(&self, _: &str, _: &Modes) -> Result<Option<ModeDefinition>, Fault> {
        Ok(None)
    }

    fn has_demand(&self) -> bool {
        false
    }

    fn scenario(&self, _: &Modes, _: &InputLog) -> Result<Scenario, Fault> {
        Err(Fault::in_file(&self.0.display().to_string(), "an arc file has no households"))
    }

    fn scenario_to_assign(&self, _: &Modes, _: &InputLog) -> Result<Assignable, Fault> {
        Err(Fault::in_file(&self.0.display().to_string(), "an arc file has no capacities"))
    }
}

struct NodeNames;

impl PlaceNames for NodeNames {
    fn find(&self, graph: &Graph, text: &str) -> Result<Endpoint, Error> {
        let id = Id::from(text);
        let known = || graph.streets.junctions.iter().map(|junction| &junction.id);
        match known().position(|known| *known == id) {
            Some(node) => Ok(Endpoint::Node(NodeId::new(node))),
            None => Err(unknown("node", &id, known())),
        }
    }
}
