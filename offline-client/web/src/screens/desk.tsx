// The treasurer's daily work.

import type { VNode } from 'preact';
import { List, Row, Screen } from '../parts/layout.js';
import { finish, go } from '../parts/navigation.js';
import { Notices } from '../parts/notices.js';
import { say } from '../words/say.js';
import { PayingOut, TakingCash } from './cash.js';
import { Debtors } from './debtors.js';
import { Enrolling } from './inviting.js';

export function Desk(): VNode {
  return (
    <Screen title={say('desk.title')}>
      <Notices />
      <List>
        <Row
          title={say('desk.enrol')}
          detail={say('desk.enrolWhy')}
          onClick={() => go(<Enrolling onDone={() => finish(<Desk />)} />)}
        />
        <Row title={say('action.cash_in.title')} detail={say('desk.takeWhy')} onClick={() => go(<TakingCash />)} />
        <Row title={say('action.hand_over.title')} detail={say('desk.payWhy')} onClick={() => go(<PayingOut />)} />
        <Row title={say('desk.owes')} detail={say('desk.owesWhy')} onClick={() => go(<Debtors />)} />
      </List>
    </Screen>
  );
}
