//! Kinds of work, each enough for over twenty full blocks, and the large state that they run on.
//!
//! No payer, shop, guarantor or lender of a shop's bundle has been in an earlier one, so a cache has none of them.

use super::{open_loans, settle_bundle, Call, Event, VALID_UNTIL};
use crate::{scaling::plant_market, world};
use frame_support::traits::{fungible::MutateHold, tokens::Precision};
use offline_client::keys::Key;
use overdraft_e2e::{terms, Sandbox};
use overdraft_primitives::{
    allowance::MAX_ALLOWANCES, loan::MAX_DUE_DATES, AccountId, Agreement, Balance, Message, SignedVoucher, TOKEN,
};
use overdraft_runtime::{configs::DAYS, Balances, Overdraft, Runtime, RuntimeCall, RuntimeEvent, RuntimeOrigin};
use pallet_overdraft::{HoldReason, Loans};
use sp_core::Pair;

/// The loans that are there beside those of the workloads.
pub const BACKGROUND_LOANS: usize = 100_000;
const BUNDLE: usize = 50;
/// More than a block has operations, so that nobody comes up twice in one.
const USERS: usize = 5_000;

/// Calls that are ready to be signed. The senders take them in turn.
pub struct Load {
    pub name: &'static str,
    pub senders: Vec<Key>,
    pub calls: Vec<RuntimeCall>,
    /// How many events that it `counts` each call gives.
    pub each: usize,
    pub counts: fn(&RuntimeEvent) -> bool,
}

/// Makes the calls, once the genesis hash is known.
type Signer = Box<dyn FnOnce(&mut Sandbox) -> Load>;

/// Adds accounts of its own to the state that is being made.
pub type Workload = fn() -> Signer;

/// A chain of `validators` validators with a market of [`BACKGROUND_LOANS`], and the calls of each of `workloads`.
pub fn prepare(validators: usize, workloads: &[Workload]) -> (Sandbox, Vec<Load>) {
    let mut signers = Vec::new();
    let mut chain = Sandbox::for_nodes(validators, Vec::new(), || {
        plant_market(BACKGROUND_LOANS, |number| world::account("resident", number));
        signers.extend(workloads.iter().map(|workload| workload()));
    });
    let loads = signers.into_iter().map(|signer| signer(&mut chain)).collect();
    (chain, loads)
}

fn rich(family: &str, count: usize) -> Vec<Key> {
    let keys = world::keys(family, count);
    keys.iter().for_each(|key| world::set_spendable(&key.account(), 100_000 * TOKEN));
    keys
}

/// Another user for the `index`th operation. No pair comes up twice.
fn other(users: &[Key], index: usize) -> &Key {
    &users[(index + 1 + index / users.len() * 37) % users.len()]
}

/// One bundle for each of `shops`, in which the next `size` of `payers` each pay it `amount`.
fn sales(
    chain: &mut Sandbox,
    (shops, payers): (&[Key], &[Key]),
    (size, max_loans): (usize, usize),
    amount: Balance,
) -> Vec<RuntimeCall> {
    let bundle = |(shop, payers): (&Key, &[Key])| {
        let vouchers = payers.iter().map(|payer| chain.voucher(payer, &shop.account(), amount, VALID_UNTIL));
        settle_bundle(vouchers.collect(), max_loans)
    };
    shops.iter().zip(payers.chunks(size)).map(bundle).collect()
}

fn is_from_balance(event: &RuntimeEvent) -> bool {
    matches!(event, RuntimeEvent::Overdraft(Event::Settled { short: 0, from_loans: 0, .. }))
}

fn is_from_others(event: &RuntimeEvent) -> bool {
    matches!(event, RuntimeEvent::Overdraft(Event::Settled { short: 0, from_balance: 0, .. }))
}

/// Shops cash the vouchers of new customers who have the funds.
pub fn funded() -> Signer {
    let senders = rich("funded shop", 1_400);
    let payers = rich("funded payer", senders.len() * BUNDLE);
    Box::new(move |chain| {
        let calls = sales(chain, (&senders, &payers), (BUNDLE, 0), TOKEN);
        Load { name: "the payer has the funds", senders, calls, each: BUNDLE, counts: is_from_balance }
    })
}

