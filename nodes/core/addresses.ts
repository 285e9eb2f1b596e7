export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3}$/.test(host);
}

/** As it stands in a URL. */
export function hostAndPort(host: string, port: number): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Names what a server of the flow listens on, so that a link can be found to lead there. */
export function endpointName(protocol: string, port: number): string {
  return `${protocol} ${port}`;
}

/** Undefined for another computer. */
export function loopbackEndpoint(protocol: string, host: string, port: number): string | undefined {
  return isLoopback(host) ? endpointName(protocol, port) : undefined;
}
