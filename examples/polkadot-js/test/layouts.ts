// The signed messages' layouts, written out with no help from a node.

import { TypeRegistry } from '@polkadot/types';
import { hexToU8a, u8aConcat } from '@polkadot/util';

const account = '[u8; 32]';
const money = 'u128';
const block = 'u32';
const shares = `Vec<(${account}, ${money})>`;
const LAYOUTS = {
  voucher: { payer: account, payee: account, amount: money, challenge: '[u8; 16]', validUntil: block },
  agreement: {
    lender: account,
    borrower: account,
    amount: money,
    backstop: money,
    onlyPayee: `Option<${account}>`,
    start: block,
    openBy: block,
    duration: block,
    repaymentTime: block,
    interest: money,
    openingFee: money,
    closingFee: money,
    lenderReputation: 'u32',
    borrowerReputation: 'u32',
    salt: '[u8; 16]',
  },
  invitation: {
    guarantor: account,
    member: account,
    limit: money,
    issued: block,
    openBy: block,
    duration: block,
    notice: block,
    repaymentTime: block,
    fee: 'u32',
    salt: '[u8; 16]',
  },
  'total-invitation': { terms: 'OverdraftTerms', savings: money, allowances: shares },
  allowances: { member: account, counter: 'u64', validUntil: block, shares },
  claim: { voucher: '[u8; 32]', owed: money },
  identity: { account, name: 'Text', salt: '[u8; 16]' },
};

export function encodePayload(kind, genesis, fields) {
  const registry = new TypeRegistry();
  registry.register({ OverdraftTerms: LAYOUTS.invitation, OverdraftMessage: LAYOUTS[kind] });
  const tag = registry.createType('Text', `overdraft/${kind}`).toU8a();
  return u8aConcat(tag, [1], hexToU8a(genesis), registry.createType('OverdraftMessage', fields).toU8a());
}
