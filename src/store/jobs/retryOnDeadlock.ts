const TRIES = 4;

/** Transactions over many jobs can meet in a cycle with a cancel or a delete. Postgres then undoes one. */
export async function retryOnDeadlock<Result>(transaction: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await transaction();
    } catch (error) {
      if (tries === TRIES || !/40P01|deadlock/.test(String(error))) throw error;
    }
  }
}
