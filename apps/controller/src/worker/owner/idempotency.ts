import { type Answer, decodeAnswers, encodeAnswers, isTemporary, problem } from '../../core/answer';
import type { KeyRecord, Store } from '../../store/backend/backend';
import type { Command } from '../../store/jobs/commands';

const KEY_REUSED = problem(
  'key-reused',
  'this Idempotency-Key was first sent with another request; use a new key for each new request',
);

/** The Idempotency-Keys of one job. */
export class JobKeys {
  /** To be stored with the job's journal entry. */
  readonly answered: KeyRecord[] = [];
  private readonly records = new Map<string, KeyRecord>();

  /** A claim is shared by all areas, so only one area's owner ever answers a key. */
  static async claim(store: Store, commands: Command[]): Promise<JobKeys> {
    const keys = new JobKeys();
    const claims = commands.flatMap(({ once }) => once ?? []);
    if (claims.length === 0) return keys;
    for (const record of await store.claimKeys(claims)) keys.records.set(record.key, record);
    return keys;
  }

  /** What to answer in place of carrying the command out, if anything. */
  earlier({ once }: Command): Answer[] | undefined {
    const record = once && this.records.get(once.key);
    if (!once || !record) return undefined;
    if (record.fingerprint !== once.fingerprint) return [KEY_REUSED];
    return record.answers === undefined ? undefined : decodeAnswers(record.answers);
  }

  /** Answers that all say "try again" are not kept, or trying again could never help. */
  keep({ once }: Command, answers: Answer[]): Answer[] {
    if (once && !answers.every(isTemporary)) {
      const record = { ...once, answers: encodeAnswers(answers) };
      this.records.set(once.key, record);
      this.answered.push(record);
    }
    return answers;
  }
}
