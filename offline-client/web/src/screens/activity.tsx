// The balance, what is still to be cashed, and all that has happened.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Code } from '../parts/code.js';
import { Account, Amount, Button, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { Notices } from '../parts/notices.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import { save } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { HistoryRow } from '../wallet/types.js';
import { format, say } from '../words/say.js';
import { Moving } from './actions.js';
import { Record, kindOf, stateOf } from './record.js';

const PAGE = 30;

function Address({ address }: { address: string }): VNode {
  return (
    <Screen title={say('activity.address')}>
      <p class="centred quiet">{say('activity.addressWhy')}</p>
      <Code text={address} />
      <p class="centred">
        <Account who={{ address, name: null }} />
      </p>
    </Screen>
  );
}

function row(entry: HistoryRow, place: number): VNode {
  const sign = entry.paid === null ? '' : entry.incoming ? '+' : '−';
  const detail = [entry.who && kindOf(entry), format.date(entry.time), entry.state !== 'settled' && stateOf(entry)]
    .filter(Boolean)
    .join(' · ');
  return (
    <Row
      key={place}
      title={entry.who ? <Name who={entry.who} /> : kindOf(entry)}
      detail={detail}
      end={sign + format.money(entry.amount)}
      onClick={() => go(<Record entry={entry} />)}
    />
  );
}

export function Activity(): VNode {
  const { status, identity } = state.use();
  const [most, setMost] = useState(PAGE);
  const task = useTask();
  const [history, failure] = useLoaded(() => wallet.history(most), most);
  return (
    <Screen title={say('tab.activity')}>
      <div class="card summary">
        <p class="quiet">{say('activity.balance')}</p>
        {status && <Amount of={status.balance} />}
        {status && status.promised !== '0' && (
          <p class="quiet">{say('activity.promised', { amount: status.promised })}</p>
        )}
        <div class="pair">
          <Button look="plain" onClick={() => identity && go(<Address address={identity.address} />)}>
            {say('activity.address')}
          </Button>
          <Button look="plain" onClick={() => go(<Moving kind="send" />)}>
            {say('action.send.title')}
          </Button>
        </div>
      </div>
      <Notices isAll />
      {status && (
        <List>
          <Row
            title={say('activity.today')}
            detail={say('activity.sales', { count: status.takings.sales })}
            end={format.money(status.takings.amount)}
          />
          {status.takings.refunded !== '0' && (
            <Row title={say('activity.refunded')} end={`−${format.money(status.takings.refunded)}`} />
          )}
        </List>
      )}
      {!!status?.uncashed.length && (
        <List title={say('activity.uncashed', { amount: status.uncashed_total })}>
          {status.uncashed.map(({ id, who, owed, cash_by: cashBy, is_short: isShort }) => (
            <Row
              key={id}
              title={<Name who={who} />}
              detail={say(isShort ? 'activity.short' : 'activity.cashBy', { date: cashBy })}
              end={format.money(owed)}
            />
          ))}
        </List>
      )}
      <Problem cause={failure ?? task.failure} />
      {history?.total === 0 && <p class="centred quiet">{say('activity.nothing')}</p>}
      {!!history?.total && (
        <>
          <List title={say('activity.history')}>{history.rows.map(row)}</List>
          {history.total > most && (
            <Button look="plain" onClick={() => setMost(most + 4 * PAGE)}>
              {say('activity.more')}
            </Button>
          )}
          <Button
            look="plain"
            onClick={() => void task.run(async () => save(await wallet.csv(), 'overdraft-history', 'csv'))}
          >
            {say('activity.export')}
          </Button>
        </>
      )}
    </Screen>
  );
}
