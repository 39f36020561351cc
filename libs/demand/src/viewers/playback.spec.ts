import { playbackEventsOf } from './playback';

describe('the playback events of a viewer of a 100 s video', () => {
  const events = (request: object) => playbackEventsOf({ at: 7, video: 0, ...request }, 100);

  it.each([{}, { watched: 100 }, { from: 60, watched: 45 }])('are none for %j', (request) => {
    expect(events(request)).toEqual([]);
  });

  it('leave at once where nothing was watched', () => {
    expect(events({ watched: 0 })).toEqual([{ after: 0, kind: 'leave' }]);
  });

  it('add up play and pause times', () => {
    const resumptions = [
      { wait: 5, from: 30, watched: 10 },
      { wait: 0, from: 80, watched: 4 },
    ];
    expect(events({ from: 10, watched: 20, resumptions })).toEqual([
      { after: 20, kind: 'pause' },
      { after: 25, kind: 'resume', position: 30 },
      { after: 35, kind: 'seek', position: 80 },
      { after: 39, kind: 'leave' },
    ]);
  });
});
