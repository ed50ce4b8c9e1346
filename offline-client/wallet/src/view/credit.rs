//! A wallet's loans, covers, members and debts. What is left is rounded down, and what is owed is rounded up.

use super::{spending::after_vouchers, DebtView, PlaceView, TotalView, WaitingView};
use crate::{
    proof::Scope,
    roll::RowKind,
    status::{Position, Status},
    text::value::{Moment, Money, Who},
    wallet::{Names, Wallet},
    Result,
};
use overdraft_primitives::{planner::Ledger, AccountId, Balance, BlockNumber, Cover};
use overdraft_risk::sum;
use serde::Serialize;

/// A reserve or a cover.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LockView {
    /// The other party.
    pub who: Who,
    /// What it can still pay.
    pub left: Money,
    /// When it ends.
    pub ends: Moment,
}

/// A loan to which the wallet is a party.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct LoanView {
    /// The other party.
    pub who: Who,
    /// What it locked at first.
    pub amount: Money,
    /// What it can still pay, after the vouchers that this wallet has signed.
    pub left: Money,
    /// What the borrower owes on it.
    pub owed: Money,
    /// The part of that which is overdue.
    pub overdue: Money,
    /// The one payee that it can pay, if it is earmarked.
    pub only_payee: Option<Who>,
    /// When it ends.
    pub ends: Moment,
}

/// The wallet's own membership.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MembershipView {
    /// The guarantor.
    pub who: Who,
    /// Its total, or else its limit at each payee.
    pub limit: Money,
    /// When it ends.
    pub ends: Moment,
    /// Whether no notice has been given.
    pub is_staying: bool,
}

/// One of the wallet's members, or an earlier one that still owes it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct MemberView {
    /// The member.
    pub who: Who,
    /// Its total, or else its limit at each payee.
    pub limit: Money,
    /// Whether that is a total.
    pub has_total: bool,
    /// Its savings.
    pub savings: Money,
    /// What it owes.
    pub owed: Money,
    /// The part of that which is overdue.
    pub overdue: Money,
    /// Whether its membership is running, and no notice has been given.
    pub is_staying: bool,
}

/// What stands behind a wallet, and whom it stands behind.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CreditView {
    /// What it owes to lenders and guarantors.
    pub owed: Money,
    /// That sum, not rounded.
    pub owed_exactly: Money,
    /// The part of it that is overdue.
    pub overdue: Money,
    /// Those debts, by creditor.
    pub debts: Vec<DebtView>,
    /// What it will owe besides, once the vouchers that it has signed are cashed.
    pub will_owe: Money,
    /// Its own coins that those vouchers leave it to spend.
    pub spendable: Money,
    /// Where it can spend with a guarantee, or could with an allowance.
    pub places: Vec<PlaceView>,
    /// What has been signed, and has not started.
    pub waiting: Vec<WaitingView>,
    /// What the loans that it has offered come to, if all are taken up.
    pub offered: Money,
    /// Whether it may have lent to accounts that it does not keep.
    pub may_lack_loans: bool,
    /// Its loans as the borrower.
    pub borrowed: Vec<LoanView>,
    /// Its loans as the lender.
    pub lent: Vec<LoanView>,
    /// Its running membership.
    pub membership: Option<MembershipView>,
    /// How that is shared out, if it has a total.
    pub total: Option<TotalView>,
    /// Its reserves, by payee.
    pub reserves: Vec<LockView>,
    /// Its covers, by payee.
    pub covers: Vec<LockView>,
    /// The covers for it as a payee, by guarantor.
    pub covered_by: Vec<LockView>,
    /// Its members.
    pub members: Vec<MemberView>,
    /// The most that its members can cost it.
    pub worst_case: Money,
}

impl CreditView {
    /// The credit in `status`, at the height that its clock gives.
    pub fn of(wallet: &Wallet, status: &Status, names: &Names) -> Result<Self> {
        let (network, overview) = (&status.snapshot.network, &status.overview);
        let height = network.height_at(status.clock.now_ms);
        let when = |block: BlockNumber| Moment(network.calendar().time_of(block));
        let ((outlook, will_owe), me) = (after_vouchers(status, height), &status.account);
        let loan = |other: &AccountId, Position { id, loan, .. }: &Position| LoanView {
            who: names.who(other),
            amount: Money(loan.amount),
            left: Money::down(if loan.end < height { 0 } else { outlook.left_of(id, loan).lock_left }),
            owed: Money::up(loan.debt()),
            overdue: Money::up(loan.overdue(height)),
            only_payee: loan.only_payee.as_ref().map(|payee| names.who(payee)),
            ends: when(loan.end),
        };
        let lock = |other: &AccountId, left: Balance, end| LockView {
            who: names.who(other),
            left: Money::down(left),
            ends: when(end),
        };
        let cover = |(other, cover): &(AccountId, Cover)| lock(other, cover.left_at(height), cover.end);
        let reserves =
            overview.own.reserves.iter().map(|(payee, own)| lock(payee, outlook.reserve(me, payee), own.end));
        let members = overview.members.iter().map(|member| MemberView {
            who: names.who(&member.account),
            limit: Money(member.membership.as_ref().map_or(0, |own| own.limit_at(height))),
            has_total: member.membership.is_some() && status.snapshot.facts().total(&member.account).is_some(),
            savings: Money::down(status.snapshot.totals.savings(&member.account, &status.account)),
            owed: Money::up(member.owed),
            overdue: Money::up(member.overdue),
            is_staying: member.membership.as_ref().is_some_and(|own| !own.under_notice),
        });
        let membership = status.membership().filter(|own| own.end >= height).map(|own| MembershipView {
            who: names.who(&own.guarantor),
            limit: Money(own.limit_at(height)),
            ends: when(own.end),
            is_staying: !own.under_notice,
        });

        let (borrowed, lent): (Vec<_>, Vec<_>) =
            status.positions.iter().partition(|own| own.borrower == status.account);
        let loans = borrowed.iter().map(|own| &own.loan);
        let debts = overview.own.debts.iter().map(|owing| &owing.debt);
        let owed = sum(loans.clone().map(|loan| loan.debt()).chain(debts.clone().map(|debt| debt.owed())));
        let overdue = sum(loans.map(|loan| loan.overdue(height)).chain(debts.map(|debt| debt.overdue(height))));
        let waiting = WaitingView::all(wallet, status, names, height)?;
        let offers =
            waiting.iter().filter(|own| own.is_mine && own.kind == RowKind::Loan && own.open_by >= when(height));
        Ok(Self {
            debts: DebtView::all(status, names, height),
            will_owe: Money::up(will_owe),
            spendable: Money::down(outlook.spendable(me)),
            places: PlaceView::all(status, names, height),
            offered: Money(sum(offers.map(|offer| offer.amount.0))),
            waiting,
            may_lack_loans: wallet.settings().scope()? != Scope::Whole && network.account(me).held > 0,
            owed: Money::up(owed),
            owed_exactly: Money(owed),
            overdue: Money::up(overdue),
            borrowed: borrowed.iter().map(|own| loan(&own.loan.lender, own)).collect(),
            lent: lent.iter().map(|own| loan(&own.borrower, own)).collect(),
            total: TotalView::of(wallet, status, names)?.filter(|_| membership.is_some()),
            membership,
            reserves: reserves.collect(),
            covers: overview.covers.iter().map(cover).collect(),
            covered_by: overview.covered_by.iter().map(cover).collect(),
            members: members.collect(),
            worst_case: Money::up(status.exposure(&wallet.invitation_store().with_totals()?).all_members),
        })
    }
}
