// What every screen may show, and a hook that follows it.

import { useLayoutEffect, useState } from 'preact/hooks';
import type { Key } from '../words/keys.js';
import type { OnlineAction, Money, Standing, WalletIdentity, Warning, Who } from './types.js';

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
  /** Once it is done, how many transactions it took. */
  transactions?: number;
  failure?: unknown;
}

export interface State {
  /** Why there is no wallet on the screen yet, or any more. */
  halt?: { key: Key; cause?: unknown };
  identity?: WalletIdentity | null;
  /** `null` until the first sync has finished. */
  status?: Standing | null;
  /** While a sync or an action is under way, how far its download has come. */
  progress?: number;
  /** Why the last sync failed. */
  syncFailure?: unknown;
  syncWarnings?: Warning[];
  /** What the last sync has cashed, until the user has seen it. */
  cashed?: Money;
  /** The last action, from its confirmation until the user has seen how it ended. */
  doing?: Doing;
  needsKey?: boolean;
  isPersistent?: boolean;
  applyUpdate?: () => void;
  /** When a backup was last saved. */
  backedUp?: number;
}

export const state = new Shared<State>({ halt: { key: 'boot.opening' } });
