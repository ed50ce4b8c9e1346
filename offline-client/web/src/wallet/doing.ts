// The one action that is under way, or whose end the user has not seen yet.

import { ScreenError } from '../words/explain.js';
import * as wallet from './calls.js';
import { state, type Doing } from './state.js';
import type { OnlineAction, Who } from './types.js';

export const isUnderWay = ({ transactions, failure }: Doing): boolean =>
  transactions === undefined && failure === undefined;

/** Whether `doing` may still take effect without another word from the user. */
const isOpen = (doing: Doing): boolean =>
  isUnderWay(doing) || (doing.transactions === undefined && !!state.value.status?.unconfirmed);

/** Whether the user is asking afresh for the very action that is still open. */
export function isRepeat(action: OnlineAction): boolean {
  const { doing } = state.value;
  const typed = (any: OnlineAction): string => JSON.stringify(any, ['kind', 'to', 'amount', 'days']);
  return !!doing && isOpen(doing) && typed(doing.action) === typed(action);
}

/** Makes way for a new action, or says what is in its way. One that is over is forgotten, so it cannot be tried again by mistake. */
export function makeWay(): void {
  const { doing, status } = state.value;
  if (doing && isUnderWay(doing)) throw new ScreenError('action.busy');
  if (status?.unconfirmed) throw new ScreenError('notice.unconfirmed');
  state.set({ doing: undefined });
}

/** A retry keeps its `reference`, so the wallet finishes the action and never does it twice. */
export function begin(action: OnlineAction, who: Who | null, reference: string): void {
  if (state.value.doing && isUnderWay(state.value.doing)) throw new ScreenError('action.busy');
  const doing = { action, who, reference };
  state.set({ doing });
  wallet.perform(action, reference).then(
    (transactions) => state.set({ doing: { ...doing, transactions } }),
    (failure: unknown) => state.set({ doing: { ...doing, failure } }),
  );
}

/** A sync may have finished an action that was cut off, which must then no longer look unfinished. */
export async function catchUp(): Promise<void> {
  const { doing } = state.value;
  if (doing?.failure === undefined) return;
  const transactions = await wallet.performed(doing.reference);
  if (transactions !== null && state.value.doing === doing)
    state.set({ doing: { ...doing, transactions, failure: undefined } });
}
