import type { ServerResponse } from 'node:http';

/** Another site could lay a page of ours under its own, and have a visitor press our buttons unawares. */
export function refuseForeignFrames(response: ServerResponse): void {
  response.setHeader('Content-Security-Policy', "frame-ancestors 'self'");
  response.setHeader('X-Frame-Options', 'SAMEORIGIN');
}
