//! Fares as GTFS states them: by route and by zones, with tickets that are good for further rides.
//!
//! For each ride the traveller does the cheaper of two things: buys the cheapest ticket for it, or pays the difference
//! from the ticket that they hold to one for all rides since that was bought.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::call::Call;
use crate::base::{Duration, Id, Time};

/// One of a tariff's zones. 0 is none.
pub type FareZone = u16;

/// A kind of ticket.
#[derive(Clone, Debug, Default)]
pub struct FareProduct {
    pub cents: u32,
    /// Without it, any number.
    pub transfers: Option<u8>,
    /// From the first boarding to the last.
    pub duration: Option<Duration>,
    /// In order. Without them, all.
    pub routes: Option<Vec<Id>>,
    /// In order. If there are any, the rides must pass just these.
    pub zones: Vec<FareZone>,
    /// The rides must fit one of these.
    pub scopes: Vec<FareScope>,
}

/// What is left out fits all.
#[derive(Clone, Debug, Default)]
pub struct FareScope {
    pub route: Option<Id>,
    pub origin: Option<FareZone>,
    pub destination: Option<FareZone>,
}

#[derive(Clone, Debug)]
struct Offer {
    product: usize,
    /// The only one that it is then for.
    route: Option<Id>,
}

/// The products of one feed.
#[derive(Clone, Debug)]
pub struct Tariff {
    products: Vec<FareProduct>,
    /// By origin and destination.
    offers: FxHashMap<[Option<FareZone>; 2], Vec<Offer>>,
    /// The number of its first product among those of all tariffs, from 1.
    first: u32,
    /// What of a ticket can bear on a later ride.
    counts_up_to: u8,
    has_origins: bool,
    has_transfers: bool,
    has_durations: bool,
    has_zone_lists: bool,
}

/// The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct HeldTicket {
    product: u32,
    bought: Time,
    origin: FareZone,
    rides: u8,
    /// Whether its tariff has no other kind, and no zones.
    is_only_kind: bool,
}

impl HeldTicket {
    /// Whether it is the other, or one like it that was bought later. Among several kinds that may be worse: one whose
    /// ticket has run out buys the next on an earlier ride, and it may be of a kind that goes farther.
    #[inline]
    pub fn outlasts(self, other: HeldTicket) -> bool {
        let is_later = self.is_only_kind && self.bought > other.bought;
        other == if is_later { HeldTicket { bought: other.bought, ..self } } else { self }
    }
}

/// A ride on one route.
pub struct TariffRide<'a> {
    pub route: &'a Id,
    /// From the first to the last.
    pub calls: &'a [Call],
    /// Without it, no ticket runs out.
    pub departure: Option<Time>,
    /// Whether the traveller stayed aboard from the ride before.
    pub is_continued: bool,
}

impl Tariff {
    pub fn new(mut products: Vec<FareProduct>) -> Tariff {
        let mut offers = FxHashMap::<_, Vec<_>>::default();
        for (index, product) in products.iter_mut().enumerate() {
            for FareScope { route, origin, destination } in std::mem::take(&mut product.scopes) {
                offers.entry([origin, destination]).or_default().push(Offer { product: index, route });
            }
        }
        let lasting = || products.iter().filter(|product| product.transfers != Some(0));
        Tariff {
            first: 1,
            counts_up_to: products
                .iter()
                .filter_map(|product| product.transfers)
                .max()
                .map_or(0, |most| most.saturating_add(1)),
            has_origins: offers.keys().any(|[origin, _]| origin.is_some()),
            has_transfers: lasting().next().is_some(),
            has_durations: lasting().any(|product| product.duration.is_some()),
            has_zone_lists: products.iter().any(|product| !product.zones.is_empty()),
            offers,
            products,
        }
    }

    pub(super) fn has_zone_lists(&self) -> bool {
        self.has_zone_lists
    }

