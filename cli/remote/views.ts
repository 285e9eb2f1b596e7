import type { Form } from '../../nodes/access/web/form';
import { hiddenField, html, optionsOf, tableOf, type Html } from '../../nodes/access/web/html';
import type { View } from '../../nodes/access/web/views';
import { MS_PER_MINUTE, type TimeZone } from '../../nodes/classroom/remote/local-time';
import { allows, type User } from '../../nodes/core/roles';
import { API_ROUTE } from './api';
import { minutesLeft, type Booking } from './bookings';
import { mayManage } from './desk';
import type { Machine } from './machine';
import { PAGE_SCRIPT } from './page-script';
import { WORKSPACE_ROUTE } from './protocol';
import type { Seat, SeatState } from './seat';

const COMING_SHOWN = 200;
const PAST_SHOWN = 100;
const USUAL_MINUTES = 30;
const START_STEP_MS = 15 * MS_PER_MINUTE;

interface MachineFacts {
  machine: Machine;
  seat: Seat | undefined;
  pageUrl: string | undefined;
}

export interface Facts {
  user: User | undefined;
  /** What was typed, if it was refused. */
  form: Form;
  zone: TimeZone;
  nowMs: number;
  /** The two moments that the typed start can mean, if the clocks go back then. */
  doubledStarts: readonly number[];
  machines: readonly MachineFacts[];
  bookings: readonly Booking[];
  hasFlow: (id: string) => boolean;
}

const WORKSPACE_TEXTS: Record<SeatState, string> = {
  starting: 'The workspace is starting.',
  running: '',
  silent: 'The workspace does not answer, so its signals are at rest. Does a function node loop? Restart it.',
  ended: 'The workspace has ended. Restart it, and mend the flow.',
};

function actionButton(action: string, { id }: Booking, label: string, question = ''): Html {
  return html`<form method="post" action="bookings" data-question="${question}">
    ${hiddenField('id', id)}<button name="action" value="${action}">${label}</button>
  </form>`;
}

function turnText({ booking, phase }: Machine, { user, zone, nowMs }: Facts): string {
  if (!booking) {
    if (phase === 'cleaning') return 'It is being cleaned up after a slot.';
    return `Nobody has it now.${phase === 'stuck' ? ' Its last clean-up has failed.' : ''}`;
  }
  const who = booking.student === user?.name ? 'You have' : `${booking.student} has`;
  const state = {
    free: '',
    cleaning: 'The machine is getting ready.',
    inUse: 'The machine is ready.',
    stuck: 'The machine did not get ready. Its page may say why, and an admin can command it.',
  }[phase];
  return `${who} it until ${zone.clockAt(booking.endMs)}, for ${minutesLeft(booking, nowMs)} more min. ${state}`;
}

function machineSection({ machine, seat, pageUrl }: MachineFacts, facts: Facts): Html {
  const managed = seat && mayManage(facts.user, seat.booking) ? seat : undefined;
  const opens = managed?.state === 'running' && managed.booking.student === facts.user?.name;
  const trouble = managed && `${WORKSPACE_TEXTS[managed.state]} ${managed.failure ?? ''}`.trim();
  return html`<section>
    <h1>${machine.cell.name}</h1>
    <p>${turnText(machine, facts)}</p>
    ${trouble && html`<p class="${managed.state !== 'starting' && 'refused'}">${trouble}</p>`}
    <div class="row wraps">
      ${opens && html`<a class="button primary" target="_blank" href="${WORKSPACE_ROUTE}/${managed.booking.id}/">Open my editor</a>`}
      ${pageUrl && html`<a class="button" target="_blank" href="${pageUrl}">Watch the machine</a>`}
      ${managed && machine.phase === 'stuck' && actionButton('cleanUp', managed.booking, 'Try again')}
      ${managed && actionButton('restart', managed.booking, 'Restart workspace', 'Stop the flow, and start its editor again?')}
    </div>
  </section>`;
}

/** The next quarter of an hour from which the machine is free for that long. */
function suggestedStartMs(name: string, minutes: number, { bookings, nowMs }: Facts): number {
  let startMs = Math.ceil(nowMs / START_STEP_MS) * START_STEP_MS;
  for (const booking of bookings.filter(({ machine }) => machine === name)) {
    if (booking.startMs < startMs + minutes * MS_PER_MINUTE && startMs < booking.endMs)
      startMs = Math.ceil(booking.endMs / MS_PER_MINUTE) * MS_PER_MINUTE;
  }
  return startMs;
}

