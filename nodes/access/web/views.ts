import { allows, ROLES, type Role, type User } from '../../core/roles';
import { MAX_USER_NAME_LENGTH } from '../accounts';
import type { LogEntry } from '../command-log';
import { MAX_PASSWORD_LENGTH, MIN_PASSWORD_LENGTH } from '../passwords';
import { hiddenField, html, Html, optionsOf, tableOf } from './html';
import { STYLE } from './style';

export interface View {
  title: string;
  body: Html;
  isNarrow?: boolean;
  script?: string;
}

/** What surrounds every view. */
export interface Frame {
  user: User | undefined;
  theme: string;
  dashboardUrl: string;
  editorUrl: string | undefined;
  moreTabs: readonly { label: string; url: string; needed: Role }[];
  error?: string;
  notice?: string;
}

const ROLE_HELP = html`<p class="faint">
  A viewer watches. An operator also starts, stops, jogs and acknowledges. Service also changes parameters, forces
  signals and sets faults. An admin also manages accounts, clears histories and edits flows.
</p>`;

export function pageOf({ title, body, isNarrow, script }: View, frame: Frame): Html {
  const { user, error, notice } = frame;
  const tabs: [label: string, url: string | undefined, needed: Role][] = [
    ['Machines', frame.dashboardUrl, 'viewer'],
    ...frame.moreTabs.map(({ label, url, needed }): [string, string, Role] => [label, url, needed]),
    ['Editor', frame.editorUrl, 'service'],
    ['My account', user?.name ? 'account' : undefined, 'viewer'],
    ['Accounts', 'accounts', 'admin'],
    ['Command log', 'log', 'service'],
  ];
  const links = tabs.map(
    ([label, url, needed]) =>
      url !== undefined &&
      allows(user, needed) &&
      html`<a href="${url}" ${label === title && html`aria-current="page"`}>${label}</a>`,
  );
  const logout =
    user?.name &&
    html`<form method="post" action="logout">
      <span>${user.name} <span class="faint">${user.role}</span></span
      ><button>Log out</button>
    </form>`;
  return html`<!doctype html>
    <html lang="en" class="${frame.theme}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · Taktline</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <nav><strong>Taktline</strong>${links}${logout}</nav>
        <main class="${isNarrow && 'narrow'}">
          ${error && html`<p role="alert">${error}</p>`}${notice && html`<p role="status">${notice}</p>`}${body}
        </main>
        ${script !== undefined && new Html(`<script>${script}</script>`)}
      </body>
    </html>`;
}

function newPassword(label: string, name: string): Html {
  return html`<label
    >${label}<input
      type="password"
      name="${name}"
      autocomplete="new-password"
      required
      minlength="${MIN_PASSWORD_LENGTH}"
      maxlength="${MAX_PASSWORD_LENGTH}"
  /></label>`;
}

export function loginView(next: string, name: string): View {
  const body = html`<section>
    <h1>Log in</h1>
    <form class="stack" method="post" action="login">
      ${hiddenField('next', next)}
      <label
        >Name<input name="name" value="${name}" autocomplete="username" autocapitalize="none" required autofocus
      /></label>
      <label>Password<input type="password" name="password" autocomplete="current-password" required /></label>
      <button class="primary">Log in</button>
    </form>
  </section>`;
  return { title: 'Log in', body, isNarrow: true };
}

export function noAccountsView(): View {
  const body = html`<section>
    <h1>No accounts yet</h1>
    <p>Until it has an admin, this lab serves only a browser on its own computer, at 127.0.0.1 or localhost.</p>
    <p>Add one there, on the Accounts page or with this command in the Node-RED user folder:</p>
    <code>npx taktline user add NAME --role admin --data .</code>
  </section>`;
  return { title: 'No accounts yet', body, isNarrow: true };
}

