// Everything that the screens can ask of the wallet.

import { remember } from '../platform/files.js';
import { format } from '../words/say.js';
import { addAlerts } from './alerts.js';
import { state } from './state.js';
import type * as T from './types.js';
import { withWorker } from './worker.js';

let online: Promise<unknown> = Promise.resolve();
let refreshTimer: number | undefined;

type Call = T.Ask['call'];
export type Arguments<C extends Call> = Omit<Extract<T.Ask, { call: C }>, 'call'>;

/** Calls a function of the wallet. Its arguments and its answer have the types that it has in Rust. */
const ask = <C extends Call>(call: C, values: Arguments<C>): Promise<T.Answers[C]> =>
  withWorker((bridge) => bridge.ask({ call, ...values } as T.Ask));

/** Calls that use the one socket take turns. All others are answered while they wait. */
function inTurn<R>(work: () => Promise<R>): Promise<R> {
  const result = online.then(work);
  online = result.catch(() => undefined);
  return result;
}

async function identify(): Promise<void> {
  const identity = await ask('identify', {});
  remember('has wallet', identity ? 'yes' : '');
  state.set({ identity, hasWallet: !!identity, key: await ask('key_state', {}) });
}

async function learnMoneyName(): Promise<void> {
  const name = await ask('money_name', {});
  if (JSON.stringify(name) === JSON.stringify(format.moneyName)) return;
  format.moneyName = name;
  remember('money', JSON.stringify(name));
}

/** Reads the wallet's state anew, for every screen, and again once time alone has changed it. */
export async function refresh(): Promise<void> {
  await identify();
  const status = state.value.identity ? await ask('status', {}) : undefined;
  await learnMoneyName();
  state.set({ status });
  addAlerts(await ask('take_alerts', {}));
  const next = Math.min(status?.changes_at ?? Infinity, state.value.key?.changes_at ?? Infinity);
  clearTimeout(refreshTimer);
  if (next < Infinity) refreshTimer = setTimeout(refreshSoon, Math.max(1_000, next - Date.now()));
}

export const refreshSoon = (): void => void refresh().catch(() => undefined);

/** `call`, with a refresh that its caller need not wait for. */
const changing = <R>(call: Promise<R>): Promise<R> => call.finally(refreshSoon);

export async function open(): Promise<void> {
  await identify();
  state.set({ halt: undefined });
  performance.mark('ready');
  await refresh();
}

export const lock = (): Promise<unknown> => changing(ask('lock', {}));

export const lockAllButSmallPayments = (): Promise<unknown> => changing(ask('lock_all_but_small_payments', {}));
export const unsaved = (): Promise<number> => ask('unsaved', {});

export const readWelcome = (text: string): Promise<T.WelcomeView> => ask('read_welcome', { text });
export const newPhrase = (): Promise<string> => ask('new_phrase', {});
export const checkSecret = (secret: T.Secret): Promise<T.FoundKey> => ask('check_secret', { secret });
export const shortestPassword = (): Promise<number> => ask('shortest_password', {});
export const create = (link: string, secret: T.Secret, password: string): Promise<unknown> =>
  inTurn(() => ask('create', { link, secret, password }));
export const restore = (file: ArrayBuffer): Promise<void> => inTurn(() => withWorker((bridge) => bridge.restore(file)));
export const backup = (): Promise<Uint8Array<ArrayBuffer>> => withWorker((bridge) => bridge.ask('backup'));
export const noteBackedUp = (): Promise<unknown> => changing(ask('note_backed_up', {}));
export const rescue = (): Promise<Uint8Array<ArrayBuffer>> =>
  inTurn(() => withWorker((bridge) => bridge.ask('rescue')));
export const repair = (): Promise<T.Salvaged> => inTurn(() => ask('repair', {}));
export const erase = (): Promise<unknown> => inTurn(() => ask('erase', {}));
export const unlock = (password: string): Promise<unknown> => changing(ask('unlock', { password }));
export const changePassword = (old: string, fresh: string): Promise<unknown> => ask('change_password', { old, fresh });
export const resetPassword = (secret: T.Secret, fresh: string): Promise<unknown> =>
  changing(ask('reset_password', { secret, fresh }));

export const mustChooseTrust = (): Promise<boolean> => ask('must_choose_trust', {});
export const rehearse = (amount: T.Money): Promise<unknown> => ask('rehearse', { amount });
export const request = (amount: T.Money, memo: string): Promise<T.Asking> => ask('request', { amount, memo });
export const requestRefund = (sale: string, amount: T.Money, memo: string): Promise<T.Asking> =>
  ask('request_refund', { sale, amount, memo });
/** The refresh waits until the verdict has been drawn, which it would slow down. */
export const accept = (answer: Arguments<'accept'>): Promise<T.VerdictView> =>
  ask('accept', answer).finally(() => requestAnimationFrame(() => setTimeout(refreshSoon)));
export const noteShown = (id: string): Promise<unknown> => ask('note_shown', { id });
export const cash = (text: string): Promise<unknown> => changing(ask('cash', { text }));

