import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseScenario } from '@cellcast/scenario';
import { ROOT } from '../../../test/support/cli';
import { Carrier, MAX_SESSIONS, nextBoundary, sessionOf, tmgi } from './index';
import { BANDWIDTHS_MHZ } from './settings';
import { transportBlockBits } from './transport-blocks';

const carrierOf = (radio) => new Carrier(parseScenario({ radio }).radio);

describe('a carrier', () => {
  // 600 transport blocks a second, of the sizes in TS 36.213.
  it.each([
    ['5MHz', 20, '5.95'],
    ['10MHz', 16, '9.16'],
    ['20MHz', 24, '33.03'],
  ])('of %s at MCS %d multicasts %s Mbit/s', (bandwidth, mcs, mbps) => {
    expect((carrierOf({ bandwidth, mcs }).grossBitsPerSecond / 1e6).toFixed(2)).toBe(mbps);
  });

  it('takes overhead out of multicast, and multicast subframes out of unicast', () => {
    const carrier = carrierOf({ subframes: 8, overhead: '25%' });
    expect(carrier.usableBitsPerSecond).toBe(15_264 * 800 * 0.75);
    expect(carrier.unicastAirtimeLimit).toBe(0.2);
  });

  it('gives a viewer the rate of its CQI', () => {
    const carrier = carrierOf({ overhead: 0 });
    // CQI 1, 9 and 15 are MCS 0, 16 and 28.
    expect(
      [-7, -6.7, 10.3, 11.6, 30].map((dB) => carrier.unicastBitsPerAirtime(dB) / 1000),
    ).toEqual([0, 1384, 15_264, 15_264, 36_696]);
  });

  it('is heard by the viewers whose SINR, with the gain, reaches its MCS', () => {
    const carrier = carrierOf({ multicastGain: 2, sinr: { mean: 11.3, deviation: 3 } });
    expect([8.2, 8.4].map((dB) => carrier.hearsMulticast(dB))).toEqual([false, true]);
    // 8.3 dB is one deviation under the mean.
    expect(carrier.coverage).toBeCloseTo(0.8413, 4);
  });

  it('breaks even at one viewer a cell where unicast and multicast have the same MCS', () => {
    expect(carrierOf({ sinr: { mean: 10.5, deviation: 0 } }).breakEvenAudience(19)).toBeCloseTo(19);
  });

  it.each([
    [{ mcs: 31 }, /radio\.mcs.*0 to 28/],
    [{ bandwidth: '7MHz' }, /radio\.bandwidth.*1\.4, 3, 5, 10, 15, 20 MHz/],
    [{ subframes: 9 }, /radio\.subframes.*1 to 8/],
    [{ schedulingPeriod: '100ms' }, /80ms, 160ms/],
  ])('cannot be %j', (radio, message) => {
    expect(() => carrierOf(radio)).toThrow(message);
  });
});

describe('MBMS sessions', () => {
  it('have TMGIs as TS 24.008 writes them', () => {
    expect(tmgi(0x10, '901/56')).toBe('00001009f165');
    expect(tmgi(0xabcdef, '310/410')).toBe('abcdef130014');
  });

  it('fill 15 PMCHs of 29, and differ between areas', () => {
    const sessions = [0, 1].flatMap((area) =>
      Array.from({ length: MAX_SESSIONS }, (_, channel) => sessionOf(channel, area, '901/56')),
    );
    expect(new Set(sessions.map((session) => session.tmgi)).size).toBe(870);
    expect([0, 28, 29, 434].map((channel) => sessions[channel].pmch)).toEqual([0, 0, 1, 14]);
  });

  it('wait for the next boundary, but not when they are on one', () => {
    expect([0, 0.01, 0.96, 0.97].map((time) => nextBoundary(time, 0.32))).toEqual([
      0, 0.32, 0.96, 1.28,
    ]);
  });
});

describe('the transport block sizes', () => {
  it('are those on which srsRAN and ns-3 agree', () => {
    const rows = readFileSync(join(ROOT, 'test/fixtures/reference/tbs.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    expect(rows).toHaveLength(29);
    for (const [mcs, , ...bits] of rows.map((row) => row.split(',').map(Number))) {
      expect(BANDWIDTHS_MHZ.map((bandwidth) => transportBlockBits(bandwidth, mcs))).toEqual(bits);
    }
  });
});
