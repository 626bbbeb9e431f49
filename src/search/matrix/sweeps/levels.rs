//! Bounds by round, which a trial can lower and then take back.

/// By level, then by slot or lane: the least value so far. Level 0 is that of the trips with no ride. From level 1 on, no
/// level's value is above that of the level before it.
pub struct Levels<T> {
    levels: Vec<Vec<T>>,
    count: usize,
    /// During a trial: how many levels there were, and each value that has been lowered.
    count_before_trial: Option<usize>,
    lowered: Vec<(u16, u32, T)>,
}

impl<T> Default for Levels<T> {
    fn default() -> Self {
        Levels { levels: Vec::new(), count: 0, count_before_trial: None, lowered: Vec::new() }
    }
}

impl<T: Copy + Ord> Levels<T> {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// The first two know `nothing`, and each other starts from the one before it.
    pub fn add(&mut self, size: usize, nothing: T) {
        self.levels.resize_with(self.levels.len().max(self.count + 1), Vec::new);
        let (before, rest) = self.levels.split_at_mut(self.count);
        rest[0].clear();
        match before {
            [_, .., last] => rest[0].extend_from_slice(last),
            _ => rest[0].resize(size, nothing),
        }
        self.count += 1;
    }

    #[inline]
    pub fn at(&self, level: usize) -> &[T] {
        &self.levels[level]
    }

    #[inline]
    pub fn open(&mut self, level: usize) -> Level<'_, T> {
        let end = if level == 0 { 1 } else { self.count };
        let (values, above) = self.levels[level..end].split_first_mut().expect("the level has been added");
        let lowered = self.count_before_trial.map(|_| &mut self.lowered);
        Level { is_alone: above.is_empty() && lowered.is_none(), level: level as u16, values, above, lowered }
    }

    pub fn begin_trial(&mut self) {
        self.count_before_trial = Some(self.count);
    }

    pub fn end_trial(&mut self) {
        self.count = self.count_before_trial.take().unwrap_or(self.count);
        for (level, at, value) in self.lowered.drain(..).rev() {
            self.levels[usize::from(level)][at as usize] = value;
        }
    }

    pub fn is_on_trial(&self) -> bool {
        self.count_before_trial.is_some()
    }
}

/// One of them, open for lowering.
pub struct Level<'a, T> {
    pub values: &'a mut [T],
    level: u16,
    above: &'a mut [Vec<T>],
    lowered: Option<&'a mut Vec<(u16, u32, T)>>,
    is_alone: bool,
}

impl<T: Copy + Ord> Level<'_, T> {
    /// To a value below its own.
    #[inline(always)]
    pub fn lower(&mut self, at: usize, value: T) {
        if self.is_alone {
            self.values[at] = value;
            return;
        }
        let above = self.above.iter_mut().map(|values| &mut values[at]);
        for (known, level) in [&mut self.values[at]].into_iter().chain(above).zip(self.level..) {
            if *known <= value {
                break;
            } else if let Some(lowered) = &mut self.lowered {
                lowered.push((level, at as u32, *known));
            }
            *known = value;
        }
    }
}
