import { parseScenario } from '@cellcast/scenario';
import { capacityNotes } from './notes';

it.each([
  [0, /^A search found too few .* rough/],
  [5, /^The network held the most/],
])('tells why an interval from %d has no upper end', (low, note) => {
  const figures = {
    requestsPerSecond: 5,
    interval: { low, high: null },
    unicastInterval: { low: 1, high: 1 },
  };
  const runs = [
    {
      rate: 5,
      offered: 1,
      dropped: 0,
      droppedOutOfCoverage: 0,
      areas: [{ id: 'a', offered: 1, blocked: 0 }],
    },
  ];
  expect(
    capacityNotes(figures, parseScenario({ radio: {} }), { steady: true }, runs, 0.02),
  ).toEqual([expect.stringMatching(note)]);
});
