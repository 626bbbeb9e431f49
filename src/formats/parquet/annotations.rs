//! What GeoPandas and pandas say of a table in a file's metadata, as JSON.

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

/// The systems in degrees that lie within two metres of WGS 84: itself, and those of North America, Europe, Australia and
/// South America.
const NEAR_WGS_84: [&str; 8] = ["CRS84", "4326", "4979", "4269", "4258", "4283", "7844", "4674"];

pub fn entry<'a>(file: &'a FileMetaData, key: &str) -> Option<&'a str> {
    file.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
}

fn json(file: &FileMetaData, key: &str) -> Value {
    entry(file, key).and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default()
}

/// Whether a column holds shapes that are said to be in some other system.
pub fn is_off_wgs_84(file: &FileMetaData, column: &ColumnDescriptor) -> bool {
    let system = match column.logical_type_ref() {
        Some(LogicalType::Geometry(shapes)) if let Some(text) = &shapes.crs => {
            serde_json::from_str(text).unwrap_or(Value::String(text.clone()))
        }
        _ => json(file, "geo")["columns"][column.name()]["crs"].clone(),
    };
    let code = match &system {
        Value::Null => return false,
        Value::Object(_) if system["name"] == "WGS 84" => return false,
        Value::Object(_) => system["id"]["code"].to_string(),
        text => text.to_string(),
    };
    !code.trim_matches('"').rsplit(':').next().is_some_and(|code| NEAR_WGS_84.contains(&code))
}

/// An index of evenly spaced numbers, for which pandas stores no column.
#[derive(Clone, Copy)]
pub struct RangeIndex {
    pub next: i128,
    pub step: i128,
}

impl RangeIndex {
    /// With its name. One that has none is only the rows' numbers.
    pub fn of(file: &FileMetaData) -> Option<(String, RangeIndex)> {
        let index = &json(file, "pandas")["index_columns"][0];
        let [next, stop, step] = ["start", "stop", "step"].map(|key| index[key].as_i64().map(i128::from));
        let range = RangeIndex { next: next?, step: step? };
        // A program that has dropped rows may have kept the metadata.
        let rows = (stop? - range.next + range.step - range.step.signum()).checked_div(range.step)?;
        Some((index["name"].as_str()?.to_owned(), range)).filter(|_| rows == file.num_rows().into())
    }
}
