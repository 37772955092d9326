//! The threads that take the parts of a run through one chunk.
//!
//! A part has no thread of its own. A thread that is free takes the part that is farthest behind, so
//! that the load stays even when the parts differ in cost, or a core is slow for a while.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::part::{Batch, Goal, Part};
use super::sampling::Sampling;
use crate::Real;
use crate::error::{Error, ErrorKind, Result};

/// A part runs ahead of the output by at most this many batches, which bounds the memory.
const MOST_WAITING: usize = 24;
/// A thread keeps its part, which is in its cache, until another is this many batches behind that.
const LOYALTY: usize = 6;

/// It takes one batch from each part.
type Taker<'a, T> = dyn FnMut(&[Batch<T>]) -> Result<()> + 'a;

/// What all parts do in one go.
pub(super) struct Chunk<'a> {
    pub samplings: &'a [Sampling],
    /// The index of each sampling's next sample.
    pub next: Vec<u64>,
    pub goals: Vec<Goal>,
}

/// How far one part has got.
struct Track<'a, R: Real> {
    /// Absent while a thread works on it, and once it has failed or reached the last goal.
    part: Option<&'a mut Part<R>>,
    reached: usize,
    /// What the output has yet to take.
    waiting: VecDeque<Result<Batch<R::Wide>>>,
}

struct Tracks<'a, R: Real> {
    all: Vec<Track<'a, R>>,
    /// Whether any thread has left, after which the others do.
    is_over: bool,
}

/// What the threads share.
struct Board<'a, R: Real> {
    chunk: &'a Chunk<'a>,
    tracks: Mutex<Tracks<'a, R>>,
    changed: Condvar,
}

/// One thread's place at the board. Leaving it, even in a panic, wakes the others.
struct Worker<'a, 'b, R: Real> {
    board: &'b Board<'a, R>,
    last_part: Option<usize>,
}

impl<'a, R: Real> Board<'a, R> {
    fn lock(&self) -> MutexGuard<'_, Tracks<'a, R>> {
        self.tracks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a, 'b, R: Real> Worker<'a, 'b, R> {
    fn new(board: &'b Board<'a, R>) -> Self {
        Self { board, last_part: None }
    }

    /// Advances parts until `is_done`, and returns the tracks as they are then. Returns nothing if
    /// another thread has left.
    fn work_until(
        &mut self,
        is_done: impl Fn(&Tracks<'a, R>) -> bool,
    ) -> Option<MutexGuard<'b, Tracks<'a, R>>> {
        let (board, mut tracks) = (self.board, self.board.lock());
        while !tracks.is_over {
            if is_done(&tracks) {
                return Some(tracks);
            }
            let Some((index, part, goal)) = self.choose(&mut tracks) else {
                tracks = board.changed.wait(tracks).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(tracks);
            let Chunk { samplings, next, goals } = board.chunk;
            let next = if goal == 0 { next } else { &goals[goal - 1].samples };
            let batch = part.reach(&goals[goal], samplings, next);
            tracks = board.lock();
            let track = &mut tracks.all[index];
            track.reached += 1;
            track.part = Some(part).filter(|_| batch.is_ok() && track.reached < goals.len());
            track.waiting.push_back(batch);
            board.changed.notify_all();
        }
        None
    }

    /// Takes a part off the board, and returns it with its index and that of its next goal.
    fn choose(&mut self, tracks: &mut Tracks<'a, R>) -> Option<(usize, &'a mut Part<R>, usize)> {
        let (index, track) = (tracks.all.iter_mut().enumerate())
            .filter(|(_, track)| track.part.is_some() && track.waiting.len() < MOST_WAITING)
            .min_by_key(|(index, track)| {
                // Toward the end, all parts must finish together.
                let loyalty = LOYALTY.min((self.board.chunk.goals.len() - track.reached) / 2);
                track.reached + if self.last_part == Some(*index) { 0 } else { loyalty }
            })?;
        self.last_part = Some(index);
        Some((index, track.part.take()?, track.reached))
    }
}

impl<R: Real> Drop for Worker<'_, '_, R> {
    fn drop(&mut self) {
        self.board.lock().is_over = true;
        self.board.changed.notify_all();
    }
}

impl Chunk<'_> {
    /// Advances `parts` on up to `threads` threads, of which this is one. At every goal it hands a
    /// batch of each part to `take`. Neither those nor an error depend on the number of threads.
    pub fn run<R: Real>(
        &self,
        parts: &mut [Part<R>],
        threads: usize,
        take: &mut Taker<'_, R::Wide>,
    ) -> Result<()> {
        let template = "{} threads are asked for, but the system cannot start that many";
        let refused = Error::new(ErrorKind::Limit, template, [threads as f64]);
        let helpers = threads.min(parts.len() + 1) - 1;
        let track = |part| Track { part: Some(part), reached: 0, waiting: VecDeque::new() };
        let all = parts.iter_mut().filter(|_| !self.goals.is_empty()).map(track).collect();
        let tracks = Mutex::new(Tracks { all, is_over: false });
        let board = Board { chunk: self, tracks, changed: Condvar::new() };
        std::thread::scope(|scope| {
            let mut worker = Worker::new(&board);
            for _ in 0..helpers {
                let work = || drop(Worker::new(&board).work_until(|_| false));
                std::thread::Builder::new().spawn_scoped(scope, work).map_err(|_| refused)?;
            }
            for _ in &self.goals {
                let is_whole =
                    |tracks: &Tracks<'_, R>| tracks.all.iter().all(|own| !own.waiting.is_empty());
                // A helper leaves first only in a panic, which the scope passes on.
                let Some(mut tracks) = worker.work_until(is_whole) else { break };
                let round = tracks.all.iter_mut().filter_map(|own| own.waiting.pop_front());
                let round = round.collect::<Result<Vec<_>>>()?;
                drop(tracks);
                board.changed.notify_all();
                take(&round)?;
            }
            Ok(())
        })
    }
}
