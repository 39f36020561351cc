import { LossModel, repairShareOf } from '@cellcast/flute';
import { Random, sumOf } from '@cellcast/kit';
import { titleOf } from '../../../test/support/sent-title';
import { Inbox } from './inbox';

it.each([
  [0, 0.05, undefined, 20],
  [0, 0.05, 10, 200],
  [0.05, 0.1, undefined, 20],
  [0.2, 0.1, 10, 150],
])(
  'with a redundancy of %f and a loss of %f in bursts of %s, a receiver lacks what the emulator charges',
  (redundancy, share, burst, viewers) => {
    const { packets, newFiles } = titleOf(60, 400_000, redundancy);
    const loss = new LossModel(share, burst);
    let lacking = 0;
    for (let viewer = 0; viewer < viewers; viewer++) {
      const files = newFiles();
      const inbox = new Inbox(files, () => undefined);
      const isLost = loss.channel(new Random(viewer));
      for (const packet of packets) if (!isLost()) inbox.take(packet, () => true);
      lacking += sumOf(files, (file) =>
        inbox.fill(file, (assembly) =>
          sumOf(assembly.lacking(), (symbol) => file.coding.bytesIn(symbol)),
        ),
      );
    }
    const charged = sumOf(newFiles(), ({ bytes, coding }) => bytes * repairShareOf(coding, loss));
    expect(Math.abs(lacking / viewers / charged - 1)).toBeLessThan(0.08);
  },
);
