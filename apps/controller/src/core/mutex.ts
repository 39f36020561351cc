/** Runs tasks one at a time, in the order given. A failure is its own task's alone. */
export class Mutex {
  private last: Promise<unknown> = Promise.resolve();
  /** Tasks that wait or run. */
  size = 0;

  run<T>(task: () => T | Promise<T>): Promise<T> {
    this.size++;
    const result = this.last.then(task);
    const done = (): void => void this.size--;
    this.last = result.then(done, done);
    return result;
  }
}
