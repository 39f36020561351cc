export interface TimeSource {
  wallMs(): number;
  steadyMs(): number;
}

export const SYSTEM_TIME: TimeSource = { wallMs: Date.now, steadyMs: () => performance.now() };
