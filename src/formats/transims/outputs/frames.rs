//! New plans on their way to be merged: each trip's bytes, after its key and their length.

use crate::formats::error::Fault;
use crate::formats::transims::plans::PlanKey;

const HEAD_BYTES: usize = 24;

pub fn frame(
    key: PlanKey,
    block: &mut Vec<u8>,
    write: impl FnOnce(&mut Vec<u8>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    block.extend([key.traveller, key.trip, 0].map(i64::to_le_bytes).as_flattened());
    let start = block.len();
    write(block)?;
    let length = (block.len() - start) as i64;
    block[start - size_of::<i64>()..start].copy_from_slice(&length.to_le_bytes());
    Ok(())
}

/// Those of a block, in a plan file's order.
pub fn unframed(mut block: &[u8]) -> Vec<(PlanKey, &[u8])> {
    let mut plans = Vec::new();
    while let Some((head, rest)) = block.split_first_chunk::<HEAD_BYTES>() {
        let [traveller, trip, length] = std::array::from_fn(|at| i64::from_le_bytes(head.as_chunks().0[at]));
        let (bytes, rest) = rest.split_at(length as usize);
        plans.push((PlanKey { traveller, trip }, bytes));
        block = rest;
    }
    plans.sort_by_key(|(key, _)| *key);
    plans
}
