//! "Did you mean".

/// The known name that `typed` most likely misspells, if any is near enough.
pub fn closest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let tolerance = typed.len().div_ceil(3).min(typed.len().saturating_sub(1));
    known
        .into_iter()
        .filter(|name| name.len().abs_diff(typed.len()) <= tolerance && name.len() < 200)
        .map(|name| (strsim::osa_distance(&typed, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, name)| name)
}
