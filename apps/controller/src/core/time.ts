/** The clocks and the timer that drive an area's owner. */
export interface TimeSource {
  wallMs(): number;
  steadyMs(): number;
  /** Answers with the way to stop it. */
  every(ms: number, work: () => void): () => void;
}

export const SYSTEM_TIME: TimeSource = {
  wallMs: Date.now,
  steadyMs: () => performance.now(),
  every(ms, work) {
    const timer = setInterval(work, ms);
    return () => clearInterval(timer);
  },
};