/// Bundles that a third party submits, with another payee for each voucher.
pub fn relayed() -> Signer {
    let (senders, users) = (rich("relay", 850), rich("relayed user", USERS));
    Box::new(move |chain| {
        let mut voucher =
            |at: usize| chain.voucher(&users[at % USERS], &other(&users, at).account(), TOKEN, VALID_UNTIL);
        let bundle = |number| settle_bundle((number * BUNDLE..).take(BUNDLE).map(&mut voucher).collect(), 0);
        let calls = (0..senders.len()).map(bundle).collect();
        Load { name: "the same, relayed to as many payees", senders, calls, each: BUNDLE, counts: is_from_balance }
    })
}

/// Gives `member` a total of 100 tokens and all the allowances that it can have, of which the last is for `payee`.
fn enrol_with_allowances(guarantor: &AccountId, member: &Key, payee: AccountId) {
    let others = (1..MAX_ALLOWANCES as usize).map(|number| world::account("other payee", number));
    let terms = world::membership(guarantor, &member.account(), 100 * TOKEN, 30 * DAYS);
    world::enrol_with_total(member, terms, 0, others.chain([payee]).map(|payee| (payee, TOKEN)).collect());
}

pub fn covered() -> Signer {
    members("through a cover, under a limit", |guarantor, member, _| {
        world::enrol(guarantor, &member.account(), 100 * TOKEN, 30 * DAYS)
    })
}

pub fn allowed() -> Signer {
    members("through a cover, under a total", enrol_with_allowances)
}

/// A shop's customers have nothing, and are members of the guarantor that covers it. Each sale starts a debt.
fn members(name: &'static str, enrol: fn(&AccountId, &Key, AccountId)) -> Signer {
    let senders = rich(&format!("shop {name}"), 750);
    let members = world::keys(&format!("member {name}"), senders.len() * BUNDLE);
    let guarantor = |shop| world::account(name, shop);
    for (number, member) in members.iter().enumerate() {
        enrol(&guarantor(number / BUNDLE), member, senders[number / BUNDLE].account());
    }
    for (number, shop) in senders.iter().enumerate() {
        world::set_spendable(&guarantor(number), 1_000 * TOKEN);
        Overdraft::lock_cover(RuntimeOrigin::signed(guarantor(number)), shop.account(), 100 * TOKEN, 30 * DAYS)
            .expect("it is funded");
    }
    Box::new(move |chain| {
        let calls = sales(chain, (&senders, &members), (BUNDLE, 0), TOKEN);
        Load { name, senders, calls, each: BUNDLE, counts: is_from_others }
    })
}

/// A shop's customers have nothing but three loans of 10 each, and pay 29.
pub fn borrowed() -> Signer {
    const SMALL_BUNDLE: usize = 20;
    let senders = rich("lending shop", 1_000);
    let payers = world::keys("borrower", senders.len() * SMALL_BUNDLE);
    for number in 0..3 * payers.len() {
        world::open_funded(terms(&world::account("lender", number), &payers[number / 3].account(), 10 * TOKEN));
    }
    Box::new(move |chain| {
        let calls = sales(chain, (&senders, &payers), (SMALL_BUNDLE, 3), 29 * TOKEN);
        Load { name: "through three lenders", senders, calls, each: SMALL_BUNDLE, counts: is_from_others }
    })
}

/// How many bundles of agreements are sent.
const LOAN_BUNDLES: usize = 450;

/// Bundles of agreements, in which `parties` gives the lender and the borrower of each.
fn agreements<'a>(chain: &mut Sandbox, parties: impl Fn(usize) -> (&'a Key, &'a Key)) -> Vec<RuntimeCall> {
    let with_charges = |terms: &mut Agreement| (terms.interest, terms.opening_fee) = (TOKEN, TOKEN / 1_000);
    let mut agreement = |(lender, borrower)| chain.agreement(lender, borrower, 10 * TOKEN, with_charges);
    let bundle = |number| open_loans((number * BUNDLE..).take(BUNDLE).map(&parties).map(&mut agreement).collect());
    (0..LOAN_BUNDLES).map(bundle).collect()
}

fn is_opened(event: &RuntimeEvent) -> bool {
    matches!(event, RuntimeEvent::Overdraft(Event::LoanOpened { .. }))
}

pub fn loans() -> Signer {
    let senders = rich("loan party", USERS);
    Box::new(|chain| {
        let calls = agreements(chain, |at| (other(&senders, at), &senders[at % USERS]));
        Load { name: "loans opened", calls, senders, each: BUNDLE, counts: is_opened }
    })
}

