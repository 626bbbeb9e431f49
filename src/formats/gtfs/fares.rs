//! `fare_attributes.txt` and `fare_rules.txt`. No time depends on a fare, so a faulty row is only skipped.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::ids::Ids;
use super::routes::Routes;
use super::stops::Stops;
use crate::base::Id;
use crate::formats::error::Fault;
use crate::formats::input_log::InputLog;
use crate::formats::table::Row;
use crate::network::{FareProduct, FareScope, FareZone, Tariff};

const MAX_FARE_RULES: usize = 5_000_000;
const MAX_PRICE: f64 = 1e7;

pub struct Fares {
    pub tariff: Tariff,
    /// By place.
    pub zones: Vec<FareZone>,
    pub currencies: BTreeSet<String>,
}

#[derive(Default)]
struct Zones(FxHashMap<String, usize>);

impl Zones {
    /// They are numbered from 1 as they come. `None` for no name.
    fn number(&mut self, name: &str) -> Option<FareZone> {
        let next = self.0.len() + 1;
        (!name.is_empty()).then(|| *self.0.entry(name.to_owned()).or_insert(next) as FareZone)
    }
}

#[derive(Default)]
struct Products {
    all: Vec<FareProduct>,
    ids: Ids<usize>,
    currencies: BTreeSet<String>,
}

/// `None` for a feed with no fares.
pub fn read(archive: &mut Archive, stops: &Stops, routes: &Routes, log: &InputLog) -> Result<Option<Fares>, Fault> {
    let Some(mut products) = read_attributes(archive, routes, log) else { return Ok(None) };
    let mut numbers = Zones::default();
    let zones = stops.locations.iter().map(|location| numbers.number(&location.zone).unwrap_or(0)).collect();
    let rules = read_rules(archive, &mut products, routes, &mut numbers, log);
    if rules > MAX_FARE_RULES || numbers.0.len() > FareZone::MAX.into() {
        let cause = format!("its fares are past the limit of {MAX_FARE_RULES} rules or {} zones", FareZone::MAX);
        return Err(Fault::in_file(&archive.name, cause));
    }
    for product in &mut products.all {
        if product.scopes.is_empty() {
            product.scopes.push(FareScope::default());
        }
        let named: Option<BTreeSet<Id>> = product.scopes.iter().map(|scope| scope.route.clone()).collect();
        product.routes = named.map(Vec::from_iter).or(product.routes.take());
        product.zones.sort_unstable();
        product.zones.dedup();
    }
    Ok(Some(Fares { tariff: Tariff::new(products.all), zones, currencies: products.currencies }))
}

fn read_attributes(archive: &mut Archive, routes: &Routes, log: &InputLog) -> Option<Products> {
    let (mut table, [id, price]) = archive.dispensable("fare_attributes.txt", [&["FARE_ID"], &["PRICE"]], log)?;
    let [currency, transfers, duration, agency] =
        [&["CURRENCY_TYPE"], &["TRANSFERS"], &["TRANSFER_DURATION"], &["AGENCY_ID"]].map(|names| table.column(names));
    let mut by_agency = FxHashMap::<&str, BTreeSet<Id>>::default();
    for route in &routes.all {
        by_agency.entry(&route.agency).or_default().insert(route.id.clone());
    }
    let mut products = Products::default();
    table.for_each_sound(log, |row| {
        let is_of_one_agency = by_agency.len() > 1 && !row.text(agency).is_empty();
        let product = FareProduct {
            cents: (row.number_in(price, 0.0..=MAX_PRICE)? * 100.0).round() as u32,
            transfers: row.code(transfers, 0..=100)?.map(|count| count as u8),
            duration: row.optional(duration, Row::duration)?,
            routes: is_of_one_agency
                .then(|| by_agency.get(row.id_text(agency)).into_iter().flatten().cloned().collect()),
            ..FareProduct::default()
        };
        products.ids.add(row, id, products.all.len())?;
        products.all.push(product);
        products.currencies.extend(row.optional(currency, Row::filled)?.map(str::to_uppercase));
        Ok(())
    });
    (!products.all.is_empty()).then_some(products)
}

/// Gives their number.
fn read_rules(
    archive: &mut Archive,
    products: &mut Products,
    routes: &Routes,
    zones: &mut Zones,
    log: &InputLog,
) -> usize {
    let Some((mut table, [id])) = archive.dispensable("fare_rules.txt", [&["FARE_ID"]], log) else { return 0 };
    let [route, ends @ ..] =
        [&["ROUTE_ID"], &["ORIGIN_ID"], &["DESTINATION_ID"], &["CONTAINS_ID"]].map(|names| table.column(names));
    let mut count = 0;
    table.for_each_sound(log, |row| {
        let product =
            *products.ids.get(row.text(id)).ok_or_else(|| row.expected(id, "an id of fare_attributes.txt"))?;
        count += 1;
        if count <= MAX_FARE_RULES {
            let [origin, destination, contained] = ends.map(|zone| zones.number(row.id_text(zone)));
            let route = row.optional(route, Row::filled)?.map(|route| routes.id(route));
            products.all[product].scopes.push(FareScope { route, origin, destination });
            products.all[product].zones.extend(contained);
        }
        Ok(())
    });
    count
}
