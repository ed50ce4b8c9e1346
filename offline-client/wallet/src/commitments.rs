//! What a wallet should hear before it spends or locks its balance.

use crate::{
    text::{
        address,
        readable::{down, up},
    },
    wallet::{AgreementState, Wallet},
    Error, Result,
};
use overdraft_primitives::{AccountId, Balance, Hash};
use std::collections::BTreeMap;

/// A warning if taking `amount` from the balance would leave less than the wallet's signed vouchers and loan offers
/// need. Both figures are of the last snapshot.
pub fn warning(wallet: &Wallet, amount: Balance) -> Result<Option<String>> {
    let mut owed = BTreeMap::<AccountId, Balance>::new();
    for record in wallet.open_vouchers()?.into_iter().filter(|record| !record.incoming) {
        let total = owed.entry(record.signed.voucher.payee.clone()).or_default();
        *total = total.saturating_add(record.owed());
    }
    let offers = wallet.agreements()?.into_iter().filter(|record| record.state == AgreementState::Offered);
    let offered = offers.fold(0, |sum: Balance, record| sum.saturating_add(record.offer.agreement.amount));
    if amount == 0 || owed.is_empty() && offered == 0 {
        return Ok(None);
    }
    let (snapshot, me) = (wallet.snapshot()?, wallet.account());
    let network = &snapshot.network;
    let reserved =
        |payee: &AccountId| snapshot.backing.of(me).reserve(payee).map_or(0, |own| own.left_at(network.block));
    let promised =
        owed.iter().fold(0, |sum: Balance, (payee, owed)| sum.saturating_add(owed.saturating_sub(reserved(payee))));
    let left = network.account(me).spendable(&network.rules).saturating_sub(amount);
    let leaves = match network.covers(me) {
        true => format!("by the last sync this leaves {}", down(left)),
        false => "the balance is unknown".into(),
    };
    Ok(if left < promised {
        Some(format!(
            "vouchers that you have signed still promise {}, and {leaves}. What they lack is borrowed, or left unpaid \
             on your record",
            up(promised)
        ))
    } else {
        (left < promised.saturating_add(offered))
            .then(|| format!("you have offered loans of {} that are not registered yet, and {leaves}", up(offered)))
    })
}

/// The account that `typed` names, which is about to be paid or vouched for. Any warning about it joins `warnings`.
pub fn party(wallet: &Wallet, typed: &str, warnings: &mut Vec<String>) -> Result<AccountId> {
    let account = wallet.resolve(typed)?;
    warnings.extend(check_party(wallet, typed, &account)?);
    Ok(account)
}

/// Checks an `account` that is about to be paid or vouched for, which was `typed` so. Hex has no checksum and looks
/// like an id, so the id of one of the wallet's records is an error, and an account that does not exist gets a warning.
pub fn check_party(wallet: &Wallet, typed: &str, account: &AccountId) -> Result<Option<String>> {
    let bytes: &[u8; 32] = account.as_ref();
    if let Some(what) = wallet.what_has_id(Hash::from(bytes))? {
        return Err(Error::Input(format!(
            "0x{} is the id of {what}, not an address; nobody has its key",
            hex::encode(bytes)
        )));
    }
    if *bytes == [0; 32] {
        return Err(Error::Input("this address is all zeros, and nobody has its key".into()));
    }
    if !typed.to_ascii_lowercase().contains(&hex::encode(bytes)) {
        return Ok(None);
    }
    let is_known = wallet.known_account(account).is_ok_and(|known| known.free > 0);
    Ok((!is_known).then(|| {
        format!(
            "no account {} is known to exist, and it was given in hex, which has no checksum. If that is an id or a \
             typo, nobody has its key",
            address::show(account)
        )
    }))
}
