// Where a sale stands, in the same words on every screen.

import type { SaleState } from '../wallet/types.js';
import { joined, say } from './say.js';

export function sayState({ state, guaranteed, at_risk: amount, until: date }: SaleState): string {
  if (state === 'guaranteed' || state === 'lapsed') return say(`sale.${state}`, { date });
  if (state === 'short') return say('sale.short', { amount });
  if (state !== 'at_risk') return say(`state.${state}`);
  return joined(say('verdict.atRisk', { amount }), date !== null && say('sale.partly', { amount: guaranteed, date }));
}

/** The colour that goes with those words. */
export function toneOf({ state }: SaleState): 'good' | 'risk' | 'stop' | undefined {
  if (state === 'guaranteed') return 'good';
  if (state === 'at_risk') return 'risk';
  return ['lapsed', 'short', 'expired', 'declined', 'failed', 'refused'].includes(state) ? 'stop' : undefined;
}
