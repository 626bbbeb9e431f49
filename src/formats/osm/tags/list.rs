//! The tags of one element.

#[derive(Clone, Copy)]
pub struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(known, _)| *known == key).map(|(_, value)| *value)
    }

    /// The value of `first:second`.
    pub fn joined(self, first: &str, second: &str) -> Option<&'a str> {
        let is_it = |key: &str| key.strip_prefix(first).and_then(|rest| rest.strip_prefix(':')) == Some(second);
        self.0.iter().find(|(key, _)| is_it(key)).map(|(_, value)| *value)
    }

    pub fn is(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }
}
