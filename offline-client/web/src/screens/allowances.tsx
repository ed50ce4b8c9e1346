// Where a member with a total can spend with a guarantee, and setting that by hand.

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { AccountField, Field, Switch, readAmount } from '../parts/fields.js';
import { Button, List, Name, Problem, Row, Screen } from '../parts/layout.js';
import { back, go } from '../parts/navigation.js';
import { useTask } from '../parts/tasks.js';
import * as wallet from '../wallet/calls.js';
import type { AllowanceView, Money, PlaceView, TotalView } from '../wallet/types.js';
import { format, joined, say } from '../words/say.js';
import { confirm } from './doing.js';

/** `shop` and `amount` are what the form starts with. A pinned allowance can be handed back to the wallet. */
export function Allowing(props: { shop?: string; amount?: Money; isPinned?: boolean }): VNode {
  const to = useState(props.shop ?? '');
  const amount = useState(format.editable(props.amount ?? ''));
  const task = useTask();
  const next = async (): Promise<void> => {
    const money = await readAmount(amount[0]);
    const action = { kind: 'allow' as const, to: (await wallet.readParty(to[0])).address, amount: money };
    confirm(action, await wallet.checkAction({ ...action, to: to[0] }));
  };
  const handBack = (): void => void task.run(() => wallet.handBack(to[0]).then(back));
  return (
    <Screen
      title={say('action.allow.title')}
      onSubmit={() => void task.run(next)}
      actions={
        <>
          <Problem cause={task.failure} />
          <Button>{say('continue')}</Button>
          {props.isPinned && to[0] === props.shop && (
            <Button look="plain" onClick={handBack}>
              {say('allowance.handBack')}
            </Button>
          )}
        </>
      }
    >
      <p class="quiet">{say('action.allow.meaning')}</p>
      <AccountField label={say('field.shop')} held={to} />
      <Field label={say('field.amount')} kind="amount" held={amount} />
    </Screen>
  );
}

function row({ payee, name, amount, guaranteed_up_to: room, falls, is_pinned: isPinned }: AllowanceView): VNode {
  return (
    <Row
      key={payee}
      title={<Name who={{ address: payee, name }} />}
      detail={joined(
        say('allowance.is', { amount }),
        falls && say('allowance.falls', falls),
        isPinned && say('allowance.pinned'),
      )}
      end={format.column(room)}
      endLabel={say('credit.left')}
      onClick={() => go(<Allowing shop={payee} amount={falls?.amount ?? amount} isPinned={isPinned} />)}
    />
  );
}

/** Where the wallet can spend with a guarantee. `total` is its own, if its membership has one. */
export function Places({ places, total }: { places: PlaceView[]; total: TotalView | null }): VNode {
  const task = useTask();
  const follow = (isOn: boolean): void => void task.run(() => wallet.followHabits(isOn));
  const allowances = total?.allowances ?? [];
  const others = places.filter(({ who }) => !allowances.some(({ payee }) => payee === who.address));
  return (
    <>
      <List title={say('allowance.where')}>
        {allowances.map(row)}
        {others.map(({ who, guaranteed_up_to: room }) => (
          <Row
            key={who.address}
            title={<Name who={who} />}
            detail={total && say('allowance.none')}
            end={format.column(room)}
            endLabel={say('credit.left')}
            onClick={total ? () => go(<Allowing shop={who.name ?? who.address} />) : undefined}
          />
        ))}
        {total && (
          <Row title={say('action.allow.title')} detail={say('allowance.why')} onClick={() => go(<Allowing />)} />
        )}
      </List>
      {total && total.spare !== '0' && <p class="quiet">{say('allowance.spare', { amount: total.spare })}</p>}
      {total && <Switch label={say('allowance.followHabits')} held={[total.follows_habits, follow]} />}
      <Problem cause={task.failure} />
    </>
  );
}
