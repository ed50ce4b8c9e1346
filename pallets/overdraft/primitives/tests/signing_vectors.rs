//! The published signing vectors, which were made with polkadot-js and which its tests check too.

use codec::Decode;
use overdraft_primitives::*;
use serde_json::Value;
use sp_runtime::Permill;

fn unhex(value: &Value) -> Vec<u8> {
    hex::decode(&value.as_str().unwrap()[2..]).unwrap()
}

fn bytes<T: Decode>(value: &Value) -> T {
    T::decode(&mut &unhex(value)[..]).unwrap()
}

fn payload(kind: &str, fields: &Value, genesis: Hash) -> Payload {
    let money = |name: &str| fields[name].as_str().unwrap().parse().unwrap();
    let number = |name: &str| fields[name].as_u64().unwrap() as u32;
    match kind {
        "voucher" => Voucher {
            payer: bytes(&fields["payer"]),
            payee: bytes(&fields["payee"]),
            amount: money("amount"),
            challenge: bytes(&fields["challenge"]),
            valid_until: number("validUntil"),
        }
        .payload(genesis),
        "agreement" => Agreement {
            lender: bytes(&fields["lender"]),
            borrower: bytes(&fields["borrower"]),
            amount: money("amount"),
            backstop: money("backstop"),
            only_payee: Some(bytes(&fields["onlyPayee"])),
            start: number("start"),
            open_by: number("openBy"),
            duration: number("duration"),
            repayment_time: number("repaymentTime"),
            interest: money("interest"),
            opening_fee: money("openingFee"),
            closing_fee: money("closingFee"),
            lender_reputation: Permill::from_parts(number("lenderReputation")),
            borrower_reputation: Permill::from_parts(number("borrowerReputation")),
            salt: bytes(&fields["salt"]),
        }
        .payload(genesis),
        "claim" => Claim { voucher: bytes(&fields["voucher"]), owed: money("owed") }.payload(genesis),
        _ => {
            let name = fields["name"].as_str().unwrap().into();
            Identity { account: bytes(&fields["account"]), name, salt: bytes(&fields["salt"]) }.payload(genesis)
        }
    }
}

#[test]
fn payloads_ids_and_signatures_match_the_vectors() {
    let vectors: Value = serde_json::from_str(include_str!("../../../../fixtures/v1/signing-vectors.json")).unwrap();
    let mut verified = 0;
    for message in vectors["messages"].as_array().unwrap() {
        let payload = payload(message["kind"].as_str().unwrap(), &message["fields"], bytes(&vectors["genesis"]));
        assert_eq!((payload.bytes(), payload.id()), (&unhex(&message["payload"])[..], bytes(&message["id"])));
        for signed in message["signatures"].as_array().unwrap() {
            let scheme = ["ed25519", "sr25519", "ecdsa"].iter().position(|name| signed["scheme"] == *name).unwrap();
            let signature =
                Signature::decode(&mut &[vec![scheme as u8], unhex(&signed["signature"])].concat()[..]).unwrap();
            let form = if signed["form"] == "raw" { Form::Raw } else { Form::Wrapped };
            assert_eq!(payload.verify(&signature, &bytes(&signed["signer"])), Some(form), "{signed}");
            verified += 1;
        }
    }
    assert_eq!(verified, 18);
}
