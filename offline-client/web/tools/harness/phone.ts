// A phone: a real browser with a profile of its own, 360 px wide, whose camera shows a file.

import assert from 'node:assert/strict';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { BrowserContext, Locator, Page } from 'playwright-core';
import type { Key } from '../../src/words/keys.js';
import { readLanguages } from '../languages.js';
import { downloadsOf, launch, type Owner } from './browsers.js';
import { filmOf } from './filming.js';
import { faultsOn } from './inspection.js';
import { PASSWORD, folder } from './market.js';

/** This only stops a hang. */
const PATIENCE_MS = Number(process.env.PATIENCE_MS ?? 120_000);
const LANGUAGES = readLanguages();
/** A placeholder of ICU MessageFormat, with any cases inside it. */
const PLACEHOLDER = /\{(?:[^{}]|\{[^{}]*\})*\}/;

/** Sets `hasSynced` when the progress bar goes after the next tap. A quick sync would pass between two looks from outside. */
const WATCH_NEXT_SYNC = `window.hasSynced = false;
  addEventListener('click', () => {
    const hasBar = () => document.querySelector('header progress') !== null;
    let hadBar = hasBar();
    new MutationObserver((_, observer) => {
      hadBar ||= hasBar();
      window.hasSynced = hadBar && !hasBar();
      if (window.hasSynced) observer.disconnect();
    }).observe(document.body, { childList: true, subtree: true });
  }, { capture: true, once: true })`;

export class Phone {
  context!: BrowserContext;
  page!: Page;
  taps = 0;
  /** Every host that it has asked for anything, and every fault of a screen, breach of the security policy or uncaught error. */
  readonly hosts = new Set<string>();
  readonly faults: string[] = [];
  private readonly camera: string;

  constructor(private readonly owner: Owner) {
    this.camera = join(folder, `${owner.name}.mjpeg`);
  }

  async open(url: string, isOffline = false): Promise<this> {
    this.context = await launch(this.owner, this.camera, isOffline);
    this.context.setDefaultTimeout(PATIENCE_MS);
    this.context.on('request', (request) => this.hosts.add(new URL(request.url()).host));
    this.context.on('weberror', (error) => this.faults.push(error.error().message));
    this.context.on(
      'console',
      (message) => /Content Security Policy|panicked/.test(message.text()) && this.faults.push(message.text()),
    );
    this.page = this.context.pages()[0] ?? (await this.context.newPage());
    this.page.on('websocket', (socket) => this.hosts.add(new URL(socket.url()).host));
    if (!existsSync(this.camera)) await this.pointAt(this);
    await this.page.goto(url);
    return this;
  }

  /** The browser's processes. The first leads the group that they are all in. */
  async processes(): Promise<{ id: number; type: string }[]> {
    const session = await this.context.browser()?.newBrowserCDPSession();
    const { processInfo } = (await session?.send('SystemInfo.getProcessInfo')) ?? assert.fail('there is no browser');
    return processInfo.sort((one, other) => Number(other.type === 'browser') - Number(one.type === 'browser'));
  }

  /** A way to end every process of this browser at once, as a flat battery would. */
  async killer(): Promise<() => void> {
    const { id } = (await this.processes())[0] ?? assert.fail('there is no browser');
    return () => process.kill(-id, 'SIGKILL');
  }

  /** The sentence `key` in this phone's language. */
  sentence(key: Key): string {
    return LANGUAGES[this.owner.locale?.slice(0, 2) ?? 'en']?.[key] ?? assert.fail(`there is no sentence ${key}`);
  }

  /** That sentence, with anything for its placeholders. */
  words(key: Key): RegExp {
    return new RegExp(
      `^${this.sentence(key)
        .split(PLACEHOLDER)
        .map((part) => part.replace(/[.*+?^$()|[\]\\]/g, '\\$&'))
        .join('.+')}`,
    );
  }

  private inSight(): Locator {
    return this.page.locator('header, nav, section:not([hidden])');
  }

  find(what: Key | RegExp): Locator {
    return this.inSight()
      .getByText(what instanceof RegExp ? what : this.words(what))
      .first();
  }

  async see(...all: (Key | RegExp)[]): Promise<void> {
    for (const what of all) {
      await this.find(what)
        .waitFor({ state: 'attached' })
        .catch(async () => assert.fail(`no ${what} in: ${await this.page.innerText('body')}`));
    }
  }

  async tap(what: Key | RegExp, place = 'section:not([hidden])'): Promise<void> {
    this.taps++;
    const button = this.page
      .locator(place)
      .getByRole('button', { name: what instanceof RegExp ? what : this.words(what) })
      .first();
    await button.click().catch(async () => assert.fail(`no button ${what} in: ${await this.page.innerText('body')}`));
  }

  tab(name: 'sell' | 'pay' | 'credit' | 'activity' | 'settings'): Promise<void> {
    return this.tap(`tab.${name}`, 'nav');
  }

