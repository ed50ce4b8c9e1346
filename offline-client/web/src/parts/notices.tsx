// What needs the user's attention, most pressing first.

import type { VNode } from 'preact';
import { recall, remember } from '../platform/files.js';
import { Backup } from '../screens/backup.js';
import { Doing, describeDoing } from '../screens/doing.js';
import { Syncing, Unlock } from '../screens/syncing.js';
import { state, type State } from '../wallet/state.js';
import { sayCause } from '../words/explain.js';
import { say } from '../words/say.js';
import { Icon } from './icons.js';
import { go, openTab } from './navigation.js';

interface Notice {
  tone: 'good' | 'risk' | 'stop';
  text: string;
  action: string;
  act(): void;
}

function noticesOf(
  { status, doing, cashed, needsKey, applyUpdate, isPersistent, backedUp = 0 }: State,
  isAll: boolean,
): Notice[] {
  const uncashed = status?.uncashed ?? [];
  const syncing = (): void => go(<Syncing />);
  const cashBy = Math.min(...uncashed.map((voucher) => voucher.cash_by));
  const seen = (): void => {
    remember('storage warning seen', 'yes');
    state.set({});
    go(<Backup />);
  };
  const notices: (Notice | '' | false | null | undefined)[] = [
    status?.clock && { tone: 'stop', text: sayCause(status.clock), action: say('notice.fix'), act: syncing },
    status === null && { tone: 'risk', text: say('notice.firstSync'), action: say('notice.see'), act: syncing },
    doing && {
      tone: doing.failure ? 'stop' : 'good',
      text: describeDoing(doing),
      action: say('notice.see'),
      act: () => go(<Doing />),
    },
    cashed && {
      tone: 'good',
      text: say('notice.cashed', { amount: cashed }),
      action: say('ok'),
      act: () => state.set({ cashed: undefined }),
    },
    needsKey &&
      !status?.is_unlocked && {
        tone: 'risk',
        text: say('notice.needsKey'),
        action: say('notice.unlock'),
        act: () => go(<Unlock />),
      },
    uncashed.some((voucher) => Date.now() > voucher.urgent_from) && {
      tone: 'stop',
      text: say('notice.cashSoon', { date: cashBy }),
      action: say('notice.see'),
      act: syncing,
    },
    status?.must_sync && { tone: 'risk', text: say('cause.payee_must_sync'), action: say('notice.see'), act: syncing },
    !!status?.unconfirmed && { tone: 'risk', text: say('notice.unconfirmed'), action: say('notice.see'), act: syncing },
    uncashed.some(({ time }) => time > backedUp) && {
      tone: 'risk',
      text: say('notice.backUp', { count: uncashed.length }),
      action: say('notice.save'),
      act: () => go(<Backup />),
    },
    status &&
      status.credit.overdue !== '0' && {
        tone: 'risk',
        text: say('credit.overdue', { amount: status.credit.overdue }),
        action: say('notice.see'),
        act: () => openTab('credit'),
      },
    applyUpdate && { tone: 'good', text: say('notice.update'), action: say('notice.updateNow'), act: applyUpdate },
    isPersistent === false &&
      (isAll || !recall('storage warning seen')) && {
        tone: 'risk',
        text: say('notice.notPersistent'),
        action: say('notice.see'),
        act: seen,
      },
  ];
  return notices.filter((notice) => !!notice).slice(0, isAll ? undefined : 1);
}

/** All of them, or only the first. */
export function Notices({ isAll = false }: { isAll?: boolean }): VNode {
  return (
    <>
      {noticesOf(state.use(), isAll).map(({ tone, text, action, act }) => (
        <div key={text} class={`note notice ${tone}`} role="status">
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
