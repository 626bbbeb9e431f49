//! The files that a source writes in its own format, beside those of every run.

use std::path::PathBuf;

use crate::formats::{Error, Fault, Sink};
use crate::lang::Terms;
use crate::network::{Congestion, Graph, Load, Streets};
use crate::planner::{Planner, Retimer, TravellerDay};

pub trait OwnOutputs: Send + Sync {
    /// Without `--out`, the run's folder is that of the first. With it, they all go there under their base names.
    fn files(&self) -> Vec<OwnFile>;

    /// Whether to say how the run goes.
    fn logs_progress(&self) -> bool {
        false
    }

    /// `blocks` has one for each file that is not [`Content::Fixed`], in their order. `messages` are whole lines for the user.
    fn write_traveller(
        &self,
        planner: &Planner,
        day: TravellerDay<'_>,
        blocks: &mut [Vec<u8>],
        messages: &mut Vec<u8>,
    ) -> Result<(), Fault>;

    /// What follows the last household.
    fn write_last(&self, _: &Graph, _: &mut [Vec<u8>]) -> Result<(), Fault> {
        Ok(())
    }

    /// Where the files take in earlier results, their blocks must pass through this.
    fn merger(&self) -> Result<Option<Box<dyn Merger + '_>>, Fault> {
        Ok(None)
    }

    /// What those results are priced by, if the merger is to be lent a retimer for them.
    fn retiming_terms(&self) -> Option<&Terms> {
        None
    }

    /// Where its own programs have a file of link delays.
    fn delay_file(&self) -> Option<DelayFile> {
        None
    }

    /// Lines of counts, once all is written.
    fn summary(&self) -> Vec<String> {
        Vec::new()
    }
}

pub trait Merger: Send {
    /// Gives `sink` what is to be written for the blocks of the household at `ordinal`, or of what follows the last.
    /// Each call has a higher one.
    fn merge(
        &mut self,
        ordinal: u64,
        blocks: &[&[u8]],
        retimer: Option<&mut Retimer<'_>>,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error>;
}

type WriteDelays = fn(&Streets, &Congestion, &[Load], &mut dyn FnMut(&[u8]) -> Result<(), Error>) -> Result<(), Error>;

pub struct DelayFile {
    pub name: &'static str,
    /// The text of its `.def` file.
    pub definition: &'static str,
    pub write: WriteDelays,
}

pub struct OwnFile {
    pub path: PathBuf,
    pub content: Content,
}

pub enum Content {
    /// A block for each household, below a header.
    Blocks { header: String },
    /// The same above a footer, and packed.
    GzippedBlocks { header: String, footer: String },
    /// The same whoever travels.
    Fixed(String),
}
