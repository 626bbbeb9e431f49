//! A plain arc file, which has no demand.

use std::path::PathBuf;

use super::places::{PlaceNames, unknown};
use super::source::{Scenario, Source, Supply};
use crate::base::Id;
use crate::formats::{Error, Fault, Intake, arcs};
use crate::lang::Modes;
use crate::network::{Graph, NodeId};
use crate::planner::Spot;

pub struct ArcFile(pub PathBuf);

impl Source for ArcFile {
    fn supply(&self, intake: &Intake) -> Result<Supply, Fault> {
        Ok(Supply::new(arcs::read(&self.0, intake)?, NodeNames))
    }

    fn has_demand(&self) -> bool {
        false
    }

    fn scenario(&self, _: &Modes, _: &Intake) -> Result<Scenario, Fault> {
        Err(Fault::in_file(&self.0.display().to_string(), "an arc file has no households"))
    }
}

struct NodeNames;

impl PlaceNames for NodeNames {
    fn find(&self, graph: &Graph, text: &str) -> Result<Spot, Error> {
        let id = Id::from(text);
        let known = || graph.streets.junctions.iter().map(|junction| &junction.id);
        match known().position(|known| *known == id) {
            Some(node) => Ok(Spot::Node(NodeId::new(node))),
            None => Err(unknown("node", &id, known())),
        }
    }
}
