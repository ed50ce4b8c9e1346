//! What each operation costs: its weight, its fee, and the bytes that it leaves in state.

use super::{open_loans, settle_bundle, Call, Event, VALID_UNTIL};
use crate::{
    measure::{grouped, table},
    world,
};
use anyhow::{ensure, Result};
use codec::DecodeAll;
use frame_support::{dispatch::DispatchClass, storage::storage_prefix, traits::PalletInfoAccess};
use offline_client::{
    chain::{
        calls::{self, LaterCall},
        storage,
    },
    keys::Key,
    proof::State,
};
use overdraft_e2e::{Sandbox, Storage};
use overdraft_primitives::{
    allowance::Shares, Agreement, AllowanceChange, Claim, Hash, Message, SignedAllowanceChange, SignedTotalInvitation,
    TotalInvitation, TOKEN,
};
use overdraft_risk::interest::in_tokens;
use overdraft_runtime::{Balances, Executive, Overdraft, Runtime, RuntimeCall, System};

/// The bytes of keys and values in accounts, holds and the pallet's own storage.
fn stored() -> f64 {
    let prefixes = [storage::accounts(), Balances::name_hash().into(), Overdraft::name_hash().into()];
    let entries =
        prefixes.into_iter().flat_map(|prefix: Vec<u8>| Storage.entries(&prefix).expect("storage is readable"));
    // The block's end removes this one.
    let passing = storage_prefix(b"Overdraft", b"LastRefunded");
    entries.filter(|(key, _)| *key != passing).map(|(key, value)| key.len() + value.len()).sum::<usize>() as f64
}

struct Meter {
    chain: Sandbox,
    users: std::vec::IntoIter<Key>,
    rows: Vec<Vec<String>>,
}

impl Meter {
    fn users<const N: usize>(&mut self) -> [Key; N] {
        std::array::from_fn(|_| self.users.next().expect("there are enough users"))
    }

    /// Applies `transaction` in a block of its own, and returns its weight, its fee and the bytes that it has added.
    fn cost(&mut self, name: &str, transaction: &[u8], before: impl FnOnce()) -> Result<[f64; 3]> {
        self.chain.block(|| {
            before();
            let (issuance, bytes) = (Balances::total_issuance(), stored());
            let outcome = Executive::apply_extrinsic(DecodeAll::decode_all(&mut &transaction[..])?);
            ensure!(outcome == Ok(Ok(())), "{name}: {outcome:?}");
            let is_refusal = |event: &Event| matches!(event, Event::LoanRefused { .. } | Event::VoucherRefused { .. });
            ensure!(!System::read_events_for_pallet().iter().any(is_refusal), "{name}: an item was refused");
            let weight = System::block_weight().get(DispatchClass::Normal).ref_time() as f64 / 1e6;
            Ok([weight, in_tokens(issuance - Balances::total_issuance()), stored() - bytes])
        })
    }

    /// Records the cost of `transactions` for each of their `items`. `before` runs ahead of each, in its block.
    fn record(&mut self, name: &str, transactions: &[Vec<u8>], items: usize, before: impl Fn()) -> Result<()> {
        let costs = transactions.iter().map(|transaction| self.cost(name, transaction, &before));
        let costs = costs.collect::<Result<Vec<_>>>()?;
        let [weight, fee, bytes] = [0, 1, 2].map(|at| costs.iter().map(|cost| cost[at]).sum::<f64>() / items as f64);
        self.rows.push(vec![name.into(), grouped(weight), format!("{fee:.6}"), format!("{bytes:.0}")]);
        Ok(())
    }

    fn send(&mut self, name: &str, sender: &Key, call: impl Into<RuntimeCall>) -> Result<()> {
        let transaction = self.chain.transaction(sender, call);
        self.record(name, &[transaction], 1, || {})
    }

    fn agreement(&mut self, lender: &Key, borrower: &Key) -> overdraft_primitives::SignedAgreement {
        self.chain.agreement(lender, borrower, 10 * TOKEN, |terms| terms.interest = TOKEN)
    }

