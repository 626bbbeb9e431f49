//! The departure for a wanted arrival, found by searches that run forwards.
//!
//! A path that has been found is put off for as long as it stays on time, which takes no search. One more search, a second
//! later still, then finds a path that can leave later, or shows that there is none. So every rule holds just as it does
//! for a given departure. Departures are whole seconds, from midnight on.

mod cheapest;
mod choice;
mod departure;
mod latest;
