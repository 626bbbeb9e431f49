//! From the rows of a schedule to runs. The rows do not say which run they belong to.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::{Duration, Time};
use crate::network::PlaceId;

#[derive(Clone, Copy)]
pub struct Departure {
    pub stop: PlaceId,
    pub time: Time,
    pub line: u64,
}

#[derive(Debug, PartialEq)]
pub struct ScheduledRun {
    /// Indices into the route's stops.
    pub calls: Vec<usize>,
    pub times: Vec<Time>,
}

/// What is wrong, and on which line of the file.
pub struct Flaw {
    pub line: u64,
    pub cause: String,
}

/// The runs of one route, in the order of their rows.
///
/// Rows that come run after run are taken so, and such runs may overtake each other. Rows in any other order need the
/// same number of departures at each stop that has any, and are matched up in time order. Stops between two that a run
/// lists get times in equal steps.
pub fn runs(stops: &[PlaceId], rows: Vec<Departure>) -> Result<Vec<ScheduledRun>, Flaw> {
    let goes_round = !stops.is_empty()
        && rows.len().is_multiple_of(stops.len())
        && rows.iter().zip(stops.iter().cycle()).all(|(row, stop)| row.stop == *stop);
    if goes_round {
        return rows.chunks(stops.len()).map(whole_run).collect();
    }
    let by_time_points = |flaw| {
        let listed: BTreeSet<PlaceId> = rows.iter().map(|row| row.stop).collect();
        let (calls, points): (Vec<usize>, Vec<PlaceId>) =
            stops.iter().copied().enumerate().filter(|(_, stop)| listed.contains(stop)).unzip();
        let runs = match_by_time(&points, &rows).filter(|_| points.len() > 1).ok_or(flaw)?;
        Ok(runs.into_iter().map(|run| ScheduledRun { calls: calls.clone(), ..run }).collect())
    };
    let runs = match_by_time(stops, &rows).map_or_else(|| partial_runs(stops, &rows).or_else(by_time_points), Ok)?;
    Ok(runs.into_iter().map(with_stops_between).collect())
}

fn with_stops_between(ScheduledRun { calls, times }: ScheduledRun) -> ScheduledRun {
    let mut filled = times[..1].to_vec();
    for ([from, to], [start, end]) in calls.array_windows().zip(times.array_windows()) {
        let (steps, ticks) = ((to - from) as u64, u64::from((*end - *start).ticks()));
        filled.extend((1..=steps).map(|step| *start + Duration::from_ticks((ticks * step / steps) as u32)));
    }
    ScheduledRun { calls: (calls[0]..).take(filled.len()).collect(), times: filled }
}

fn whole_run(rows: &[Departure]) -> Result<ScheduledRun, Flaw> {
    if let Some([before, row]) = rows.array_windows().find(|[before, row]| row.time < before.time) {
        let cause = format!("the run leaves this stop at {}, before it left the last one at {}", row.time, before.time);
        return Err(Flaw { line: row.line, cause });
    }
    Ok(ScheduledRun { calls: (0..rows.len()).collect(), times: rows.iter().map(|row| row.time).collect() })
}

fn match_by_time(stops: &[PlaceId], rows: &[Departure]) -> Option<Vec<ScheduledRun>> {
    let mut unused: BTreeMap<PlaceId, Vec<Time>> = BTreeMap::new();
    for row in rows {
        unused.entry(row.stop).or_default().push(row.time);
    }
    for times in unused.values_mut() {
        times.sort_unstable();
    }
    let count = rows.len().checked_div(stops.len())?;
    let visits = |stop: PlaceId| stops.iter().filter(|other| **other == stop).count();
    let is_even = stops.iter().all(|stop| unused.get(stop).is_some_and(|times| times.len() == count * visits(*stop)));
    // A loop calls at some stops twice. Runs are traced outwards from a stop that they call at once.
    let anchor =
        stops.iter().position(|stop| visits(*stop) == 1).filter(|_| is_even && rows.len() == count * stops.len())?;
    let mut columns = vec![Vec::new(); stops.len()];
    for call in (anchor..stops.len()).chain((0..anchor).rev()) {
        let left = unused.get_mut(&stops[call])?;
        columns[call] = match call > anchor {
            _ if left.len() == count => std::mem::take(left),
            true => take_steadiest(left, &columns[call - 1], 1)?,
            false => take_steadiest(left, &columns[call + 1], -1)?,
        };
    }
    let run = |run: usize| ScheduledRun {
        calls: (0..stops.len()).collect(),
        times: columns.iter().map(|times| times[run]).collect(),
    };
    (0..count).map(|n| Some(run(n)).filter(|run| run.times.is_sorted())).collect()
}

