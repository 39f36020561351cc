/** One direction of a link with a finite rate. */
export interface SharedLink {
  readonly bitsPerSecond: number;
  /** Scratch for `shareFairly`. */
  spare: number;
  claims: number;
}

export interface LinkClaim {
  readonly links: readonly SharedLink[];
  /** What its own access link allows. */
  readonly limit: number;
  /** Set by `shareFairly`. */
  share: number;
}

/** Max-min fairness: rates rise together, and each stops at its limit or when a link of it is full. */
export function shareFairly(claims: readonly LinkClaim[]): void {
  const links = new Set<SharedLink>();
  for (const claim of claims) {
    for (const link of claim.links) {
      if (!links.has(link)) {
        links.add(link);
        link.spare = link.bitsPerSecond;
        link.claims = 0;
      }
      link.claims++;
    }
  }
  for (let open = claims; open.length > 0;) {
    let tightest: SharedLink | undefined;
    let fair = Infinity;
    for (const link of links) {
      if (link.claims > 0 && link.spare / link.claims < fair) {
        fair = link.spare / link.claims;
        tightest = link;
      }
    }
    const anyLimited = open.some((claim) => claim.limit <= fair);
    open = open.filter((claim) => {
      if (anyLimited ? claim.limit > fair : !claim.links.includes(tightest as SharedLink))
        return true;
      claim.share = Math.min(claim.limit, fair);
      for (const link of claim.links) {
        link.spare -= claim.share;
        link.claims--;
      }
      return false;
    });
  }
}