    fn loans(&mut self) -> Result<()> {
        let [lender, borrower, other_lender, other_borrower] = self.users();
        let signed = self.agreement(&lender, &borrower);
        let loan = signed.agreement.id(self.chain.genesis);
        self.send("open a loan", &lender, Call::open_loan { signed })?;
        self.send("claim interest", &lender, Call::claim_interest { borrower: borrower.account(), loan })?;

        let agreement = self.agreement(&other_lender, &other_borrower).agreement;
        let (loan, borrower) = (agreement.id(self.chain.genesis), other_borrower.account());
        self.send("offer a loan", &other_lender, Call::offer_loan { agreement })?;
        self.send("accept a loan", &other_borrower, Call::accept_loan { loan })?;

        // The chain closes a loan for nothing when the next block starts, so this one is slipped in behind that.
        let short = Agreement { duration: 1, ..self.agreement(&other_lender, &other_borrower).agreement };
        let close =
            self.chain.transaction(&other_lender, Call::close_loan { borrower, loan: short.id(self.chain.genesis) });
        self.record("close a loan by hand", &[close], 1, || {
            let now = System::block_number();
            System::set_block_number(now - 1);
            world::open(short.clone()).expect("both parties are rich");
            System::set_block_number(now);
        })
    }

    fn payments(&mut self) -> Result<()> {
        let [payer, payee, other_payee, a, b, c] = self.users();
        let transfer =
            pallet_balances::Call::<Runtime>::transfer_keep_alive { dest: payee.account().into(), value: TOKEN };
        self.send("plain transfer", &payer, transfer)?;
        self.send("set an identity", &payer, Call::set_identity { commitment: Hash::zero() })?;
        let signed = self.chain.voucher(&payer, &payee.account(), TOKEN, VALID_UNTIL);
        self.send("settle, the payer has the funds", &payee, Call::settle { signed, max_loans: 128 })?;
        let signed = self.chain.voucher(&payer, &payee.account(), TOKEN, VALID_UNTIL);
        self.send("the same again", &payee, Call::settle { signed, max_loans: 128 })?;
        self.send("pay online", &payer, Call::pay { payee: other_payee.account(), amount: TOKEN, max_loans: 128 })?;

        let newcomer = world::key("newcomer", 0);
        let signed = self.chain.voucher(&payer, &newcomer.account(), TOKEN, VALID_UNTIL);
        let payee_signature =
            newcomer.sign(&Claim { voucher: signed.voucher.id(self.chain.genesis), owed: TOKEN }, self.chain.genesis);
        self.record(
            "claim, with no account",
            &[calls::general(&calls::Call::Claim { signed, payee_signature }.bytes())],
            1,
            || {},
        )?;

        let agreements = [&a, &b, &c].map(|lender| self.agreement(lender, &payer));
        let loan = agreements[0].agreement.id(self.chain.genesis);
        self.chain.send(&a, open_loans(agreements.into()));
        let [shop] = self.users();
        let signed = self.chain.voucher(&payer, &shop.account(), 29 * TOKEN, VALID_UNTIL);
        let settle = self.chain.transaction(&shop, Call::settle { signed, max_loans: 128 });
        self.record("settle through three lenders", &[settle], 1, || world::set_spendable(&payer.account(), 0))?;
        let repay = self.chain.transaction(&payer, Call::repay { loan, amount: None });
        self.record("repay", &[repay], 1, || world::set_spendable(&payer.account(), 100 * TOKEN))
    }

