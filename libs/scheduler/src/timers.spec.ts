import fc from 'fast-check';
import { TransmissionTimers } from './timers';

const byTime = (a, b) => a.wakeAt - b.wakeAt || a.serial - b.serial;
const step = fc.tuple(fc.nat(11), fc.option(fc.nat(3)));

test('transmissions wake in order of time and then serial, however they are moved and taken out', () =>
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const timers = new TransmissionTimers();
      const all = Array.from({ length: 12 }, (_, serial) => ({
        serial,
        kind: serial % 4 === 0 ? 'unicast' : 'pooled',
        wakeAt: 0,
        heapIndex: -1,
      }));
      const waiting = new Set();
      for (const [serial, wakeAt] of steps) {
        if (wakeAt === null) timers.remove(all[serial]);
        else timers.schedule(all[serial], wakeAt);
        waiting[wakeAt === null ? 'delete' : 'add'](all[serial]);
        const sorted = [...waiting].sort(byTime);
        expect([timers.first, timers.nextAt]).toEqual([sorted[0], sorted[0]?.wakeAt ?? Infinity]);
        expect(timers.items.toSorted(byTime)).toEqual(sorted);
      }
      const again = new TransmissionTimers();
      for (const one of timers.items) again.schedule({ ...one, heapIndex: -1 }, one.wakeAt);
      expect(again.items.map(({ serial }) => serial)).toEqual(
        timers.items.map(({ serial }) => serial),
      );
    }),
  ));
