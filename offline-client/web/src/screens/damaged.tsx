// Repairing a damaged wallet. Only one that cannot be repaired can be erased, and only once its file has been offered.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button, Problem, Screen } from '../parts/layout.js';
import { useTask } from '../parts/tasks.js';
import { dated, download } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import type { Salvaged } from '../wallet/types.js';
import { say } from '../words/say.js';
import { erase } from './backup.js';
import { Outcome } from './outcome.js';

export function Damaged(): VNode {
  const [salvaged, setSalvaged] = useState<Salvaged | undefined>(undefined);
  const [isRescued, setRescued] = useState(false);
  const repair = useTask();
  const task = useTask();
  if (salvaged)
    return (
      <Outcome
        title={say('damaged.repaired')}
        text={say(salvaged.is_whole ? 'damaged.whole' : 'damaged.partly')}
        tone={salvaged.is_whole ? 'good' : 'risk'}
        onDone={() => location.reload()}
      >
        <p class="centred">{say('damaged.uncashed', { count: salvaged.uncashed })}</p>
      </Outcome>
    );
  const rescue = async (): Promise<void> => {
    download(dated(await wallet.rescue(), 'overdraft-damaged', 'db'));
    setRescued(true);
  };
  const actions = (
    <>
      <Button isBusy={repair.isBusy} onClick={() => void repair.run(() => wallet.repair().then(setSalvaged))}>
        {say('damaged.repair')}
      </Button>
      <Button look="plain" isOff={repair.isBusy} onClick={() => void task.run(rescue)}>
        {say('damaged.rescue')}
      </Button>
      {repair.failure !== undefined && (
        <Button look="danger" isOff={!isRescued} onClick={() => void task.run(erase)}>
          {say('remove.button')}
        </Button>
      )}
    </>
  );
  return (
    <Screen title={say('cause.damaged')} actions={actions}>
      <p>{say('damaged.why')}</p>
      <Problem cause={repair.failure ?? task.failure} />
    </Screen>
  );
}