    fn covers(&mut self) -> Result<()> {
        let [guarantor, shop, saver] = self.users();
        let (member, payee, duration) = (world::key("member", 0), shop.account(), VALID_UNTIL);
        self.send("lock a cover", &guarantor, Call::lock_cover { payee: payee.clone(), amount: 50 * TOKEN, duration })?;
        self.send("lock a reserve", &saver, Call::lock_reserve { payee: payee.clone(), amount: 50 * TOKEN, duration })?;
        let signed = self.chain.invitation(&guarantor, &member, 50 * TOKEN, |_| {});
        self.record(
            "join, with no account",
            &[calls::general(&calls::Call::Join { signed: signed.into() }.bytes())],
            1,
            || {},
        )?;
        for name in ["settle through a cover", "the same again"] {
            let signed = self.chain.voucher(&member, &payee, TOKEN, VALID_UNTIL);
            self.send(name, &shop, Call::settle { signed, max_loans: 128 })?;
        }
        self.totals(&guarantor, &shop)?;
        let signed = self.chain.voucher(&world::key("empty", 0), &payee, TOKEN, VALID_UNTIL);
        self.send("settle, the payer has nothing", &shop, Call::settle { signed, max_loans: 128 })
    }

    fn totals(&mut self, guarantor: &Key, shop: &Key) -> Result<()> {
        let (member, genesis) = (world::key("member", 1), self.chain.genesis);
        let terms = self.chain.invitation(guarantor, &member, 50 * TOKEN, |_| {}).invitation;
        let invitation = TotalInvitation { terms, savings: 0, allowances: Shares::new() };
        let [guarantor_signature, member_signature] = [guarantor, &member].map(|key| key.sign(&invitation, genesis));
        let signed = SignedTotalInvitation { invitation, guarantor_signature, member_signature }.into();
        self.record("join with a total", &[calls::general(&LaterCall::JoinWithTotal { signed }.bytes())], 1, || {})?;

        let counter = self.chain.read(|| Overdraft::total_summary(&member.account())).expect("it has joined").counter;
        let shares = Shares::truncate_from(vec![(shop.account(), 10 * TOKEN)]);
        let change = AllowanceChange { member: member.account(), counter, valid_until: VALID_UNTIL, shares };
        let signed = SignedAllowanceChange { signature: member.sign(&change, genesis), change }.into();
        self.record("set an allowance", &[calls::general(&LaterCall::SetAllowances { signed }.bytes())], 1, || {})?;
        let signed = self.chain.voucher(&member, &shop.account(), TOKEN, VALID_UNTIL);
        self.send("settle through an allowance", shop, Call::settle { signed, max_loans: 128 })
    }

    /// A thousand items are more than a bundle holds, so they go as four.
    fn bundles(&mut self, name: &str, bundle: impl Fn(&mut Self, usize) -> RuntimeCall) -> Result<()> {
        let most = 250;
        for count in [10usize, 100, 1_000] {
            let transactions = (0..count.div_ceil(most)).map(|_| {
                let (call, [sender]) = (bundle(self, count.min(most)), self.users());
                self.chain.transaction(&sender, call)
            });
            let transactions: Vec<_> = transactions.collect();
            self.record(&format!("each of {} {name}", grouped(count as f64)), &transactions, count, || {})?;
        }
        Ok(())
    }
}

pub fn run() -> Result<()> {
    let users = world::keys("user", 4_600);
    let mut chain = Sandbox::new(1, users.iter().map(|user| (user.account(), 1_000 * TOKEN)).collect(), || {});
    chain.block(|| {});
    let mut meter = Meter { chain, users: users.into_iter(), rows: Vec::new() };
    meter.payments()?;
    meter.covers()?;
    meter.loans()?;
    meter.bundles("loans in bundles", |meter, count| {
        let agreement = |[lender, borrower]: [Key; 2], meter: &mut Meter| meter.agreement(&lender, &borrower);
        open_loans((0..count).map(|_| agreement(meter.users(), meter)).collect())
    })?;
    meter.bundles("vouchers in bundles", |meter, count| {
        let voucher = |[payer, payee]: [Key; 2], meter: &mut Meter| {
            meter.chain.voucher(&payer, &payee.account(), TOKEN, VALID_UNTIL)
        };
        settle_bundle((0..count).map(|_| voucher(meter.users(), meter)).collect(), 0)
    })?;
    table("Cost of each operation", &["operation", "weight, µs", "fee, tokens", "bytes added to state"], &meter.rows);
    Ok(())
}
