// The sender's thread. It keeps pace however busy the API is, and may wait for the disk.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { seal } from '@cellcast/kit';
import { type SenderOrder, type SenderReport, steadySeconds, type ThreadSetup } from './messages';
import { openSendingSocket, UdpChannels } from './udp-channels';

/** Waking more often than this takes more time than sending the packets. */
const LEAST_SLEEP_MS = 10;
const REPORT_MS = 250;

async function main(port: MessagePort, setup: ThreadSetup): Promise<void> {
  const opened = await seal(() => openSendingSocket(setup));
  port.postMessage('value' in opened ? { value: true } : opened);
  if (!('value' in opened)) return;

  const now = (): number => setup.epoch + steadySeconds();
  let lastError: string | undefined;
  const channels = new UdpChannels(
    opened.value,
    setup,
    now,
    ({ message }) => (lastError = message),
  );
  let timer: NodeJS.Timeout | undefined;
  let wakeAt = Infinity;
  const wake = (time: number): void => {
    if (time > wakeAt - LEAST_SLEEP_MS / 1000 || time === Infinity) return;
    wakeAt = time;
    clearTimeout(timer);
    timer = setTimeout(
      () => {
        wakeAt = Infinity;
        wake(channels.run());
      },
      Math.max(LEAST_SLEEP_MS, 1000 * (time - now())),
    );
  };
  port.on('message', (order: SenderOrder) => {
    if ('port' in order) return channels.copy(order.sessions, order.port, order.until);
    for (const work of order.work) {
      channels.add(work);
      wake(work.start);
    }
  });
  setInterval(() => {
    channels.tidy();
    const { tally, failedPackets } = channels;
    port.postMessage({ tally, failedPackets, lastError } satisfies SenderReport);
    lastError = undefined;
  }, REPORT_MS);
}

void main(parentPort as MessagePort, workerData as ThreadSetup);
