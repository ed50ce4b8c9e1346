// What every screen may show, and a hook that follows it.

import { useLayoutEffect, useState } from 'preact/hooks';
import type { Key } from '../words/keys.js';
import type { KeyState, OnlineAction, Performed, Standing, WalletIdentity, Warning, Who } from './types.js';

/** A value that components follow. */
export class Shared<T extends object> {
  private readonly followers = new Set<(value: T) => void>();

  constructor(public value: T) {}

  set(changes: Partial<T>): void {
    this.value = { ...this.value, ...changes };
    this.followers.forEach((follower) => follower(this.value));
  }

  use(): T {
    const [, follower] = useState(this.value);
    useLayoutEffect(() => {
      this.followers.add(follower);
      return () => void this.followers.delete(follower);
    }, []);
    return this.value;
  }
}

export interface Doing {
  action: OnlineAction;
  who: Who | null;
  reference: string;
  /** What came of it, once it is done. */
  done?: Performed;
  failure?: unknown;
  /** When a screen said to hand over its cash. */
  toldAt?: number;
}

export interface State {
  /** Why there is no wallet on the screen yet, or any more. */
  halt?: { key: Key; cause?: unknown };
  isDamaged?: boolean;
  /** Until the wallet has opened, this is what was so the last time. */
  hasWallet?: boolean;
  identity?: WalletIdentity | null;
  key?: KeyState;
  /** `null` until the first sync has finished. */
  status?: Standing | null;
  /** While a sync or an action is under way, how far its download has come. */
  progress?: number;
  /** Why the last sync failed. */
  syncFailure?: unknown;
  syncWarnings?: Warning[];
  /** What syncs have found that the user must not miss, until it has seen that. */
  alerts?: Warning[];
  /** The last action, from its confirmation until the user has seen how it ended. */
  doing?: Doing;
  needsKey?: boolean;
  isPersistent?: boolean;
  applyUpdate?: () => void;
  /** While another tab has the wallet, this asks it to let go. */
  takeOver?: () => void;
}

export const state = new Shared<State>({ halt: { key: 'boot.opening' } });