/// Each bundle is one lender's, and every borrower is new.
pub fn lent() -> Signer {
    let (senders, borrowers) = (rich("bank", LOAN_BUNDLES), rich("bank's borrower", LOAN_BUNDLES * BUNDLE));
    Box::new(move |chain| {
        let calls = agreements(chain, |at| (&senders[at / BUNDLE], &borrowers[at]));
        Load { name: "one lender's loans opened", calls, senders, each: BUNDLE, counts: is_opened }
    })
}

pub fn transfers() -> Signer {
    let senders = rich("sender", USERS);
    let transfer = |at| pallet_balances::Call::<Runtime>::transfer_keep_alive {
        dest: other(&senders, at).account().into(),
        value: TOKEN,
    };
    let calls = (0..24_000).map(|at| transfer(at).into()).collect();
    let counts =
        |event: &RuntimeEvent| matches!(event, RuntimeEvent::Balances(pallet_balances::Event::Transfer { .. }));
    Box::new(move |_| Load { name: "plain transfers", senders, calls, each: 1, counts })
}

/// Transactions that do nothing.
pub fn remarks() -> Signer {
    let (senders, remark) = (rich("remarker", USERS), frame_system::Call::<Runtime>::remark { remark: Vec::new() });
    let counts = |event: &RuntimeEvent| matches!(event, RuntimeEvent::TransactionPayment(_));
    Box::new(move |_| Load { name: "remarks", senders, calls: vec![remark.into(); 20_000], each: 1, counts })
}

const TREE: usize = 128;

/// Puts a tree of 128 loans behind `payer`, each with all the due dates that it can have. Every lock and every account
/// has one token left, so a settlement draws each loan from both its lock and its backstop.
fn plant_tree(payer: &AccountId, tree: usize) {
    let account = |place: usize| if place == 0 { payer.clone() } else { world::account("tree", tree * TREE + place) };
    for place in 1..=TREE {
        let (lender, borrower, amount) = (account(place), account((place - 1) / 32), 1_000 * TOKEN);
        let id = world::open_funded(Agreement { backstop: amount, ..terms(&lender, &borrower, amount) });
        let draw = |loan: &mut overdraft_primitives::Loan| {
            (1..MAX_DUE_DATES).try_for_each(|block| loan.draw(0, TOKEN, block))?;
            loan.draw(amount - TOKEN, 0, MAX_DUE_DATES)
        };
        Loans::<Runtime>::mutate(&borrower, id, |loan| draw(loan.as_mut()?)).expect("the loan is open");
        Balances::release(&HoldReason::Lock.into(), &lender, amount - TOKEN, Precision::Exact).expect("it is held");
    }
    (0..=TREE).for_each(|place| world::set_spendable(&account(place), TOKEN));
}

/// The dearest settlement there is. A third party sends it, to a payee with no account, and the signature is in the form
/// that is tried last. It drains a balance, a reserve, a tree of loans and a cover, and still leaves arrears.
pub fn dearest() -> Signer {
    let senders = rich("tree relay", 460);
    let (payers, payee) = (world::keys("tree payer", senders.len()), |tree| world::account("tree payee", tree));
    for (tree, key) in payers.iter().enumerate() {
        let (guarantor, payer) = (world::account("tree guarantor", tree), key.account());
        enrol_with_allowances(&guarantor, key, payee(tree));
        world::set_spendable(&payer, 10 * TOKEN);
        Overdraft::lock_cover(RuntimeOrigin::signed(guarantor), payee(tree), TOKEN, DAYS).expect("it is funded");
        Overdraft::lock_reserve(RuntimeOrigin::signed(payer.clone()), payee(tree), TOKEN, DAYS).expect("it is funded");
        plant_tree(&payer, tree);
    }
    Box::new(move |chain| {
        let call = |(tree, payer): (usize, &Key)| {
            let voucher = chain.voucher(payer, &payee(tree), 1_000 * TOKEN, VALID_UNTIL).voucher;
            let Key::Sr25519(pair) = payer else { unreachable!("the keys are sr25519") };
            let signature = pair.sign(&voucher.payload(chain.genesis).wrapped()).into();
            Call::settle { signed: SignedVoucher { voucher, signature }, max_loans: TREE as u32 }.into()
        };
        let counts = |event: &RuntimeEvent| {
            matches!(
                event,
                RuntimeEvent::Overdraft(
                    Event::Drawn { from_lock: 1.., from_backstop: 1.., .. }
                        | Event::ReserveDrawn { .. }
                        | Event::CoverDrawn { .. }
                )
            )
        };
        let calls = payers.iter().enumerate().map(call).collect();
        Load { name: "through 128 loans, a reserve and a cover", senders, calls, each: TREE + 2, counts }
    })
}
