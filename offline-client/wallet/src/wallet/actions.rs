//! The online actions that the wallet has signed, each on record from before it is sent.

use super::{notes, scale, Note, Scale, Wallet};
use crate::{chain::calls::MORTALITY, Result};
use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, LoanId};

/// What an online action does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ActionKind {
    /// An online payment, which may draw on the wallet's loans.
    Send,
    /// Repaying a debt.
    Repay,
    /// Taking accrued interest.
    Interest,
    /// Collecting an overdue debt.
    Collect,
    /// Closing a loan that has ended, which releases its lock.
    Close,
    /// Giving up a debt.
    WriteOff,
    /// Committing to an identity, which holds a deposit.
    Identity,
    /// Locking the wallet's own coins for one payee.
    Reserve,
    /// Locking covers.
    Cover,
    /// Giving notice of the end of a membership.
    Notice,
    /// Lowering a member's limit.
    LowerLimit,
    /// Voiding the invitations that an account has been given.
    VoidInvitations,
    /// Lowering a member's total.
    LowerTotal,
    /// Raising a member's total again.
    RaiseTotal,
    /// Extending memberships.
    Renew,
    /// Repaying somebody else's debt.
    RepayFor,
    /// Repaying a former guarantor out of the wallet's savings.
    SpendSavings,
    /// Collecting a debt for another guarantor.
    CollectFor,
    /// Ending a debt to the wallet, for nothing.
    Forgive,
    /// Taking cash, for a repayment or for coins.
    CashIn,
    /// Sending coins to a desk, for cash.
    CashOut,
    /// Handing over the cash for those.
    HandOver,
    /// Booking an account under another.
    Link,
}

impl ActionKind {
    /// Each kind, with the word that is stored and shown.
    const NAMES: [(Self, &'static str); 23] = [
        (Self::Send, "send"),
        (Self::Repay, "repay"),
        (Self::Interest, "interest"),
        (Self::Collect, "collect"),
        (Self::Close, "close"),
        (Self::WriteOff, "write-off"),
        (Self::Identity, "identity"),
        (Self::Reserve, "reserve"),
        (Self::Cover, "cover"),
        (Self::Notice, "notice"),
        (Self::LowerLimit, "lower-limit"),
        (Self::VoidInvitations, "withdraw"),
        (Self::LowerTotal, "lower-total"),
        (Self::RaiseTotal, "reinstate"),
        (Self::Renew, "renew"),
        (Self::RepayFor, "repay-for"),
        (Self::SpendSavings, "from-savings"),
        (Self::CollectFor, "collect-for"),
        (Self::Forgive, "forgive"),
        (Self::CashIn, "cash-in"),
        (Self::CashOut, "cash-out"),
        (Self::HandOver, "hand-over"),
        (Self::Link, "link"),
    ];

    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(kind, _)| *kind == self).map_or("action", |(_, name)| name)
    }

    /// What it is, as a noun.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Send => "payment",
            Self::Repay => "repayment",
            Self::Collect => "collection",
            Self::Close => "release",
            Self::Identity => "name deposit",
            Self::LowerLimit => "lower limit",
            Self::VoidInvitations => "withdrawal of invitations",
            Self::LowerTotal => "lower total",
            Self::RaiseTotal => "higher total",
            Self::Renew => "renewal",
            Self::RepayFor => "repayment for another",
            Self::SpendSavings => "repayment from savings",
            Self::CollectFor => "collection for another",
            Self::Forgive => "forgiving",
            other => other.name(),
        }
    }
}

/// What is known of an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ActionState {
    /// It may or may not have reached the chain. A sync sends it again, which cannot make it happen twice.
    Unconfirmed,
    /// A node has turned it down. It is not sent again, and is watched for until it can no longer be included.
    Refused,
    /// It has taken effect in a finalized block.
    Done,
    /// It has had no effect, and never will.
    Failed,
    /// Its time is over, and the node no longer has the block that would tell how it ended.
    Unknown,
}

