//! The finality of a [`Sandbox`]: its validators' votes, their handovers, and proofs.

use crate::sandbox::{pair, Sandbox, VALIDATORS};
use codec::Encode;
use offline_client::proof::{Finality, Pin, Proof, Scope, SetId};
use overdraft_runtime::{Grandpa, Header, Runtime, RuntimeOrigin, Validators};
use sp_core::{ed25519, sr25519, Pair};

impl Sandbox {
    /// What a wallet pins of this chain.
    pub fn pin(&mut self) -> Pin {
        let first = || pallet_validators::FirstSet::<Runtime>::get().map(|set| set.into_inner());
        let validators = self.read(|| first().unwrap_or_else(Grandpa::grandpa_authorities));
        Pin { genesis: self.genesis, set_id: 0, validators }
    }

    /// Makes a block that hands the chain over to up to four `voters`, which are secret URIs. Returns that handover.
    pub fn hand_over(&mut self, voters: &[&str]) -> Finality {
        let keys = |(author, voter): (&&str, &&str)| {
            (pair::<sr25519::Pair>(author).public().into(), pair::<ed25519::Pair>(voter).public().into())
        };
        let next = VALIDATORS.iter().zip(voters).map(keys).collect();
        self.block(|| Validators::set_validators(RuntimeOrigin::root(), next)).expect("the list is sound");
        let handover = self.finality(&self.voters);
        self.handovers.push(handover.clone());
        self.voters = voters.iter().map(ToString::to_string).collect();
        handover
    }

    /// A justification of the latest block with a vote by each of `voters`, which are secret URIs.
    pub fn finality(&self, voters: &[impl AsRef<str>]) -> Finality {
        Self::votes(&self.head, self.handovers.len() as SetId, voters)
    }

    /// A justification of `header` in which `voters` sign as the set `set_id`.
    pub fn votes(header: &Header, set_id: SetId, voters: &[impl AsRef<str>]) -> Finality {
        let (target_hash, target_number, round) = (header.hash(), header.number, 1);
        let precommit = finality_grandpa::Precommit { target_hash, target_number };
        let message = finality_grandpa::Message::Precommit(precommit.clone());
        let payload = sp_consensus_grandpa::localized_payload(round, set_id, &message);
        let vote = |key: ed25519::Pair| finality_grandpa::SignedPrecommit {
            precommit: precommit.clone(),
            signature: key.sign(&payload).into(),
            id: key.public().into(),
        };
        let precommits = voters.iter().map(|voter| vote(pair(voter.as_ref()))).collect();
        let commit = finality_grandpa::Commit { target_hash, target_number, precommits };
        let justification =
            sp_consensus_grandpa::GrandpaJustification::<Header> { round, commit, votes_ancestries: Vec::new() };
        Finality { header: header.clone(), justification: justification.encode() }
    }

    /// A proof of the whole network at the latest block, which is no handover, signed by every validator.
    pub fn proof(&mut self) -> Proof {
        let mut nodes: Vec<_> = self.nodes().into_iter().map(|(_, node)| node).collect();
        nodes.sort();
        let finality = self.finality(&self.voters).carrying(self.handovers.clone());
        Proof { genesis: self.genesis, finality, scope: Scope::Whole, nodes }
    }
}
