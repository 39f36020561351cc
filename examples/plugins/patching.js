// Patching (Hua, Cai and Sheu, 1998): a viewer joins the newest multicast of its video, and gets the
// start that it missed by unicast. Past a threshold (Gao and Towsley, 1999) a new multicast is cheaper.
//
//   npx cellcast simulate --plugin examples/plugins/patching.js --set delivery.scheme=patching

/** @type {import('cellcast').Plugin} */
module.exports = {
  schedulers: {
    patching: () => ({
      admit({ at, from, stream, requestsPerSecond: rate, channels, start }) {
        const length = stream.lengthSeconds;
        const threshold = rate > 0 ? (Math.sqrt(1 + 2 * rate * length) - 1) / rate : length;
        const newest = channels.at(-1);
        const missed = newest ? newest.from + (at - newest.timeZero) - from : Infinity;
        if (missed >= 0 && missed <= threshold) return [newest];
        // With no channel free, a long patch is still better than none.
        return [(from === 0 && start({ from, to: length })) || newest];
      },
    }),
  },
};
