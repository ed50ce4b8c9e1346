// Going on with a market that has been rolled back. The wallet never does that by itself.

import type { VNode } from 'preact';
import { Button, Note, Problem, Screen, Warnings } from '../parts/layout.js';
import { swap } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { Cause } from '../wallet/types.js';
import { causeOf, sayCause } from '../words/explain.js';
import { say } from '../words/say.js';
import { Outcome } from './outcome.js';

const ROLLBACKS: Cause['code'][] = ['rolled_back', 'rolled_back_past_handover'];

/** The rollback that a sync has failed on, if it has. */
export function rollbackIn(failure: unknown): Cause | undefined {
  const cause = causeOf(failure);
  return cause && ROLLBACKS.includes(cause.code) ? cause : undefined;
}

/** With no `cause`, the user has heard of a rollback that the wallet has not noticed, as after a courier's answer. */
export function Rollback({ cause }: { cause?: Cause }): VNode {
  const [password, unlock] = useKey();
  const task = useTask();
  const goOn = async (): Promise<void> => {
    await unlock();
    const { warnings, needs_key: needsKey } = await wallet.acceptRollback(cause?.code === 'rolled_back_past_handover');
    state.set({ syncFailure: undefined, syncWarnings: [], needsKey });
    swap(
      <Outcome title={say('rollback.done')}>
        <Warnings of={warnings} />
      </Outcome>,
    );
  };
  const actions = (
    <>
      {password}
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('rollback.goOn')}</Button>
    </>
  );
  return (
    <Screen title={say('rollback.title')} onSubmit={() => void task.run(goOn)} actions={actions}>
      {cause ? <Note tone="stop">{sayCause(cause)}</Note> : <p>{say('rollback.ifTold')}</p>}
      <p>{say('rollback.why')}</p>
    </Screen>
  );
}
