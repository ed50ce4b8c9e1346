//! One member's approval: showing it, sending it, and proving what has come of it.

use super::{
    proposal::{change_words, Proposal},
    standing::Standing,
    CouncilError,
};
use crate::{
    chain::{calls, Node},
    cli::{context::Context, output::Output},
    keys::Key,
    text::{address, duration::describe},
    wallet::{Names, Wallet},
    Error, Result,
};
use overdraft_market::{
    calls::{install, withdrawal, Approvals, Change},
    council::Council,
    health::{self, Report, TURNS_TO_MISS},
    validator::{Keys, Validator},
};
use overdraft_primitives::{BlockNumber, Hash};
use overdraft_snapshot::rpc::Complaint;
use serde::Deserialize;
use serde_json::{json, Value};
use sp_core::Bytes;

/// A new runtime or a new set of validators makes the block after the call. The wait is for this many more to be final.
const BLOCKS_AFTER: BlockNumber = 2;
/// An older state may lack a change that the member must see.
const FRESH_MS: u64 = 5 * 60_000;

/// A member who is online.
pub struct Sitting<'a> {
    pub context: &'a Context,
    pub wallet: &'a Wallet,
    pub node: Node,
    /// The council that the user has named.
    pub given: Option<Council>,
}

fn made(proposal: &Proposal, was_so: bool) -> Output {
    let line = format!("{}{}", if was_so { "There is nothing to approve. " } else { "" }, proposal.outcome());
    Output::saying(json!({ "done": true, "call": proposal.call().hash() }), line)
}

fn waiting(proposal: &Proposal, council: &Council, approvals: &Approvals) -> Output {
    let (count, threshold) = (approvals.members.len(), council.threshold());
    let json = json!({ "done": false, "call": proposal.call().hash(), "approvals": count, "threshold": threshold });
    let next = "Nothing changes until enough members have run the same command.";
    Output::saying(
        json,
        format!("You have approved this, which makes {count} of the {threshold} that it takes. {next}"),
    )
}

