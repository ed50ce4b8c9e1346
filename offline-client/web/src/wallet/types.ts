// What the Rust wallet answers with. Times are milliseconds.

import type { Key } from '../words/catalogue.js';

/** An exact decimal with a point, such as `12.5`. It is never made a number. */
export type Money = string;

export interface Who {
  address: string;
  name: string | null;
}

/** A sentence of the catalogue, and the values that go in it. */
export type Reason = { key: Key } & Record<string, string | number | Who>;

export interface Identity {
  address: string;
  fingerprint: string;
}

export interface Welcome {
  market: string;
  fingerprint: string;
  nodes: string[];
  trusted: Who[];
}

export type Secret = { phrase: string } | { file: string; password: string };

export interface Request {
  id: string;
  amount: Money;
  line: string;
}

export interface Bar {
  low: Money;
  high: Money;
  chance: number;
}

export interface Network {
  parties: { name: string; reputation: number; ring: number; place: number }[];
  loans: { from: number; to: number; amount: Money }[];
  leftOut: number;
}

export interface Verdict {
  id: string;
  accepted: boolean;
  isRefund: boolean;
  amount: Money;
  payer: Who;
  memo: string;
  guaranteed: Money;
  atRisk: Money;
  guarantor: Who | null;
  syncBy: number | null;
  chance: number;
  clock: Reason | null;
  objections: Reason[];
  mainReason: Reason | null;
  reasons: Reason[];
  warnings: string[];
  bars: Bar[];
  network: Network | null;
}

export interface Sale {
  id: string;
  amount: Money;
  date: number;
}

export interface TakenSale extends Sale {
  /** Whether its verdict has ever reached the screen. */
  wasShown: boolean;
}

interface Reviewed {
  review: number;
  amount: Money;
  warnings: string[];
}

interface Agreement extends Reviewed {
  /** Whether this wallet is the one that offers it. */
  isMine: boolean;
  other: Who;
  term: number;
  repayWithin: number;
  mostLost: Money;
  deposit: Money;
  openBy: number;
}

export interface VoucherReview extends Reviewed {
  kind: 'voucher';
  payee: Who;
  memo: string;
  guaranteed: Money;
  expires: number;
  refunds: Sale | null;
  /** The voucher that has answered the same request already. */
  given: { line: string; date: number } | null;
}

export interface LoanReview extends Agreement {
  kind: 'loan';
  starts: number | null;
  onlyPayee: Who | null;
  interest: Money;
  yearlyRate: number;
  openingFee: Money;
  closingFee: Money;
}

export interface MembershipReview extends Agreement {
  kind: 'membership';
  notice: number;
  fee: number;
}

export type Review = VoucherReview | LoanReview | MembershipReview;

export interface Lock {
  who: Who;
  left: Money;
  ends: number;
}

export interface Debt {
  owed: Money;
  overdue: Money;
}

export interface Loan extends Lock, Debt {
  amount: Money;
  onlyPayee: Who | null;
}

export interface Credit extends Debt {
  owedExactly: Money;
  borrowed: Loan[];
  lent: Loan[];
  membership: { who: Who; limit: Money; ends: number; isStaying: boolean } | null;
  reserves: Lock[];
  covers: Lock[];
  coveredBy: Lock[];
  members: (Debt & { who: Who; limit: Money; isStaying: boolean })[];
  worstCase: Money;
}

export interface Status {
  balance: Money;
  snapshotTime: number;
  clock: Reason | null;
  isUnlocked: boolean;
  /** Whether nothing is guaranteed until the next sync. */
  mustSync: boolean;
  uncashed: { id: string; who: Who; owed: Money; time: number; isShort: boolean; cashBy: number }[];
  uncashedTotal: Money;
  promised: Money;
  toRegister: number;
  unconfirmed: number;
  takings: { sales: number; amount: Money; refunded: Money };
  credit: Credit;
}

export interface Entry {
  time: number;
  kind: string;
  incoming: boolean;
  who: Who | null;
  amount: Money;
  paid: Money | null;
  state: string;
  memo: string | null;
  id: string | null;
}

export interface Details {
  line?: string | null;
  refundable?: Money | null;
  refunds?: Sale | null;
  note?: string | null;
}

export interface Policy {
  guaranteedOnly: boolean;
  minChance: number;
  riskPerPayer: Money | null;
  riskTotal: Money | null;
  heldPerPayer: Money | null;
  heldTotal: Money | null;
  maxAge: number | null;
}

export interface Contact {
  who: Who;
  isTrusted: boolean;
}

export interface Settings {
  policy: Policy;
  contacts: Contact[];
  nodes: string[];
}

export interface Spending {
  who: Who | null;
  deposit: Money;
  warnings: string[];
}

export type Deed =
  | { kind: 'send'; to: string; amount: Money }
  /** `ends` is when the lock that is running ends, if there is one. With no `days`, that stays. */
  | { kind: 'reserve' | 'cover'; to: string; amount: Money; days: number | null; ends: number | null }
  | { kind: 'repay'; amount: Money }
  | { kind: 'notice'; to: string }
  | { kind: 'collect' };

export interface Synced {
  cashed: Money;
  warnings: string[];
  needsKey?: boolean;
  actions?: number;
}
