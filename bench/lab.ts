// A lab in a process of its own, and a real browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { prepareDataFolder } from '../cli/data-folder';
import { readFlow } from '../cli/files';
import { Accounts } from '../nodes/access/accounts';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { freePort, postJson, scratchFolder } from './tools';

const LOGIN = { username: 'bench', password: 'only for this run' };

export interface Lab {
  url: string;
  /** With a login, which the server looks up for every request. */
  headers: Record<string, string>;
  post<Result>(route: string, body: object): Promise<Result>;
  openPage(route: string): Promise<Page>;
  close(): Promise<void>;
}

/** The shipped line, and these nodes beside it. */
export async function openLab(more: readonly object[]): Promise<Lab> {
  const dataDir = scratchFolder();
  const flowFile = path.join(dataDir, 'flows.json');
  await prepareDataFolder(dataDir, ['line']);
  fs.writeFileSync(flowFile, JSON.stringify([...readFlow(flowFile), ...more]));
  await new Accounts(path.join(dataDir, 'taktline')).add(LOGIN.username, 'admin', LOGIN.password);
  const port = await freePort();
  const parameters = ['start', '--cells', 'line', '--port', String(port), '--port-offset', '20000', '--data', dataDir];
  const child = spawn(process.execPath, [path.join(PACKAGE_ROOT, 'dist/cli/main.js'), ...parameters], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.on('exit', () => child.kill());
  await once(child.stdout, 'data');

  const url = `http://127.0.0.1:${port}`;
  const headers: Record<string, string> = {};
  const post = <Result>(route: string, body: object): Promise<Result> => postJson(url + route, body, headers);
  headers.authorization = `Bearer ${(await post<{ access_token: string }>('/auth/token', LOGIN)).access_token}`;
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium' });
  return {
    url,
    headers,
    post,
    async openPage(route) {
      const page = await browser.newPage({ viewport: { width: 1600, height: 950 }, extraHTTPHeaders: headers });
      await page.goto(url + route);
      return page;
    },
    async close() {
      await browser.close();
      child.kill();
      await once(child, 'exit');
    },
  };
}
