// The one deed that is under way, or whose end the user has not seen yet.

import { Slip } from '../words/say.js';
import * as wallet from './calls.js';
import { state, type Doing } from './state.js';
import type { Deed, Who } from './types.js';

export const isUnderWay = ({ actions, failure }: Doing): boolean => actions === undefined && failure === undefined;

/** Whether `doing` may still take effect without another word from the user. */
const isOpen = (doing: Doing): boolean => isUnderWay(doing) || (doing.actions === undefined && !!state.value.status?.unconfirmed);

/** Whether the user is asking afresh for the very deed that is still open. */
export function isRepeat(deed: Deed): boolean {
  const { doing } = state.value;
  const typed = (any: Deed): string => JSON.stringify(any, ['kind', 'to', 'amount', 'days']);
  return !!doing && isOpen(doing) && typed(doing.deed) === typed(deed);
}

/** Makes way for a new deed, or says what is in its way. One that is over is forgotten, so it cannot be tried again by mistake. */
export function makeWay(): void {
  const { doing, status } = state.value;
  if (doing && isUnderWay(doing)) throw new Slip('deed.busy');
  if (status?.unconfirmed) throw new Slip('notice.unconfirmed');
  state.set({ doing: undefined });
}

/** A retry keeps its `reference`, so the wallet finishes the deed and never does it twice. */
export function begin(deed: Deed, who: Who | null, reference: string): void {
  if (state.value.doing && isUnderWay(state.value.doing)) throw new Slip('deed.busy');
  const doing = { deed, who, reference };
  state.set({ doing });
  wallet.perform(deed, reference).then(
    ({ actions = 0 }) => state.set({ doing: { ...doing, actions } }),
    (failure: unknown) => state.set({ doing: { ...doing, failure } }),
  );
}

/** A sync may have finished a deed that was cut off, which must then no longer look unfinished. */
export async function catchUp(): Promise<void> {
  const { doing } = state.value;
  if (doing?.failure === undefined) return;
  const actions = await wallet.done(doing.reference);
  if (actions !== null && state.value.doing === doing) state.set({ doing: { ...doing, actions, failure: undefined } });
}