/// Takes from `left` a time for each of `beside`, after it or before it by as nearly the same amount as can be.
fn take_steadiest(left: &mut Vec<Time>, beside: &[Time], direction: i64) -> Option<Vec<Time>> {
    let ticks = |time: &Time| i64::from(time.ticks());
    let nearest = |left: &[Time], wanted: i64| {
        let after = left.partition_point(|time| ticks(time) < wanted);
        (after.saturating_sub(1)..left.len().min(after + 1)).map(|at| ((ticks(&left[at]) - wanted).abs(), at)).min()
    };
    let sample = ticks(beside.get(beside.len() / 2)?);
    let mut offsets: Vec<i64> =
        left.iter().map(|time| ticks(time) - sample).filter(|offset| offset * direction >= 0).collect();
    offsets.sort_by_key(|offset| offset.abs());
    let misfit = |offset: &i64| {
        beside.iter().filter_map(|time| nearest(left, ticks(time) + offset)).map(|(gap, _)| gap).sum::<i64>()
    };
    let offset = offsets.into_iter().take(8).min_by_key(misfit)?;
    beside.iter().map(|time| nearest(left, ticks(time) + offset).map(|(_, at)| left.remove(at))).collect()
}

fn partial_runs(stops: &[PlaceId], rows: &[Departure]) -> Result<Vec<ScheduledRun>, Flaw> {
    let mut runs: Vec<ScheduledRun> = Vec::new();
    let mut first_lines = Vec::new();
    for row in rows {
        let call_from = |first: usize| (first..stops.len()).find(|call| stops[*call] == row.stop);
        if let Some(run) = runs.last_mut()
            && run.times.last() <= Some(&row.time)
            && let Some(call) = run.calls.last().and_then(|last| call_from(last + 1))
        {
            run.calls.push(call);
            run.times.push(row.time);
        } else if let Some(call) = call_from(0) {
            runs.push(ScheduledRun { calls: vec![call], times: vec![row.time] });
            first_lines.push(row.line);
        } else {
            return Err(Flaw { line: row.line, cause: "column STOP: the route does not call at this stop".to_owned() });
        }
    }
    if let Some(lone) = runs.iter().position(|run| run.calls.len() < 2) {
        let cause = "this departure belongs to no run: list the rows run after run, or give each stop as many";
        return Err(Flaw { line: first_lines[lone], cause: cause.to_owned() });
    }
    Ok(runs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(stops: &[usize], rows: &[(usize, u32)]) -> Result<Vec<Vec<(usize, u32)>>, u64> {
        let rows = rows.iter().zip(1..).map(|(&(stop, time), line)| Departure {
            stop: PlaceId::new(stop),
            time: Time::from_seconds(time),
            line,
        });
        let runs = runs(&stops.iter().copied().map(PlaceId::new).collect::<Vec<_>>(), rows.collect())
            .map_err(|flaw| flaw.line)?;
        Ok(runs
            .into_iter()
            .map(|run| run.calls.into_iter().zip(run.times.into_iter().map(Time::seconds)).collect())
            .collect())
    }

    #[test]
    fn runs_in_order_may_overtake_and_list_only_time_points() {
        assert_eq!(
            read(&[7, 8], &[(7, 0), (8, 90), (7, 10), (8, 50)]),
            Ok(vec![vec![(0, 0), (1, 90)], vec![(0, 10), (1, 50)]])
        );
        let skipping = read(&[7, 8, 9], &[(7, 0), (8, 40), (9, 90), (7, 10), (9, 50)]);
        assert_eq!(skipping, Ok(vec![vec![(0, 0), (1, 40), (2, 90)], vec![(0, 10), (1, 30), (2, 50)]]));
        let by_stop = read(&[7, 8, 9], &[(7, 0), (7, 100), (9, 50), (9, 160)]);
        assert_eq!(by_stop, Ok(vec![vec![(0, 0), (1, 25), (2, 50)], vec![(0, 100), (1, 130), (2, 160)]]));
    }

    #[test]
    fn rows_sorted_by_stop_make_the_same_loops() {
        let by_run = [(7, 0), (8, 30), (7, 60), (7, 40), (8, 70), (7, 100)];
        let mut by_stop = by_run;
        by_stop.sort_unstable();
        assert_eq!(read(&[7, 8, 7], &by_stop), read(&[7, 8, 7], &by_run));
        assert_eq!(
            read(&[7, 8, 7], &by_run),
            Ok(vec![vec![(0, 0), (1, 30), (2, 60)], vec![(0, 40), (1, 70), (2, 100)]])
        );
    }

    #[test]
    fn rows_that_make_no_run_are_blamed() {
        assert_eq!(read(&[7, 8], &[(7, 50), (8, 40)]), Err(2));
        assert_eq!(read(&[7, 8], &[(7, 0), (8, 40), (7, 60)]), Err(3));
        assert_eq!(read(&[7, 8], &[(7, 0), (9, 40)]), Err(2));
    }
}