export function accountView({ name, role }: User): View {
  const body = html`<section>
      <h1>${name}</h1>
      <p>Your role is ${role}.</p>
      ${ROLE_HELP}
    </section>
    <section>
      <h2>Change your password</h2>
      <form class="stack" method="post" action="account">
        <label>Present password<input type="password" name="present" autocomplete="current-password" required /></label>
        ${newPassword('New password', 'password')}${newPassword('New password again', 'again')}
        <button class="primary">Change password</button>
      </form>
    </section>`;
  return { title: 'My account', body, isNarrow: true };
}

function accountRow({ name, role }: User): Html {
  const form = (action: string, controls: Html): Html =>
    html`<td>
      <form class="row" method="post" action="accounts">
        ${hiddenField('action', action)}${hiddenField('name', name)}${controls}
      </form>
    </td>`;
  return html`<tr>
    <th scope="row">${name}</th>
    ${form(
      'role',
      html`<select name="role" aria-label="Role">
          ${optionsOf(ROLES, role)}</select
        ><button>Set role</button>`,
    )}
    ${form('password', html`<input type="password" name="password" aria-label="New password" placeholder="New password" autocomplete="new-password" required /><button>Set</button>`)}
    <td><a href="accounts?remove=${encodeURIComponent(name)}">Remove…</a></td>
  </tr>`;
}

export function accountsView(users: readonly User[], typed: { name: string; role: string }): View {
  const isFirst = users.length === 0;
  const list = html`<section>
    <h1>Accounts</h1>
    <table>
      ${users.toSorted((a, b) => a.name.localeCompare(b.name)).map(accountRow)}
    </table>
  </section>`;
  const body = html`${!isFirst && list}
    <section>
      <h2>${isFirst ? 'Add the first admin' : 'Add an account'}</h2>
      ${isFirst && html`<p>There are no accounts, so anyone at this computer may do everything. From the first account on, pages, editor and OPC UA need a login.</p>`}
      ${ROLE_HELP}
      <form class="row wraps" method="post" action="accounts">
        ${hiddenField('action', 'add')}
        <label
          >Name<input
            name="name"
            value="${typed.name}"
            autocomplete="off"
            autocapitalize="none"
            required
            maxlength="${MAX_USER_NAME_LENGTH}"
        /></label>
        <label
          >Role<select name="role">
            ${optionsOf(isFirst ? ['admin'] : ROLES, typed.role)}
          </select></label
        >
        ${newPassword('Password', 'password')}${newPassword('Password again', 'again')}
        <button class="primary">Add</button>
      </form>
    </section>`;
  return { title: 'Accounts', body };
}

export function removalView(name: string): View {
  const body = html`<section>
    <h1>Remove ${name}?</h1>
    <p>This logs them out at once. Their entries in the command log stay.</p>
    <form class="stack" method="post" action="accounts">
      ${hiddenField('action', 'remove')}${hiddenField('name', name)}
      <button class="primary">Remove</button><a href="accounts">Keep the account</a>
    </form>
  </section>`;
  return { title: 'Accounts', body, isNarrow: true };
}

export function logView(entries: readonly LogEntry[], trouble: string): View {
  const rows = entries.map(
    ({ time, user, role, via, cell, command, refusal }) =>
      html`<tr>
        <td><time datetime="${time}">${new Date(time).toLocaleString('sv')}</time></td>
        <td class="wraps">${user} <span class="faint">${user ? role : 'no login'}</span></td>
        <td>${cell}</td>
        <td class="wraps">${command}${refusal && html`<div class="refused">Refused: ${refusal}</div>`}</td>
        <td class="faint">${via}</td>
      </tr>`,
  );
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const body = html`<section>
    <h1>Command log</h1>
    ${trouble && html`<p class="refused" role="alert">${trouble}</p>`}
    <p>
      ${rows.length === 0 ? 'Nothing has been commanded yet.' : html`The newest come first. <a href="log.csv">Download all as CSV</a>`}
    </p>
    ${rows.length > 0 && tableOf(html`class="log"`, [`Time (${zone})`, 'User', 'Cell', 'Command', 'From'], rows)}
  </section>`;
  return { title: 'Command log', body };
}
