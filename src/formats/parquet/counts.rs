//! Whether a page can hold as many values as it says.
//!
//! The crate makes room for a dictionary, and for the lengths of delta-encoded text, before it reads them. A damaged count
//! would end the process for want of memory.

use parquet::basic::Encoding;
use parquet::column::page::Page;
use prost::encoding::decode_varint;

/// Writers put thousands in a page.
const MAX_LENGTHS: u64 = 1 << 24;

/// `is_optional` says whether its column has levels, which tell the cells that are empty.
pub fn are_possible(page: &Page, is_optional: bool) -> bool {
    let lists = match page.encoding() {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => 0,
    };
    let levels = match page {
        Page::DictionaryPage { buf, num_values, .. } => return *num_values as usize <= buf.len() + 1,
        _ if lists == 0 => return true,
        Page::DataPage { def_level_encoding, .. } if is_optional && *def_level_encoding != Encoding::RLE => {
            return false;
        }
        Page::DataPage { buf, .. } if is_optional => {
            4 + buf.first_chunk().map_or(0, |length| u32::from_le_bytes(*length) as usize)
        }
        Page::DataPage { .. } => 0,
        Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
            *def_levels_byte_len as usize + *rep_levels_byte_len as usize
        }
    };
    let mut values = page.buffer().get(levels..).unwrap_or_default();
    (0..lists).all(|_| values.is_empty() || skip_deltas(&mut values).is_some())
}

/// Passes over one list in the encoding `DELTA_BINARY_PACKED`, unless it is too long or is cut short.
fn skip_deltas(bytes: &mut &[u8]) -> Option<()> {
    let [per_block, miniblocks, count, _first] = [(); 4].map(|()| decode_varint(bytes).ok());
    let per_miniblock = per_block?.checked_div(miniblocks?).filter(|values| (1..=MAX_LENGTHS).contains(values))?;
    let mut left = count.filter(|count| *count <= MAX_LENGTHS)?.saturating_sub(1);
    while left > 0 {
        let _least = decode_varint(bytes).ok()?;
        let widths = bytes.split_off(..usize::try_from(miniblocks?).ok()?)?;
        for width in widths.iter().take(left.div_ceil(per_miniblock) as usize) {
            bytes.split_off(..(u64::from(*width) * per_miniblock / 8) as usize)?;
            left = left.saturating_sub(per_miniblock);
        }
    }
    Some(())
}
