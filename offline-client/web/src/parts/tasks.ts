// Running a call on behalf of a screen.

import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { state } from '../wallet/state.js';
import { InSight } from './navigation.js';

export interface Task {
  /** Runs `work`, unless some is under way. Resolves to whether it succeeded. */
  run(work: () => Promise<unknown>): Promise<boolean>;
  isBusy: boolean;
  failure: unknown;
}

export function useTask(): Task {
  const [[isBusy, failure], set] = useState<[boolean, unknown]>([false, undefined]);
  const running = useRef(false);
  const run = async (work: () => Promise<unknown>): Promise<boolean> => {
    if (running.current) return false;
    running.current = true;
    set([true, undefined]);
    try {
      await work();
      set([false, undefined]);
      return true;
    } catch (cause) {
      set([false, cause]);
      return false;
    } finally {
      running.current = false;
    }
  };
  return { run, isBusy, failure };
}

/** What `load` gives. It is loaded again whenever the wallet or `key` has changed. */
export function useLoaded<T>(load: () => Promise<T>, key?: unknown): [T | undefined, unknown] {
  const [result, set] = useState<[T | undefined, unknown]>([undefined, undefined]);
  const { status } = state.use();
  const isInSight = useContext(InSight);
  useLayoutEffect(() => {
    if (isInSight)
      load().then(
        (value) => set([value, undefined]),
        (cause: unknown) => set([undefined, cause]),
      );
  }, [status, isInSight, key]);
  return result;
}

/** Renders again every `ms`. */
export function useTicking(ms: number): void {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(performance.now()), ms);
    return () => clearInterval(timer);
  }, [ms]);
}

/** Whether the app is in the foreground. */
export function useIsPageSeen(): boolean {
  const [isSeen, setSeen] = useState(!document.hidden);
  useEffect(() => {
    const look = (): void => setSeen(!document.hidden);
    document.addEventListener('visibilitychange', look);
    return () => document.removeEventListener('visibilitychange', look);
  }, []);
  return isSeen;
}
