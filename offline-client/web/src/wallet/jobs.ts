// Work for a worker of its own. Ending a worker is the only way to get its Wasm's memory back.

import type { Job } from './mailbox.js';

/** The answer to `job`, or `null` if its worker has failed. */
export function runAlone<T>(job: Job): Promise<T | null> {
  const worker = new Worker(WORKER_URL);
  return new Promise<T | null>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<T | null>): void => resolve(data);
    worker.onerror = (): void => resolve(null);
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}
