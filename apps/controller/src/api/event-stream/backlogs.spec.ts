import { tooFarBehind } from './backlogs';

it.each([
  ['nobody for one large write', [21], undefined],
  ['one who has used up the shared room', [33, 0], 33],
  ['the one furthest behind', [7, 30], 30],
  ['nobody within its own allowance', Array(20).fill(4), undefined],
])('the limit on event backlogs drops %s', (_, megabytes, dropped) => {
  const clients = megabytes.map((mb) => ({ mb, writableLength: mb * 1e6 }));
  expect(tooFarBehind(clients)?.mb).toBe(dropped);
});
