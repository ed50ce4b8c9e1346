// What needs the user's attention, most pressing first.

import type { VNode } from 'preact';
import { recall, remember } from '../platform/files.js';
import { Backup } from '../screens/backup.js';
import { Doing, describeDoing } from '../screens/doing.js';
import { Rollback, rollbackIn } from '../screens/rollback.js';
import { Syncing, Unlock } from '../screens/syncing.js';
import { dismissAlert } from '../wallet/alerts.js';
import * as wallet from '../wallet/calls.js';
import { isPayOut, isUnderWay } from '../wallet/doing.js';
import { state, type State } from '../wallet/state.js';
import { sayCause } from '../words/explain.js';
import type { Key } from '../words/keys.js';
import { say } from '../words/say.js';
import { Icon } from './icons.js';
import { go, openTab } from './navigation.js';

interface Notice {
  tone: 'good' | 'risk' | 'stop';
  text: string;
  action: string;
  act(): void;
}

type Maybe = Notice | '' | 0 | false | null | undefined;

const notice = (tone: Notice['tone'], text: string, act: () => void, action: Key = 'notice.see'): Notice => ({
  tone,
  text,
  action: say(action),
  act,
});

const toSyncing = (): void => go(<Syncing />);
const toBackup = (): void => go(<Backup />);
const toDoing = (): void => go(<Doing />);

/** What can cost money if it waits. */
function pressing({ status, key, doing, needsKey, syncFailure, alerts = [] }: State): Maybe[] {
  const uncashed = status?.uncashed;
  const rollback = rollbackIn(syncFailure);
  return [
    status?.clock && notice('stop', sayCause(status.clock), toSyncing, 'notice.fix'),
    rollback && notice('stop', say('rollback.title'), () => go(<Rollback cause={rollback} />), 'notice.fix'),
    status === null && notice('risk', say('notice.firstSync'), toSyncing),
    !!doing?.failure && notice('stop', describeDoing(doing), toDoing),
    doing && isPayOut(doing) && !doing.toldAt && notice('risk', describeDoing(doing), toDoing),
    needsKey && !key?.is_unlocked && notice('risk', say('notice.needsKey'), () => go(<Unlock />), 'notice.unlock'),
    uncashed?.is_urgent && notice('stop', say('notice.cashSoon', { date: uncashed.until }), toSyncing),
    uncashed?.lapsed && notice('stop', say('notice.lapsed', { count: uncashed.lapsed }), toSyncing),
    uncashed?.expires && notice('stop', say('notice.expires', { date: uncashed.expires }), toSyncing),
    ...alerts.map((alert) =>
      notice(alert.code === 'refund_repaid' ? 'good' : 'stop', sayCause(alert), () => dismissAlert(alert), 'ok'),
    ),
    status?.must_sync && notice('risk', say('cause.payee_must_sync'), toSyncing),
    status?.unconfirmed && !(doing && isUnderWay(doing)) && notice('risk', say('notice.unconfirmed'), toSyncing),
  ];
}

function others({ status, doing, applyUpdate, isPersistent }: State, isAll: boolean): Maybe[] {
  const overdue = status?.credit.overdue ?? '0';
  const paid = status?.newly_paid ?? '0';
  const seen = (): void => {
    remember('storage warning seen', 'yes');
    state.set({});
    toBackup();
  };
  return [
    doing && !doing.failure && (!isPayOut(doing) || doing.toldAt) && notice('good', describeDoing(doing), toDoing),
    overdue !== '0' && notice('risk', say('credit.overdue', { amount: overdue }), () => openTab('credit')),
    status?.uncashed.unsaved &&
      notice('risk', say('notice.backUp', { count: status.uncashed.unsaved }), toBackup, 'notice.save'),
    paid !== '0' && notice('good', say('notice.cashed', { amount: paid }), () => void wallet.notePaidSeen(), 'ok'),
    applyUpdate && notice('good', say('notice.update'), applyUpdate, 'notice.updateNow'),
    isPersistent === false &&
      (isAll || !recall('storage warning seen')) &&
      notice('risk', say('notice.notPersistent'), seen),
  ];
}

function noticesOf(now: State, isAll: boolean): Notice[] {
  return [...pressing(now), ...others(now, isAll)].filter((one) => !!one).slice(0, isAll ? undefined : 1);
}

/** All of them, or only the first. */
export function Notices({ isAll = false }: { isAll?: boolean }): VNode {
  return (
    <>
      {noticesOf(state.use(), isAll).map(({ tone, text, action, act }, place) => (
        <div key={place + text} class={`note notice ${tone}`} role="status">
          <Icon name={tone} />
          <div>{text}</div>
          <button type="button" onClick={act}>
            {action}
          </button>
        </div>
      ))}
    </>
  );
}
