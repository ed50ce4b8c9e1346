// The one action that is under way, or whose end the user has not seen yet.

import { recallJson, remember } from '../platform/files.js';
import { ScreenError } from '../words/explain.js';
import * as wallet from './calls.js';
import { state, type Doing } from './state.js';
import type { OnlineAction, Who } from './types.js';

export const isUnderWay = ({ done, failure }: Doing): boolean => done === undefined && failure === undefined;

export const movesCash = ({ kind }: OnlineAction): boolean => ['cash_in', 'cash_out', 'hand_over'].includes(kind);

/** Whether `doing` has booked a pay-out, for which cash must now change hands. */
export const isPayOut = ({ action, done }: Doing): boolean => action.kind === 'hand_over' && !!done?.transactions;

/** Whether the user has yet to learn what to do with the cash. */
export const holdsCash = (doing: Doing): boolean =>
  movesCash(doing.action) && (doing.done === undefined || (isPayOut(doing) && doing.toldAt === undefined));

/** An action with cash outlasts a reload, since somebody is standing at the desk for its end. */
function keep(doing: Doing | undefined): void {
  // With no room for the new record there must be none, or the old one would have the cash handed over again.
  remember('cash action', '');
  if (doing && movesCash(doing.action))
    remember('cash action', JSON.stringify({ ...doing, done: undefined, failure: undefined }));
  state.set({ doing });
}

/** Whether `doing` may still take effect without another word from the user. */
const isOpen = (doing: Doing): boolean =>
  isUnderWay(doing) || (doing.done === undefined && !!state.value.status?.unconfirmed);

/** Whether the user is asking afresh for the very action that is still open. */
export function isRepeat(action: OnlineAction): boolean {
  const { doing } = state.value;
  const typed = (any: OnlineAction): string => JSON.stringify(any, ['kind', 'to', 'amount', 'days', 'buy']);
  return !!doing && isOpen(doing) && typed(doing.action) === typed(action);
}

/** Makes way for a new action, or says what is in its way. One that is over is forgotten, so it cannot be tried again by mistake. */
export function makeWay(): void {
  const { doing, status } = state.value;
  if (doing && isUnderWay(doing)) throw new ScreenError('action.busy');
  if (status?.unconfirmed) throw new ScreenError('notice.unconfirmed');
  if (doing && holdsCash(doing)) throw new ScreenError('action.cashFirst');
  keep(undefined);
}

/** A retry keeps its `reference`, so the wallet finishes the action and never does it twice. */
export function begin(action: OnlineAction, who: Who | null, reference: string): void {
  if (state.value.doing && isUnderWay(state.value.doing)) throw new ScreenError('action.busy');
  const last = state.value.doing;
  const doing = { action, who, reference, toldAt: last?.reference === reference ? last.toldAt : undefined };
  keep(doing);
  wallet.perform(action, reference).then(
    (done) => state.set({ doing: { ...doing, done } }),
    (failure: unknown) => state.set({ doing: { ...doing, failure } }),
  );
}

/** A sync may have finished an action that was cut off, which must then no longer look unfinished. */
export async function catchUp(): Promise<void> {
  const { doing } = state.value;
  if (doing?.failure === undefined) return;
  const done = await wallet.performed(doing.reference);
  if (done !== null && state.value.doing === doing) state.set({ doing: { ...doing, done, failure: undefined } });
}

/** Takes up the action with cash that the app was closed on. */
export async function resume(): Promise<void> {
  const kept = recallJson<Doing>('cash action');
  if (!kept || state.value.doing) return;
  const done = await wallet.performed(kept.reference);
  state.set({ doing: done ? { ...kept, done } : { ...kept, failure: new ScreenError('action.cutOff') } });
}

/** Notes that the screen says to hand over the cash, which it does only once. */
export function noteTold(): void {
  const { doing } = state.value;
  if (doing && doing.toldAt === undefined) keep({ ...doing, toldAt: Date.now() });
}

/** Forgets the action, whose end the user has seen. */
export const forget = (): void => keep(undefined);
