//! A scratch folder to run the command in, and small networks to put there.

pub mod assignments;
pub mod city;
pub mod corridor;
pub mod plans;
#[allow(dead_code, reason = "the tests need only its dice")]
#[path = "../../../src/base/random.rs"]
mod random;
pub mod rides;
pub mod skims;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub use random::Dice;

pub type Row = BTreeMap<String, String>;

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

/// Splits at spaces, as a shell would where only single quotes are used.
pub fn words(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

#[track_caller]
pub fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "expected `{wanted}` in:\n{text}");
}

/// The named cells of each row, with spaces between.
pub fn cells(rows: &[Row], columns: &str) -> Vec<String> {
    let line = |row: &Row| columns.split(' ').map(|column| row[column].as_str()).collect::<Vec<_>>().join(" ");
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect()
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With the demo town in it, and its run in `out`.
    pub fn demo(households: usize) -> Folder {
        let folder = Folder::new();
        folder.ok(&format!("demo . --households {households}"));
        folder
    }

    /// With one of the project's examples in it, under `within`.
    pub fn example(name: &str, within: &str) -> Folder {
        let folder = Folder::new();
        for entry in PathBuf::from(env!("CARGO_MANIFEST_DIR"))
            .join("examples")
            .join(name)
            .read_dir()
            .unwrap()
            .map(Result::unwrap)
        {
            let text = std::fs::read_to_string(entry.path()).unwrap().replace("\r\n", "\n");
            folder.write(&format!("{within}/{}", entry.file_name().display()), text);
        }
        folder
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.join(name).parent().unwrap()).unwrap();
        std::fs::write(self.join(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.join(name)).unwrap()
    }

    #[track_caller]
    pub fn edit(&self, name: &str, from: &str, to: &str) -> &Folder {
        assert_has(&self.read(name), from);
        self.write(name, self.read(name).replace(from, to))
    }

    pub fn append(&self, name: &str, text: &str) -> &Folder {
        self.write(name, self.read(name) + text)
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.join(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The `run.json` of a run's folder.
    pub fn record(&self, run: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{run}/run.json"))).unwrap()
    }

    /// The files of a folder by name, hidden ones too.
    pub fn files(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = self.join(name).read_dir().unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file());
        entries.map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap())).collect()
    }

    /// Those of a run that must not depend on how it was made.
    pub fn results(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        self.files(name).into_iter().filter(|(name, _)| !["run.json", "report.html"].contains(&name.as_str())).collect()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_modec"));
        command.current_dir(self.0.path()).args(words(line));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code(), out, err }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Ran {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(0), "{line}\n{}{}", ran.out, ran.err);
        ran
    }

    /// Gives all that was said.
    #[track_caller]
    pub fn refuses(&self, line: &str, wanted: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(2), "{line}\n{}{}", ran.out, ran.err);
        assert_has(&ran.err, wanted);
        ran.err
    }

    /// The answer of `modec path`, found or not.
    #[track_caller]
    pub fn path(&self, arguments: &str) -> Value {
        let ran = self.run(&format!("path {arguments} --json"));
        let answer: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{arguments}\n{}", ran.err));
        assert_eq!(ran.status, Some(i32::from(answer["found"] != true)));
        answer
    }

    #[track_caller]
    pub fn arrival(&self, arguments: &str) -> Option<u64> {
        self.path(arguments)["arrive"].as_u64()
    }

    #[track_caller]
    pub fn reason(&self, arguments: &str) -> String {
        self.path(arguments)["reason"].as_str().unwrap_or("a path was found").to_owned()
    }
}

/// The ids of the nodes that an answer of `modec path` passes.
pub fn nodes(answer: &Value) -> String {
    answer["nodes"].as_array().into_iter().flatten().map(|node| node.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}
