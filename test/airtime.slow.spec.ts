import { cellcastJson, scratchFolder, sets } from './support/cli';
import { airtime, AUTO, CITY, demandOf, PREMIERE } from './support/city';

const scratch = scratchFolder();

function simulated(document: object, ...flags: string[]) {
  return cellcastJson(['simulate', scratch.write('run.json', JSON.stringify(document)), ...flags]);
}

describe('airtime on 57 cells', () => {
  it.each([
    ["the paper's demand", { videos: 50, zipf: 0.729, length: 3600 }, 1.78],
    ['a long tail', { videos: 2000, zipf: 1.1, length: 2400 }, 1.84],
    ['a few hits', { videos: 20, zipf: 1.5, length: 2400 }, 2.88],
    ['a premiere', PREMIERE, 8.7],
  ])('holds what the prototype held of %s', (_, demand, multiple) => {
    const offered = demandOf(demand, multiple);
    const run = { warmup: 7200, duration: 7200 + 15_000 / offered.demand.rate };
    const result = simulated({
      ...offered,
      delivery: airtime,
      radio: { ...CITY, ...AUTO },
      run,
    });
    expect(result.blockedShare).toBeLessThan(0.01);
    expect(result).toMatchObject({ lateRequests: 0, droppedViewers: 0 });
  });

  it('blocks under half as many in a flash crowd with merging as without', () => {
    const blocked = (without: string[]) =>
      [1, 2, 3].reduce((total, seed) => {
        const result = simulated({
          seed,
          catalog: { videos: 200 },
          demand: {
            rate: 0.05,
            flashCrowds: [{ video: 'v150', at: '2h', rate: 10, duration: 60 }],
          },
          delivery: { ...airtime, without },
          radio: { ...CITY, subframes: 3, mcs: 16 },
          run: { warmup: '1h', duration: '4h' },
        });
        return total + result.blockedShare;
      }, 0);
    expect(blocked([])).toBeLessThan(blocked(['merging']) / 2);
  });
});

describe('auto', () => {
  it('is named by capacity and in a sweep', () => {
    const small = sets({
      'catalog.videos': 1,
      'catalog.length': 60,
      'areas.0.cells': 20,
      'radio.sinr.mean': 5,
      'radio.subframes': 'auto',
      'radio.mcs': 'auto',
    });
    const { rows } = cellcastJson([
      'sweep',
      ...small,
      '--vary',
      'delivery.scheme=uni,airtime',
      '--metric',
      'gain',
      '--precision',
      '20%',
      '--blocking',
      '10%',
    ]);
    expect(rows.map(({ subframes }) => subframes > 0)).toEqual([false, true]);
    expect(rows.map(({ rank }) => rank)).toEqual([2, 1]);
  });
});
