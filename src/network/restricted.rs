//! Links that bar through traffic: a drive may only start or end with a run of them.
//!
//! Each gets a *twin* for the start of a drive, which is entered only from the link's lots and from other twins. The
//! link itself is left for the end, and leads on only to other such links. So no search needs to know the rule.

use super::layers::Exit;
use super::streets::{Access, Layer, LinkId, Streets};
use super::traffic::Traffic;
use crate::base::Rows;

/// Adds the twins to the streets and to their traffic, and gives the turns of all roads. `turns` is by road.
pub fn bar_through_traffic(
    mut restricted: Vec<LinkId>,
    streets: &mut Streets,
    traffic: &mut Traffic,
    turns: Rows<Exit>,
) -> Rows<Exit> {
    if restricted.is_empty() {
        return turns;
    }
    restricted.sort_unstable();
    restricted.dedup();
    for link in restricted {
        let twin = add_twin(link, streets, traffic);
        streets.start_twins.extend(link.roads().into_iter().zip(twin.roads()));
    }

    let mut barred = Rows::default();
    for road in streets.roads() {
        let exits = turns[streets.original(road).index()].iter().copied();
        let onto_twins = exits.clone().filter_map(|exit| Some(Exit { onto: streets.twin(exit.onto)?, ..exit }));
        if streets.original(road) != road {
            barred.push_row(exits.chain(onto_twins));
        } else {
            barred.push_row(exits.filter(|exit| streets.twin(road).is_none() || streets.twin(exit.onto).is_some()));
        }
    }
    barred
}

/// Adds a link for cars alone that is just like another.
pub fn add_twin(link: LinkId, streets: &mut Streets, traffic: &mut Traffic) -> LinkId {
    let mut twin = streets.links[link.index()].clone();
    for layer in [Layer::Walk, Layer::Bicycle] {
        twin.access[layer as usize] = [Access::No; 2];
    }
    streets.links.push(twin);
    streets.twinned.push(link);
    for road in link.roads() {
        traffic.add_twin(road);
    }
    LinkId::new(streets.links.len() - 1)
}
