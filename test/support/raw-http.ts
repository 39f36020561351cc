import { once } from 'node:events';
import { connect } from 'node:net';
import type { Server } from './server';

/** Sends these bytes and no more. Answers with all that comes back. */
export async function exchange(server: Server, ...parts: (string | Buffer)[]) {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  let text = '';
  socket.on('data', (bytes) => (text += bytes));
  for (const part of parts) socket.write(part);
  await once(socket, 'close');
  return text;
}

export const head = (line: string, ...headers: string[]) =>
  [`${line} HTTP/1.1`, 'Host: localhost', 'Connection: close', ...headers, '\r\n'].join('\r\n');