impl ActionState {
    /// The word that is stored and shown.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unconfirmed => "unconfirmed",
            Self::Refused => "refused",
            Self::Done => "done",
            Self::Failed => "failed",
            Self::Unknown => "unknown",
        }
    }
}

/// The part of a command that comes after one of its actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Rest {
    /// How many actions.
    pub actions: u32,
    /// The sum of their amounts.
    pub amount: Balance,
}

/// An action and its transaction, as they are stored.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub(crate) struct Sent {
    pub kind: String,
    pub other: AccountId,
    pub amount: Balance,
    pub loan: Option<LoanId>,
    /// It is empty if the action travels in the transaction of the one before it.
    pub transaction: Vec<u8>,
    pub nonce: u32,
    /// The block from which the transaction's life is counted.
    pub birth: BlockNumber,
    /// Whether the chain keeps a receipt for it if it succeeds.
    pub leaves_receipt: bool,
    pub rest: Rest,
}

/// An action in the wallet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ActionRecord {
    /// Its place among the wallet's actions.
    pub number: u64,
    /// The name that a script gave the command that it is part of.
    pub reference: Option<String>,
    /// What that command asked for.
    pub intent: String,
    /// When it was signed.
    pub created_ms: u64,
    /// What is known of it.
    pub state: ActionState,
    /// Why it failed, in English.
    pub note: Option<String>,
    why: Option<Note>,
    pub(crate) sent: Sent,
}

impl ActionRecord {
    /// What it does, in one word.
    pub fn kind(&self) -> &str {
        &self.sent.kind
    }

    /// What it does, unless its word is one that this program does not know.
    pub fn what(&self) -> Option<ActionKind> {
        ActionKind::NAMES.iter().find(|(_, name)| *name == self.kind()).map(|(kind, _)| *kind)
    }

    /// What it is, as a noun.
    pub fn noun(&self) -> &str {
        self.what().map_or(self.kind(), |kind| kind.noun())
    }

    /// Why it failed.
    pub fn why(&self) -> Option<&Note> {
        self.why.as_ref()
    }

    /// Notes where it stands, and why.
    pub(crate) fn conclude(&mut self, state: ActionState, why: Option<Note>) {
        self.state = state;
        self.note = why.as_ref().map(Note::to_string);
        self.why = why;
    }

    /// What its command had still to send after it, if anything.
    pub fn rest(&self) -> Option<Rest> {
        Some(self.sent.rest).filter(|rest| rest.actions > 0)
    }

    /// The other party, or [`NOBODY`](super::NOBODY) if there are several.
    pub fn other(&self) -> &AccountId {
        &self.sent.other
    }

    /// How much.
    pub fn amount(&self) -> Balance {
        self.sent.amount
    }

    /// The loan that it is about.
    pub fn loan(&self) -> Option<LoanId> {
        self.sent.loan
    }

    /// Whether `next` is the action after it, and travels in the same transaction.
    pub(crate) fn travels_with(&self, next: &Self) -> bool {
        next.sent.transaction.is_empty() && next.number == self.number + 1
    }

    /// Whether its transaction has these bytes in it.
    pub(crate) fn has(&self, bytes: &[u8]) -> bool {
        self.sent.transaction.windows(bytes.len()).any(|window| window == bytes)
    }

    /// The block after which its transaction can no longer be included.
    pub(crate) fn last_block(&self) -> BlockNumber {
        self.sent.birth.saturating_add(MORTALITY)
    }

    /// Whether it brings coins to this wallet, or `None` if it moves none between accounts.
    pub fn incoming(&self) -> Option<bool> {
        match self.what()? {
            ActionKind::Send | ActionKind::Repay | ActionKind::RepayFor | ActionKind::Forgive | ActionKind::CashOut => {
                Some(false)
            }
            ActionKind::Interest | ActionKind::Collect => Some(true),
            _ => None,
        }
    }

