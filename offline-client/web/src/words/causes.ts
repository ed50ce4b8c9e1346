// Which sentence of the catalogue stands for each error and warning of the Rust wallet, whose own are in English and
// name commands. A test finds each of these in the Rust source, so rewording one there cannot go unnoticed.

import type { Key } from './catalogue.js';

/** Part of the wallet's sentence, in which `{name}` stands for an amount. The first that fits counts. */
export const CAUSES: [string, Key][] = [
  ['this is the wrong kind of message', 'error.wrongKind'],
  ['was found; one starts with', 'error.notOurs'],
  ['is damaged or cut short', 'error.cutShort'],
  ['far more than any', 'error.notOurs'],
  ['this holds more than one', 'error.several'],
  ['is for another chain', 'error.otherMarket'],
  ['not the one that was given', 'error.fingerprint'],
  ['so it is forged or altered', 'error.forged'],
  ['this voucher pays', 'error.otherPayee'],
  ['nobody can pay themselves', 'error.self'],
  ['was already taken on', 'error.replayed'],
  ['not the request that you named', 'error.otherRequest'],
  ['without taking it as a sale', 'error.noRequest'],
  ['this voucher is for {given}, but {asked} was requested', 'error.otherAmount'],
  ['this voucher expired by', 'error.expired'],
  ['further ahead than the chain allows', 'error.tooFar'],
  ['not your latest, which is for {amount}', 'warning.earlierRequest'],
  ['Sync before then, or it pays nothing', 'warning.expiresSoon'],
  ['ask it for a new request', 'error.answerExpired'],
  ['this request has been paid', 'warning.paidAlready'],
  ['and may have expired unpaid', 'warning.mayHaveExpired'],
  ['you have answered this request', 'warning.sameAgain'],
  ['your balance is unknown', 'warning.balanceUnknown'],
  ['your lenders or your guarantor would cover {amount},', 'warning.onCredit'],
  [', and {amount} would be left unpaid', 'warning.short'],
  ['and only {amount} of that sale is left to refund', 'error.refundTooLarge'],
  ['a sale that this wallet never accepted', 'error.noSuchSale'],
  ['a sale that somebody else paid for', 'error.refundOfOther'],
  ['this refunds a sale of which {amount} has not been paid', 'warning.refundUnpaid'],
  ['you have refunded {amount} of this sale already', 'warning.refundedBefore'],
  ['this refund can take up to {amount} off your guarantees', 'warning.refundUndoes'],
  ['the shop cannot pay all of this refund yet', 'warning.refundWaits'],
  ['what is locked for this payee has changed or ended', 'error.lockChanged'],
  ['so it may have been refunded already', 'warning.refundRestored'],
  ['behind the snapshot or its own earlier readings', 'warning.clock'],
  ['ahead of the snapshot; set it right', 'warning.clock'],
  ['the node is behind, or this device', 'warning.stale'],
  ['another node was used', 'warning.otherNode'],
  ['no node would do', 'error.node'],
  ['so both tries could take effect', 'error.triedBefore'],
  ['vouchers that you have signed still promise {amount},', 'warning.promised'],
  ['you have offered loans of {amount} that', 'warning.offered'],
  ['needs {amount} to open this loan, and had {other} at', 'warning.cannotOpen'],
  ['the guarantor needs over {amount} to register this', 'warning.cannotRegister'],
  ['the time for registering this agreement', 'error.offerExpired'],
  ['this invitation has expired', 'error.offerExpired'],
  ['this invitation may have expired', 'error.offerExpired'],
  ['this offer is for', 'error.forOther'],
  ['this invitation is for', 'error.forOther'],
  ['was already accepted, and is', 'error.acceptedAlready'],
  ['can have one guarantor at a time', 'error.oneGuarantor'],
  ['the guarantor has given newer terms', 'error.newerTerms'],
  ['an earlier invitation to this member, with a limit of {limit},', 'warning.earlierInvitation'],
  ['the limit is {limit} now, and falls only after', 'warning.limitFallsLater'],
  ['short a notice few sales will be guaranteed', 'warning.shortNotice'],
  ['are the same account', 'error.self'],
  ['cannot be for its own account', 'error.self'],
  ['the only payee cannot be the lender or the borrower', 'error.onlyPayee'],
  ['a loan is at least {amount}', 'error.loanTooSmall'],
  ['lasts at least one block', 'error.term'],
  ['can never shrink or end early', 'error.longerTerm'],
  ['the balance is too low', 'error.tooLow'],
  ['insufficient funds for', 'error.tooLow'],
  ['only {amount} is owed;', 'error.owesLess'],
  ['this wallet has no such debt', 'error.owesNothing'],
  ['the amount is zero', 'error.zero'],
  ['the limit is zero', 'error.zero'],
  ['is not a number', 'error.notANumber'],
  ['is negative', 'error.notANumber'],
  ['is neither an address nor a contact', 'error.address'],
  ['is not an address: ', 'error.address'],
  ['is not a polkadot-js account export', 'error.keyFile'],
  ['which has no checksum', 'warning.hex'],
  ['nobody has its key', 'error.address'],
  ['cannot be a name', 'error.name'],
  ['; remove it first', 'error.nameTaken'],
  ['bytes long; the limit is', 'error.tooLong'],
  ['a phone cannot use', 'error.nodeAddress'],
  ['a wallet needs a node', 'error.nodeAddress'],
  ['the secret cannot be read', 'error.phrase'],
  ['the secret is empty', 'error.phrase'],
  ['is not a wallet, or is damaged', 'error.notABackup'],
];

const PATTERNS = CAUSES.map(([part, key]): [RegExp, Key] => {
  const escaped = part.replace(/[.*+?^$()|[\]\\]/g, '\\$&');
  return [new RegExp(escaped.replace(/\{(\w+)\}/g, '(?<$1>\\d+(?:\\.\\d+)?)')), key];
});

export function recognise(message: string): { key: Key; values: Record<string, string> } | undefined {
  // What the wallet quotes was written by somebody else, who must not choose the sentence.
  const own = message.replace(/".*"/, '""');
  for (const [pattern, key] of PATTERNS) {
    const found = pattern.exec(own);
    if (found) return { key, values: { ...found.groups } };
  }
  return undefined;
}
