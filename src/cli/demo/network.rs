//! The demo town's streets, places and delays.

use super::table::DemoFile;
use super::town::{Block, Town};

const QUARTER_HOUR: u32 = 900;

pub fn tables(town: &Town) -> Vec<DemoFile> {
    let mut tables = vec![nodes(town), links(town), process_links(town), delays(town)];
    tables.extend(places(town));
    tables
}

fn nodes(town: &Town) -> DemoFile {
    let mut table = DemoFile::table("network/Node.txt", "NODE X_COORD Y_COORD");
    for corner in town.corners() {
        let at = town.point(corner);
        table.row(&[&town.node(corner), &(at.x as i64), &(at.y as i64)]);
    }
    table
}

fn links(town: &Town) -> DemoFile {
    let mut table =
        DemoFile::table("network/Link.txt", "LINK NAME ANODE BNODE LENGTH LANES_AB LANES_BA FSPD_AB FSPD_BA USE");
    for block in town.all_blocks() {
        let [a, b] = [block.corner, block.far_corner()].map(|corner| town.node(corner));
        let speed = block.street().speed();
        table.row(&[
            &town.id(block),
            &block.street().name(),
            &a,
            &b,
            &town.metres(block),
            &1,
            &1,
            &speed,
            &speed,
            &"ANY",
        ]);
    }
    table
}

fn places(town: &Town) -> [DemoFile; 3] {
    let mut locations = DemoFile::table("network/Location.txt", "LOCATION LINK NODE OFFSET");
    let mut lots = DemoFile::table("network/Parking.txt", "PARKING LINK NODE OFFSET TYPE");
    let mut stops = DemoFile::table("network/Stop.txt", "STOP NAME LINK NODE OFFSET");
    for block in town.all_blocks() {
        let id = town.id(block);
        let position = format!("{id}\t{}\t{}", town.node(block.far_corner()), town.metres(block) / 2.0);
        locations.row(&[&id, &position]);
        lots.row(&[&id, &position, if is_outer_station(town, block) { &"PARKRIDE" } else { &"LOT" }]);
        if block.street().is_avenue() {
            let name = format!("{} / {}", block.street().short_name(), block.cross_street().short_name());
            stops.row(&[&id, &name, &position]);
        }
    }
    [locations, lots, stops]
}

fn is_outer_station(town: &Town, block: Block) -> bool {
    let along = block.cross_street().number;
    block.street().number == town.centre() && town.is_station(along) && (along - town.centre()).abs() > town.blocks / 4
}

fn process_links(town: &Town) -> DemoFile {
    let mut table = DemoFile::table("network/Process_Link.txt", "FROM_ID FROM_TYPE TO_ID TO_TYPE TIME COST");
    for block in town.all_blocks() {
        let id = town.id(block);
        // Parking in the centre is slow, and costs money.
        let (seconds, cents) = if town.crowding(block) > 0.5 { (240, 400) } else { (30, 0) };
        table.row(&[&id, &"ACTIVITY", &id, &"PARKING", &30, &0]);
        table.row(&[&id, &"PARKING", &id, &"ACTIVITY", &seconds, &cents]);
        if block.street().is_avenue() {
            table.row(&[&id, &"ACTIVITY", &id, &"TRANSIT", &10, &0]);
            table.row(&[&id, &"TRANSIT", &id, &"ACTIVITY", &10, &0]);
        }
    }
    table
}

fn delays(town: &Town) -> DemoFile {
    let mut table = DemoFile::table("network/Link_Delay.txt", "LINK DIR START_TIME END_TIME AVG_TIME");
    for block in town.all_blocks() {
        let free_flow = town.metres(block) / block.street().speed();
        for start in (6 * 3600..20 * 3600).step_by(QUARTER_HOUR as usize) {
            let peak = |hour: f64| (-((f64::from(start) / 3600.0 - hour) / 1.1).powi(2)).exp();
            let excess = 2.2 * town.crowding(block) * (peak(8.0) + peak(17.25));
            if excess > 0.05 {
                let seconds = format!("{:.1}", free_flow * (1.0 + excess));
                for direction in [0, 1] {
                    table.row(&[&town.id(block), &direction, &start, &(start + QUARTER_HOUR), &seconds]);
                }
            }
        }
    }
    table
}
