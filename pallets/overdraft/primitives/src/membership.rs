//! A guarantor's word for one member: the terms that both sign, and the record that the chain keeps.

use crate::{AccountId, Balance, BlockNumber, Message, Rules, Signature};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::Permill;

/// The terms of a membership. Guarantor and member sign the same bytes. Its encoding is frozen.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Invitation {
    /// Whose covers pay.
    pub guarantor: AccountId,
    /// Whose vouchers they pay.
    pub member: AccountId,
    /// The most that the member may have drawn, and not repaid, through each payee.
    pub limit: Balance,
    /// The latest block that the guarantor knew of. Newer terms, and a later notice, void this invitation.
    pub issued: BlockNumber,
    /// The last block in which it can be registered.
    pub open_by: BlockNumber,
    /// For how many blocks the membership runs from its registration.
    pub duration: BlockNumber,
    /// Blocks from a notice to the membership's end.
    pub notice: BlockNumber,
    /// Blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// The guarantor's fee on each draw.
    pub fee: Permill,
    /// Random bytes that tell equal terms apart.
    pub salt: [u8; 16],
}

impl Message for Invitation {
    const KIND: &'static str = "overdraft/invitation";
}

/// Why an invitation cannot be registered, whatever the chain's state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InvitationError {
    /// Guarantor and member are one account.
    GuarantorIsMember,
    /// The limit is zero.
    ZeroLimit,
    /// The limit and its fees do not fit a [`Balance`].
    Overflow,
    /// The duration is zero, or it, the notice or the repayment time exceeds [`Rules::max_duration`].
    BadDuration,
    /// `open_by` has passed.
    Expired,
    /// `issued` has not come, or `open_by` is more than [`Rules::max_validity`] blocks after it.
    TooFarAhead,
}

impl Invitation {
    /// Checks that these terms can be registered in block `now`.
    pub fn check(&self, now: BlockNumber, rules: &Rules) -> Result<(), InvitationError> {
        let ensure = |holds: bool, error: InvitationError| holds.then_some(()).ok_or(error);
        let longest = self.duration.max(self.notice).max(self.repayment_time);
        ensure(self.guarantor != self.member, InvitationError::GuarantorIsMember)?;
        ensure(self.limit > 0, InvitationError::ZeroLimit)?;
        ensure(self.limit.checked_mul(2).is_some(), InvitationError::Overflow)?;
        ensure(self.duration > 0 && longest <= rules.max_duration, InvitationError::BadDuration)?;
        ensure(now <= self.open_by, InvitationError::Expired)?;
        let is_near = self.issued <= now && self.open_by <= self.issued.saturating_add(rules.max_validity);
        ensure(is_near, InvitationError::TooFarAhead)
    }
}

/// An invitation that anyone can register.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct SignedInvitation {
    /// The terms.
    pub invitation: Invitation,
    /// The guarantor's signature of them.
    pub guarantor_signature: Signature,
    /// The member's signature of them.
    pub member_signature: Signature,
}

/// A lower limit that waits for its notice to run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct LowerLimit {
    /// The new limit.
    #[codec(compact)]
    pub limit: Balance,
    /// The last block of the old one.
    pub after: BlockNumber,
}

/// A member's standing with its one guarantor. The member is in its storage key.
///
/// Offline payees count on it, so nothing that is done in block `b` makes it worth less to them through block
/// [`vouched_until(b)`](Self::vouched_until).
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Membership {
    /// Whose covers pay.
    pub guarantor: AccountId,
    /// The most that the member may have drawn, and not repaid, through each payee.
    #[codec(compact)]
    pub limit: Balance,
    /// The limit that follows it, if that is lower.
    pub lower_limit: Option<LowerLimit>,
    /// The last block in which the member's vouchers draw on covers.
    pub end: BlockNumber,
    /// Blocks from a notice to the end.
    pub notice: BlockNumber,
    /// The block that an earlier, longer notice period reaches to.
    pub bound_until: BlockNumber,
    /// Whether notice has been given.
    pub under_notice: bool,
    /// Blocks from a draw to its due date.
    pub repayment_time: BlockNumber,
    /// The guarantor's fee on each draw.
    pub fee: Permill,
    /// When its terms were issued.
    pub issued: BlockNumber,
    /// Held on the guarantor while this record exists.
    #[codec(compact)]
    pub deposit: Balance,
}

impl Membership {
    /// The membership that `terms` start in block `now`.
    pub fn open(terms: &Invitation, now: BlockNumber, deposit: Balance) -> Self {
        Self {
            guarantor: terms.guarantor.clone(),
            limit: terms.limit,
            lower_limit: None,
            end: now.saturating_add(terms.duration.saturating_sub(1)),
            notice: terms.notice,
            bound_until: 0,
            under_notice: false,
            repayment_time: terms.repayment_time,
            fee: terms.fee,
            issued: terms.issued,
            deposit,
        }
    }

    /// The last block that a snapshot of block `now` can count on it for.
    pub fn vouched_until(&self, now: BlockNumber) -> BlockNumber {
        self.end.min(now.saturating_add(self.notice).max(self.bound_until))
    }

    /// The limit in `block`, which is zero after the end.
    pub fn limit_at(&self, block: BlockNumber) -> Balance {
        match self.lower_limit {
            _ if block > self.end => 0,
            Some(LowerLimit { limit, after }) if block > after => limit,
            _ => self.limit,
        }
    }

    /// This membership on new `terms` from block `now`. A lower limit, an earlier end and a shorter notice period each
    /// wait for the old notice period.
    pub fn renewed(&self, terms: &Invitation, now: BlockNumber) -> Self {
        let (new, after, limit) = (Self::open(terms, now, self.deposit), self.vouched_until(now), self.limit_at(now));
        Self {
            limit: limit.max(new.limit),
            lower_limit: (new.limit < limit).then_some(LowerLimit { limit: new.limit, after }),
            end: new.end.max(after),
            bound_until: after,
            ..new
        }
    }

    /// This membership once notice is given in block `now`.
    pub fn noticed(&self, now: BlockNumber) -> Self {
        Self { end: self.vouched_until(now), under_notice: true, ..self.clone() }
    }
}
