/** Stops waiting for work that takes too long. The work itself goes on. */
export function withinTime<Result>(work: Promise<Result>, seconds: number, tooLate: () => Error): Promise<Result> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(tooLate()), Math.min(seconds * 1000, 2 ** 31 - 1));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
