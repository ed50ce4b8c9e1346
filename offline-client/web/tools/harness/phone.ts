// A phone: real Chromium with a profile of its own, 360 px wide, whose camera shows a file.

import axe from 'axe-core';
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type BrowserContext, type Locator, type Page } from 'playwright-core';
import type { Key } from '../../src/words/keys.js';
import { readLanguages } from '../languages.js';
import { PASSWORD, folder } from './market.js';

/** This only stops a hang. */
const PATIENCE_MS = 120_000;
const LANGUAGES = readLanguages();
/** A placeholder of ICU MessageFormat, with any cases inside it. */
const PLACEHOLDER = /\{(?:[^{}]|\{[^{}]*\})*\}/;

function browserPath(): string {
  const places = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((place) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(place, name)));
  return (
    process.env.CHROMIUM ??
    places.find(existsSync) ??
    assert.fail('there is no Chromium; install it, or name it in CHROMIUM')
  );
}

export interface Owner {
  name: string;
  locale?: 'en-GB' | 'es-ES';
  isDark?: boolean;
  deniesCamera?: boolean;
}

export class Phone {
  context!: BrowserContext;
  page!: Page;
  taps = 0;
  /** Every host that it has asked for anything, and every breach of the content security policy or uncaught error. */
  readonly hosts = new Set<string>();
  readonly faults: string[] = [];
  private readonly camera: string;

  constructor(private readonly owner: Owner) {
    this.camera = join(folder, `${owner.name}.mjpeg`);
  }

  async open(url: string, isOffline = false): Promise<this> {
    const { name, locale = 'en-GB', isDark, deniesCamera } = this.owner;
    const camera = ['--use-fake-device-for-media-stream', `--use-file-for-fake-video-capture=${this.camera}`];
    this.context = await chromium.launchPersistentContext(join(folder, `phone-${name}`), {
      executablePath: browserPath(),
      // No name resolves, so the browser's own services reach nobody.
      args: [
        ...camera,
        deniesCamera ? '--deny-permission-prompts' : '--use-fake-ui-for-media-stream',
        '--disable-gpu',
        '--no-proxy-server',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
      viewport: { width: 360, height: 680 },
      deviceScaleFactor: 2,
      colorScheme: isDark ? 'dark' : 'light',
      locale,
      offline: isOffline,
    });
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

  /** A way to end every process of this browser at once, as a flat battery would. */
  async killer(): Promise<() => void> {
    const session = await this.context.browser()?.newBrowserCDPSession();
    const { processInfo } = (await session?.send('SystemInfo.getProcessInfo')) ?? assert.fail('there is no browser');
    const { id } = processInfo.find(({ type }) => type === 'browser') ?? assert.fail('there is no browser');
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
  async charge(amount: string): Promise<void> {
    for (const key of amount) await this.page.locator('.keypad button').nth('123456789.0'.indexOf(key)).click();
    await this.tap('sell.charge');
    await this.see('sell.request');
  }

  /** From when the camera is next opened, it sees the screen of `other`. */
  async pointAt(other: Phone): Promise<void> {
    writeFileSync(this.camera, await other.page.screenshot({ type: 'jpeg', quality: 60 }));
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
    const [download] = await Promise.all([this.page.waitForEvent('download'), this.tap(button)]);
    return download.saveAs(join(folder, name)).then(() => join(folder, name));
  }

  async syncNow(): Promise<void> {
    await this.tap(/./, 'header');
    await this.tap('sync.now');
    await this.page.locator('header progress').waitFor();
    await this.page.locator('header progress').waitFor({ state: 'detached' });
    await this.tap('back');
  }

  /** Checks the screen with axe, and for anything too wide or too small to hit. SCREENSHOTS names a folder for its picture. */
  async check(name: string): Promise<void> {
    await this.page.evaluate(`window.axe ? 0 : void (0, function () { ${axe.source} }).call(window)`);
    const found = await this.page.evaluate<string[]>(`axe.run().then(({ violations }) => [
      ...violations.filter(({ impact }) => ['serious', 'critical'].includes(impact)).map(({ id, nodes }) => id + ': ' + nodes[0].html),
      ...[...document.querySelectorAll('html, .body')].filter((box) => box.scrollWidth > box.clientWidth).map(() => 'too wide'),
      ...[...document.querySelectorAll('button')].filter((box) => box.offsetWidth && Math.min(box.offsetWidth, box.offsetHeight) < 44).map((box) => 'too small: ' + box.outerHTML),
    ])`);
    if (process.env.SCREENSHOTS) await this.page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    assert.deepEqual(found, [], name);
  }
}
