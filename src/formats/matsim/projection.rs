//! From a file's coordinates to the scenario's.

use super::config::Config;
use super::xml::Element;
use crate::formats::crs::Crs;
use crate::formats::error::{Fault, quoted};
use crate::formats::table::value;
use crate::network::Point;

pub const CRS_PROPERTY: &str = "coordinateReferenceSystem";

/// MATSim's own names for some systems, with their EPSG codes.
const NAMES: [(&str, u32); 7] = [
    ("WGS84", 4326),
    ("CH1903_LV03", 21781),
    ("CH1903_LV03_GT", 21781),
    ("CH1903_LV03_Plus", 2056),
    ("CH1903_LV03_Plus_GT", 2056),
    ("DHDN_GK4", 31468),
    ("GK4", 31468),
];

/// `None` for a plain plane.
fn on_earth(name: Option<&str>) -> Option<&str> {
    name.map(str::trim).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("Atlantis"))
}

fn system(name: &str) -> Result<Crs, String> {
    let of_utm_zone = || {
        let (zone, hemisphere) = name.strip_prefix("WGS84_UTM")?.split_at_checked(2)?;
        Some(zone.parse::<u32>().ok()? + if hemisphere == "N" { 32600 } else { 32700 })
    };
    let code = value::meaning(name, &NAMES).or_else(of_utm_zone);
    let crs = code.map_or_else(|| name.parse(), |code| code.to_string().parse());
    crs.map_err(|cause| format!("the coordinate system {}: {cause}", quoted(name)))
}

/// That of one file.
#[derive(Clone, Default)]
pub struct Projection {
    global: Option<String>,
    /// Whether the config names the file's system. The file's own word then does not count.
    is_stated: bool,
    /// The file's and the scenario's, where they differ.
    systems: Option<[Crs; 2]>,
}

impl Projection {
    /// For the network. Where the config names no system for the scenario, that is the network's own.
    pub fn of_network(config: &Config) -> Result<Projection, Fault> {
        let global = on_earth(config.module("global").text("coordinateSystem")).map(str::to_owned);
        Projection { global, ..Projection::default() }.for_file(config, "network", "inputCRS")
    }

    /// The scenario's system, if it is known.
    pub fn global_system(&self) -> Option<Crs> {
        system(self.global.as_deref()?).ok()
    }

    /// For another file of the scenario. `key` is the module's parameter that may name its system.
    pub fn for_file(&self, config: &Config, module: &str, key: &str) -> Result<Projection, Fault> {
        let mut projection = Projection { global: self.global.clone(), ..Projection::default() };
        if let Some(param) = config.module(module).get(key) {
            projection.start_from(&param.value).map_err(|cause| param.fault(cause))?;
            projection.is_stated = true;
        }
        Ok(projection)
    }

    fn start_from(&mut self, name: &str) -> Result<(), String> {
        self.global = self.global.take().or(on_earth(Some(name)).map(str::to_owned));
        if let Some((own, global)) = on_earth(Some(name)).zip(self.global.as_deref())
            && !own.eq_ignore_ascii_case(global)
        {
            self.systems = Some([system(own)?, system(global)?]);
        }
        Ok(())
    }

    /// Takes the system that a file's own `<attributes>` name.
    pub fn heed(&mut self, attributes: Element<'_>) -> Result<(), Fault> {
        match attributes.children().find(|attribute| attribute.get("name") == Some(CRS_PROPERTY)) {
            Some(named) if !self.is_stated => self.start_from(&named.text()).map_err(|cause| named.fault(cause)),
            _ => Ok(()),
        }
    }

    /// An element's point, in the scenario's system.
    pub fn point(&self, element: Element<'_>) -> Result<Option<Point>, Fault> {
        let (Some(point), Some([own, global])) = (element.point()?, &self.systems) else { return element.point() };
        let outside = || element.fault(format!("lies at {}, {}, which is no place in {own}", point.x, point.y));
        own.transform(global, point).map(Some).ok_or_else(outside)
    }

    pub fn required_point(&self, element: Element<'_>) -> Result<Point, Fault> {
        self.point(element)?.ok_or_else(|| element.fault("has no `x` and `y`"))
    }

    /// A point of the scenario, in the file's system.
    pub fn back(&self, point: Point) -> Option<Point> {
        self.systems.as_ref().map_or(Some(point), |[own, global]| global.transform(own, point))
    }
}
