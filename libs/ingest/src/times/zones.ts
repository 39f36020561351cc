/** Every zone changes its clocks on a quarter of an hour. */
const STEP_SECONDS = 900;

/** A function from a zone's wall-clock seconds to UTC. A repeated hour is taken as its first run. */
export async function zoneConverter(
  timezone: string | undefined,
): Promise<(local: number) => number> {
  if (!timezone) return (local) => local;
  const { DateTime } = await import('luxon');
  const zone = /^[+-]/.test(timezone) ? `UTC${timezone}` : timezone;
  const offsets = new Map<number, number>();
  return (local) => {
    const step = Math.floor(local / STEP_SECONDS) * STEP_SECONDS;
    let offset = offsets.get(step);
    if (offset === undefined) {
      if (Number.isNaN(step)) return NaN;
      const wall = DateTime.fromSeconds(step, { zone: 'utc' }).setZone(zone, {
        keepLocalTime: true,
      });
      offset = step - Math.min(...wall.getPossibleOffsets().map((time) => time.toSeconds()));
      offsets.set(step, offset);
    }
    return local - offset;
  };
}
