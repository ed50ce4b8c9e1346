// Five tabs, and the screens that are stacked on the open one. The phone's own back button takes the top one off.

import { createContext, type VNode } from 'preact';
import { Shared } from '../wallet/state.js';

export type Tab = 'sell' | 'pay' | 'credit' | 'activity' | 'settings';

export const navigation = new Shared<{ tab: Tab; stack: { key: number; screen: VNode }[] }>({ tab: 'sell', stack: [] });
/** Whether a screen is the one in sight. Those below it stay mounted, so that forms keep what was typed. */
export const InSight = createContext(true);

let screens = 0;

function show(keep: number, screen?: VNode): void {
  const stack = [
    ...navigation.value.stack.slice(0, Math.max(0, keep)),
    ...(screen ? [{ key: ++screens, screen }] : []),
  ];
  if (stack.length > 0 && history.state !== 'stacked') history.pushState('stacked', '');
  navigation.set({ stack });
}

export const go = (screen: VNode): void => show(Infinity, screen);
export const swap = (screen: VNode): void => show(navigation.value.stack.length - 1, screen);
/** Shows `screen` with no way back into the steps that led to it. */
export const finish = (screen?: VNode): void => show(0, screen);
export const back = (): void => show(navigation.value.stack.length - 1);

export function openTab(tab: Tab): void {
  performance.mark('tab');
  navigation.set({ tab, stack: [] });
}

addEventListener('popstate', back);