    /// Those for a route between two zones, with their places.
    fn offers<'a>(
        &'a self,
        route: &'a Id,
        origin: FareZone,
        destination: FareZone,
    ) -> impl Iterator<Item = (usize, &'a FareProduct)> {
        let ends = [[None, None], [Some(origin), None], [None, Some(destination)], [Some(origin), Some(destination)]];
        let offers = ends.into_iter().filter_map(|ends| self.offers.get(&ends)).flatten();
        let for_route = offers.filter(move |offer| offer.route.as_ref().is_none_or(|only| only == route));
        for_route
            .map(|offer| (offer.product, &self.products[offer.product]))
            .filter(|(_, product)| product.serves(route))
    }

    /// Gives the cents for a ride, and leaves the ticket that is held after it. A ride that no product fits is free.
    pub(super) fn pay(&self, held: &mut HeldTicket, ride: &TariffRide<'_>) -> u32 {
        let [origin, destination] = [0, ride.calls.len() - 1].map(|end| zone(&ride.calls[end]));
        let fitting = self.offers(ride.route, origin, destination).filter(|(_, product)| product.has_zones(&[], ride));
        let fresh = fitting.min_by_key(|(index, product)| (product.rank(), *index));
        let extended = self.extend(*held, ride, destination);
        match (fresh, extended) {
            (_, Some((cents, ticket))) if fresh.is_none_or(|(_, product)| cents < product.cents) => {
                *held = ticket;
                cents
            }
            (Some((index, product)), _) if product.cents > 0 => {
                *held = HeldTicket {
                    product: self.first + index as u32,
                    bought: ride.departure.filter(|_| self.has_durations).unwrap_or_default(),
                    origin: if self.has_origins { origin } else { 0 },
                    rides: self.counts_up_to.min(1),
                    is_only_kind: self.products.len() == 1 && !self.has_origins && !self.has_zone_lists,
                };
                product.cents
            }
            _ => 0,
        }
    }

    /// What it costs to make a ticket cover one more ride.
    fn extend(&self, held: HeldTicket, ride: &TariffRide<'_>, destination: FareZone) -> Option<(u32, HeldTicket)> {
        let own_index = held.product.checked_sub(self.first)? as usize;
        let own = self.products.get(own_index)?;
        let rides = held.rides.saturating_add(u8::from(!ride.is_continued));
        let age = ride.departure.filter(|_| !ride.is_continued).map(|departure| departure - held.bought);
        let covers = |(index, product): &(usize, &FareProduct)| {
            product.transfers.is_none_or(|most| rides <= most.saturating_add(1))
                && age.zip(product.duration).is_none_or(|(age, most)| age <= most)
                && product.has_zones(&own.zones, ride)
                && (*index == own_index || product.serves_all_of(own))
        };
        let offers = self.offers(ride.route, held.origin, destination).filter(covers);
        let (index, product) = offers.min_by_key(|(index, product)| (product.rank(), *index))?;
        let dearer = if product.cents < own.cents { own_index } else { index };
        let ticket = HeldTicket { product: self.first + dearer as u32, rides: rides.min(self.counts_up_to), ..held };
        Some((product.cents.saturating_sub(own.cents), ticket))
    }

    /// Drops a ticket that no later ride can be made on, so that it tells no two travellers apart.
    pub(super) fn end_ride(&self, held: &mut HeldTicket) {
        if !self.has_transfers
            && held.product.checked_sub(self.first).is_some_and(|index| (index as usize) < self.products.len())
        {
            *held = HeldTicket::default();
        }
    }
}

fn zone(call: &Call) -> FareZone {
    call.zone as FareZone
}

impl FareProduct {
    /// The cheapest first, and of those the one that goes farthest.
    fn rank(&self) -> impl Ord + use<> {
        (self.cents, Reverse(self.transfers.unwrap_or(u8::MAX)), Reverse(self.duration.unwrap_or(Duration::FOREVER)))
    }

    fn serves(&self, route: &Id) -> bool {
        self.routes.as_ref().is_none_or(|routes| routes.binary_search(route).is_ok())
    }

    fn serves_all_of(&self, other: &FareProduct) -> bool {
        self.routes.is_none()
            || other.routes.as_ref().is_some_and(|routes| routes.iter().all(|route| self.serves(route)))
    }

    /// Whether its zones, if it lists any, are those that were passed `before` a ride and on it.
    fn has_zones(&self, before: &[FareZone], ride: &TariffRide<'_>) -> bool {
        let passed = || before.iter().copied().chain(ride.calls.iter().map(zone)).filter(|zone| *zone != 0);
        self.zones.is_empty()
            || (passed().all(|zone| self.zones.contains(&zone))
                && self.zones.iter().all(|own| passed().any(|zone| zone == *own)))
    }
}

/// Those of all feeds. A ticket is good only within its own.
#[derive(Debug, Default)]
pub struct Tariffs {
    pub(super) all: Vec<Tariff>,
    pub(super) has_transfers: bool,
    pub(super) has_durations: bool,
}

impl Tariffs {
    pub(super) fn new(mut all: Vec<Tariff>) -> Tariffs {
        let mut first = 1;
        for tariff in &mut all {
            tariff.first = first;
            first += tariff.products.len() as u32;
        }
        let has_transfers = all.iter().any(|tariff| tariff.has_transfers);
        Tariffs { has_transfers, has_durations: all.iter().any(|tariff| tariff.has_durations), all }
    }
}
