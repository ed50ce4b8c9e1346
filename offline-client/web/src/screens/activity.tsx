// The balance, what is still to be cashed, and the till roll.

import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { Field, Switch, hasDecimalComma } from '../parts/fields.js';
import { Handing } from '../parts/handing.js';
import { Amount, Button, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { go } from '../parts/navigation.js';
import { Notices } from '../parts/notices.js';
import { useLoaded, useTask } from '../parts/tasks.js';
import { dated } from '../platform/files.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import type { DayView, HistoryRow, UncashedView } from '../wallet/types.js';
import { format, joined, say, wordsFor } from '../words/say.js';
import { sayState, toneOf } from '../words/states.js';
import { Moving } from './actions.js';
import { Card } from './card.js';
import { CashingOut } from './cash.js';
import { Courier } from './courier.js';
import { Record, kindOf } from './record.js';

const PAGE = 20;

function row(entry: HistoryRow, place: number): VNode {
  const { standing, who, memo, fee, refunded } = entry;
  const isDeclined = standing.state === 'declined';
  const sign = entry.paid === null || isDeclined ? '' : entry.incoming ? '+' : '−';
  const amount = format.column(entry.amount, sign);
  const detail = (
    <>
      {joined(
        format.time(entry.time),
        who && kindOf(entry),
        memo && say('activity.memo', { text: memo }),
        fee !== '0' && say('activity.fee', { amount: fee }),
        refunded !== '0' && standing.state !== 'refunded' && say('activity.refunded', { amount: refunded }),
      )}
      {(entry.has_details || standing.state !== 'settled') && (
        <span class={`state ${toneOf(standing) ?? ''}`}>{sayState(standing)}</span>
      )}
    </>
  );
  return (
    <Row
      key={place}
      title={who ? <Name who={who} /> : kindOf(entry)}
      detail={detail}
      end={isDeclined ? <s>{amount}</s> : amount}
      onClick={() => go(<Record entry={entry} />)}
    />
  );
}

function Day({ day: { date, is_today: isToday, totals, rows } }: { day: DayView }): VNode {
  const sums = joined(
    totals.sales > 0 && say('activity.takings', { count: totals.sales, amount: totals.takings }),
    totals.refunded !== '0' && say('activity.refunded', { amount: totals.refunded }),
    totals.spent !== '0' && say('activity.spent', { amount: totals.spent }),
    totals.fees !== '0' && say('activity.fees', { amount: totals.fees }),
  );
  return (
    <>
      <h2 class="day">
        {isToday ? say('activity.today') : format.day(date)}
        {sums && <small>{sums}</small>}
      </h2>
      <List>{rows.map(row)}</List>
    </>
  );
}

function Uncashed({ uncashed: { total, guaranteed, at_risk: atRisk, until } }: { uncashed: UncashedView }): VNode {
  return (
    <List>
      <Row
        title={say('activity.uncashed', { amount: total })}
        detail={joined(
          until !== null && say('sale.partly', { amount: guaranteed, date: until }),
          atRisk !== '0' && say('verdict.atRisk', { amount: atRisk }),
        )}
      />
      <Row title={say('courier.title')} detail={say('courier.why')} onClick={() => go(<Courier />)} />
    </List>
  );
}

async function exportRoll(): Promise<void> {
  const text = await wallet.csv({ words: wordsFor('column', 'kind', 'state'), has_decimal_comma: hasDecimalComma });
  go(<Handing title={say('activity.export')} file={dated(text, 'overdraft-history', 'csv')} />);
}

export function Activity(): VNode {
  const { status } = state.use();
  const [most, setMost] = useState(PAGE);
  const search = useState('');
  const onlyUncashed = useState(false);
  const task = useTask();
  const hasUncashed = !!status?.uncashed.count;
  const query = {
    most,
    search: search[0],
    has_decimal_comma: hasDecimalComma,
    only_uncashed: onlyUncashed[0] && hasUncashed,
  };
  const [history, failure] = useLoaded(() => wallet.history(query), JSON.stringify(query));
  useLayoutEffect(() => void (history && requestAnimationFrame(() => performance.mark('activity'))), [!history]);
  const isNarrowed = query.search !== '' || query.only_uncashed;
  return (
    <Screen title={say('tab.activity')}>
      <div class="card summary">
        <p class="quiet">{say('activity.balance')}</p>
        {status && <Amount of={status.balance} />}
        {status && status.promised !== '0' && (
          <p class="quiet">{say('activity.promised', { amount: status.promised })}</p>
        )}
        <div class="pair">
          <Button look="plain" onClick={() => go(<Card />)}>
            {say('activity.address')}
          </Button>
          <Button look="plain" onClick={() => go(<Moving kind="send" />)}>
            {say('action.send.title')}
          </Button>
        </div>
        {status && status.balance !== '0' && (
          <Button look="plain" onClick={() => go(<CashingOut />)}>
            {say('action.cash_out.title')}
          </Button>
        )}
      </div>
      <Notices isAll />
      {hasUncashed && <Uncashed uncashed={status.uncashed} />}
      {(isNarrowed || !!history?.days.length) && <Field label={say('activity.search')} kind="search" held={search} />}
      {hasUncashed && <Switch label={say('activity.onlyUncashed')} held={onlyUncashed} />}
      <Problem cause={failure ?? task.failure} />
      {history?.days.length === 0 && (
        <p class="centred quiet" role="status">
          {say(isNarrowed ? 'activity.notFound' : 'activity.nothing')}
        </p>
      )}
      {history?.days.map((day) => (
        <Day key={day.date} day={day} />
      ))}
      {history?.has_more && (
        <Button look="plain" onClick={() => setMost(most + 5 * PAGE)}>
          {say('activity.more')}
        </Button>
      )}
      {!!history?.days.length && (
        <Button look="plain" isBusy={task.isBusy} onClick={() => void task.run(exportRoll)}>
          {say('activity.export')}
        </Button>
      )}
    </Screen>
  );
}
