//! What the client reads of the runtime's state, with no proof in between.

use crate::Storage;
use offline_client::proof::{read_backing, read_network, read_totals, Scope};
use overdraft_risk::{backing::Backing, facts::Facts, network::Network, totals::Totals};
use overdraft_runtime::{Overdraft, System};

/// A snapshot.
pub struct Seen {
    /// Balances, loans and history.
    pub network: Network,
    /// Reserves, covers, and memberships with a limit.
    pub backing: Backing,
    /// Memberships with a total.
    pub totals: Totals,
}

impl Seen {
    /// Reads `scope` from the state of the [`Sandbox`](crate::Sandbox) that this is called in.
    pub fn read(scope: &Scope) -> Self {
        let network = read_network(&mut Storage, Overdraft::genesis(), System::block_number(), scope);
        let network = network.expect("the state is whole");
        let mut backing = read_backing(&mut Storage, &network, scope.roots()).expect("the state is whole");
        let totals = read_totals(&mut Storage, &network, &mut backing).expect("the state is whole");
        Self { network, backing, totals }
    }

    /// All of it, as the assessment takes it.
    pub fn facts(&self) -> Facts<'_> {
        Facts::new(&self.network, &self.backing, &self.totals)
    }
}