impl Sitting<'_> {
    /// The proved state, once the best block and `more` after it are final.
    pub fn standing(&self, more: BlockNumber) -> Result<Standing> {
        self.node.wait_for_finality(self.node.header(None)?.number.saturating_add(more))?;
        let header = self.wallet.settings().lineage()?.follow(&self.node)?.header;
        let standing = Standing::read(&self.node, header, self.wallet.pin().genesis)?;
        match self.context.now_ms().saturating_sub(standing.time_ms) {
            age_ms if age_ms > FRESH_MS => Err(CouncilError::StaleChain { age: describe(age_ms) }.into()),
            _ => Ok(standing),
        }
    }

    /// The council that has the upgrade key.
    pub fn council(&self, standing: &Standing) -> Result<Council> {
        let key = standing.upgrade_key.as_ref().ok_or(CouncilError::NoUpgradeKey)?;
        match (&self.given, &standing.council) {
            (Some(given), _) if given.account() == *key => Ok(given.clone()),
            (Some(_), _) => Err(CouncilError::OtherCouncil { key: address::show(key) }.into()),
            (None, Some(recorded)) => Ok(recorded.clone()),
            (None, None) if key == self.wallet.account() => Ok(Council::of_one(key.clone())),
            (None, None) => Err(CouncilError::CouncilUnknown { key: address::show(key) }.into()),
        }
    }

    fn own_council(&self, standing: &Standing) -> Result<Council> {
        let (council, me) = (self.council(standing)?, self.wallet.account());
        let is_member = council.members().contains(me);
        is_member.then_some(council).ok_or_else(|| CouncilError::NotInCouncil { account: address::show(me) }.into())
    }

    /// A node of an earlier release has none, and so sees nobody.
    fn report(&self) -> Report {
        self.node.ask(health::METHOD, json!([])).unwrap_or_default()
    }

    /// The names of the newcomers among `lines` that the node does not see running as validators. It cannot tell
    /// whether they have caught up, since a peer does not tell it of the blocks that it has sent itself.
    pub fn unseen(&self, standing: &Standing, lines: &[Validator]) -> Vec<String> {
        let report = self.report();
        let itself = (report.keys != health::Keys::NotAValidator).then_some(report.id.as_str());
        let peers = report.peers.iter().filter(|peer| peer.is_validator).map(|peer| peer.id.as_str());
        let running: Vec<_> = peers.chain(itself).collect();
        let new = lines.iter().filter(|line| !standing.validators.contains(&(line.aura(), line.grandpa())));
        new.filter(|line| !running.contains(&line.peer())).map(Validator::name).collect()
    }

    /// How many of the present validators that stay in `set` have stopped making blocks.
    pub fn away(&self, set: &[Keys]) -> usize {
        let (report, names) = (self.report(), set.iter().map(|(aura, _)| address::show(&(*aura).into())));
        let is_away = |name: &String| {
            report.validators.iter().any(|own| own.name == *name && report.missed_turns(own) >= TURNS_TO_MISS)
        };
        names.filter(is_away).count()
    }

    /// A change that some members have approved, as the transaction of its first approval has it.
    pub fn open_words(&self, call: &Hash, approvals: &Approvals, names: &Names) -> String {
        let (height, place) = approvals.opened;
        let block =
            self.node.block_hash(height).and_then(|hash| self.node.ask::<Value>("chain_getBlock", json!([hash])));
        let transaction =
            block.ok().and_then(|block| Bytes::deserialize(&block["block"]["extrinsics"][place as usize]).ok());
        let change = transaction.and_then(|transaction| Change::find(&transaction, *call));
        let what = change.map_or(format!("make the call with the hash {call:#x}"), |change| change_words(&change));
        let members: Vec<_> = approvals.members.iter().map(|member| names.label(member)).collect();
        format!("To {what}. Approved by {}.", members.join(" and "))
    }

    /// What is wrong with the council that `proposal` would give the key to.
    fn doubts(&self, proposal: &Proposal, names: &Names) -> Result<Vec<String>> {
        let Proposal::HandOver(council) = proposal else { return Ok(Vec::new()) };
        let mut doubts = Vec::from_iter(council.frailty().map(String::from));
        for member in council.members() {
            let doubt = format!("{} has no coins, and cannot approve anything until it has some", names.label(member));
            doubts.extend((self.node.account(member)?.free == 0).then_some(doubt));
        }
        Ok(doubts)
    }

    /// Sends `call`, and gives the state after it.
    fn send(&self, call: &[u8], key: &Key) -> Result<Standing> {
        let binding = self.node.binding(self.wallet.account(), self.wallet.pin().genesis)?;
        let included =
            self.node.submit(calls::signed(call, key, &binding)).map_err(|error| match error.complaint() {
                Some(Complaint::CannotPayFee) => CouncilError::TooFewCoins.into(),
                _ => error,
            })?;
        if let Err(refusal @ Error::Rejected(_)) = self.node.outcome(&included) {
            return Err(refusal);
        }
        self.context.note("Waiting for finality. Stop no validator until this has ended.");
        self.standing(BLOCKS_AFTER)
    }

    pub fn approve(&self, proposal: &Proposal, standing: &Standing) -> Result<Output> {
        if proposal.is_made(standing) {
            return Ok(made(proposal, true));
        }
        let (council, me, call) = (self.own_council(standing)?, self.wallet.account(), proposal.call());
        let (mut open, names) = (standing.approvals(&self.node, &council)?, self.wallet.contacts().names()?);
        let (earlier, mut warnings) = (open.remove(&call.hash()), proposal.warnings(standing));
        warnings.extend(self.doubts(proposal, &names)?);
        if earlier.is_none() && !open.is_empty() {
            warnings.push(
                "nobody has approved this very change yet, and others wait; `overdraft council status` lists those"
                    .into(),
            );
        }
        if let Some(approvals) = earlier.as_ref().filter(|earlier| earlier.members.contains(me)) {
            return Ok(waiting(proposal, &council, approvals));
        }
        let allowed = |now: &Standing| match proposal {
            Proposal::Upgrade(file) if now.allowed_upgrade == Some(file.hash) => Some(install(&file.code)),
            _ => None,
        };
        let before = earlier.as_ref().map_or(&[][..], |earlier| &earlier.members);
        let mut lines = proposal.words(standing, &names);
        lines.extend(before.iter().map(|member| format!("{} has approved this.", names.label(member))));
        lines.push(match usize::from(council.threshold()).saturating_sub(before.len() + 1) {
            _ if allowed(standing).is_some() => "The council has allowed it already, and this installs it.".into(),
            0 => "It takes effect as soon as you approve.".into(),
            more => format!("After yours it needs the approval of {more} more."),
        });
        self.context.confirm(&format!("You give your approval to {}:", proposal.what()), &lines, &warnings)?;

        let (key, approval) = (self.context.unlock(self.wallet)?, call.approval(&council, me, earlier.as_ref()));
        let mut after = self.send(&allowed(standing).unwrap_or(approval), &key)?;
        if let Some(installation) = allowed(&after).filter(|_| allowed(standing).is_none()) {
            after = self.send(&installation, &key)?;
        }
        // The transaction succeeds whatever becomes of the calls inside it, so only the state tells.
        match after.approvals(&self.node, &council)?.remove(&call.hash()) {
            _ if proposal.is_made(&after) => Ok(made(proposal, false)),
            Some(approvals) if approvals.members.contains(me) => Ok(waiting(proposal, &council, &approvals)),
            _ => Err(CouncilError::ChangeNotMade.into()),
        }
    }

    /// Drops each open approval that this member was the first to give, with all that have followed it.
    pub fn withdraw(&self) -> Result<Output> {
        let standing = self.standing(0)?;
        let council = self.own_council(&standing)?;
        let mut own = standing.approvals(&self.node, &council)?;
        own.retain(|_, approvals| approvals.first == *self.wallet.account());
        if own.is_empty() {
            return Err(CouncilError::NothingToWithdraw.into());
        }
        let names = self.wallet.contacts().names()?;
        let lines: Vec<_> = own.iter().map(|(call, approvals)| self.open_words(call, approvals, &names)).collect();
        self.context.confirm("You drop these approvals:", &lines, &[""; 0])?;
        let key = self.context.unlock(self.wallet)?;
        for (call, approvals) in &own {
            if self
                .send(&withdrawal(&council, *call, approvals), &key)?
                .approvals(&self.node, &council)?
                .contains_key(call)
            {
                return Err(CouncilError::ChangeNotMade.into());
            }
        }
        let json = json!({ "withdrawn": own.keys().collect::<Vec<_>>() });
        Ok(Output::saying(json, "The approvals are dropped, and your deposit is free."))
    }
}
