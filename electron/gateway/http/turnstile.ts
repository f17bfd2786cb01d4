const REQUESTS_PER_TURN = 8;

/**
 * Lets only a few requests begin in each turn of the event loop. Node accepts one connection a turn, so when a turn
 * checks the signatures of hundreds of busy connections, a new one waits for many seconds.
 */
export function createTurnstile(): (begin: () => void) => void {
  const waiting: (() => void)[] = [];

  function turn(): void {
    const admitted = waiting.splice(0, REQUESTS_PER_TURN);
    if (waiting.length > 0) setImmediate(turn);
    for (const begin of admitted) begin();
  }

  return (begin) => {
    if (waiting.push(begin) === 1) setImmediate(turn);
  };
}
