//! Merging new plans into those of an old file, which is read once, alongside.
//!
//! A household's block takes the old plans since the household before it, and the block after the last takes the rest.
//! Shards can therefore be joined as ever.

use super::counts::RouterCounts;
use super::frames::unframed;
use super::update::{Update, Updater};
use super::writer::Outputs;
use crate::formats::error::{Error, Fault};
use crate::formats::output::Sink;
use crate::formats::transims::plans::{OldPlanFile, PlanKey, PlanReader, TripPlan};
use crate::planner::Retimer;

/// Old plans are passed on in pieces of about this size.
const PIECE_BYTES: usize = 1 << 16;

pub struct PlanMerger<'a> {
    outputs: &'a Outputs,
    old: PlanReader,
    /// The ids of those that are routed, in order.
    households: &'a [i64],
    trip: TripPlan,
    blocks: Vec<Vec<u8>>,
}

impl<'a> PlanMerger<'a> {
    pub fn new(outputs: &'a Outputs, old: &OldPlanFile, households: &'a [i64]) -> Result<PlanMerger<'a>, Fault> {
        Ok(PlanMerger {
            outputs,
            old: PlanReader::open(old)?,
            households,
            trip: TripPlan::default(),
            blocks: vec![Vec::new(); outputs.files().len()],
        })
    }

    /// For the blocks of the household at `ordinal`, or of what follows the last. The first is that of the plans. With
    /// a `retimer`, the old plans that stay are updated.
    pub fn merge(
        &mut self,
        ordinal: usize,
        blocks: &[&[u8]],
        retimer: Option<&mut Retimer<'_>>,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        let updater = &mut retimer.map(|retimer| Updater::new(retimer, &self.outputs.style));
        let factor = self.outputs.style.layout.scaling_factor;
        let after = |household: &i64| PlanKey { traveller: (household + 1) * factor, trip: i64::MIN };
        // These are other shards'.
        if let Some(first) = ordinal.checked_sub(1).map(|before| after(&self.households[before])) {
            while self.read_if(|key| key < first)? {}
        }
        for (new_key, bytes) in unframed(blocks[0]) {
            self.copy_while(|key| key < new_key, updater, sink)?;
            while self.read_if(|key| key == new_key)? {}
            sink(0, bytes)?;
        }
        let end = self.households.get(ordinal).map(after);
        self.copy_while(|key| end.is_none_or(|end| key < end), updater, sink)?;
        blocks.iter().enumerate().skip(1).try_for_each(|(file, block)| sink(file, block))
    }

    /// Reads the next old trip, if it is wanted.
    fn read_if(&mut self, is_wanted: impl Fn(PlanKey) -> bool) -> Result<bool, Fault> {
        let Some(key) = self.old.next_key().filter(|key| is_wanted(*key)) else { return Ok(false) };
        self.old.read_trip(&mut self.trip)?;
        if let Some(next) = self.old.next_key().filter(|next| *next < key && !self.households.is_empty()) {
            let cause = format!(
                "trip {} of traveller {} comes after trip {} of traveller {}; sort the plans by traveller first",
                next.trip, next.traveller, key.trip, key.traveller
            );
            return Err(self.old.fault(cause));
        }
        let mut counts = RouterCounts::default();
        counts.old_legs = self.trip.legs().count() as u64;
        self.outputs.count(counts).map(|()| true)
    }

    fn copy_while(
        &mut self,
        is_wanted: impl Fn(PlanKey) -> bool,
        updater: &mut Option<Updater<'_, '_>>,
        sink: &mut Sink<'_>,
    ) -> Result<(), Error> {
        while self.read_if(&is_wanted)? {
            self.copy_trip(updater)?;
            if self.blocks[0].len() > PIECE_BYTES {
                self.pass_on(sink)?;
            }
        }
        self.pass_on(sink)
    }

    fn copy_trip(&mut self, updater: &mut Option<Updater<'_, '_>>) -> Result<(), Fault> {
        let mut out = self.outputs.buffers(&mut self.blocks);
        if let Some(Update { key, attributes, problems }) =
            updater.as_mut().and_then(|updater| updater.update(&mut self.trip))
        {
            for row in &problems {
                self.outputs.write_problem(row, &mut out);
            }
            if let Some(block) = &mut out.attributes {
                attributes.write(key, &self.outputs.style, block);
            }
        }
        out.counts.add_plan(&self.trip);
        out.plans.map_or(Ok(()), |block| self.outputs.write_legs(&self.trip, block))?;
        self.outputs.count(out.counts)
    }

    fn pass_on(&mut self, sink: &mut Sink<'_>) -> Result<(), Error> {
        for (file, block) in self.blocks.iter_mut().enumerate() {
            sink(file, block)?;
            block.clear();
        }
        Ok(())
    }
}
