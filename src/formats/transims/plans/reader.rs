//! Reading a plan file, a trip at a time.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::ops::Range;

use super::layout::OldPlanFile;
use super::leg::{PlanKey, PlanLeg, TEXT_HEAD_NUMBERS, TripPlan};
use crate::formats::error::{Fault, quoted};
use crate::formats::table::{Lines, TextFile};

/// As many as a binary file can count, and far more than any path has.
const MAX_TOKENS: i64 = i16::MAX as i64;

pub struct PlanReader {
    input: Input,
    /// The first leg of the next trip, whose tokens these are.
    next: Option<PlanLeg>,
    tokens: Vec<i64>,
}

enum Input {
    Text(TextLegs),
    Binary(BinaryLegs),
}

impl PlanReader {
    pub fn open(file: &OldPlanFile) -> Result<PlanReader, Fault> {
        let input = if file.layout.is_binary {
            let bytes = File::open(&file.path).map_err(|error| Fault::unreadable(&file.path, error))?;
            Input::Binary(BinaryLegs {
                name: file.path.display().to_string(),
                bytes: BufReader::with_capacity(1 << 18, bytes),
                count: 0,
            })
        } else {
            Input::Text(TextLegs { lines: Lines::new(TextFile::file(&file.path)?)?, rest: 0..0, first_line: 0 })
        };
        let mut reader = PlanReader { input, next: None, tokens: Vec::new() };
        reader.advance()?;
        Ok(reader)
    }

    /// That of the trip which is read next.
    pub fn next_key(&self) -> Option<PlanKey> {
        self.next.map(|leg| leg.key)
    }

    pub fn read_trip(&mut self, trip: &mut TripPlan) -> Result<(), Fault> {
        trip.clear();
        while let Some(leg) = self.next.filter(|leg| trip.key().is_none_or(|key| key == leg.key)) {
            trip.push(leg, &self.tokens);
            self.advance()?;
        }
        Ok(())
    }

    /// About the first leg of the next trip.
    pub fn fault(&self, cause: impl Display) -> Fault {
        match &self.input {
            Input::Text(text) => text.fault(cause),
            Input::Binary(binary) => binary.fault(cause),
        }
    }

    fn advance(&mut self) -> Result<(), Fault> {
        self.tokens.clear();
        self.next = match &mut self.input {
            Input::Text(text) => text.read(&mut self.tokens)?,
            Input::Binary(binary) => binary.read(&mut self.tokens)?,
        };
        Ok(())
    }
}

fn check_count(tokens: i64) -> Result<i64, String> {
    if (0..=MAX_TOKENS).contains(&tokens) { Ok(tokens) } else { Err(format!("a leg cannot have {tokens} tokens")) }
}

struct TextLegs {
    lines: Lines<'static>,
    /// What is left of the line that is being read.
    rest: Range<usize>,
    first_line: u64,
}

impl TextLegs {
    fn fault(&self, cause: impl Display) -> Fault {
        Fault::at(&self.lines.name, self.first_line, cause)
    }

    fn read(&mut self, tokens: &mut Vec<i64>) -> Result<Option<PlanLeg>, Fault> {
        let Some(traveller) = self.number()? else { return Ok(None) };
        self.first_line = self.lines.number;
        let mut numbers = [traveller; TEXT_HEAD_NUMBERS];
        for number in &mut numbers[1..] {
            *number = self.number_within_leg()?;
        }
        let (leg, count) = PlanLeg::from_text(numbers);
        for _ in 0..check_count(count).map_err(|cause| self.fault(cause))? {
            tokens.push(self.number_within_leg()?);
        }
        // A wrong count would else shift all that follows.
        if self.lines.block()[self.rest.clone()].trim_ascii().is_empty() {
            Ok(Some(leg))
        } else {
            Err(self.fault(format!("this leg does not have the {count} tokens that it counts")))
        }
    }

    fn number_within_leg(&mut self) -> Result<i64, Fault> {
        self.number()?.ok_or_else(|| self.fault("the file ends within this leg"))
    }

    fn number(&mut self) -> Result<Option<i64>, Fault> {
        loop {
            let rest = self.lines.block()[self.rest.clone()].trim_ascii_start();
            if !rest.is_empty() {
                let word = &rest[..rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len())];
                self.rest.start = self.rest.end - (rest.len() - word.len());
                let fault = |_| {
                    Fault::at(
                        &self.lines.name,
                        self.lines.number,
                        format!("expected a whole number, found {}", quoted(word)),
                    )
                };
                return word.parse().map(Some).map_err(fault);
            }
            self.rest = 0..0;
            let Some(line) = self.lines.advance()? else { return Ok(None) };
            self.rest = line;
        }
    }
}

struct BinaryLegs {
    name: String,
    bytes: BufReader<File>,
    count: u64,
}

impl BinaryLegs {
    fn fault(&self, cause: impl Display) -> Fault {
        Fault::in_file(&self.name, format!("leg {}: {cause}", self.count))
    }

    fn read(&mut self, tokens: &mut Vec<i64>) -> Result<Option<PlanLeg>, Fault> {
        self.count += 1;
        if self.bytes.fill_buf().is_ok_and(<[u8]>::is_empty) {
            return Ok(None);
        }
        let (leg, count) = PlanLeg::from_binary(&self.take()?);
        // Text that is mistaken for a binary file gives other kinds.
        if leg.ends.iter().any(|end| !(0..8).contains(&end.kind.0)) {
            return Err(self.fault("this is no leg of a binary plan file"));
        }
        for _ in 0..check_count(count).map_err(|cause| self.fault(cause))? {
            tokens.push(i32::from_le_bytes(self.take()?).into());
        }
        Ok(Some(leg))
    }

    fn take<const BYTES: usize>(&mut self) -> Result<[u8; BYTES], Fault> {
        let mut bytes = [0; BYTES];
        match self.bytes.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(self.fault("the file ends within this leg")),
            Err(error) => Err(self.fault(format!("cannot be read: {error}"))),
        }
    }
}
