// From a market's link to a wallet.

import type { VNode } from 'preact';
import { LanguageChoice } from '../parts/language.js';
import {
  Account,
  Button,
  CopyButton,
  Facts,
  FileButton,
  List,
  Note,
  Problem,
  Row,
  Screen,
  Warnings,
} from '../parts/layout.js';
import { finish, go, openTab, swap } from '../parts/navigation.js';
import { useNewPassword, useSecret } from '../parts/passwords.js';
import { Scanner } from '../parts/scanner.js';
import { useTask } from '../parts/tasks.js';
import { askToPersist, isSafariTab } from '../platform/install.js';
import * as wallet from '../wallet/calls.js';
import { state } from '../wallet/state.js';
import { syncSoon } from '../wallet/syncing.js';
import type { FoundKey, Secret, WelcomeView } from '../wallet/types.js';
import { ScreenError } from '../words/explain.js';
import { format, say } from '../words/say.js';
import { Outcome } from './outcome.js';

const MAX_BACKUP_BYTES = 1 << 30;

async function enter(): Promise<void> {
  dropLink();
  await wallet.refresh();
  openTab('sell');
  syncSoon();
  void askToPersist();
}

function Protect({ link, secret, found }: { link: string; secret: Secret; found?: FoundKey }): VNode {
  const [fields, password] = useNewPassword();
  const task = useTask();
  const create = (): void => void task.run(async () => wallet.create(link, secret, password()).then(enter));
  return (
    <Screen
      title={say('start.protect')}
      onSubmit={create}
      actions={<Button isBusy={task.isBusy}>{say('start.create')}</Button>}
    >
      {found && <Facts rows={[[say('start.found'), <Account who={{ address: found.address, name: null }} />]]} />}
      {found && <Warnings of={found.warnings} />}
      <p>{say('start.protectWhy')}</p>
      {fields}
      <p class="quiet">{say('start.notPrivately')}</p>
      <Problem cause={task.failure} />
    </Screen>
  );
}

function Words({ link, phrase }: { link: string; phrase: string }): VNode {
  return (
    <Screen
      title={say('start.words')}
      actions={<Button onClick={() => go(<Protect link={link} secret={{ phrase }} />)}>{say('start.written')}</Button>}
    >
      <p>{say('start.wordsWhy')}</p>
      <ol class="card words" lang="en" dir="ltr" translate={false}>
        {phrase.split(' ').map((word, place) => (
          <li key={place}>
            <small>{format.count(place + 1)}</small>
            {word}
          </li>
        ))}
      </ol>
    </Screen>
  );
}

function Import({ link }: { link: string }): VNode {
  const [fields, readSecret] = useSecret();
  const task = useTask();
  const check = async (): Promise<void> => {
    const secret = await readSecret();
    go(<Protect link={link} secret={secret} found={await wallet.checkSecret(secret)} />);
  };
  return (
    <Screen
      title={say('start.import')}
      onSubmit={() => void task.run(check)}
      actions={<Button isBusy={task.isBusy}>{say('continue')}</Button>}
    >
      {fields}
      <p class="quiet">{say('start.importWhy')}</p>
      <Problem cause={task.failure} />
    </Screen>
  );
}

function Invitation({ link, welcome }: { link: string; welcome: WelcomeView }): VNode {
  const task = useTask();
  const fresh = (): void => void task.run(async () => go(<Words link={link} phrase={await wallet.newPhrase()} />));
  const actions = (
    <>
      <Button onClick={fresh}>{say('start.join')}</Button>
      <Button look="plain" onClick={() => go(<Import link={link} />)}>
        {say('start.haveKey')}
      </Button>
    </>
  );
  return (
    <Screen
      title={welcome.market ? say('start.joinNamed', { text: welcome.market }) : say('start.joinMarket')}
      actions={actions}
    >
      <LanguageChoice />
      <InstallFirst link={link} />
      <Note>{say('start.public')}</Note>
      <p>{say('start.compare')}</p>
      <Facts
        rows={[
          [say('fact.fingerprint'), <span class="address">{welcome.fingerprint}</span>],
          [
            say('settings.nodes'),
            welcome.nodes.map((url) => (
              <span key={url} class="address">
                {url}
              </span>
            )),
          ],
        ]}
      />
      {welcome.trusted.length > 0 && (
        <List title={say('start.trusts')}>
          {welcome.trusted.map((who) => (
            <Row key={who.address} title={<Account who={who} />} />
          ))}
        </List>
      )}
      <Problem cause={task.failure} />
    </Screen>
  );
}

/** On an iPhone the installed app cannot see a wallet that was made in Safari. */
function InstallFirst({ link }: { link?: string }): VNode | null {
  if (!isSafariTab()) return null;
  return (
    <Note>
      {say('start.installFirst')}
      {link && <CopyButton text={link} label={say('start.copyLink')} />}
    </Note>
  );
}

const invitation = async (link: string): Promise<VNode> => (
  <Invitation link={link} welcome={await wallet.readWelcome(link)} />
);

/** A chat app may have spelled the `#` of a market's link as `%23`, which makes the invitation a part of the path. */
export function mendLink(): void {
  if (location.pathname.includes('%23')) history.replaceState(null, '', location.pathname.replace('%23', '#'));
}

const dropLink = (): void => history.replaceState(history.state, '', location.pathname);

async function answerLink(link: string): Promise<VNode | undefined> {
  const { identity } = state.value;
  if (!identity) return invitation(link);
  dropLink();
  // An app that an iPhone has installed from the link starts with it every time.
  if ((await wallet.readWelcome(link)).fingerprint === identity.fingerprint) return undefined;
  return <Outcome title={say('start.haveWallet')} text={say('start.haveWalletWhy')} tone="risk" />;
}

/** Takes up a market's link in the address bar. It stays there until there is a wallet, so that a reload keeps it. */
export function takeLink(): void {
  if (location.hash.length < 2) return;
  void answerLink(location.hash)
    .catch((cause: unknown) => <Outcome title={say('start.badLink')} cause={cause} tone="stop" />)
    .then((screen) => screen && finish(screen));
}

export function Start(): VNode {
  const task = useTask();
  const scan = (): void =>
    go(
      <Screen title={say('start.scan')}>
        <Scanner hint={say('start.scanHint')} onText={(link) => invitation(link).then(swap)} />
      </Screen>,
    );
  const restore = async (file: File): Promise<void> => {
    if (file.size > MAX_BACKUP_BYTES) throw new ScreenError('error.fileTooLarge');
    await wallet.restore(await file.arrayBuffer()).then(enter);
    finish(<Outcome title={say('backup.restored')} text={say('backup.restoredWhy')} />);
  };
  const actions = (
    <>
      <Button onClick={scan} isBusy={task.isBusy}>
        {say('start.scan')}
      </Button>
      <FileButton label={say('backup.restore')} onFile={(file) => void task.run(() => restore(file))} />
    </>
  );
  return (
    <Screen title="Overdraft" hidesTitle actions={actions}>
      <LanguageChoice />
      <div class="hero">
        <img src="icon.svg" alt="" />
        <h2>{say('start.promise')}</h2>
        <p class="quiet">{say('start.how')}</p>
      </div>
      <InstallFirst />
      <Problem cause={task.failure} />
    </Screen>
  );
}