export const reviewScanned = (text: string): Promise<T.Reviewed> => ask('review_scanned', { text });
export const reviewLoan = (terms: Arguments<'review_loan'>): Promise<T.Reviewed> => ask('review_loan', terms);
export const reviewInvitation = (to: string, terms: T.InvitationTerms): Promise<T.Reviewed> =>
  ask('review_invitation', { to, terms });
export const sign = (number: number): Promise<string | null> => changing(ask('sign', { number }));
export const setDeclined = (id: string, isDeclined: boolean): Promise<unknown> =>
  changing(ask('set_declined', { id, is_declined: isDeclined }));
export const termsOf = (id: string): Promise<T.PaymentTerms> => ask('terms_of', { id });

export const ownCard = (name: string): Promise<string> => ask('own_card', { name });
export const readCard = (text: string): Promise<T.Newcomer> => ask('read_card', { text });
export const nameMember = (address: string, name: string): Promise<unknown> =>
  changing(ask('name_member', { address, name }));
export const debtors = (): Promise<T.Debtors> => ask('debtors', {});

export const ownProof = (): Promise<string[]> => ask('own_proof', {});
export const gatherProof = (text: string): Promise<T.Gathered> => ask('gather_proof', { text });
export const ownCopies = (payee: string): Promise<string[]> => ask('own_copies', { payee });
export const gatherCopies = (text: string): Promise<T.Gathered> => ask('gather_copies', { text });

export const ownErrand = (): Promise<string> => ask('own_errand', {});
export const bag = (): Promise<T.BagView> => ask('bag', {});
export const openCourierFile = (text: string): Promise<T.Opened> =>
  changing(inTurn(() => ask('open_courier_file', { text })));
export const answerFile = (): Promise<string | null> => ask('answer_file', {});
export const emptyBag = (): Promise<unknown> => changing(ask('empty_bag', {}));

export const history = (query: T.HistoryQuery): Promise<T.HistoryView> => ask('history', { query });
export const row = (id: string, time: number): Promise<T.HistoryRow | null> => ask('row', { id, time });
export const details = (id: string): Promise<T.RecordDetails> => ask('details', { id });
export const csv = (layout: T.Layout): Promise<string> => ask('csv', { layout });
export const notePaidSeen = (): Promise<unknown> => changing(ask('note_paid_seen', {}));

export const settings = (): Promise<T.SettingsView> => ask('settings', {});
export const setLimits = (limits: T.Limits): Promise<unknown> => changing(ask('set_limits', { limits }));
export const chooseTrust = (trust: T.Trust): Promise<unknown> => ask('choose_trust', { trust });
export const setSmallPayments = (small: T.SmallPayments | null): Promise<unknown> =>
  changing(ask('set_small_payments', { small }));
export const trustClock = (): Promise<unknown> => changing(ask('trust_clock', {}));
export const addContact = (contact: Arguments<'add_contact'>): Promise<unknown> =>
  changing(ask('add_contact', contact));
export const setContact = (contact: Arguments<'set_contact'>): Promise<unknown> =>
  changing(ask('set_contact', contact));
export const removeContact = (address: string): Promise<unknown> => changing(ask('remove_contact', { address }));
export const followHabits = (isOn: boolean): Promise<unknown> => changing(ask('follow_habits', { is_on: isOn }));
export const handBack = (address: string): Promise<unknown> => changing(ask('hand_back', { address }));
export const setNodes = (nodes: string[]): Promise<unknown> => changing(ask('set_nodes', { nodes }));
export const readAmount = (text: string, decimal: string): Promise<T.Money> => ask('read_amount', { text, decimal });
export const readParty = (text: string): Promise<T.Who> => ask('read_party', { text });

/** Runs a call that goes online, and shows its progress meanwhile. */
function goOnline<R>(call: () => Promise<R>): Promise<R> {
  return inTurn(async () => {
    state.set({ progress: 0 });
    try {
      return await call();
    } finally {
      await refresh().finally(() => state.set({ progress: undefined }));
    }
  });
}

export const sync = (): Promise<T.Synced> => goOnline(() => ask('sync', {}));
export const acceptRollback = (trustsFormerValidators: boolean): Promise<T.Synced> =>
  goOnline(() => ask('accept_rollback', { trusts_former_validators: trustsFormerValidators }));
export const findBorrowers = (): Promise<unknown> => goOnline(() => ask('find_borrowers', {}));
export const runErrands = (): Promise<unknown> => goOnline(() => ask('run_errands', {}));
export const payOuts = (): Promise<T.PayOut[]> => goOnline(() => ask('pay_outs', {}));
export const checkAction = (action: T.OnlineAction): Promise<T.Spending> => ask('check_action', { action });
export const perform = (action: T.OnlineAction, reference: string): Promise<T.Performed> =>
  goOnline(() => ask('perform', { action, reference }));
export const performed = (reference: string): Promise<T.Performed | null> => ask('performed', { reference });
