//! A link delay file, as PlanSum writes one.

use crate::formats::error::Error;
use crate::formats::output::Put;
use crate::network::{Congestion, Load, Streets};

pub const NAME: &str = "Link_Delay.txt";
pub const DEFINITION: &str = "AECOM HEADER, TAB_DELIMITED, 1
LINK, INTEGER, 1, 10
DIR, INTEGER, 2, 1
START_TIME, STRING, 3, 16
END_TIME, STRING, 4, 16
AVG_VOLUME, INTEGER, 5, 10
AVG_TIME, DOUBLE, 6, 10, 2
";
const HEADER: &str = "LINK\tDIR\tSTART_TIME\tEND_TIME\tAVG_VOLUME\tAVG_TIME\n";

/// The Router takes whole vehicles, and weighs a time by them, so each row has one at least.
pub fn write(
    streets: &Streets,
    congestion: &Congestion,
    loads: &[Load],
    sink: &mut dyn FnMut(&[u8]) -> Result<(), Error>,
) -> Result<(), Error> {
    sink(HEADER.as_bytes())?;
    let mut row = Vec::new();
    for Load { slot, volume, seconds } in loads {
        let window = congestion.window(slot.period);
        row.clear();
        row.id(&streets.link(slot.road).id).text("\t").integer(slot.road.direction());
        for seconds in [window.start.seconds(), window.end.seconds()] {
            row.text("\t").integer(seconds);
        }
        row.text("\t").decimal(volume.max(1.0), 0).text("\t").decimal(*seconds, 2);
        sink(row.text("\n"))?;
    }
    Ok(())
}