  field(label: Key): Locator {
    return this.inSight().getByLabel(this.words(label)).first();
  }

  /** Types the password if the screen asks for it, and taps. */
  async sign(button: Key): Promise<void> {
    await this.inSight()
      .getByRole('button', { name: this.words(button) })
      .first()
      .waitFor();
    if (await this.field('field.password').count()) await this.field('field.password').fill(PASSWORD);
    await this.tap(button);
  }

  /** Keys in `amount`, and shows its request. */
  async charge(amount: string, next: Key = 'sell.request'): Promise<void> {
    for (const key of amount) await this.page.locator('.keypad button').nth('123456789.0'.indexOf(key)).click();
    await this.tap('sell.charge');
    await this.see(next);
  }

  private frame(): Promise<Buffer> {
    return this.page.screenshot({ type: 'jpeg', quality: 60 });
  }

  /** The lines of the code on the screen, as its button copies them. */
  private async linesShown(): Promise<string[]> {
    await this.page.evaluate('void (navigator.clipboard.writeText = async (text) => void (window.copied = text))');
    await this.tap('code.copy');
    await this.see('code.copied');
    return (await this.page.evaluate<string>('window.copied')).split('\n');
  }

  /** From when the camera is next opened, it sees the screen of `other`. */
  async pointAt(other: Phone): Promise<void> {
    writeFileSync(this.camera, await other.frame());
  }

  /** The same, for a moving code. */
  async film(other: Phone): Promise<void> {
    writeFileSync(this.camera, await filmOf(await other.linesShown(), () => other.frame(), PATIENCE_MS));
  }

  /** A picture of this screen, as a file. */
  async photo(): Promise<string> {
    const path = join(folder, `${this.owner.name}.png`);
    return this.page.screenshot({ path }).then(() => path);
  }

  /** Opens the field for pasting, as a browser that keeps its clipboard to itself does, and fills it. */
  async paste(text: string): Promise<void> {
    await this.page.evaluate('navigator.clipboard.readText = () => Promise.reject()');
    await this.tap('scan.paste');
    await this.field('scan.pasteHere').fill(text);
  }

  /** The file that a tap saves. */
  async download(button: Key, name: string): Promise<string> {
    if (this.owner.firefox) return this.tap(button).then(() => this.savedByFirefox());
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.tap(button)]);
    return download.saveAs(join(folder, name)).then(() => join(folder, name));
  }

  /** Firefox tells of no download that a page makes out of its own bytes, so its folder is watched. */
  private async savedByFirefox(): Promise<string> {
    const place = downloadsOf(this.owner);
    for (const start = Date.now(); Date.now() < start + PATIENCE_MS; await sleep(200)) {
      const [file, ...partial] = (existsSync(place) ? readdirSync(place) : []).map((name) => join(place, name));
      if (file && !file.endsWith('.part') && partial.length === 0 && statSync(file).size > 0) return file;
    }
    return assert.fail('Firefox has saved no file');
  }

  /** Saves a backup from the tabs, and shows the app the saved file. */
  async backUp(name: string): Promise<string> {
    await this.tab('settings');
    await this.tap('backup.title');
    const file = await this.download('backup.save', name);
    await this.field('backup.check').setInputFiles(file);
    await this.see('backup.savedWhy');
    await this.tap('done');
    return file;
  }

  /** Starts from the backup `file`, and waits for its first sync. */
  async restore(app: string, file: string): Promise<void> {
    await this.open(app);
    await this.field('backup.restore').setInputFiles(file);
    await this.see('backup.restored');
    await this.tap('done');
    await this.see('sync.justNow');
  }

  async fill(fields: Partial<Record<Key, string>>): Promise<void> {
    for (const [label, value] of Object.entries(fields)) await this.field(label as Key).fill(value);
  }

  async syncNow(): Promise<void> {
    await this.tap(/./, 'header');
    await this.page.evaluate(WATCH_NEXT_SYNC);
    await this.tap('sync.now');
    await this.page.waitForFunction(() => Reflect.get(window, 'hasSynced') === true);
    await this.tap('back');
  }

  /** The English sentences on the screen that this phone's language has in other words. */
  private async english(): Promise<string[]> {
    const shown = await this.page.innerText('body');
    const isForeign = ([key, sentence]: [string, string]): boolean =>
      sentence.includes(' ') && sentence !== this.sentence(key as Key) && shown.includes(sentence);
    return Object.entries(LANGUAGES.en ?? {})
      .filter(isForeign)
      .map(([, sentence]) => `in English: ${sentence}`);
  }

  /** Inspects the screen. SCREENSHOTS names a folder for its pictures. */
  async check(name: string): Promise<void> {
    const found = [...(await faultsOn(this.page, name)), ...(await this.english())];
    this.faults.push(...found.map((fault) => `${name}: ${fault}`));
  }
}
