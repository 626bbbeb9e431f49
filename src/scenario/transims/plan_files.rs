//! The plan, problem and path attribute files.

use crate::formats::transims::{Drivers, GrowingFile, OldPlanFile, Outputs, PlanMerger, link_delays};
use crate::formats::{Error, Fault, Sink};
use crate::lang::Terms;
use crate::network::Graph;
use crate::planner::{Planner, Retimer, TravellerDay};
use crate::scenario::outputs::{Content, DelayFile, Merger, OwnFile, OwnOutputs};

pub struct PlanFiles {
    pub outputs: Outputs,
    pub drivers: Option<Drivers>,
    pub old: Option<OldPlanFile>,
    /// What old plans are priced by, if they are updated.
    pub update_terms: Option<Terms>,
    /// In order, where there are old plans.
    pub household_ids: Vec<i64>,
    pub households: u64,
}

impl OwnOutputs for PlanFiles {
    fn files(&self) -> Vec<OwnFile> {
        let growing = self.outputs.files();
        let blocks = |file: &GrowingFile<'_>| OwnFile {
            path: file.path.to_owned(),
            content: Content::Blocks { header: file.header.clone() },
        };
        let definition = |file: &GrowingFile<'_>| {
            Some(OwnFile {
                path: file.path.with_added_extension("def"),
                content: Content::Fixed(file.definition.clone()?),
            })
        };
        growing.iter().map(blocks).chain(growing.iter().filter_map(definition)).collect()
    }

    fn logs_progress(&self) -> bool {
        self.outputs.logs_progress
    }

    fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        messages: &mut Vec<u8>,
    ) -> Result<(), Fault> {
        self.outputs.write_traveller(planner, day, blocks, messages)
    }

    fn write_last(&self, graph: &Graph, blocks: &mut [Vec<u8>]) -> Result<(), Fault> {
        self.drivers.as_ref().map_or(Ok(()), |drivers| self.outputs.write_drivers(drivers, graph, blocks))
    }

    fn merger(&self) -> Result<Option<Box<dyn Merger + '_>>, Fault> {
        let Some(old) = &self.old else { return Ok(None) };
        Ok(Some(Box::new(PlanMerger::new(&self.outputs, old, &self.household_ids)?)))
    }

    fn retiming_terms(&self) -> Option<&Terms> {
        self.update_terms.as_ref().filter(|_| self.old.is_some())
    }

    fn delay_file(&self) -> Option<DelayFile> {
        Some(DelayFile { name: link_delays::NAME, definition: link_delays::DEFINITION, write: link_delays::write })
    }

    fn summary(&self) -> Vec<String> {
        self.outputs.summary(self.households)
    }
}

impl Merger for PlanMerger<'_> {
    fn merge(
        &mut self,
        ordinal: u64,
        blocks: &[&[u8]],
        retimer: Option<&mut Retimer<'_>>,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        PlanMerger::merge(self, ordinal as usize, blocks, retimer, sink)
    }
}
