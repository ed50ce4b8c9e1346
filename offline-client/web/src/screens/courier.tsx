// Having sales cashed by somebody who goes to town, and being that somebody.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Handing } from '../parts/handing.js';
import { Button, FileButton, List, Name, Note, Problem, Row, Screen, Warnings } from '../parts/layout.js';
import { back, go, swap } from '../parts/navigation.js';
import { useKey } from '../parts/passwords.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import { dated, textOf } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { Opened } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import { format, joined, say } from '../words/say.js';

const MAX_FILE_BYTES = 128 << 20;

/** What came of one file, or why nothing did. */
type Result = { opened: Opened } | { failure: unknown };

async function openAll(files: Blob[]): Promise<Result[]> {
  const open = async (file: Blob): Promise<Opened> => {
    if (file.size > MAX_FILE_BYTES) throw new ScreenError('cause.courier_file_too_large');
    return wallet.openCourierFile(await textOf(file));
  };
  const results: Result[] = [];
  for (const file of files) {
    results.push(
      await open(file).then(
        (opened) => ({ opened }),
        (failure: unknown) => ({ failure }),
      ),
    );
  }
  return results;
}

function Outcome({ result }: { result: Result }): VNode {
  const { status } = state.use();
  const count = status?.uncashed.count;
  if ('failure' in result) return <Problem cause={result.failure} />;
  const { opened } = result;
  if (opened.kind === 'errand') return <Note tone="good">{say('courier.kept', { who: opened.errand.who })}</Note>;
  return (
    <>
      <Note tone="good">
        {opened.received === '0' ? say('courier.takenNothing') : say('courier.taken', { amount: opened.received })}
      </Note>
      {!!count && (
        <Note>
          {say('courier.stillUncashed', { count })} {say('courier.sendAgain')}
        </Note>
      )}
      {status?.must_sync && <Note>{say('courier.mustSync')}</Note>}
      <Warnings of={opened.warnings} />
    </>
  );
}

function Sending(): VNode {
  const { status, identity } = state.use();
  const [password, unlock] = useKey();
  const task = useTask();
  const { count = 0, total, until } = status?.uncashed ?? {};
  const deadline = until && <Note>{say('courier.deadline', { date: until })}</Note>;
  // A wallet that has lost its snapshot has no status, and may still have sales.
  const needsKey = !status || count > 0;
  const make = async (): Promise<void> => {
    if (needsKey) await unlock();
    const file = dated(await wallet.ownErrand(), `overdraft-errand-${identity?.address.slice(-4)}`, 'txt');
    swap(
      <Handing title={say('courier.send')} file={file}>
        <p>{say('courier.handOver')}</p>
        {deadline}
      </Handing>,
    );
  };
  const actions = (
    <>
      {needsKey && password}
      <Problem cause={task.failure} />
      <Button isBusy={task.isBusy}>{say('courier.make')}</Button>
    </>
  );
  return (
    <Screen title={say('courier.send')} onSubmit={() => void task.run(make)} actions={actions}>
      {count > 0 && <p class="loud">{say('activity.uncashed', { amount: total })}</p>}
      <p>{say('courier.sendMeaning')}</p>
      {deadline}
    </Screen>
  );
}

async function handAnswerOver(): Promise<void> {
  const text = await wallet.answerFile();
  if (text === null) return;
  go(
    <Handing title={say('courier.answer')} file={dated(text, 'overdraft-answer', 'txt')}>
      <p>{say('courier.answerWhy')}</p>
    </Handing>,
  );
}

function Emptying({ onEmptied }: { onEmptied: () => void }): VNode {
  const task = useTask();
  const action = (
    <Button look="danger" onClick={() => void task.run(() => wallet.emptyBag().then(onEmptied).then(back))}>
      {say('courier.empty')}
    </Button>
  );
  return (
    <Screen title={say('courier.carrying')} actions={action}>
      <Note>{say('courier.emptyWhy')}</Note>
      <Problem cause={task.failure} />
    </Screen>
  );
}

function Carrying({ onEmptied }: { onEmptied: () => void }): VNode | null {
  const [bag, failure] = useLoaded(wallet.bag);
  const task = useTask();
  if (!bag || (bag.errands.length === 0 && bag.answered === null)) return <Problem cause={failure} />;
  const waiting = bag.errands.filter((errand) => !errand.is_answered);
  const deadline = Math.min(...waiting.map((errand) => errand.deadline ?? Infinity));
  return (
    <>
      {deadline < Infinity && <Note>{say('courier.beOnline', { date: deadline })}</Note>}
      <List title={say('courier.carrying')}>
        {bag.errands.map(({ who, count, amount, is_answered: isAnswered }, place) => (
          <Row
            key={place}
            title={<Name who={who} />}
            detail={joined(say('activity.sales', { count }), say(isAnswered ? 'courier.inAnswer' : 'courier.waits'))}
            end={format.money(amount)}
          />
        ))}
        {bag.answered !== null && (
          <Row
            title={say('courier.answer')}
            detail={say('courier.answered', { date: bag.answered })}
            onClick={() => void task.run(handAnswerOver)}
          />
        )}
      </List>
      <Problem cause={task.failure} />
      <Button
        look={waiting.length > 0 ? 'main' : 'plain'}
        isBusy={task.isBusy}
        onClick={() => void task.run(wallet.runErrands)}
      >
        {say('courier.run')}
      </Button>
      <Button look="plain" isOff={task.isBusy} onClick={() => go(<Emptying onEmptied={onEmptied} />)}>
        {say('courier.empty')}
      </Button>
    </>
  );
}

export function Courier(props: { results?: Result[] }): VNode {
  const [results, setResults] = useState(props.results ?? []);
  const task = useTask();
  const open = (...files: File[]): void => void task.run(() => openAll(files).then(setResults));
  return (
    <Screen title={say('courier.title')}>
      {results.map((result, place) => (
        <Outcome key={place} result={result} />
      ))}
      <Carrying onEmptied={() => setResults([])} />
      <p class="quiet">{say('courier.how')}</p>
      <Button look="plain" onClick={() => go(<Sending />)}>
        {say('courier.send')}
      </Button>
      <FileButton label={say(task.isBusy ? 'working' : 'courier.open')} takesSeveral onFile={open} />
    </Screen>
  );
}

/** Files that another app has shared with this one. Any site can send such, so none is opened unasked. */
export function Shared({ files }: { files: Blob[] }): VNode {
  const task = useTask();
  const open = async (): Promise<void> => swap(<Courier results={await openAll(files)} />);
  return (
    <Screen
      title={say('courier.title')}
      onSubmit={() => void task.run(open)}
      actions={<Button isBusy={task.isBusy}>{say('continue')}</Button>}
    >
      <p>{say('courier.shared', { count: files.length })}</p>
    </Screen>
  );
}