    fn read(row: &rusqlite::Row<'_>) -> rusqlite::Result<Self> {
        use ActionState::*;
        let state: String = row.get("state")?;
        Ok(Self {
            number: row.get("number")?,
            reference: row.get("reference")?,
            intent: row.get("intent")?,
            created_ms: row.get("created")?,
            state: [Refused, Done, Failed, Unknown]
                .into_iter()
                .find(|known| known.name() == state)
                .unwrap_or(Unconfirmed),
            note: notes::sentence(row)?,
            why: row.get("note")?,
            sent: scale(row, "sent")?,
        })
    }
}

/// The online actions that a wallet has signed.
#[derive(Clone, Copy)]
pub struct ActionStore<'a> {
    pub(super) wallet: &'a Wallet,
}

impl ActionStore<'_> {
    /// Records an action as unconfirmed.
    pub(crate) fn add(&self, reference: Option<&str>, intent: &str, sent: Sent, now_ms: u64) -> Result<ActionRecord> {
        let (reference, intent, state) = (reference.map(String::from), intent.to_owned(), ActionState::Unconfirmed);
        self.wallet.db.execute(
            "INSERT INTO actions (reference, intent, sent, created, state) VALUES (?, ?, ?, ?, ?)",
            (&reference, &intent, Scale(&sent), now_ms, state.name()),
        )?;
        let number = self.wallet.db.last_insert_rowid().unsigned_abs();
        Ok(ActionRecord { number, reference, intent, created_ms: now_ms, state, note: None, why: None, sent })
    }

    /// Every action, oldest first.
    pub fn all(&self) -> Result<Vec<ActionRecord>> {
        self.wallet.rows("SELECT * FROM actions ORDER BY number", [], ActionRecord::read)
    }

    /// The actions that could still take effect, oldest first.
    pub fn open(&self) -> Result<Vec<ActionRecord>> {
        let sql = "SELECT * FROM actions WHERE state IN ('unconfirmed', 'refused') ORDER BY number";
        self.wallet.rows(sql, [], ActionRecord::read)
    }

    /// The actions from the one with this number on.
    pub(crate) fn since(&self, number: u64) -> Result<Vec<ActionRecord>> {
        self.wallet.rows("SELECT * FROM actions WHERE number >= ? ORDER BY number", [number], ActionRecord::read)
    }

    /// The actions that were given `reference`.
    pub(crate) fn named(&self, reference: &str) -> Result<Vec<ActionRecord>> {
        self.wallet.rows("SELECT * FROM actions WHERE reference = ? ORDER BY number", [reference], ActionRecord::read)
    }

    /// The actions of this `kind`, oldest first.
    pub(crate) fn of_kind(&self, kind: ActionKind) -> Result<Vec<ActionRecord>> {
        // What is stored starts with the kind's name.
        let sql = "SELECT * FROM actions WHERE substr(sent, 1, length(?1)) = ?1 ORDER BY number";
        self.wallet.rows(sql, [Scale(kind.name())], ActionRecord::read)
    }

    /// The latest action that is done, whose intent has this `start`, and which was given another reference than `except`.
    pub(crate) fn last_done(&self, start: &str, except: &str) -> Result<Option<ActionRecord>> {
        let sql =
            "SELECT * FROM actions WHERE state = 'done' AND substr(intent, 1, length(?1)) = ?1 AND reference != ?2 \
            ORDER BY number DESC LIMIT 1";
        Ok(self.wallet.rows(sql, [start, except], ActionRecord::read)?.pop())
    }

    /// How many actions the command with this `reference` took, if all of it is done.
    pub fn count_if_done(&self, reference: &str) -> Result<Option<usize>> {
        let mut done = self.named(reference)?;
        done.retain(|record| record.state == ActionState::Done);
        Ok(done.last().is_some_and(|last| last.rest().is_none()).then_some(done.len()))
    }

    pub(crate) fn update(&self, record: &ActionRecord) -> Result<()> {
        let values = (record.state.name(), &record.why, record.number);
        self.wallet.db.execute("UPDATE actions SET state = ?, note = ? WHERE number = ?", values)?;
        Ok(())
    }

    /// The number of the latest action.
    pub(crate) fn last_number(&self) -> Result<Option<i64>> {
        Ok(self.wallet.db.query_row("SELECT max(number) FROM actions", [], |row| row.get(0))?)
    }
}
