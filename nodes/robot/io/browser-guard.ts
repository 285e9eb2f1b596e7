import type { Receiver } from '../protocol/stream';

/** How a request of HTTP begins, and one of TLS. A gripper's `GET POS` has no slash. */
// eslint-disable-next-line no-control-regex
const FROM_A_BROWSER = /^([A-Z]+ \/|\x16\x03)/;
const LOOKED_AT_BYTES = 32;

/** Any web page can make a browser send text to a port on loopback. A line in it must not be taken for a command. */
export function refusingBrowsers(receiver: Receiver, hangUp: () => void): Receiver {
  let start = '';
  return {
    data(bytes): void {
      if (start.length < LOOKED_AT_BYTES) start += String.fromCharCode(...bytes.subarray(0, LOOKED_AT_BYTES));
      if (FROM_A_BROWSER.test(start)) hangUp();
      else receiver.data(bytes);
    },
    closed: (problem) => receiver.closed(problem),
  };
}
