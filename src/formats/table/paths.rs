//! Finding a file by a name that was written on another system.

use std::path::{Component, Path, PathBuf};

/// The file that a path means, where it may have another letter case than the disk's, or lack a `.gz`.
pub fn find_on_disk(path: &Path) -> Option<PathBuf> {
    let mut gzipped = path.as_os_str().to_owned();
    gzipped.push(".gz");
    in_any_case(path).or_else(|| in_any_case(Path::new(&gzipped)))
}

/// A file that is to be written, within those of its folders that exist in any letter case.
pub fn in_folders_on_disk(path: &Path) -> PathBuf {
    match path.parent().zip(path.file_name()) {
        Some((folder, name)) => in_any_case(folder).unwrap_or_else(|| in_folders_on_disk(folder)).join(name),
        None => path.to_owned(),
    }
}

fn in_any_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for part in path.components() {
        match part {
            Component::Normal(name) if !found.join(name).exists() => {
                let folder = if found.as_os_str().is_empty() { Path::new(".") } else { &found };
                let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
                found.push(names.filter(|other| other.eq_ignore_ascii_case(name)).min()?);
            }
            _ => found.push(part),
        }
    }
    Some(found)
}