function bookingForm(first: Machine, facts: Facts): Html {
  const { user, form, zone, machines, doubledStarts } = facts;
  const minutes = Math.min(USUAL_MINUTES, first.settings.slotMinutes);
  const start = form('start') || zone.wallTimeAt(suggestedStartMs(first.cell.name, minutes, facts));
  const names = machines.map(({ machine }) => machine.cell.name);
  const limits = machines.map(
    ({ machine: { cell, settings } }) =>
      `${cell.name}: up to ${settings.slotMinutes} min a slot, ${settings.perStudent} slots a student, and ${settings.aheadDays} days ahead. `,
  );
  const choices = doubledStarts.map(
    (startMs, index) =>
      html`<option value="${new Date(startMs).toISOString()}">
        ${index === 0 ? 'Before' : 'After'} the change (UTC${zone.offsetAt(startMs)})
      </option>`,
  );
  return html`<section>
    <h2>Book a slot</h2>
    <p class="faint">${limits}The machine takes the first moments of a slot to get ready.</p>
    <form class="row wraps" method="post" action="bookings">
      ${hiddenField('zone', zone.name)}
      <label
        >Machine<select name="machine">
          ${optionsOf(names, form('machine'))}
        </select></label
      >
      ${allows(user, 'admin') && html`<label>For<input name="student" value="${form('student')}" placeholder="${user?.name}" autocapitalize="none" /></label>`}
      <label class="wide">Start (${zone.name})<input type="datetime-local" name="start" value="${start}" /></label>
      ${
        choices.length > 0 &&
        html`<label class="wide"
          >Which one<select name="which">
            ${choices}
          </select></label
        >`
      }
      <label
        >Minutes<input type="number" name="minutes" value="${form('minutes') || minutes}" min="1" required
      /></label>
      <button class="primary" name="action" value="book">Book</button>
      <button name="action" value="bookNow">Book from now</button>
    </form>
  </section>`;
}

function bookingRow(booking: Booking, { user, zone, nowMs, hasFlow }: Facts): Html {
  const { id, machine, student, startMs, endMs } = booking;
  const isOwn = mayManage(user, booking);
  const cancel =
    startMs <= nowMs
      ? actionButton('cancel', booking, 'End now', 'End this slot now? What is not deployed is lost.')
      : actionButton('cancel', booking, 'Cancel');
  return html`<tr>
    <td class="wraps">${zone.describe(startMs, endMs)}</td>
    <td>${machine}</td>
    <td class="wraps">${student === user?.name ? html`<strong>${student}</strong>` : student}</td>
    <td>
      <div class="row">
        ${isOwn && hasFlow(id) && html`<a class="button" href="${API_ROUTE}/${id}/flow">Download flow</a>`}
        ${isOwn && endMs > nowMs && allows(user, 'operator') && cancel}
      </div>
    </td>
  </tr>`;
}

function bookingTable(title: string, bookings: readonly Booking[], mostShown: number, facts: Facts): Html {
  const rows = bookings.slice(0, mostShown).map((booking) => bookingRow(booking, facts));
  return html`<section>
    <h2>${title}</h2>
    ${tableOf(html`aria-label="${title}"`, [`Time (${facts.zone.name})`, 'Machine', 'Student', ''], rows)}
    ${bookings.length > mostShown && html`<p class="faint">There are more: <a href="${API_ROUTE}">all as JSON</a>.</p>`}
  </section>`;
}

function formOrReason(facts: Facts): Html {
  const [first] = facts.machines;
  const reason = (text: Html): Html => html`<section><p>${text}</p></section>`;
  if (!first) return reason(html`No machine can be booked. An admin adds a <b>bookable</b> node to its cell.`);
  if (!facts.user?.name)
    return reason(html`A lab without accounts has no bookings. <a href="accounts">Add accounts</a>`);
  if (!allows(facts.user, 'operator')) return reason(html`Booking takes the operator role. You can watch.`);
  return bookingForm(first.machine, facts);
}

export function bookingsView(facts: Facts): View {
  const { machines, bookings, nowMs } = facts;
  const coming = bookings.filter(({ endMs }) => endMs > nowMs);
  const past = bookings.filter(({ endMs }) => endMs <= nowMs).reverse();
  const body = html`<div id="machines" data-live>${machines.map((machine) => machineSection(machine, facts))}</div>
    ${formOrReason(facts)}
    <div id="slots" data-live>
      ${coming.length > 0 && bookingTable('Booked slots', coming, COMING_SHOWN, facts)}
      ${past.length > 0 && bookingTable('Past slots', past, PAST_SHOWN, facts)}
    </div>`;
  return { title: 'Bookings', body, script: PAGE_SCRIPT };
}
