//! How large a language may be. `docs/limits.md` lists these for users.

/// Bytes in one `.modes` file.
pub const FILE_BYTES: usize = 1 << 20;
/// Definitions in one `.modes` file.
pub const DEFINITIONS: usize = 2_000;
/// Tokens in one expression or definition.
pub const TOKENS: usize = 10_000;
/// Levels of operators inside one another, counting those of names that are defined further down.
pub const NESTING: usize = 100;
/// The number in `{m}` or `{m,n}`.
pub const REPEAT: u32 = 1_000;
/// Alternatives in one preference.
pub const ALTERNATIVES: usize = 64;
/// Letters in an expression once its repeats are written out.
pub const UNROLLED: usize = 20_000;
/// States of an automaton, before it is minimised.
pub const STATES: usize = 2_000;
/// The squares of the sizes of all automata that one text builds, summed: minimising takes time in proportion.
pub const WORK: usize = 4 * STATES * STATES;
