// What a sync has found that the user must not miss. It stays, also over a reload, until the user has seen it.

import { recall, remember } from '../platform/files.js';
import { state } from './state.js';
import type { Warning } from './types.js';

function keep(alerts: Warning[]): void {
  remember('alerts', JSON.stringify(alerts));
  state.set({ alerts });
}

export function addAlerts(found: Warning[]): void {
  const earlier = state.value.alerts ?? (JSON.parse(recall('alerts') || '[]') as Warning[]);
  if (found.length > 0 || !state.value.alerts) keep([...earlier, ...found]);
}

export const dismissAlert = (seen: Warning): void => keep((state.value.alerts ?? []).filter((own) => own !== seen));
