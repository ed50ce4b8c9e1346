//! A node's errors arrive as text. This is the one place that reads them.

use crate::Error;

/// What is said in place of a node's own words for a block that it has pruned.
pub(super) const PRUNED: &str = "it discarded the block's state while that was being read. `overdraft sync` goes on \
    from what has arrived. A node with a higher --state-pruning keeps blocks for longer";

/// A node's complaint that a wallet acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Complaint {
    /// It has discarded the state of the block that was being read.
    Pruned,
    /// Its pool has let go of this transaction before, and will not look at it again for a while.
    Banned,
    /// Nobody can pay the transaction's fee.
    CannotPayFee,
    /// The voucher has been paid in full.
    AlreadySettled,
    /// The account has had a loan or a payment, so it cannot commit to a name any more.
    IdentityTooLate,
    /// The payer's balance and credit do not cover the payment and its records.
    InsufficientFunds,
}

/// The words by which each refusal is known: the pool's own, or the name of the pallet's error.
const REFUSALS: [(&str, Complaint); 6] = [
    ("banned", Complaint::Banned),
    ("Inability to pay", Complaint::CannotPayFee),
    ("VoucherAlreadySettled", Complaint::AlreadySettled),
    ("IdentityTooLate", Complaint::IdentityTooLate),
    ("InsufficientFunds", Complaint::InsufficientFunds),
    ("CannotPayForRecords", Complaint::InsufficientFunds),
];

/// Whether the `message` of an answer tells of pruning. The code is the same for every error of a node's database.
pub(super) fn tells_of_pruning(message: &str) -> bool {
    message.contains("State already discarded")
}

impl Error {
    /// What the node complains of, if this is its error and a wallet acts on it.
    pub fn complaint(&self) -> Option<Complaint> {
        match self {
            Self::Node { cause, .. } => (cause == PRUNED).then_some(Complaint::Pruned),
            Self::Rejected(text) => REFUSALS.iter().find(|(words, _)| text.contains(words)).map(|(_, known)| *known),
            _ => None,
        }
    }

    /// Whether a node has discarded the block that was being read.
    pub fn is_pruned(&self) -> bool {
        self.complaint() == Some(Complaint::Pruned)
    }
}
