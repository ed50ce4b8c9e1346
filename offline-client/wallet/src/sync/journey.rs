//! Getting a sync done over links that drop, and with nodes that fail or lie.

use super::{rollback::is_rollback, Changes, Round, Session, SyncError};
use crate::{chain::Node, keys::Key, proof::Progress, wallet::Wallet, warning::Warning, Error, Result};
use std::{collections::VecDeque, rc::Rc, time::Duration};

/// The wait before the first new try. Each further one that gains nothing waits twice as long, up to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(8);
/// How many tries in a row may gain nothing, before any has gained something and after. The second is about a minute.
const FRUITLESS: (u32, u32) = (4, 12);
/// After this many broken tries with one node the next has its turn, so that no node can hold a sync up for ever.
const TURN: u32 = 3;
/// While other nodes are waiting, a try is broken off after this many of its timeouts.
const TIMEOUTS_IN_A_TRY: u32 = 2;

/// How to reach the nodes that a wallet may use.
pub struct Route<'a> {
    /// Their addresses, in the order in which they are tried.
    pub urls: &'a [String],
    /// Connects to one.
    pub connect: &'a dyn Fn(&str) -> Result<Node>,
    /// Waits between two tries.
    pub sleep: &'a dyn Fn(Duration),
}

/// A node that a sync may use, and how its tries have gone.
struct Candidate<'a> {
    url: &'a str,
    tries: u32,
    /// The tries since the last that gained anything.
    fruitless: u32,
    has_gained: bool,
    /// What ended the first of those tries, or the last that gained anything. Later errors only follow from it.
    cause: Option<Error>,
}

/// How one try ended, if not well.
enum Setback {
    /// The node could not be reached.
    Unreachable(Error),
    /// The link dropped, or the node no longer has the block.
    Broken(Error),
    /// An answer did not come in time.
    Silent(Error),
    /// The node failed or lied.
    Failed(Error),
}

impl Candidate<'_> {
    /// Notes `setback`. Fails if the node is to be given up.
    fn note(&mut self, setback: Setback, has_gained: bool) -> Result<()> {
        (self.tries, self.has_gained) = (self.tries + 1, self.has_gained || has_gained);
        self.fruitless = if has_gained { 0 } else { self.fruitless + 1 };
        let error = match setback {
            // A link that has gone silent looks like a node that does not answer.
            Setback::Silent(error) if self.has_gained && self.fruitless <= 1 => error,
            Setback::Unreachable(error) if self.tries > 1 => error,
            Setback::Broken(error) => error,
            Setback::Unreachable(error) | Setback::Silent(error) | Setback::Failed(error) => return Err(error),
        };
        let cause = self.cause.take().filter(|_| !has_gained).unwrap_or(error);
        if self.fruitless > if self.has_gained { FRUITLESS.1 } else { FRUITLESS.0 } {
            return Err(cause);
        }
        self.cause = Some(cause);
        Ok(())
    }
}

impl Route<'_> {
    /// Runs `work` until it succeeds, connecting again and moving on to other nodes as needed. What it has fetched
    /// stays in the wallet, so each try goes on from the last. `unlock` is as for [`Session::new`].
    pub fn run(
        &self,
        wallet: &Wallet,
        progress: &dyn Progress,
        unlock: &dyn Fn() -> Result<Key>,
        work: impl Fn(&Session<'_>) -> Result<Changes>,
    ) -> Result<Changes> {
        let round = Rc::new(Round::new(wallet, progress)?);
        let candidate = |url| Candidate { url, tries: 0, fruitless: 0, has_gained: false, cause: None };
        let mut candidates: VecDeque<_> = self.urls.iter().map(String::as_str).map(candidate).collect();
        let (mut given_up, mut received) = (Vec::new(), 0);
        while let Some(mut candidate) = candidates.pop_front() {
            let before = round.gains.get();
            let setback = match (self.connect)(candidate.url) {
                Err(error) => Setback::Unreachable(error),
                Ok(node) => {
                    if !candidates.is_empty() {
                        node.end_after(node.timeout().saturating_mul(TIMEOUTS_IN_A_TRY));
                    }
                    let result = Session::resume(wallet, &node, progress, unlock, round.clone()).and_then(|s| work(&s));
                    received += node.bytes_received();
                    match result {
                        Ok(mut changes) => {
                            let warning = |error: &Error| Warning::OtherNodeUsed { failure: error.to_string() };
                            changes.warnings.extend(given_up.iter().map(warning));
                            return Ok(Changes { bytes_received: received, ..changes });
                        }
                        Err(error @ Error::Node { .. }) if error.is_pruned() || !node.is_connected() => {
                            Setback::Broken(error)
                        }
                        Err(error @ Error::Node { .. }) if node.has_timed_out() => Setback::Silent(error),
                        Err(error @ (Error::Node { .. } | Error::Newer { .. })) => Setback::Failed(error),
                        Err(error @ Error::Proof(_)) if self.urls.len() > 1 => {
                            Setback::Failed(node.failure(error.to_string()))
                        }
                        // Only this node may have lost blocks, or it may lie about old ones.
                        Err(error) if is_rollback(&error) => Setback::Failed(error),
                        Err(error) => return Err(error),
                    }
                }
            };
            match candidate.note(setback, round.gains.get() > before) {
                Err(error) if candidates.is_empty() => return Err(after(given_up, error)),
                Err(error) => {
                    progress.step(&format!("Trying the next node, since {error}"));
                    given_up.push(error);
                    round.change_node();
                }
                Ok(()) if candidate.tries % TURN == 0 && !candidates.is_empty() => {
                    candidates.push_back(candidate);
                    round.change_node();
                }
                Ok(()) => {
                    progress.step("Connecting again, and keeping what has arrived");
                    (self.sleep)(FIRST_PAUSE.saturating_mul(1 << candidate.fruitless).min(LONGEST_PAUSE));
                    candidates.push_front(candidate);
                }
            }
        }
        Err(SyncError::NoNodeKnown.into())
    }
}

/// The error of the last node, with those of the `earlier` ones. A rollback stands alone, since it has a way on.
fn after(mut earlier: Vec<Error>, last: Error) -> Error {
    if let Some(place) = earlier.iter().position(is_rollback) {
        return earlier.swap_remove(place);
    }
    match earlier.is_empty() || is_rollback(&last) {
        true => last,
        false => SyncError::NoNodeWouldDo { failures: earlier.into_iter().chain([last]).collect() }.into(),
    }
}
