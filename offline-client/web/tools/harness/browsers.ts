// Starting the machine's own Chromium or Firefox. No name resolves in either, so their own services reach nobody.

import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, firefox, type BrowserContext } from 'playwright-core';
import { folder } from './market.js';

export interface Owner {
  name: string;
  locale?: string;
  isDark?: boolean;
  deniesCamera?: boolean;
  userAgent?: string;
  /** Firefox has no camera here. */
  firefox?: 'plain' | 'private';
}

export const SCREEN = { width: 360, height: 680 };

function pathOf(variable: string, names: string[]): string {
  const places = (process.env.PATH ?? '').split(delimiter).flatMap((place) => names.map((name) => join(place, name)));
  return (
    process.env[variable] ?? places.find(existsSync) ?? assert.fail(`install ${names[0]}, or name it in ${variable}`)
  );
}

export const downloadsOf = (owner: Owner): string => join(folder, `downloads-${owner.name}`);

/** The browser of `owner`, whose camera shows the file `camera`. */
export function launch(owner: Owner, camera: string, isOffline: boolean): Promise<BrowserContext> {
  const profile = join(folder, `phone-${owner.name}`);
  if (owner.firefox) {
    // Playwright stays at 1.64: later ones start by asking for an emulation of media that Firefox ESR lacks.
    return firefox.launchPersistentContext(profile, {
      channel: 'moz-firefox',
      executablePath: pathOf('FIREFOX', ['firefox-esr', 'firefox']),
      firefoxUserPrefs: {
        'network.dns.disabled': true,
        'network.proxy.type': 0,
        'browser.privatebrowsing.autostart': owner.firefox === 'private',
        'permissions.default.camera': 2,
      },
      viewport: SCREEN,
      downloadsPath: downloadsOf(owner),
    });
  }
  return chromium.launchPersistentContext(profile, {
    executablePath: pathOf('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    args: [
      '--use-fake-device-for-media-stream',
      `--use-file-for-fake-video-capture=${camera}`,
      owner.deniesCamera ? '--deny-permission-prompts' : '--use-fake-ui-for-media-stream',
      '--disable-gpu',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
    viewport: SCREEN,
    deviceScaleFactor: 2,
    colorScheme: owner.isDark ? 'dark' : 'light',
    locale: owner.locale ?? 'en-GB',
    userAgent: owner.userAgent,
    offline: isOffline,
  });
}
