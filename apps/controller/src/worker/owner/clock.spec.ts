import { AreaClock } from './clock';

function timeAt(wall: number) {
  const time = { wall, steady: 500, wallMs: () => time.wall, steadyMs: () => time.steady };
  return time;
}

describe('AreaClock', () => {
  const last = { at: 100, wallMs: 1_000_000, speed: 2 };

  it('bridges the time without an owner at the old speed, and goes on at the new', () => {
    const time = timeAt(1_003_000);
    const clock = new AreaClock(last, 10, time);
    expect(clock.now()).toBe(106);
    time.steady += 1500;
    expect(clock.now()).toBe(121);
  });

  it.each([-3_600_000, 3_600_000])('ignores a step of %d ms in the wall clock', (stepMs) => {
    const time = timeAt(last.wallMs);
    const clock = new AreaClock(last, 1, time);
    time.wall += stepMs;
    time.steady += 250;
    expect(clock.now()).toBe(100.25);
  });

  it('does not go back when the wall clock did while there was no owner', () => {
    expect(new AreaClock(last, 1, timeAt(5)).now()).toBe(100);
  });
});
